from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import IO, Any, Literal, TypeAlias, final, overload, type_check_only

import ifcopenshell

from ._data import Diagnostic, Listing

__all__ = [
    "Diff",
    "Instance",
    "Model",
    "__version__",
    "compare",
    "from_string",
    "is_defined_from",
    "new_guid",
    "open",
    "prepare_conversion",
    "run_command",
]

_Source: TypeAlias = str | PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | IO[str]
_Target: TypeAlias = str | PathLike[str] | IO[bytes] | IO[str]
_Format: TypeAlias = Literal["json", "jsonl", "ifcjson", "xml", "ifcxml", "step", "ifc"]
_LengthUnit: TypeAlias = Literal["m", "cm", "mm", "ft", "in"]
_Names: TypeAlias = str | Iterable[str]
_Keys: TypeAlias = Instance | int | str | Iterable[Instance | int | str]
# `Any` stands for the data frames of pandas, polars and Arrow.
_Table: TypeAlias = str | PathLike[str] | bytes | IO[bytes] | IO[str] | Iterable[Mapping[str, Any]] | Any

__version__: str

def open(
    source: _Source,
    *,
    schema: str | None = None,
    encoding: str | None = None,
    embedded: bool = False,
    keep_source: bool = False,
    strict: bool = False,
    threads: int = 0,
    limits: dict[str, int] | None = None,
) -> Model: ...
def from_string(
    text: str,
    *,
    schema: str | None = None,
    embedded: bool = False,
    keep_source: bool = False,
    strict: bool = False,
    threads: int = 0,
    limits: dict[str, int] | None = None,
) -> Model: ...
def new_guid() -> str: ...
def is_defined_from(name: str, other: str) -> bool: ...
def prepare_conversion(
    model: Model,
    target: _Target,
    format: _Format | None,
    migrate: str | None,
    length_unit: _LengthUnit | None,
    strict: bool,
) -> tuple[Model, list[Diagnostic]]: ...
def compare(old: Model, new: Model, types: _Names | None, within: _Keys | None) -> Diff: ...
def run_command(arguments: list[str]) -> int: ...

@final
class Diff:
    @property
    def changes(self) -> list[dict[str, Any]]: ...
    @property
    def warnings(self) -> list[Diagnostic]: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[dict[str, Any]]: ...
    def __getitem__(self, key: int, /) -> dict[str, Any]: ...
    def save(self, target: _Target, *, format: Literal["text", "json", "csv", "xlsx"] | None = None) -> None: ...

@type_check_only
class _AddedProject:
    project: Instance
    site: Instance
    building: Instance
    storeys: list[Instance]

@type_check_only
class _Merged:
    added: int
    joined: int
    conflicts: int

