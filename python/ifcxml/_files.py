"""The command line's jobs, from a source to a result in one call."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

from ._data import Diagnostic, Listing
from ._native import Diff, Model, compare, open, prepare_conversion

if TYPE_CHECKING:
    from ._native import _Format, _Keys, _LengthUnit, _Names, _Source, _Target

_Result = TypeVar("_Result", Listing, Model)


def convert(
    source: _Source | Model,
    target: _Target,
    *,
    format: _Format | None = None,
    schema: str | None = None,
    encoding: str | None = None,
    embedded: bool = False,
    migrate: str | None = None,
    length_unit: _LengthUnit | None = None,
    nested: bool = False,
    pretty: bool = False,
    strict: bool = False,
    threads: int = 0,
) -> list[Diagnostic]:
    """Does what `ifcxml convert` does, and returns all warnings. See `open`, `Model.migrate` and `Model.save`."""
    if not isinstance(source, Model):
        source = open(source, schema=schema, encoding=encoding, embedded=embedded, threads=threads)
    elif schema or encoding or embedded:
        raise TypeError("schema, encoding and embedded are for reading, and this model is open already")

    model, warnings = prepare_conversion(source, target, format, migrate, length_unit, strict)
    return warnings + model.save(target, format=format, nested=nested, pretty=pretty, strict=strict, threads=threads)


def validate(source: _Source | Model, *, rules: bool = False, ignore: _Names | None = None) -> list[Diagnostic]:
    """See `Model.validate`."""
    return _model(source).validate(rules=rules, ignore=ignore)


def diff(
    old: _Source | Model, new: _Source | Model, type: _Names | None = None, *, within: _Keys | None = None
) -> Diff:
    """What differs between two models, as `ifcxml diff` says it. The result is empty, and false, if they are equal."""
    return compare(_model(old), _model(new), type, within)


def elements(
    source: _Source | Model,
    type: _Names | None = None,
    *,
    within: _Keys | None = None,
    length_unit: _LengthUnit | None = None,
) -> Listing:
    """See `Model.elements`. The warnings start with those of reading."""
    model = _model(source)
    return _with_warnings_of(model, model.elements(type, within=within, length_unit=length_unit))


def rows(
    source: _Source | Model,
    type: _Names | None = None,
    *,
    within: _Keys | None = None,
    length_unit: _LengthUnit | None = None,
    columns: _Names | None = None,
    drop_empty: bool = False,
) -> Listing:
    """See `Model.rows`. The warnings start with those of reading."""
    model = _model(source)
    return _with_warnings_of(
        model, model.rows(type, within=within, length_unit=length_unit, columns=columns, drop_empty=drop_empty)
    )


def extract(
    source: _Source | Model, elements: _Keys | None = None, *, type: _Names | None = None, within: _Keys | None = None
) -> Model:
    """See `Model.extract`. The warnings start with those of reading."""
    model = _model(source)
    return _with_warnings_of(model, model.extract(elements, type=type, within=within))


def migrate(source: _Source | Model, schema: str, *, strict: bool = False) -> Model:
    """See `Model.migrate`. The warnings start with those of reading."""
    model = _model(source, strict=strict)
    return _with_warnings_of(model, model.migrate(schema, strict=strict))


def _model(source: _Source | Model, strict: bool = False) -> Model:
    return source if isinstance(source, Model) else open(source, strict=strict)


def _with_warnings_of(model: Model, result: _Result) -> _Result:
    result.warnings[:0] = model.warnings
    return result
