"""Migration of the corpus, as IfcOpenShell sees it."""

import re
from collections import Counter
from pathlib import Path

import ifcopenshell
import numpy
import pytest
from common import SHARED, convert, name, report
from comparison import as_step, facts, faults, models, moved, shapes

TARGETS = {"IFC2X3": ["IFC4", "IFC4X3"], "IFC4": ["IFC4X3"], "IFC4X3": ["IFC4"]}

# The files to compare, and how many of them are valid. A fault that made the test skip some would lower these.
SOURCES = models(300_000)
FEWEST = {"IFC2X3": 6, "IFC4": 53, "IFC4X3": 39}

# The geometry that IFC4 cannot state. Nothing else excuses a changed shape.
ALONG_A_CURVE = {"IfcCurveSegment", "IfcAxis2PlacementLinear"}


def broken_rules(path: Path) -> set[str]:
    findings = report("validate", path, "--rules")["findings"]
    return {each.get("rule", each["code"]) for each in findings if each["severity"] == "error"}


def lost_entities(warnings: str) -> set[str]:
    """The entities that the `lost` warnings are about."""
    return set(re.findall(r"warning\[lost\].*\n +--> .*\b(Ifc\w+) i\d+$", warnings, re.MULTILINE))


def shape_entities(model: ifcopenshell.file, key: str) -> set[str]:
    """The entities that the shape and the placement of a product are made of."""
    product = model.by_guid(key)
    roots = [root for root in (product.Representation, product.ObjectPlacement) if root]
    return {part.is_a() for root in roots for part in model.traverse(root)}


@pytest.fixture(scope="module")
def valid_steps(tmp_path_factory: pytest.TempPathFactory) -> dict[Path, Path]:
    """The STEP form of each source that is a valid model of the three releases."""
    steps = {source: as_step(source, tmp_path_factory.mktemp("source")) for source in SOURCES}
    return {
        source: step for source, step in steps.items() if ifcopenshell.open(step).schema in TARGETS and not faults(step)
    }


def test_enough_models_are_compared(valid_steps: dict[Path, Path]) -> None:
    counts = Counter(ifcopenshell.open(step).schema for step in valid_steps.values())
    assert all(counts[schema] >= fewest for schema, fewest in FEWEST.items()), counts


@pytest.mark.parametrize("source", SOURCES, ids=name)
def test_valid_models_stay_valid_and_say_the_same(source: Path, valid_steps: dict[Path, Path], tmp_path: Path) -> None:
    if source not in valid_steps:
        pytest.skip("not a valid model of the three releases")
    step = valid_steps[source]
    original = ifcopenshell.open(step)
    old_facts, old_shapes, old_rules = facts(original), shapes(original), broken_rules(step)

    for target in TARGETS[original.schema]:
        output = tmp_path / f"{target}.ifc"
        warnings = convert(step, output, "--migrate", target)
        migrated = ifcopenshell.open(output)
        assert migrated.schema == target
        assert faults(output) == []

        # Sets for the values that have no attribute are announced, and named after the old release.
        new_facts = facts(migrated)
        for key, old in old_facts.items():
            sets = new_facts[key]["sets"]
            kept = [label for label in sets if label and label.startswith(original.schema)]
            assert not kept or "warning[migrated]" in warnings
            assert {label: sets[label] for label in sets if label not in kept} == old["sets"]
            assert new_facts[key]["materials"] == old["materials"]

        for key in moved(old_shapes, shapes(migrated)):
            assert shape_entities(original, key) & ALONG_A_CURVE & lost_entities(warnings), (target, key)
            print("reshaped", target, original.by_guid(key).is_a(), key)

        if not old_rules:
            assert broken_rules(output) == set(), target
        print("migrated", original.schema, target, "with broken rules" if old_rules else "clean")


def test_placements_along_a_curve_are_where_the_file_says(tmp_path: Path) -> None:
    model = ifcopenshell.open(SHARED / "corpus/step/ifc4x3/linear-placement-of-signal.ifc")
    stated = {}
    for placement in model.by_type("IfcLinearPlacement"):
        stated[placement.id()] = placement.CartesianPosition.Location.Coordinates
        placement.CartesianPosition = None
    model.write(tmp_path / "a.ifc")

    convert(tmp_path / "a.ifc", tmp_path / "b.ifc", "--migrate", "IFC4")
    migrated = ifcopenshell.open(tmp_path / "b.ifc")
    traced = [migrated.by_id(key).RelativePlacement.Location.Coordinates for key in stated]
    assert len(traced) == 25
    numpy.testing.assert_allclose(traced, list(stated.values()), rtol=0, atol=0.005)