@final
class Model:
    def __new__(cls, schema: str = "IFC4_ADD2") -> Model: ...
    @property
    def schema(self) -> str: ...
    @property
    def header(self) -> Mapping[str, str | None]: ...
    @header.setter
    def header(self, fields: Mapping[str, str | None]) -> None: ...
    @property
    def warnings(self) -> list[Diagnostic]: ...
    @property
    def edit_warnings(self) -> list[Diagnostic]: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Instance]: ...
    def __contains__(self, key: object, /) -> bool: ...
    def __getitem__(self, key: int | str, /) -> Instance: ...
    def by_type(self, type: str, include_subtypes: bool = True) -> list[Instance]: ...
    def by_id(self, id: int | str) -> Instance: ...
    def by_guid(self, guid: str) -> Instance: ...
    def get_inverse(self, instance: Instance) -> list[Instance]: ...
    def traverse(
        self, instance: Instance, max_levels: int | None = None, breadth_first: bool = False
    ) -> list[Instance]: ...
    def create_entity(self, type: str, /, *values: Any, **attributes: Any) -> Any: ...
    def remove(self, instance: Instance) -> None: ...
    def remove_elements(self, elements: _Keys) -> int: ...
    def prune(self) -> int: ...
    def import_elements(
        self, source: Model, elements: _Keys, *, rescale: bool = False, accept_units: bool = False
    ) -> list[Instance]: ...
    def add_project(
        self,
        name: str,
        *,
        storeys: Mapping[str, float] | Iterable[tuple[str, float]] | None = None,
        length_unit: _LengthUnit = "m",
        global_id: str | None = None,
    ) -> _AddedProject: ...
    def add_element(
        self,
        type: str,
        name: str,
        *,
        within: Instance | None = None,
        at: Sequence[float] | None = None,
        rotation: float = 0.0,
        type_object: Instance | None = None,
        material: Instance | None = None,
        classes: _Keys | None = None,
        extrusion: tuple[Sequence[Sequence[float]], float] | None = None,
        shell: tuple[Sequence[Sequence[float]], Sequence[Sequence[int]]] | None = None,
        **attributes: Any,
    ) -> Instance: ...
    def add_class(self, system: str, code: str, name: str = "") -> Instance: ...
    def save(
        self,
        target: _Target,
        *,
        format: _Format | None = None,
        nested: bool = False,
        pretty: bool = False,
        strict: bool = False,
        threads: int = 0,
    ) -> list[Diagnostic]: ...
    def write(self, target: _Target, **options: Any) -> list[Diagnostic]: ...
    def to_string(self, format: _Format = "xml", *, nested: bool = False, pretty: bool = False) -> str: ...
    def validate(self, *, rules: bool = False, ignore: _Names | None = None) -> list[Diagnostic]: ...
    def elements(
        self, type: _Names | None = None, *, within: _Keys | None = None, length_unit: _LengthUnit | None = None
    ) -> Listing: ...
    def rows(
        self,
        type: _Names | None = None,
        *,
        within: _Keys | None = None,
        length_unit: _LengthUnit | None = None,
        columns: _Names | None = None,
        drop_empty: bool = False,
    ) -> Listing: ...
    def save_elements(
        self,
        target: _Target,
        type: _Names | None = None,
        *,
        within: _Keys | None = None,
        length_unit: _LengthUnit | None = None,
        columns: _Names | None = None,
        drop_empty: bool = False,
        format: Literal["xlsx", "csv", "json", "jsonl", "tree"] | None = None,
    ) -> list[Diagnostic]: ...
    def apply(
        self, table: _Table, *, key: str | None = None, dry_run: bool = False, limits: dict[str, int] | None = None
    ) -> Diff: ...
    def set_property(self, element: Instance, pset: str, name: str, value: Any) -> None: ...
    def remove_property(self, element: Instance, pset: str, name: str) -> bool: ...
    def extract(
        self, elements: _Keys | None = None, *, type: _Names | None = None, within: _Keys | None = None
    ) -> Model: ...
    def merge(
        self,
        source: Model,
        elements: _Keys | None = None,
        *,
        type: _Names | None = None,
        within: _Keys | None = None,
        keep_apart: bool = False,
        strict: bool = False,
    ) -> _Merged: ...
    def rescale(self, length_unit: _LengthUnit) -> None: ...
    def migrate(self, schema: str, *, strict: bool = False) -> Model: ...
    def to_ifcopenshell(self) -> ifcopenshell.file: ...

@final
class Instance:
    @property
    def model(self) -> Model: ...
    @property
    def file(self) -> Model: ...
    @property
    def extra(self) -> Mapping[str, Any]: ...
    def id(self) -> int | str: ...
    @overload
    def is_a(self, type: None = None) -> str: ...
    @overload
    def is_a(self, type: str) -> bool: ...
    def get_info(self) -> dict[str, Any]: ...
    def __getattribute__(self, name: str, /) -> Any: ...
    def __setattr__(self, name: str, value: Any, /) -> None: ...
    def __getitem__(self, key: int, /) -> Any: ...
    def __setitem__(self, key: int, value: Any, /) -> None: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
