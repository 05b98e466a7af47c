"""Looking up, walking and editing."""

import gc
import threading

import numpy
import pytest

import ifcxml


def test_look_ups_agree(model):
    wall = model.by_type("IfcWall")[0]
    assert (wall.Name, wall.is_a(), wall.is_a("IfcElement"), wall.Tag) == ("South wall", "IfcWall", True, None)
    assert wall == model.by_id(wall.id()) == model.by_guid(wall.GlobalId) == model[wall.GlobalId]
    assert len({wall, model.by_id(wall.id())}) == 1
    assert model.by_type("IfcElement", include_subtypes=False) == []
    assert len(list(model)) == len(model)
    assert wall.get_info()["Name"] == "South wall"
    assert {"Name", "IsDefinedBy"} <= set(dir(wall))


def test_an_id_is_a_number_or_its_text(office):
    model = ifcxml.open(office)
    wall = model.by_type("IfcWall")[0]
    assert wall == model.by_id(f"#{wall.id()}") == model[model.rows("IfcWall")[0]["id"]]
    for wrong in (True, 1.0, None):
        with pytest.raises(TypeError, match="an int or a str"):
            model.by_id(wrong)


def test_a_typed_value_is_also_of_the_types_that_define_it():
    length = ifcxml.Typed("IfcPositiveLengthMeasure", 2.0)
    assert length.is_a("IfcPositiveLengthMeasure") and length.is_a("ifclengthmeasure")
    assert not length.is_a("IfcAreaMeasure") and ifcxml.Typed("Own", 1).is_a("own")


def test_the_header_changes_only_by_assignment():
    model = ifcxml.Model()
    wall = model.create_entity("IfcWall", ifcxml.new_guid())
    for view in (model.header, wall.extra):
        with pytest.raises(TypeError):
            view["name"] = "Shed"

    model.header = {**model.header, "name": "Shed"}
    again = ifcxml.from_string(model.to_string("step"))
    assert (again.header["name"], again.validate()) == ("Shed", [])
    with pytest.raises(ifcxml.Error, match="`nmae` is no field"):
        model.header = {"nmae": "Shed"}


def test_inverses_and_selects(model):
    wall = model.by_type("IfcWall")[0]
    [relationship] = wall.IsDefinedBy
    assert wall in relationship.RelatedObjects and relationship in model.get_inverse(wall)
    value = relationship.RelatingPropertyDefinition.HasProperties[0].NominalValue
    assert (value.is_a(), value.wrappedValue) == ("IfcBoolean", True)


def test_a_misspelt_name_gets_a_suggestion(model):
    wall = model.by_type("IfcWall")[0]
    with pytest.raises(ifcxml.Error, match="did you mean `IfcWall`"):
        model.by_type("IfcWal")
    with pytest.raises(AttributeError, match="did you mean `Name`"):
        _ = wall.Nmae
    with pytest.raises(AttributeError, match="did you mean `IsDefinedBy`"):
        _ = wall.IsDefindBy
    with pytest.raises(ifcxml.Error, match="did you mean `Name`"):
        wall.Nmae = "x"
    with pytest.raises(ifcxml.Error, match="no instance has the id `i999999`"):
        model.by_id(999999)
    assert not hasattr(wall, "Nmae")


def test_assignment_survives_saving():
    model = ifcxml.Model("IFC4X3_ADD2")
    point = model.create_entity("IfcCartesianPoint", numpy.array([1, 2.5, 3]))
    vertex = model.create_entity("IfcVertexPoint", VertexGeometry=point)
    rating = model.create_entity("IfcPropertySingleValue", "Rating", "unwanted")
    rating.NominalValue = model.create_entity("IfcLabel", "REI 90")
    rating.Specification = None

    again = ifcxml.from_string(model.to_string())
    assert again.by_id(vertex.id()).VertexGeometry.Coordinates == (1.0, 2.5, 3.0)
    assert again.by_id(rating.id()).get_info() == {
        "id": rating.id(),
        "type": "IfcPropertySingleValue",
        "Name": "Rating",
        "Specification": None,
        "NominalValue": ifcxml.Typed("IfcLabel", "REI 90"),
        "Unit": None,
    }


def test_a_value_that_does_not_fit_changes_nothing(model, house):
    wall = model.by_type("IfcWall")[0]
    endless = []
    endless.append(endless)
    foreign = ifcxml.open(house).by_type("IfcLocalPlacement")[0]
    before = model.to_string("json")
    for name, value in [("Name", 7), ("Name", endless), ("ObjectPlacement", wall), ("ObjectPlacement", foreign)]:
        with pytest.raises(ifcxml.Error):
            setattr(wall, name, value)
    with pytest.raises(TypeError):
        wall.Name = object()
    assert model.to_string("json") == before


def test_odd_values_are_visible():
    model = ifcxml.from_string(
        '<ifcXML><IfcWall id="w" Colour="red"><ObjectPlacement ref="gone"/></IfcWall></ifcXML>', schema="IFC4"
    )
    wall = model.by_id("w")
    assert (wall.id(), wall.extra, wall.ObjectPlacement) == ("w", {"Colour": "red"}, ifcxml.Dangling("gone"))


def test_derived_attributes_are_worked_out():
    model = ifcxml.Model()
    point = model.create_entity("IfcCartesianPoint", (0.0, 1.0))
    placement = model.create_entity("IfcAxis2Placement2D", point)
    assert point.Dim == 2
    assert [axis.DirectionRatios for axis in placement.P] == [(1.0, 0.0), (0.0, 1.0)]
    assert model.create_entity("IfcOrientedEdge").EdgeStart is None


def test_an_instance_keeps_its_model_alive(house):
    wall = ifcxml.open(house).by_type("IfcWall")[0]
    gc.collect()
    assert (wall.Name, wall.model.schema) == ("South wall", "IFC4_ADD2")


def test_a_removed_instance_raises(model):
    wall = model.by_type("IfcWall")[0]
    model.remove(wall)
    for use in [lambda: wall.Name, wall.id, lambda: setattr(wall, "Name", "x"), lambda: model.remove(wall)]:
        with pytest.raises(ifcxml.Error):
            use()
    assert repr(wall) == "<removed instance>"


def test_threads_may_share_a_model(model):
    wall = model.by_type("IfcWall")[0]
    texts = []

    def edit_and_write():
        for number in range(50):
            wall.Name = f"Wall {number}"
            texts.append(model.to_string("json"))

    threads = [threading.Thread(target=edit_and_write) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (len(texts), wall.Name) == (200, "Wall 49")
