"""GlobalIds, under the names that `ifcopenshell.guid` has."""

import uuid

from ._native import new_guid

__all__ = ["compress", "expand", "new"]

_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_LENGTH = 22


def new() -> str:
    """A random GlobalId."""
    return new_guid()


def compress(text: str) -> str:
    """The GlobalId of a UUID in any usual spelling."""
    number = uuid.UUID(text).int
    return "".join(_DIGITS[(number >> 6 * place) % 64] for place in reversed(range(_LENGTH)))


def expand(guid: str) -> str:
    """The UUID of a GlobalId, as 32 hexadecimal digits."""
    # The first digit holds only two bits.
    if len(guid) != _LENGTH or guid[0] not in "0123" or not set(guid) <= set(_DIGITS):
        raise ValueError(f"{guid!r} is not a GlobalId")

    number = 0
    for digit in guid:
        number = number * 64 + _DIGITS.index(digit)
    return f"{number:032x}"
