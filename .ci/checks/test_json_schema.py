"""The JSON Schema in docs/ against real output."""

import json
from pathlib import Path
from typing import Any

import pytest
from common import ROOT, STEP_FILES, XML_FILES, convert, load, name
from jsonschema import Draft202012Validator

SCHEMA = load(ROOT / "docs/ifcxml-json.schema.json")
SMALL_FILES = [path for path in XML_FILES + STEP_FILES if path.stat().st_size < 30_000]


def part(definition: str) -> Draft202012Validator:
    return Draft202012Validator({"$defs": SCHEMA["$defs"], "$ref": f"#/$defs/{definition}"})


@pytest.mark.parametrize("source", [*sorted(ROOT.glob("tests/fixtures/*.ifc*")), *SMALL_FILES], ids=name)
def test_output_fits(source: Path, tmp_path: Path) -> None:
    convert(source, tmp_path / "a.json")
    convert(source, tmp_path / "a.jsonl")
    document = load(tmp_path / "a.json")
    Draft202012Validator(SCHEMA).validate(document)
    envelope, *instances = map(json.loads, (tmp_path / "a.jsonl").read_bytes().splitlines())
    part("envelope").validate(envelope)
    assert instances == document["data"]


@pytest.mark.parametrize("fields", [{"id": 1}, {"name": "x"}, {"Name": {}}, {"Name": [{"ref": 1}]}, {"Name": {"type": "IfcLabel"}}])
def test_a_wrong_instance_does_not_fit(fields: dict[str, Any]) -> None:
    assert not part("instance").is_valid({"id": "i1", "type": "IfcWall", **fields})
