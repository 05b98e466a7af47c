"""What a script for IfcOpenShell does without thinking."""

import uuid

import ifcopenshell.guid
import ifcopenshell.util.element
import pytest

import ifcxml


def test_attributes_have_indexes(model):
    wall = model.by_type("IfcWall")[0]
    wall[2] = "Front"
    assert (wall[0], wall.Name, wall[-1], wall.file) == (wall.GlobalId, "Front", wall.PredefinedType, model)
    for index in (9, -10):
        with pytest.raises(IndexError):
            wall[index]
    with pytest.raises(TypeError):
        iter(wall)


@pytest.mark.parametrize("options", [{}, {"max_levels": -1}, {"max_levels": 1}, {"breadth_first": True}])
def test_traverse_finds_what_ifcopenshell_does(office, options):
    model, file = ifcxml.open(office), ifcopenshell.open(office)
    project = model.by_type("IfcProject")[0]
    expected = [found.id() for found in file.traverse(file.by_id(project.id()), **options) if found.id()]
    found = [instance.id() for instance in model.traverse(project, **options)]
    assert found[0] == project.id() and sorted(found) == sorted(expected)


def test_traverse_ends_in_a_circle():
    model = ifcxml.Model()
    placement = model.createIfcLocalPlacement()
    placement.PlacementRelTo = placement
    assert model.traverse(placement) == [placement]


def test_each_entity_has_a_method_that_creates_it(model):
    wall = model.createIfcWall(ifcxml.guid.new(), Name="New")
    assert (wall.is_a(), wall.Name, model.validate()) == ("IfcWall", "New", [])
    assert model.createIfcLabel("Oak") == ifcxml.Typed("IfcLabel", "Oak")
    with pytest.raises(ifcxml.Error, match="did you mean `IfcWall`"):
        model.createIfcWal()


def test_global_ids_convert_as_in_ifcopenshell():
    for digits in ("0" * 32, "f" * 32, uuid.uuid5(uuid.NAMESPACE_OID, "wall").hex):
        guid = ifcxml.guid.compress(digits)
        assert (guid, ifcxml.guid.expand(guid)) == (ifcopenshell.guid.compress(digits), digits)
    with pytest.raises(ValueError):
        ifcxml.guid.expand("4" * 22)


def test_membership_agrees_with_look_up(model, house):
    wall = model.by_type("IfcWall")[0]
    assert all(key in model for key in (wall, wall.id(), wall.GlobalId))
    assert not any(key in model for key in ("nothing", 10**9, None, 1.5, ifcxml.open(house)[wall.GlobalId]))


def test_ifcopenshell_s_helper_reads_our_properties(office):
    model, file = ifcxml.open(office), ifcopenshell.open(office)
    for wall in model.by_type("IfcWall"):
        expected = ifcopenshell.util.element.get_psets(file.by_id(wall.id()))
        assert expected and ifcopenshell.util.element.get_psets(wall) == expected


def test_what_is_missing_says_where_to_find_it(model):
    wall = model.by_type("IfcWall")[0]
    for owner, name, advice in [
        (model, "add", "import_elements"),
        (model, "begin_transaction", "to_ifcopenshell"),
        (wall, "wrapped_data", "to_ifcopenshell"),
        (ifcxml, "geom", "to_ifcopenshell"),
        (ifcxml, "file", "ifcxml.Model"),
    ]:
        with pytest.raises(AttributeError, match=advice):
            getattr(owner, name)


def test_references_to_nothing_are_a_loss_on_the_way_to_ifcopenshell(model):
    for wall in model.by_type("IfcWall")[:2]:
        wall.ObjectPlacement = ifcxml.Dangling("i99999")
    with pytest.warns(ifcxml.LossWarning, match="dangling-reference") as caught:
        model.to_ifcopenshell()
    assert [warning.message.diagnostic.count for warning in caught] == [2]
