"""Elements, validation, exchange, IfcOpenShell and the Dask recipe."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pandas
import pytest

import ifcxml


def test_elements_are_those_of_the_command(office):
    printed = subprocess.run(
        [sys.executable, "-I", "-m", "ifcxml", "elements", office], capture_output=True, check=True
    )
    elements = ifcxml.elements(office)
    assert elements == json.loads(printed.stdout)["elements"]
    assert pickle.loads(pickle.dumps(elements)).warnings == []


def test_rows_make_a_data_frame(model):
    wall = model.by_type("IfcWall")[0]
    model.set_property(wall, "Pset_WallCommon", "FireRating", "REI 120")
    frame = pandas.DataFrame(model.rows("IfcWall")).set_index("GlobalId")
    assert frame.loc[wall.GlobalId, "Pset_WallCommon.FireRating"] == "REI 120"
    assert len(frame) == len(model.by_type("IfcWall"))

    assert model.remove_property(wall, "Pset_WallCommon", "FireRating")
    assert "FireRating" not in model.elements(["IfcWall"])[0]["properties"]["Pset_WallCommon"]
    with pytest.raises(ifcxml.Error, match="did you mean"):
        model.rows("IfcWal")


def test_rules_are_opt_in():
    model = ifcxml.Model()
    model.create_entity("IfcDirection", (0.0, 0.0))
    assert ifcxml.validate(model) == []
    [finding] = model.validate(rules=True)
    assert (finding.severity, finding.rule) == ("error", "IfcDirection.MagnitudeGreaterZero")
    assert model.validate(rules=True, ignore=finding.rule) == []


def test_extract_and_migrate(office):
    model = ifcxml.open(office)
    walls = model.by_type("IfcWall")
    assert ifcxml.extract(office, type="IfcWall").elements("IfcWall") == model.elements("IfcWall")
    for chosen in ([walls[0]], [walls[0].GlobalId], walls[0].id()):
        assert [wall.Name for wall in model.extract(chosen).by_type("IfcWall")] == [walls[0].Name]

    migrated = ifcxml.migrate(model, "IFC4X3", strict=True)
    assert (migrated.schema, migrated.by_guid(walls[0].GlobalId).Name) == ("IFC4X3_ADD2", walls[0].Name)
    with pytest.raises(ifcxml.Error, match="IFC2X3"):
        model.migrate("IFC2X3")


def test_a_place_is_an_instance_an_id_or_a_name(office):
    model = ifcxml.open(office)
    storey = model.by_type("IfcBuildingStorey")[0]
    expected = model.elements(within=storey.Name)
    assert 1 < len(expected) < len(model.elements())
    for place in (storey, [storey], storey.id(), f"#{storey.id()}", storey.GlobalId):
        assert model.elements(within=place) == expected


def test_no_job_drops_the_warnings_of_reading(house):
    source = house.read_bytes().replace(b"0.24", b"0,24")
    for result in (ifcxml.rows(source), ifcxml.extract(source, type="IfcWall"), ifcxml.migrate(source, "IFC4X3")):
        assert result.warnings[0].code == "decimal-comma"
    with pytest.raises(ifcxml.Error, match="decimal-comma"):
        ifcxml.migrate(source, "IFC4X3", strict=True)


def test_to_ifcopenshell_and_back(model):
    file = model.to_ifcopenshell()
    rating = model.by_type("IfcPropertySingleValue")[0]
    rating.NominalValue = file.createIfcLabel("Oak")
    assert rating.NominalValue == ifcxml.Typed("IfcLabel", "Oak")

    file.by_type("IfcWall")[0].Name = "Süd"
    again = ifcxml.from_ifcopenshell(file)
    assert (len(again), again.by_type("IfcWall")[0].Name) == (len(model), "Süd")


def test_a_loss_on_the_way_to_ifcopenshell_is_a_warning():
    model = ifcxml.from_string("<ifcXML><IfcMaterial Name='Oak' Colour='red'/></ifcXML>", schema="IFC4_ADD2")
    with pytest.warns(ifcxml.LossWarning, match="not-representable"):
        assert model.to_ifcopenshell().by_type("IfcMaterial")[0].Name == "Oak"


def test_the_corpus_opens_in_ifcopenshell(corpus):
    for path in corpus:
        model = ifcxml.open(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ifcxml.LossWarning)
            file = model.to_ifcopenshell()
        unknown = sum(warning.count for warning in model.warnings if warning.code == "unknown-entity")
        assert len(list(file)) >= len(model) - unknown, path
        rooted = [root.GlobalId for root in model.by_type("IfcRoot")]
        assert sorted(map(str, rooted)) == sorted(str(root.GlobalId) for root in file.by_type("IfcRoot")), path


def test_the_dask_recipe_goes_on_past_a_bad_file(house, office, tmp_path):
    (folder := tmp_path / "models/deep").mkdir(parents=True)
    shutil.copy(house, folder.parent)
    shutil.copy(office, folder / os.fsdecode(b"caf\xe9.STP"))
    (folder / "folder.ifc").mkdir()
    (folder / "cut.ifcxml").write_bytes(house.read_bytes()[:900])
    recipe = Path(__file__).parents[1] / "recipes/properties_to_parquet.py"
    output = tmp_path / "properties.parquet"
    done = subprocess.run([sys.executable, recipe, folder.parent, output], capture_output=True, text=True)
    assert done.returncode == 1 and "cut.ifcxml: error[syntax]" in done.stderr, done.stderr
    assert "folder.ifc" not in done.stderr

    table = pandas.read_parquet(output)
    assert set(table["file"]) == {"house.ifcxml", "deep/caf\\xe9.STP"}
    external = table.query("file == 'house.ifcxml' and Name == 'South wall' and property == 'IsExternal'")
    assert list(external["boolean"]) == [True]
