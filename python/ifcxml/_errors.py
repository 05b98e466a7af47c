"""Exceptions. They pickle, so they can cross to another process."""

from typing import Any

from ._data import Diagnostic


class Error(RuntimeError):
    """Why a call failed. One about a file is also an OSError, and one about an attribute an AttributeError."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic.text)
        self.diagnostic = diagnostic
        self.code = diagnostic.code
        self.line = diagnostic.line
        self.column = diagnostic.column
        self.instance = diagnostic.id

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.diagnostic,), self.__dict__


class UnknownAttribute(Error, AttributeError):
    """Lets `hasattr` and `getattr` with a default work."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class MissingFile(FileError, FileNotFoundError):
    """A file or its folder does not exist."""


class LossWarning(UserWarning):
    """Something was left out by a call whose result has no place for warnings."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic
