"""Plain values. All of them pickle."""

from dataclasses import dataclass, field
from typing import Any, Literal, overload

from ._native import is_defined_from


@dataclass(frozen=True)
class Diagnostic:
    """One thing that reading, writing or validating has to say. Codes are stable; messages are not."""

    code: str
    severity: Literal["error", "warning"]
    message: str
    line: int | None
    column: int | None
    id: str | None
    type: str | None
    attribute: str | None
    rule: str | None
    count: int
    _text: str = field(repr=False)

    def __str__(self) -> str:
        """All of it on one line, with control characters escaped."""
        return self._text


@dataclass(frozen=True)
class Typed:
    """A value in a select, labelled with its type: `Typed("IfcLabel", "Oak")`."""

    type: str
    value: Any

    def __post_init__(self) -> None:
        if self.value is None:
            raise TypeError("a typed value cannot be None; assign None itself to unset an attribute")

    @classmethod
    def _nil(cls, type: str) -> "Typed":
        """What a faulty file may hold."""
        typed = object.__new__(cls)
        typed.__dict__.update(type=type, value=None)
        return typed

    @property
    def wrappedValue(self) -> Any:
        """The value, under IfcOpenShell's name for it."""
        return self.value

    @overload
    def is_a(self) -> str: ...
    @overload
    def is_a(self, name: str) -> bool: ...
    def is_a(self, name: str | None = None) -> str | bool:
        """The name of its type, or whether that is `name` or is defined from it."""
        return self.type if name is None else is_defined_from(self.type, name)


@dataclass(frozen=True)
class Dangling:
    """A reference to an id that no instance has."""

    id: str


class Listing(list[dict[str, Any]]):
    """A list with a dict for each element, and the warnings that listing them gave."""

    warnings: list[Diagnostic]

    def __init__(self, items: list[dict[str, Any]], warnings: list[Diagnostic]) -> None:
        super().__init__(items)
        self.warnings = warnings
