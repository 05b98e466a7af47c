"""`diff` on the whole corpus, its JSON against the schema, and its tables as other programs read them."""

import csv
import json
import random
from pathlib import Path
from typing import Any

import openpyxl
import pytest
from common import ROOT, SHARED, STEP_FILES, XML_FILES, convert, load, name, report, run
from jsonschema import Draft202012Validator

SCHEMA = load(ROOT / "docs/ifcxml-diff.schema.json")
CASES = SHARED / "cases/diff"
PAIRS = [
    *((CASES / "base.ifc", case) for case in sorted(CASES.glob("*-*.ifc"))),
    *((old, old.with_name(old.name.replace("-old", "-new"))) for old in sorted(SHARED.glob("pairs/*-old.ifcxml"))),
    (ROOT / "tests/fixtures/workshop.ifc", ROOT / "examples/house.ifcxml"),
    (ROOT / "tests/fixtures/oddities.ifcxml", ROOT / "examples/pavilion.ifc"),
]

# These have an `extra`, or text that is not of its declared type.
MORE_THAN_STEP_HOLDS = {
    "BIM-Profiles/BTGA.DE.ifcXML",
    "BIM-Profiles/Iso81346-12-Domains.EN.ifcXML",
    "BIM-Profiles/Iso81346-2-Table2.EN.ifcXML",
    "BIM-Profiles/VDI2552-9A.DE.ifcXML",
    "GeometryGymIFCExamples/ParametricFooting.ifcxml",
    "GeometryGymIFCExamples/surfaceMember.0ed950.ifcxml",
    "GeometryGymIFCExamples/surfaceMember.ifcxml",
    "IfcObjAsm/hellowall-refs-expand.ifcxml",
    "IfcObjAsm/hellowall-refs.ifcxml",
    "IfcObjAsm/hellowall-subgraph.ifcxml",
    "ProductData/Brick_Sample_SchemaValidator.ifcXML",
    "ProductData/CAFM-Connect-ProductsSample.14a7aa.ifcXML",
    "ProductData/CAFM-Connect-ProductsSample.ifcXML",
    "ProductData/Example1.bafcf1.ifcXML",
    "ProductData/IFCXML4_TMP-brick.xml",
    "ProductData/IKEA-Cabinets.63ac0d.ifx",
    "ProductData/IKEA-Cabinets.ifcxml",
    "ProductData/bSDD_product_room_sample.ifcXML",
    "ProductData/bricks_catalogue_sample.ifcXML",
    "ProductDataOld/CEN-PDT_Example_EN_ISO_10077.ifcxml",
    "ProductDataOld/EN1304_clay_roofing_tiles_and_fittings.413a57.ifcxml",
    "ProductDataOld/EN1304_clay_roofing_tiles_and_fittings.ifcxml",
    "ProductDataOld/GenericProductData.ifcxml",
    "ProductDataOld/bSDD_product_room_sample.ifcxml",
    "Standards-builds/slab-standard-case.ifcxml",
    "Standards-builds/tessellation-with-individual-colors.ifcxml",
    "XbimEssentials/RefWithContent.ifcXML",
}


def closed(schema: Any) -> Any:
    """The schema without room for further keys, so that it has to describe every one."""
    if not isinstance(schema, dict):
        return schema
    schema = {key: closed(value) for key, value in schema.items()}
    return {**schema, "additionalProperties": False} if schema.get("type") == "object" else schema


def renumbered(value: Any, ids: dict[str, str]) -> Any:
    if isinstance(value, list):
        return [renumbered(item, ids) for item in value]
    if not isinstance(value, dict):
        return value
    if value.keys() == {"ref"} and isinstance(value["ref"], str):
        return {"ref": ids.get(value["ref"], value["ref"])}
    return {key: renumbered(item, ids) for key, item in value.items()}


def shuffle(path: Path) -> None:
    """Gives the instances of a JSON model another order and other ids."""
    document = load(path)
    random.Random(1).shuffle(document["data"])
    ids = {instance["id"]: f"n{number}" for number, instance in enumerate(document["data"])}
    for instance in document["data"]:
        instance["id"] = ids[instance["id"]]
    path.write_text(json.dumps(renumbered(document, ids)), encoding="utf-8")


@pytest.mark.parametrize("source", XML_FILES + STEP_FILES, ids=name)
def test_a_model_equals_its_other_forms(source: Path, tmp_path: Path) -> None:
    forms = {"flat.ifcxml": [], "nested.ifcxml": ["--nested"], "nested.json": ["--nested"], "a.ifc": [], "a.json": []}
    for file, flags in forms.items():
        convert(source, tmp_path / file, *flags)
    shuffle(tmp_path / "a.json")

    for file in forms:
        result = run("diff", source, tmp_path / file)
        is_lossy = file == "a.ifc" and name(source) in MORE_THAN_STEP_HOLDS
        assert result.returncode == is_lossy, f"{file}: {result.stdout[:2000]}"


def test_every_pair_is_here() -> None:
    assert len(PAIRS) == 26 + 5 + 2


@pytest.mark.parametrize(("old", "new"), PAIRS, ids=lambda path: path.stem)
def test_the_formats_agree(old: Path, new: Path, tmp_path: Path) -> None:
    document = report("diff", old, new)
    Draft202012Validator(closed(SCHEMA)).validate(document)
    assert (not document["changes"]) == new.name.startswith("same-")

    for table in ("a.csv", "a.xlsx"):
        assert run("diff", old, new, "-o", tmp_path / table).returncode == bool(document["changes"])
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
