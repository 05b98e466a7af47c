"""Rescaling and merging on the corpus: by `diff`, and by IfcOpenShell's geometry, which is in metres."""

import json
from pathlib import Path

import ifcopenshell
import numpy
import pytest
from common import SHARED, STEP_FILES, XML_FILES, convert, load, name, report, run
from comparison import IS_WHOLE, as_step, faults, meshes, models
from ifcopenshell.util import element, unit

METRES = {"ft": 0.3048, "mm": 0.001}
LINKS = {"IfcRelConnectsPathElements", "IfcRelFillsElement", "IfcRelSpaceBoundary"}
ARCHITECTURE = SHARED / "corpus/step/ifc2x3/Duplex_A_20110907_optimized.ifc"
ELECTRICAL = SHARED / "pairs/Duplex_Electrical.ifc"

# Between them: trimmed lines and circles, sweeps, revolutions, curves on surfaces, maps and alignments.
SAMPLE = {
    "ifc4/basin-advanced-brep.ifc",
    "ifc4/beam-revolved-solid.ifc",
    "ifc4/beam-varying-extrusion-paths.ifc",
    "ifc4/bentley-RectWithHole.ifc",
    "ifc4x3/bath-csg-solid.ifc",
    "ifc4x3/geographic-referencing-utm.ifc",
    "ifc4x3/linear-placement-of-signal.ifc",
    "ifc4x3/reinforcing-stirrup.ifc",
}
# This product of bentley-bspline-surface.ifc has the same bounds in millimetres, but its mesh has another volume.
OTHER_VOLUME = "2I0Vc5PdWui6aZ1Sc_tP24"
WITH_GEOMETRY = [path for path in STEP_FILES + XML_FILES if IS_WHOLE or name(path) in SAMPLE]


def solids(path: Path) -> dict[str, numpy.ndarray]:
    """By GlobalId, the world bounds of each product, and the cube root of its volume."""
    model, found = ifcopenshell.open(path), {}
    # Beside a project library, IfcOpenShell's geometry is in the file's unit and not in metres.
    has_library = model.schema != "IFC2X3" and bool(model.by_type("IfcProjectLibrary"))
    scale = unit.calculate_unit_scale(model) if has_library else 1.0

    for key, triangles in meshes(model):
        corners = triangles * scale
        low, high = corners.min((0, 1)), corners.max((0, 1))
        volume = 0.0 if key == OTHER_VOLUME else numpy.linalg.det(corners - low).sum() / 6
        found[key] = numpy.array([*low, *high, numpy.cbrt(volume)])
    return found


def changed(before: dict[str, numpy.ndarray], after: dict[str, numpy.ndarray]) -> list[str]:
    """The products that are gone, or differ by more than a thousandth of their size, as curved faces' meshes may."""
    return [
        f"{key}: {old} became {after.get(key)}"
        for key, old in before.items()
        if key not in after or not numpy.allclose(old, after[key], rtol=0, atol=1e-3 * (old[3:6] - old[:3]).max())
    ]


def differences(old: Path, new: Path) -> list[object]:
    return report("diff", old, new)["changes"][:3]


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


def linked_across(parts: list[Path], together: Path) -> set[str]:
    """The GlobalIds at the ends of the links that no part has, since they join two storeys."""
    in_parts = {each["id"] for part in parts for each in load(part)["data"]}
    instances = {each["id"]: each for each in load(together)["data"]}
    links = [each for key, each in instances.items() if key not in in_parts and each["type"] in LINKS]
    ends = [end["ref"] for link in links for key, end in link.items() if key.startswith("Relat") and "ref" in end]
    return {instances[end]["GlobalId"] for end in ends}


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

        across = linked_across(parts, together)
        for change in report("diff", together, tmp_path / "merged.json")["changes"]:
            paths = {each["path"][0] for each in change.get("differences", [])}
            is_excused = change["GlobalId"] in across and paths and paths <= {"relationships", "parent", "placement"}
            assert is_excused, f"{name(source)}: {json.dumps(change)[:500]}"
        buildings += 1
    assert buildings >= 19


def test_the_duplex_disciplines_keep_their_places_in_three_shared_storeys(tmp_path: Path) -> None:
    output = tmp_path / "duplex.ifc"
    merge(output, ARCHITECTURE, ELECTRICAL)
    assert changed(solids(ARCHITECTURE) | solids(ELECTRICAL), solids(output)) == []
    assert len(faults(output)) <= len(faults(ARCHITECTURE)) + len(faults(ELECTRICAL))

    merged, electrical = ifcopenshell.open(output), ifcopenshell.open(ELECTRICAL)
    assert sorted(each.Name for each in merged.by_type("IfcBuildingStorey")) == ["Level 1", "Level 2", "Roof", "T/FDN"]
    for original in electrical.by_type("IfcElement"):
        assert element.get_container(merged.by_guid(original.GlobalId)).Name == element.get_container(original).Name
