//! What a typed reference leads to, and what it converts into.

use crate::support::*;
use ifcxml::{
    Code, Model, Release, Result,
    ifc4::*,
    typed::{Nillable, Ref, list},
};

fn with_vertex(x: f64) -> (Model, Ref<IfcCartesianPoint>, Ref<IfcVertexPoint>) {
    let mut model = Model::new(Release::Ifc4Add2);
    let point = model.insert(&IfcCartesianPoint { coordinates: Some(list([x, 0.0])) }).unwrap();
    let vertex = model.insert(&IfcVertexPoint { vertex_geometry: point.into() }).unwrap();
    (model, point, vertex)
}

#[test]
fn another_model_refuses_it() -> Result<()> {
    let ((first, point, vertex), (mut second, _, own)) = (with_vertex(1.0), with_vertex(2.0));
    let (before, copy) = (json(&second), first.get(vertex)?);
    for outcome in [
        second.insert(&copy).map(drop),
        second.update(own, &copy),
        second.update(vertex, &IfcVertexPoint::default()),
        second.insert_from("IfcVertexPoint", &copy).map(drop),
        second.set(own, "VertexGeometry", point),
        second.get(vertex).map(drop),
        second.fragment(vertex).map(drop),
        second.remove(vertex),
    ] {
        assert!(outcome.unwrap_err().to_string().contains("belongs to another model"));
    }
    assert_eq!((second.instance(vertex), json(&second)), (None, before));
    Ok(())
}

#[test]
fn a_select_from_another_model_is_refused() -> Result<()> {
    let (mut first, mut second) = (Model::new(Release::Ifc4Add2), Model::new(Release::Ifc4Add2));
    let axes = first.insert(&IfcAxis2Placement3D::default())?;
    second.insert(&IfcAxis2Placement3D::default())?;

    let placement =
        first.insert(&IfcLocalPlacement { relative_placement: axes.into(), ..Default::default() })?;
    assert_eq!(second.insert(&first.get(placement)?).unwrap_err().code(), Code::InvalidArgument);
    Ok(())
}

#[test]
fn a_clone_shares_what_it_was_cloned_with() -> Result<()> {
    let (mut origin, _, vertex) = with_vertex(1.0);
    let mut clone = origin.clone();
    let in_clone = clone.insert(&origin.get(vertex)?)?;
    let in_origin = origin.insert(&clone.get(vertex)?)?;

    assert_eq!(clone.get(in_clone)?, origin.get(in_origin)?);
    assert!(origin.get(in_clone).is_err() && clone.get(in_origin).is_err());
    assert!(clone.clone().get(in_clone).is_ok());
    Ok(())
}

#[test]
fn a_removed_instance_is_not_mistaken_for_the_heir_of_its_id() -> Result<()> {
    let (mut model, point, vertex) = with_vertex(1.0);
    let stale = model.get(vertex)?;
    model.remove(point)?;
    let heir = model.insert(&IfcCartesianPoint::default())?;
    model.set_id(heir, "i1")?;

    for outcome in [model.get(point).map(drop), model.insert(&stale).map(drop), model.update(vertex, &stale)]
    {
        assert!(outcome.unwrap_err().to_string().contains("was removed"));
    }
    Ok(())
}

#[test]
fn it_keeps_its_target_when_ids_change() -> Result<()> {
    let (mut model, point, vertex) = with_vertex(1.0);
    let (before, coordinates) = (model.get(vertex)?, model.get(point)?);
    let other = model.insert(&IfcCartesianPoint::default())?;
    model.set_id(point, "corner")?;
    model.set_id(other, "i1")?;

    assert_eq!((model.get(point)?, model.get(vertex)?), (coordinates, before.clone()));
    let copy = model.insert(&before)?;
    assert_eq!(model.instance(copy).unwrap().follow("VertexGeometry").unwrap().id(), "corner");
    Ok(())
}

#[test]
fn after_a_change_of_id_it_equals_its_earlier_self_and_its_json() -> Result<()> {
    let (mut model, point, vertex) = with_vertex(1.0);
    let before = model.get(vertex)?;

    for id in ["corner", "i50"] {
        model.set_id(point, id)?;
        let after = model.get(vertex)?;
        assert_eq!(after, before);

        let json = serde_json::to_string(&after).unwrap();
        assert_eq!(serde_json::from_str::<IfcVertexPoint>(&json).unwrap(), after);
    }
    Ok(())
}

#[test]
fn it_converts_into_a_select() -> Result<()> {
    let mut model = Model::new(Release::Ifc4Add2);
    let metre = model.insert(&IfcSIUnit::default())?;
    let euro = model.insert(&IfcMonetaryUnit::default())?;
    assert_eq!(IfcUnit::from(metre), IfcUnit::IfcNamedUnit(metre.upcast()));
    assert_eq!(IfcUnit::from(metre.upcast::<AnyNamedUnit>()), metre.into());

    let mixed = model.insert(&IfcUnitAssignment { units: vec![IfcUnit::from(metre), euro.into()].into() })?;
    assert_eq!(model.get(mixed)?.units.items(), [metre.into(), IfcUnit::IfcMonetaryUnit(euro)]);
    assert_eq!(IfcUnitAssignment { units: [euro].into() }.units.items(), [euro.into()]);

    let property = IfcPropertySingleValue { unit: metre.into(), ..Default::default() };
    assert_eq!(property.unit, Nillable::Present(metre.into()));
    Ok(())
}

#[test]
fn a_map_finds_it_after_a_change_of_id() -> Result<()> {
    let (mut model, point, vertex) = with_vertex(1.0);
    let known = std::collections::HashSet::from([point.upcast::<AnyPoint>()]);
    assert!(known.contains(&serde_json::from_str(r#"{"ref":"i1"}"#).unwrap()));

    for id in ["corner", "i50"] {
        model.set_id(point, id)?;
        assert!(known.contains(&model.get(vertex)?.vertex_geometry.into_option().unwrap()), "{id}");
        assert!(known.contains(&model.clone().instance(point).unwrap().to_ref()?), "{id}");
    }
    Ok(())
}
