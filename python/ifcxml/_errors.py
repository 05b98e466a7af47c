"""Exceptions. They pickle, so they can cross to another process."""

import errno
from typing import Any

from ._data import Diagnostic


class Error(RuntimeError):
    """Why a call failed. Where it fits, it is also an OSError, a KeyError or an AttributeError."""

    cells: tuple[tuple[str, str, str], ...] = ()
    """Each cell that `Model.apply` refused, with its code and message."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(str(diagnostic))
        self.diagnostic = diagnostic
        self.code = diagnostic.code
        self.line = diagnostic.line
        self.column = diagnostic.column
        self.instance = diagnostic.id

    def __str__(self) -> str:
        return str(self.diagnostic)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.diagnostic,), self.__dict__


class UnknownAttribute(Error, AttributeError):
    """Lets `hasattr` and `getattr` with a default work."""


class NotFound(Error, KeyError):
    """No instance has an id or a GlobalId."""


class FileError(Error, OSError):
    """A file could not be read or written."""

    def __init__(self, diagnostic: Diagnostic, filename: str) -> None:
        super().__init__(diagnostic)
        self.filename = filename

    def __str__(self) -> str:
        text = super().__str__()
        return text if self.filename in text else f"{text}: {self.filename!r}"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.diagnostic, self.filename), self.__dict__


class MissingFile(FileError, FileNotFoundError):
    """A file or its folder does not exist."""

    def __init__(self, diagnostic: Diagnostic, filename: str) -> None:
        super().__init__(diagnostic, filename)
        self.errno = errno.ENOENT


class LossWarning(UserWarning):
    """Something was left out by a call whose result has no place for warnings."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


class EditWarning(LossWarning):
    """Its text names no instance, so Python shows it once for a whole loop of like edits."""

    def __str__(self) -> str:
        return f"warning[{self.diagnostic.code}]: {self.diagnostic.message!r}; see Model.edit_warnings"
