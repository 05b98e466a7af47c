"""STEP and ifcJSON, on every corpus file."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
import pytest
import same
import xsd
from common import STEP_FILES, XML_FILES, convert, load, name


def test_step_survives_ifcxml(tmp_path: Path) -> None:
    xml, back = tmp_path / "a.ifcxml", tmp_path / "b.ifc"
    invalid = []
    for source in STEP_FILES:
        warnings = convert(source, xml)
        convert(xml, back)
        assert same.differences(str(source), str(back)) == []
        if errors := xsd.errors(str(xml)):
            assert "beyond-xsd" in warnings, (name(source), errors[:3])
            invalid.append(name(source))
    print(f"{len(STEP_FILES) - len(invalid)} of {len(STEP_FILES)} pass the XSD; not {invalid}")
    assert len(STEP_FILES) == 89 and len(invalid) <= 0.15 * len(STEP_FILES)


@pytest.mark.parametrize("source", XML_FILES, ids=name)
def test_ifcopenshell_opens_the_step(source: Path, tmp_path: Path) -> None:
    convert(source, tmp_path / "a.json")
    convert(source, tmp_path / "a.ifc")
    model = ifcopenshell.open(tmp_path / "a.ifc")
    known = {entity.name() for entity in ifcopenshell.schema_by_name(model.schema_identifier).entities()}
    expected = Counter(each["type"] for each in load(tmp_path / "a.json")["data"] if each["type"] in known)
    assert Counter(each.is_a() for each in model) == expected


def objects(node: Any) -> Iterator[dict[str, Any]]:
    assert node is not None
    if isinstance(node, dict):
        yield node
    if isinstance(node, (dict, list)):
        for child in node.values() if isinstance(node, dict) else node:
            yield from objects(child)


@pytest.mark.parametrize("source", XML_FILES + STEP_FILES, ids=name)
def test_ifcjson_refs_have_targets(source: Path, tmp_path: Path) -> None:
    convert(source, tmp_path / "a.json")
    convert(source, tmp_path / "b.json", "--to", "ifcjson")
    plain, data = load(tmp_path / "a.json")["data"], load(tmp_path / "b.json")["data"]
    types = {each["globalId"]: each["type"] for each in data}
    assert len(types) == len(data)
    ids, found = {each["id"] for each in plain}, list(objects(data))
    for reference in (each for each in found if "ref" in each):
        assert types[reference["ref"]] == reference["type"] if "type" in reference else reference["ref"] not in ids
    assert sum("ref" not in each and "value" not in each for each in found) == len(plain)
