"""Read, write, convert and validate ifcXML, the XML form of the IFC building standard.

>>> model = ifcxml.open("examples/house.ifcxml")
>>> model.by_type("IfcWall")[0].Name
'South wall'
"""

import importlib

from ._native import Diff, Instance, Model, __version__, from_string, new_guid, open

# `dataclasses` and `typing` take longer to import than most files take to convert, so the modules that need them
# are loaded on first use. Type checkers take this name to be true.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import guid
    from ._data import Dangling, Diagnostic, Listing, Typed
    from ._errors import Error, LossWarning
    from ._files import convert, diff, elements, extract, migrate, rows, validate
    from ._ifcopenshell import from_ifcopenshell
else:

    def __getattr__(name: str) -> object:
        if name == "guid":
            return importlib.import_module(".guid", __name__)
        if name in __all__:
            for module in ("._data", "._errors", "._files", "._ifcopenshell"):
                names = vars(importlib.import_module(module, __name__))
                if name in names:
                    globals()[name] = names[name]
                    return names[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}{_advice(name)}")

    def _advice(name: str) -> str:
        if name in ("api", "geom", "util", "express", "template", "ifcopenshell_wrapper", "create_entity"):
            return "; it is IfcOpenShell's, for which `model.to_ifcopenshell()` gives a copy of a model"
        own_name = {"file": "Model", "entity_instance": "Instance", "version": "__version__"}.get(name)
        return f"; use `ifcxml.{own_name}`" if own_name else ""

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Dangling",
    "Diagnostic",
    "Diff",
    "Error",
    "Instance",
    "Listing",
    "LossWarning",
    "Model",
    "Typed",
    "__version__",
    "convert",
    "diff",
    "elements",
    "extract",
    "from_ifcopenshell",
    "from_string",
    "guid",
    "migrate",
    "new_guid",
    "open",
    "rows",
    "validate",
]
