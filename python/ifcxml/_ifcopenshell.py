"""To and from IfcOpenShell, by way of STEP text."""

from __future__ import annotations

import dataclasses
import io
import warnings
from typing import TYPE_CHECKING

from ._errors import LossWarning
from ._native import Model, from_string

if TYPE_CHECKING:
    import ifcopenshell

# STEP numbers its instances, and has no label for some releases. Neither costs any data.
_HARMLESS_CODES = {"id-replaced", "nearest-release"}


def from_ifcopenshell(file: ifcopenshell.file) -> Model:
    """A copy of an `ifcopenshell.file`, with the same ids."""
    if not hasattr(file, "to_string"):
        raise TypeError(f"expected an ifcopenshell.file, not {type(file).__name__}; `open` reads a path")
    return from_string(file.to_string())


def to_ifcopenshell(model: Model) -> ifcopenshell.file:
    try:
        import ifcopenshell
    except ImportError as error:
        raise ImportError("to_ifcopenshell needs IfcOpenShell: pip install ifcopenshell") from error

    step = io.BytesIO()
    for diagnostic in model.save(step, format="step"):
        if diagnostic.code not in _HARMLESS_CODES:
            warnings.warn(LossWarning(diagnostic), stacklevel=2)

    # STEP can spell a reference to nothing, but IfcOpenShell drops it.
    dangling = [finding for finding in model.validate() if finding.code == "dangling-reference"]
    if dangling:
        count = sum(finding.count for finding in dangling)
        text = f"{dangling[0]}; IfcOpenShell leaves out such references ({count} in all)"
        warnings.warn(LossWarning(dataclasses.replace(dangling[0], count=count, _text=text)), stacklevel=2)
    return ifcopenshell.file.from_string(step.getvalue().decode())
