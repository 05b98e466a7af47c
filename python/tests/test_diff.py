"""Comparing two models."""

import io
import json
import subprocess
import sys
import zipfile

import pytest

import ifcxml


@pytest.fixture
def revised(office):
    model = ifcxml.open(office)
    model.set_property(model.by_id(123), "Pset_WallCommon", "FireRating", "REI 60")
    model.by_id(56).LongName = "Studio"
    return model


def test_equal_models_give_an_empty_result(office, model):
    same = ifcxml.diff(office, ifcxml.open(office).to_string("xml").encode())
    assert (bool(same), same.changes, str(same), same.warnings) == (False, [], "no differences\n", [])
    assert not ifcxml.diff(model, model)


def test_the_changes_are_those_of_the_command(office, revised, tmp_path):
    revised.save(tmp_path / "new.ifcxml")
    command = [sys.executable, "-I", "-m", "ifcxml", "diff", office, tmp_path / "new.ifcxml", "--format", "json"]
    printed = subprocess.run(command, capture_output=True, check=False)

    changes = ifcxml.diff(office, revised)
    assert (printed.returncode, list(changes)) == (1, json.loads(printed.stdout)["changes"])
    assert changes[-1]["differences"] == [
        {"path": ["properties", "Pset_WallCommon", "FireRating"], "old": "REI 90", "new": "REI 60"}
    ]
    assert 'LongName: "Open office" → "Studio"' in str(changes)
    assert repr(changes) == "<ifcxml.Diff: 2 changed>"


def test_type_and_within_choose_entries(office, revised):
    assert [change["Name"] for change in ifcxml.diff(office, revised, "IfcWall")] == ["West wall"]
    assert [change["Name"] for change in ifcxml.diff(office, revised, within=revised.by_id(24))] == ["101"]
    with pytest.raises(ifcxml.Error, match="IfcWall"):
        ifcxml.diff(office, revised, type="IfcWal")


def test_save_takes_paths_and_file_objects(office, revised, tmp_path):
    changes = ifcxml.diff(office, revised)
    changes.save(tmp_path / "changes.xlsx")
    assert zipfile.is_zipfile(tmp_path / "changes.xlsx")

    text, table = io.StringIO(), io.BytesIO()
    changes.save(text)
    changes.save(table, format="csv")
    assert (text.getvalue(), len(table.getvalue().splitlines())) == (str(changes), 3)

    with pytest.raises(ifcxml.Error, match="format"):
        changes.save(tmp_path / "changes.ifc")
