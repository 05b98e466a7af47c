"""What IfcOpenShell finds in a STEP file, for comparing a model with its extract or migration."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy
from common import SHARED, STEP_FILES, XML_FILES, convert
from ifcopenshell.util import element as util

# IfcOpenShell takes many minutes over the larger files.
IS_WHOLE = "IFCXML_WHOLE_CORPUS" in os.environ
SMALL_FILES = sorted(SHARED.glob("corpus/rules/*.ifc")) + sorted(SHARED.glob("corpus/topology/**/*.ifc"))


def models(most_bytes: int) -> list[Path]:
    """The corpus, or in CI its files up to this size."""
    if IS_WHOLE:
        return STEP_FILES + XML_FILES + SMALL_FILES
    return [path for path in STEP_FILES + XML_FILES if path.stat().st_size <= most_bytes]


def as_step(source: Path, folder: Path) -> Path:
    if source.suffix == ".ifc":
        return source
    convert(source, folder / "source.ifc")
    return folder / "source.ifc"


def faults(path: Path) -> list[str]:
    """What `ifcopenshell.validate` finds, without WHERE rules."""
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), logger)
    return [f"{each.get('instance')}: {each.get('attribute')}: {each['message']}"[:300] for each in logger.statements]


def plain(value: Any) -> Any:
    """A property's value without ids, which a new file need not share."""
    if isinstance(value, dict):
        renamed = ("id", "Description", "Specification")
        return {key: plain(each) for key, each in value.items() if key not in renamed}
    if isinstance(value, (list, tuple)):
        return [plain(each) for each in value]
    return value.is_a() if isinstance(value, ifcopenshell.entity_instance) else value


def facts(model: ifcopenshell.file) -> dict[str, dict[str, Any]]:
    """By GlobalId, the property sets, quantities and materials of each object."""
    found = {}
    for each in model.by_type("IfcObjectDefinition"):
        materials = sorted({material.Name for material in util.get_materials(each) if material and material.Name})
        found[each.GlobalId] = {"sets": plain(util.get_psets(each)), "materials": materials}
    return found


def meshes(model: ifcopenshell.file, entity: str = "IfcProduct") -> Iterator[tuple[str, Any]]:
    """Each product's GlobalId, with the corners of its triangles in world coordinates and with its openings cut."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)

    for product in model.by_type(entity):
        try:
            shape = ifcopenshell.geom.create_shape(settings, product) if product.Representation else None
        except RuntimeError:
            continue
        if shape and shape.geometry.faces:
            points = numpy.array(shape.geometry.verts).reshape(-1, 3)
            yield product.GlobalId, points[numpy.array(shape.geometry.faces).reshape(-1, 3)]


def shapes(model: ifcopenshell.file, entity: str = "IfcProduct") -> dict[str, Any]:
    """By GlobalId, the bounds and the surface area of each product."""
    found = {}
    for key, corners in meshes(model, entity):
        a, b, c = corners.transpose(1, 0, 2)
        area = numpy.linalg.norm(numpy.cross(b - a, c - a), axis=1).sum() / 2
        found[key] = [*corners.min((0, 1)), *corners.max((0, 1)), area]
    return found


def moved(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    """The GlobalIds of the products whose shape is another, or gone."""
    return [key for key, old in before.items() if key not in after or not numpy.allclose(old, after[key], atol=1e-5)]
