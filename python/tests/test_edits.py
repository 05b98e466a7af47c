"""Removing, importing, authoring, tables, and the warnings of edits."""

import datetime
import io
import warnings
import zipfile

import numpy
import pandas
import pytest

import ifcxml

SQUARE = [(0, 0), (2, 0), (2, 1), (0, 1)]
TETRAHEDRON = ([(0, 0, 0), (3, 0, 0), (0, 2, 0), (0, 0, 1)], [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)])


def new_house(schema="IFC4_ADD2", length_unit="m"):
    model = ifcxml.Model(schema)
    house = model.add_project("House", storeys={"Ground": 0, "First": 3}, length_unit=length_unit)
    wall_type = model.add_element("IfcWallType", "Brick 240", material=model.createIfcMaterial("Brick"))
    model.add_element(
        "IfcWall",
        "South",
        within=house.storeys[1],
        at=numpy.array([1.0, 2.0, 0.0]),
        rotation=90,
        type_object=wall_type,
        classes=model.add_class("DIN 276", "331", "Outer walls"),
        extrusion=(SQUARE, 2.8),
        Tag="W1",
    )
    model.add_element("IfcRoof", "Roof", within=house.building, shell=TETRAHEDRON)
    return model


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4_ADD2", "IFC4X3"])
def test_a_new_model_is_valid_and_the_same_each_time(schema):
    model = new_house(schema)
    assert model.validate(rules=True) == []
    assert model.to_string("step") == new_house(schema).to_string("step")

    [row] = model.rows("IfcWall")
    assert (row["storey"], row["Tag"], row["materials"], row["classification_code"]) == ("First", "W1", "Brick", "331")
    assert len(model.by_type("IfcFacetedBrep")) == 1


def test_faces_that_do_not_close_make_an_open_shell():
    model = new_house()
    points, faces = TETRAHEDRON
    model.add_element("IfcPlate", "Sail", within=model.by_type("IfcSite")[0], shell=(points, faces[:1]))
    assert len(model.by_type("IfcOpenShell")) == 1 and model.validate(rules=True) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"within": None}, "needs a place"),
        ({"extrusion": (SQUARE, -1)}, "above 0"),
        ({"extrusion": (SQUARE, 1), "shell": TETRAHEDRON}, "not both"),
        ({"shell": (TETRAHEDRON[0], [(0, 1, 9)])}, "index 9"),
        ({"shell": (TETRAHEDRON[0], [(0, 1)])}, "three corners"),
        ({"PredefinedType": "PLYWOOD"}, "it may be MOVABLE, PARAPET"),
        ({"Nmae": "x"}, "did you mean `Name`"),
    ],
)
def test_a_bad_element_changes_nothing(options, message):
    model = new_house()
    before = model.to_string("step")
    with pytest.raises(ifcxml.Error, match=message):
        model.add_element("IfcWall", "New", **{"within": model.by_type("IfcSite")[0], **options})
    assert model.to_string("step") == before


def test_removing_elements_leaves_a_valid_model(office):
    model = ifcxml.open(office)
    size, door = len(model), model.by_type("IfcDoor")[0]
    assert model.remove_elements([]) == 0
    assert model.remove_elements(door) == size - len(model) > 1
    assert door not in model and model.validate(rules=True) == []


def test_pruning_takes_only_what_nothing_uses():
    model = new_house()
    model.createIfcPolyline([model.createIfcCartesianPoint((0.0, 0.0))])
    assert (model.prune(), model.prune()) == (2, 0)
    assert not ifcxml.diff(new_house(), model)


def test_an_imported_type_can_be_placed():
    catalogue, model = new_house(), ifcxml.Model()
    post = catalogue.add_element("IfcColumnType", "Post", extrusion=(SQUARE, 3))
    house = model.add_project("Shed")

    [copy] = model.import_elements(catalogue, post)
    assert model.import_elements(catalogue, [post.GlobalId]) == [copy]
    column = model.add_element("IfcColumn", "Post", within=house.site, type_object=copy)
    assert column.Representation.Representations[0].Items[0].MappingSource == copy.RepresentationMaps[0]
    assert model.validate(rules=True) == []


def test_importing_checks_its_source():
    model, source = new_house(), new_house(length_unit="mm")
    post = source.add_element("IfcColumnType", "Post", extrusion=(SQUARE, 3))
    with pytest.raises(ifcxml.Error, match="unit-mismatch"):
        model.import_elements(source, post)
    assert source.import_elements(source, post) == [post]
    with pytest.warns(ifcxml.LossWarning, match="keeps its number"):
        assert model.import_elements(source, post, accept_units=True)[0].Name == "Post"


