"""Rescaling and merging on the corpus: by `diff`, and by IfcOpenShell's geometry, which is in metres."""

import json
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import numpy
import pytest
from common import SHARED, STEP_FILES, XML_FILES, convert, name, report, run
from comparison import IS_WHOLE, as_step, faults, models
from ifcopenshell.util import element, unit

METRES = {"ft": 0.3048, "mm": 0.001}
ARCHITECTURE = SHARED / "corpus/step/ifc2x3/Duplex_A_20110907_optimized.ifc"
ELECTRICAL = SHARED / "pairs/Duplex_Electrical.ifc"

# Between them: trimmed lines and circles, sweeps, revolutions, B-splines, curves on surfaces, meshes and alignments.
SAMPLE = {
    "ifc4/basin-advanced-brep.ifc",
    "ifc4/beam-curved-i-shape-tessellated.ifc",
    "ifc4/beam-revolved-solid.ifc",
    "ifc4/beam-varying-extrusion-paths.ifc",
    "ifc4/bentley-RectWithHole.ifc",
    "ifc4x3/bath-csg-solid.ifc",
    "ifc4x3/geographic-referencing-utm.ifc",
    "ifc4x3/linear-placement-of-signal.ifc",
    "ifc4x3/reinforcing-stirrup.ifc",
}
WITH_GEOMETRY = [path for path in STEP_FILES + XML_FILES if IS_WHOLE or name(path) in SAMPLE]


def solids(path: Path) -> dict[str, numpy.ndarray]:
    """By GlobalId, the world bounds of each product, and the cube root of its volume."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    model = ifcopenshell.open(path)

    found = {}
    for product in model.by_type("IfcProduct"):
        try:
            shape = ifcopenshell.geom.create_shape(settings, product) if product.Representation else None
        except RuntimeError:
            continue
        if shape and shape.geometry.faces:
            points = numpy.array(shape.geometry.verts).reshape(-1, 3)
            corners = (points - points.min(0))[numpy.array(shape.geometry.faces).reshape(-1, 3)]
            volume = numpy.linalg.det(corners).sum() / 6
            found[product.GlobalId] = numpy.array([*points.min(0), *points.max(0), numpy.cbrt(volume)])
    return found


def changed(before: dict[str, numpy.ndarray], after: dict[str, numpy.ndarray]) -> list[str]:
    """The products that are gone, or differ by more than a thousandth of their size, as curved faces' meshes may."""
    return [
        f"{key}: {old} became {after.get(key)}"
        for key, old in before.items()
        if key not in after or not numpy.allclose(old, after[key], rtol=0, atol=1e-3 * (old[3:6] - old[:3]).max())
    ]


def differences(old: Path, new: Path, *flags: str) -> list[object]:
    return report("diff", old, new, *flags)["changes"][:3]


def merge(output: Path, *inputs: Path) -> str:
    result = run("merge", *inputs, "-o", output)
    assert result.returncode == 0, result.stderr
    return result.stderr


@pytest.mark.parametrize("source", models(10**9), ids=name)
def test_a_rescaled_model_equals_itself(source: Path, tmp_path: Path) -> None:
    for symbol in METRES:
        convert(source, tmp_path / "a.json", "--length-unit", symbol)
        assert differences(source, tmp_path / "a.json") == []


@pytest.mark.parametrize("source", WITH_GEOMETRY, ids=name)
def test_a_rescaled_model_has_the_same_bounds_and_volumes(source: Path, tmp_path: Path) -> None:
    step, output = as_step(source, tmp_path), tmp_path / "rescaled.ifc"
    before = solids(step)
    if IS_WHOLE and not before:
        pytest.skip("no geometry")
    assert before

    for symbol, metres in METRES.items():
        warnings = convert(step, output, "--length-unit", symbol)
        if "assigns no unit of length" not in warnings:
            assert unit.calculate_unit_scale(ifcopenshell.open(output)) == pytest.approx(metres)
        assert changed(before, solids(output)) == []


def test_the_sample_is_in_the_corpus() -> None:
    assert {name(path) for path in STEP_FILES} >= SAMPLE


@pytest.mark.parametrize("source", models(10**9), ids=name)
def test_a_model_merged_with_itself_equals_itself(source: Path, tmp_path: Path) -> None:
    summary = merge(tmp_path / "a.json", source, source).splitlines()[-1]
    assert " 0 instances added" in summary and summary.endswith(" 0 conflicts")
    assert differences(source, tmp_path / "a.json") == []


def storeys(path: Path) -> list[str]:
    return [each["id"] for each in report("elements", path, "--type", "IfcBuildingStorey")["elements"]]


def test_storeys_extracted_and_merged_give_back_their_elements(tmp_path: Path) -> None:
    buildings = 0
    for source in STEP_FILES + XML_FILES:
        ids = storeys(source)
        if len(ids) < 2:
            continue
        parts = [tmp_path / f"{number}.json" for number in range(len(ids))]
        for key, part in zip(ids, parts, strict=True):
            assert run("extract", source, "--within", key, "-o", part).returncode == 0
        together = tmp_path / "together.json"
        assert run("extract", source, *(f"--within={key}" for key in ids), "-o", together).returncode == 0
        assert "warning[conflict]" not in merge(tmp_path / "merged.json", *parts), name(source)

        # No part has both ends of a connection between two storeys.
        for change in report("diff", together, tmp_path / "merged.json")["changes"]:
            kept = [each for each in change.get("differences", [{}]) if each.get("path", [""])[0] != "relationships"]
            assert kept == [], f"{name(source)}: {json.dumps(change)[:500]}"
        buildings += 1
    assert buildings >= 8


def test_the_duplex_disciplines_keep_their_places_in_three_shared_storeys(tmp_path: Path) -> None:
    output = tmp_path / "duplex.ifc"
    merge(output, ARCHITECTURE, ELECTRICAL)
    assert changed(solids(ARCHITECTURE) | solids(ELECTRICAL), solids(output)) == []
    assert len(faults(output)) <= len(faults(ARCHITECTURE)) + len(faults(ELECTRICAL))

    merged, electrical = ifcopenshell.open(output), ifcopenshell.open(ELECTRICAL)
    assert sorted(each.Name for each in merged.by_type("IfcBuildingStorey")) == ["Level 1", "Level 2", "Roof", "T/FDN"]
    for original in electrical.by_type("IfcElement"):
        assert element.get_container(merged.by_guid(original.GlobalId)).Name == element.get_container(original).Name
