"""`ifcxml elements` on the corpus: against IfcOpenShell's helpers, and against its own JSON Schema."""

import json
from pathlib import Path
from typing import Any

import elements
import pytest
from common import ROOT, STEP_FILES, XML_FILES, convert, load, name, run
from jsonschema import Draft202012Validator

SCHEMA = Draft202012Validator(load(ROOT / "docs/ifcxml-elements.schema.json"))

# The validator is slow, and a file's later entries repeat the shapes of its first.
ENTRIES_TO_VALIDATE = 40

WRONG_FIELDS = [{"parent": 1}, {"Name": {}}, {"materials": []}, {"units": {"Set": {"P": 1}}}, {"predefined_type": 1}]


def listing(source: Path, target: Path, *flags: str) -> Any:
    result = run("elements", source, "-o", target, *flags)
    assert result.returncode == 0, result.stderr
    return load(target)


def without_ids(document: Any) -> list[Any]:
    """The entries, with each id replaced by the number of its first appearance."""
    numbers: dict[str, int] = {}

    def rewrite(fields: dict[str, Any]) -> dict[str, Any]:
        for key in ("id", "parent"):
            if isinstance(fields.get(key), str):
                fields[key] = numbers.setdefault(fields[key], len(numbers))
        return fields

    return json.loads(json.dumps(document["elements"]), object_hook=rewrite)


def assert_fits_the_schema(document: Any) -> None:
    by_shape = {(entry["type"], *entry): entry for entry in document["elements"]}
    SCHEMA.validate({**document, "elements": list(by_shape.values())[:ENTRIES_TO_VALIDATE]})


@pytest.mark.parametrize("source", [ROOT / "examples/office.ifc", *STEP_FILES], ids=name)
def test_step_agrees_with_ifcopenshell(source: Path, tmp_path: Path) -> None:
    document = listing(source, tmp_path / "a.json")
    assert elements.differences(str(source), tmp_path / "a.json") == []
    assert_fits_the_schema(document)


@pytest.mark.parametrize("source", XML_FILES, ids=name)
def test_ifcxml_agrees_with_ifcopenshell_and_with_its_step(source: Path, tmp_path: Path) -> None:
    step = tmp_path / "a.ifc"
    convert(source, step)
    from_step = listing(step, tmp_path / "step.json")
    assert elements.differences(str(step), tmp_path / "step.json") == []

    direct = listing(source, tmp_path / "direct.json")
    assert without_ids(direct) == without_ids(from_step)
    assert_fits_the_schema(direct)


@pytest.mark.parametrize("family", ["BIM-Profiles", "CAFM-Connect", "ProductData"])
def test_catalogues_fit_the_schema(family: str, tmp_path: Path) -> None:
    sources = [path for path in XML_FILES if path.parent.name == family]
    entities = "IfcPropertyTemplateDefinition,IfcClassificationReference,IfcNamedUnit"
    result = run("elements", *sources, "--type", entities, "-o", tmp_path / "a.json")
    assert result.returncode == 0, result.stderr

    document = load(tmp_path / "a.json")
    assert any("property_set" in entry for entry in document["elements"])
    assert_fits_the_schema(document)


@pytest.mark.parametrize("fields", WRONG_FIELDS)
def test_a_wrong_entry_does_not_fit(fields: dict[str, Any]) -> None:
    entry = {"id": "i1", "type": "IfcWall", **fields}
    assert not SCHEMA.is_valid({"format": "ifcxml-elements", "version": 1, "elements": [entry]})
