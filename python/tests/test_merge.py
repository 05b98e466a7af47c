"""Merging models, and changing their unit of length."""

import io

import pytest

import ifcxml


def shed(name, length_unit, size):
    model = ifcxml.Model()
    storey = model.add_project(name, storeys={"Ground": 0}, length_unit=length_unit).storeys[0]
    for entity in ("IfcColumn", "IfcBeam"):
        model.add_element(entity, name, within=storey, extrusion=([(0, 0), (size, 0), (0, size)], size))
    return model


def depths(model):
    return [solid.Depth for solid in model.by_type("IfcExtrudedAreaSolid")]


@pytest.mark.filterwarnings("ignore::ifcxml.LossWarning")
def test_merging_converts_units_and_takes_what_is_chosen():
    model, source = shed("A", "m", 1), shed("B", "mm", 2000)
    size = len(model)
    assert model.merge(source, type="IfcColumn", within=[]).added == 0 and len(model) == size

    merged = model.merge(source, type="IfcColumn")
    assert (merged.added, depths(model)) == (len(model) - size, [1, 1, 2])
    model.merge(source)
    assert depths(model) == [1, 1, 2, 2] and model.validate(rules=True) == []


def test_a_conflict_is_a_warning_or_under_strict_an_error():
    model, source = shed("A", "m", 1), shed("A", "m", 1)
    source.by_type("IfcColumn")[0].Name = "Other"
    with pytest.raises(ifcxml.Error, match="strict"):
        model.merge(source, strict=True)
    with pytest.warns(ifcxml.LossWarning, match="conflict"):
        assert model.merge(source).conflicts == 1


def test_rescaling_changes_the_numbers_and_not_the_building():
    model = shed("A", "m", 1)
    assert ifcxml.convert(model, converted := io.BytesIO(), length_unit="cm") == []
    assert (depths(ifcxml.open(converted.getvalue())), depths(model)) == ([100, 100], [1, 1])

    model.rescale("mm")
    assert depths(model) == [1000, 1000] and not ifcxml.diff(shed("A", "m", 1), model)
    with pytest.raises(ifcxml.Error, match="m, cm, mm, ft and in"):
        model.rescale("yard")


def test_an_import_may_be_rescaled():
    model, source = shed("A", "m", 1), shed("B", "mm", 2000)
    post = source.add_element("IfcColumnType", "Post", extrusion=([(0, 0), (200, 0), (0, 200)], 3000))
    model.import_elements(source, post, rescale=True)
    assert depths(model) == [1, 1, 3]


def test_a_listing_may_be_in_another_unit(office):
    model = ifcxml.open(office)
    in_metres = ifcxml.rows(model, "IfcDoor", length_unit="m")[0]["OverallHeight [m]"]
    assert (in_metres, model.rows("IfcDoor")[0]["OverallHeight [mm]"]) == (2.1, 2100)


def test_merging_a_model_into_itself_changes_nothing():
    model = shed("A", "m", 1)
    assert model.merge(model).added == 0 and not ifcxml.diff(model, shed("A", "m", 1))