def test_elements_are_saved_as_a_workbook_or_a_table(model, tmp_path):
    assert model.save_elements(tmp_path / "walls.xlsx", "IfcWall") == []
    with zipfile.ZipFile(tmp_path / "walls.xlsx") as workbook:
        assert any(b"South wall" in workbook.read(name) for name in workbook.namelist())

    table = io.BytesIO()
    model.save_elements(table, "IfcWall", format="csv")
    table.seek(0)
    assert list(pandas.read_csv(table)["Name"]) == [wall.Name for wall in model.by_type("IfcWall")]

    with pytest.raises(ifcxml.Error, match="must be xlsx"):
        model.save_elements(tmp_path / "house.ifc")
    with pytest.raises(ifcxml.Error, match='"wb"'):
        model.save_elements(io.StringIO(), format="xlsx")


def test_an_empty_list_chooses_nothing(model, office):
    assert model.rows([]) == model.rows(within=[]) == model.elements("IfcWall", within=iter(())) == []
    assert model.extract(type="IfcWall", within=[]).by_type("IfcElement") == []
    assert not ifcxml.diff(model, office, within=[]) and not ifcxml.diff(model, office, [])

    wall = model.by_type("IfcWall")[0]
    assert [found.Name for found in model.extract(wall, type="IfcWall", within=[]).by_type("IfcWall")] == [wall.Name]
    for format in ("csv", "json", "xlsx"):
        model.save_elements(table := io.BytesIO(), [], format=format)
        assert b"South" not in table.getvalue()


def test_the_warnings_of_an_edit_are_given_and_kept(model):
    walls = model.by_type("IfcWall")[:2]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for wall in walls:
            model.set_property(wall, "Pset_WallCommon", "ThermalTransmittance", "low")

    [shown] = caught
    assert issubclass(shown.category, ifcxml.LossWarning) and shown.filename == __file__
    assert shown.message.diagnostic == model.edit_warnings[0]
    assert len(model.edit_warnings) == 2 and model.warnings == []


@pytest.mark.filterwarnings("error")
def test_dates_go_back_as_they_came(model):
    wall = model.by_type("IfcWall")[0]
    day, moment = datetime.date(2026, 1, 31), datetime.datetime(2026, 1, 31, 9, 30)

    def after_setting(name, value):
        model.set_property(wall, "Log", name, value)
        return model.rows("IfcWall")[0].get(f"Log.{name}")

    assert after_setting("Built", day) == day and after_setting("Checked", moment) == moment
    assert after_setting("Built", datetime.date(2027, 2, 1)) == datetime.date(2027, 2, 1)
    assert after_setting("Built", pandas.Timestamp(day)) == day
    assert after_setting("Checked", day) == datetime.datetime(2026, 1, 31)
    assert after_setting("Checked", pandas.NaT) is None

    system = model.createIfcClassification(Name="Costs", EditionDate=day)
    assert system.EditionDate == "2026-01-31" and model.validate() == []


@pytest.mark.filterwarnings("error")
def test_a_date_of_ifc2x3_stays_an_instance():
    model = new_house("IFC2X3")
    wall = model.by_type("IfcWall")[0]
    model.set_property(wall, "Log", "Built", model.createIfcCalendarDate(31, 1, 2026))
    before = model.to_string("step")
    model.set_property(wall, "Log", "Built", model.rows("IfcWall")[0]["Log.Built"])
    assert model.to_string("step") == before


def test_a_value_is_given_once_and_a_typed_one_is_not_none(model):
    size = len(model)
    for call in (
        lambda: model.create_entity("IfcMaterial", "Oak", Name="Ash"),
        lambda: model.create_entity("IfcMaterial", name="Oak", Name="Ash"),
        lambda: model.create_entity("IfcLabel", None),
        lambda: ifcxml.Typed("IfcLabel", None),
    ):
        with pytest.raises(TypeError):
            call()
    assert len(model) == size


def test_a_file_s_typed_value_without_content_can_be_read():
    data = '{"id":"p","type":"IfcPropertySingleValue","NominalValue":{"type":"IfcLabel","value":null}}'
    model = ifcxml.from_string(f'{{"format":"ifcxml-json","version":1,"schema":"IFC4","data":[{data}]}}')
    assert (model["p"].NominalValue.type, model["p"].NominalValue.value) == ("IfcLabel", None)
