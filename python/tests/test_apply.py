"""Putting a table's edits back into a model."""

import io
import pickle

import pandas
import pyarrow
import pytest

import ifcxml

RATING = "Pset_WallCommon.FireRating"


def ratings(model):
    return [row[RATING] for row in model.rows("IfcWall")]


def test_an_unedited_table_changes_nothing(office, tmp_path):
    model = ifcxml.open(office)
    before, rows = model.to_string("step"), model.rows()
    model.save_elements(tmp_path / "all.xlsx")
    model.save_elements(tmp_path / "all.csv")

    frame = pandas.DataFrame(rows)
    for table in (
        rows,
        frame,
        frame.set_index("GlobalId"),
        frame.set_index("GlobalId", drop=False),
        frame.convert_dtypes(),
        pyarrow.Table.from_pylist(rows),
        tmp_path / "all.xlsx",
        str(tmp_path / "all.csv"),
        (tmp_path / "all.xlsx").read_bytes(),
        io.StringIO((tmp_path / "all.csv").read_text(encoding="utf-8")),
    ):
        assert not model.apply(table)
        assert model.to_string("step") == before


def test_an_edited_frame_changes_its_cell_alone(model, house):
    frame = pandas.DataFrame(model.rows("IfcWall", columns=["GlobalId", "Pset_WallCommon.*"]))
    frame.loc[0, RATING] = "REI 120"
    old = ratings(model)

    assert len(model.apply(frame, dry_run=True)) == 1 and ratings(model) == old
    [change] = model.apply(frame)
    assert [difference["new"] for difference in change["differences"]] == ["REI 120"]
    assert ratings(model) == ["REI 120", *old[1:]] and len(ifcxml.diff(house, model)) == 1


def test_another_column_may_be_the_key(model):
    model.apply([{"Name": "South wall", RATING: None}], key="Name")
    assert ratings(model)[0] is None


def test_a_refusal_names_each_cell_and_changes_nothing(model):
    before = model.to_string()
    rows = [
        {"GlobalId": wall.GlobalId, "Name": "New", "PredefinedType": "PLYWOOD"} for wall in model.by_type("IfcWall")
    ]
    with pytest.raises(ifcxml.Error, match="rows!C2") as raised:
        model.apply(rows[:2])

    assert [cell for cell, code, message in raised.value.cells] == ["rows!C2", "rows!C3"]
    assert pickle.loads(pickle.dumps(raised.value)).cells == raised.value.cells
    assert model.to_string() == before


def test_what_is_no_table_is_an_error(model, tmp_path):
    for table in (7, [7], {"GlobalId": "a"}, [{"GlobalId": object()}]):
        with pytest.raises(TypeError):
            model.apply(table)
    with pytest.raises(FileNotFoundError):
        model.apply(tmp_path / "none.xlsx")


def test_columns_are_chosen_by_pattern(model, house):
    assert list(ifcxml.rows(house, "IfcWall", columns=["Name", "*.FireRating"])[0]) == ["Name", RATING]
    model.set_property(model["south"], "Log", "Blank", float("nan"))
    assert "Log.Blank" in model.rows("IfcWall")[0] and "Log.Blank" not in model.rows("IfcWall", drop_empty=True)[0]

    model.save_elements(table := io.BytesIO(), "IfcWall", columns="Name", format="csv")
    assert pandas.read_csv(io.BytesIO(table.getvalue())).to_dict("records")[0] == {"Name": "South wall"}
