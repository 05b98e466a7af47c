"""Read, write, convert and validate ifcXML, the XML form of the IFC building standard.

>>> model = ifcxml.open("examples/house.ifcxml")
>>> model.by_type("IfcWall")[0].Name
'South wall'
"""

from ._data import Dangling, Diagnostic, Listing, Typed
from ._errors import Error, LossWarning
from ._files import convert, elements, extract, migrate, rows, validate
from ._ifcopenshell import from_ifcopenshell
from ._native import Instance, Model, __version__, from_string, new_guid, open

__all__ = [
    "Dangling",
    "Diagnostic",
    "Error",
    "Instance",
    "Listing",
    "LossWarning",
    "Model",
    "Typed",
    "__version__",
    "convert",
    "elements",
    "extract",
    "from_ifcopenshell",
    "from_string",
    "migrate",
    "new_guid",
    "open",
    "rows",
    "validate",
]
