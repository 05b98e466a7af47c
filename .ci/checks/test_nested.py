"""`--nested` on every corpus file: the same model, as valid as the flat form, and not too deep."""

import re
from pathlib import Path
from typing import Any

import pytest
from common import XML_FILES, convert, load, name
from lxml import etree

import xsd


def faults(path: Path) -> set[str]:
    """What the XSD objects to, without the place and the element, whose name nesting changes."""
    # The judge cuts a long message short, at a place that depends on that name.
    return {re.sub(r"^.*?Element '[^']*'", "", error)[:120] for error in xsd.errors(str(path))}


def model(path: Path) -> Any:
    """The file as flat JSON, by id. The sets that inverses carry are sorted: their order is that of the text."""
    convert(path, path.with_name("read.json"))
    document = load(path.with_name("read.json"))
    for instance in document["data"]:
        for key, value in instance.items():
            if key.startswith("Related") and isinstance(value, list):
                value.sort(key=str)
    document["data"].sort(key=lambda instance: instance["id"])
    return document


@pytest.mark.parametrize("source", XML_FILES, ids=name)
def test_nesting_changes_only_the_form(source: Path, tmp_path: Path) -> None:
    flat, nested, nested_json = (tmp_path / file for file in ("flat.ifcxml", "nested.ifcxml", "nested.json"))
    convert(source, flat)
    convert(source, nested, "--nested")
    convert(flat, nested_json, "--nested")

    expected = model(flat)
    for written in (nested, nested_json):
        found = model(written)
        for pair in zip(found.pop("data"), expected["data"], strict=True):
            assert pair[0] == pair[1]
        assert {**found, "data": None} == {**expected, "data": None}

    # Without `huge_tree`, libxml2 refuses more than 256 levels.
    etree.parse(nested)
    found_faults = faults(nested)
    assert not found_faults or found_faults <= faults(flat)
