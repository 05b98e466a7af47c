"""The reports of `diff` against their JSON Schema, and its tables as other programs read them."""

import csv
from pathlib import Path
from typing import Any

import openpyxl
import pytest
from common import ROOT, SHARED, load, report, run
from jsonschema import Draft202012Validator

SCHEMA = load(ROOT / "docs/ifcxml-diff.schema.json")
CASES = SHARED / "cases/diff"
PAIRS = [
    *((CASES / "base.ifc", case) for case in sorted(CASES.glob("*-*.ifc"))),
    *((old, old.with_name(old.name.replace("-old", "-new"))) for old in sorted(SHARED.glob("pairs/*-old.ifcxml"))),
    (ROOT / "tests/fixtures/workshop.ifc", ROOT / "examples/house.ifcxml"),
    (ROOT / "tests/fixtures/oddities.ifcxml", ROOT / "examples/pavilion.ifc"),
]


def closed(schema: Any) -> Any:
    """The schema without room for further keys, so that it has to describe every one."""
    if not isinstance(schema, dict):
        return schema
    schema = {key: closed(value) for key, value in schema.items()}
    return {**schema, "additionalProperties": False} if schema.get("type") == "object" else schema


def test_every_pair_is_here() -> None:
    assert len(PAIRS) == 26 + 5 + 2


@pytest.mark.parametrize(("old", "new"), PAIRS, ids=lambda path: path.stem)
def test_the_formats_agree(old: Path, new: Path, tmp_path: Path) -> None:
    document = report("diff", old, new)
    Draft202012Validator(closed(SCHEMA)).validate(document)
    assert (not document["changes"]) == new.name.startswith("same-")

    for name in ("a.csv", "a.xlsx"):
        assert run("diff", old, new, "-o", tmp_path / name).returncode == bool(document["changes"])
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        from_csv = [(row["change"], row["path"]) for row in csv.DictReader(file)]
    headings, *rows = openpyxl.load_workbook(tmp_path / "a.xlsx")["Differences"].values
    from_xlsx = [(row[headings.index("change")], row[headings.index("path")] or "") for row in rows]

    expected = [
        (change["change"], ".".join(difference["path"]))
        for change in document["changes"]
        for difference in change.get("differences", [{"path": []}])
    ]
    assert from_csv == from_xlsx == expected


@pytest.mark.parametrize(
    "change",
    [
        {"change": "changed", "type": "IfcWall"},
        {"change": "added", "type": "IfcWall", "old_id": "i1"},
        {"change": "changed", "type": "IfcWall", "differences": [{"path": [], "old": 1, "new": 2}]},
        {"change": "changed", "type": "IfcWall", "differences": [{"path": ["Name"], "old": {}, "new": 2}]},
    ],
)
def test_a_wrong_entry_does_not_fit(change: dict[str, Any]) -> None:
    assert not Draft202012Validator(SCHEMA).is_valid({"format": "ifcxml-diff", "version": 1, "changes": [change]})
