//! Getting, changing and sending a `Fragment`.

use crate::support::*;
use ifcxml::{
    Code, Release,
    ifc4::*,
    typed::{Fragment, Nillable, list},
};
use serde::{Deserialize, Serialize};

pub const EDGE: &str = r#"<IfcEdge><EdgeStart xsi:type="IfcVertex"/><EdgeEnd xsi:nil="true"/></IfcEdge>"#;

/// The XML on one line, without its namespaces.
fn bare<T: ifcxml::typed::Entity>(fragment: &Fragment<T>) -> String {
    let xml: String = fragment.to_xml().unwrap().lines().map(str::trim).collect();
    let namespaces = xml.split([' ', '>', '\n']).filter(|word| word.starts_with("xmlns"));
    namespaces.fold(xml.clone(), |xml, declaration| xml.replace(&format!(" {declaration}"), ""))
}

#[test]
fn an_element_without_namespaces_is_of_the_structs_release() -> ifcxml::Result<()> {
    let edge: Fragment<IfcEdge> = EDGE.parse()?;
    assert!(edge.edge_end.is_nil());
    assert_eq!(edge.model().get(edge.edge_start.into_option().unwrap())?, AnyVertex::IfcVertex(IfcVertex {}));
    assert_eq!(bare(&edge), EDGE);

    assert_eq!(edge.model().release(), Release::Ifc4Add2);
    assert_eq!(EDGE.parse::<Fragment<ifcxml::ifc2x3::IfcEdge>>()?.model().release(), Release::Ifc2x3);
    assert_eq!(EDGE.parse::<Fragment<ifcxml::ifc4x3::IfcEdge>>()?.model().release(), Release::Ifc4x3Add2);
    Ok(())
}

#[test]
fn xml_that_is_not_the_root_is_refused() {
    let of_ifc2x3 = format!("<IfcEdge xmlns='{}'/>", Release::Ifc2x3.namespace());
    for (xml, code) in [
        ("<IfcWall/>", Code::WrongReference),
        ("<IfcEdgeLoop><EdgeList><IfcOrientedEdge/></EdgeList></IfcEdgeLoop>", Code::WrongReference),
        ("<IfcEdge><EdgeStart ref='gone'/></IfcEdge>", Code::DanglingReference),
        ("<IfcEdge><EdgeStart>", Code::Syntax),
        (&of_ifc2x3, Code::InvalidArgument),
        (&attribute_layout(Release::Ifc4Add2, ""), Code::UnknownFormat),
        (&attribute_layout(Release::Ifc4Add2, "<IfcVertex/>"), Code::InvalidArgument),
        (&attribute_layout(Release::Ifc4Add2, "<IfcVertex/><IfcEdge/><IfcEdge/>"), Code::InvalidArgument),
    ] {
        assert_eq!(xml.parse::<Fragment<IfcEdge>>().unwrap_err().code(), code, "{xml}");
    }
}

#[test]
fn a_whole_document_gives_its_only_instance_of_the_root() {
    let xml = attribute_layout(Release::Ifc4Add2, "<IfcVertex id='v'/><IfcEdge><EdgeEnd ref='v'/></IfcEdge>");
    assert_eq!(
        bare(&xml.parse::<Fragment<IfcEdge>>().unwrap()),
        r#"<IfcEdge><EdgeEnd xsi:type="IfcVertex" id="v"/></IfcEdge>"#
    );
}

#[test]
fn an_inverse_that_will_not_be_written_gets_a_warning() -> ifcxml::Result<()> {
    for (inverse, relationship, expected) in [
        ("HasOpenings", "IfcRelVoidsElement", &[][..]),
        ("HasAssociations", "IfcRelAssociatesMaterial", &["not-representable"]),
    ] {
        let xml = format!("<IfcWall><{inverse}><{relationship}/></{inverse}></IfcWall>");
        let wall: Fragment<IfcWall> = xml.parse()?;
        assert_eq!(codes(wall.model().warnings()), expected);
        assert_eq!(wall.to_xml()?.contains(inverse), expected.is_empty());
    }
    Ok(())
}

#[test]
fn the_struct_and_the_model_follow_each_others_changes() -> ifcxml::Result<()> {
    let mut edge = Fragment::new(IfcEdge::default(), Release::Ifc4Add2)?;
    edge.edge_start = Nillable::Nil;
    let point = edge.model_mut().insert(&IfcCartesianPoint { coordinates: Some(list([1.0, 2.0])) })?;
    edge.edge_end = edge.model_mut().insert(&IfcVertexPoint { vertex_geometry: point.into() })?.into();
    assert_eq!(edge.model().get(edge.reference())?, *edge);
    assert_eq!(
        bare(&edge),
        concat!(
            r#"<IfcEdge><EdgeStart xsi:nil="true"/><EdgeEnd xsi:type="IfcVertexPoint">"#,
            r#"<VertexGeometry xsi:type="IfcCartesianPoint" Coordinates="1.0 2.0"/></EdgeEnd></IfcEdge>"#
        )
    );

    let end = edge.edge_end.into_option().unwrap();
    edge.model_mut().remove(end)?;
    assert_eq!(*edge, IfcEdge { edge_start: Nillable::Nil, edge_end: Nillable::Absent });

    edge.edge_start = Nillable::Absent;
    let reference = edge.reference();
    assert_eq!(edge.into_model()?.get(reference)?, IfcEdge::default());
    Ok(())
}

#[test]
fn a_group_may_change_its_variant() -> ifcxml::Result<()> {
    let mut edge: Fragment<AnyEdge> = EDGE.parse()?;
    let same_sense = Some(true.into());
    *edge = AnyEdge::IfcEdgeCurve(IfcEdgeCurve {
        edge_end: *edge.edge_start(),
        same_sense,
        ..Default::default()
    });
    assert_eq!(
        bare(&edge),
        r#"<IfcEdgeCurve SameSense="true"><EdgeEnd xsi:type="IfcVertex"/></IfcEdgeCurve>"#
    );
    Ok(())
}

#[test]
fn a_change_that_does_not_fit_is_never_written() -> ifcxml::Result<()> {
    let (mut edge, other): (Fragment<IfcEdge>, Fragment<IfcEdge>) = (EDGE.parse()?, EDGE.parse()?);
    edge.edge_end = other.edge_start;
    edge.model_mut();
    assert_eq!(edge.to_xml().unwrap_err().code(), Code::InvalidArgument);
    assert!(serde_json::to_string(&edge).is_err() && edge.clone().into_model().is_err());

    let mut differing = edge.clone();
    assert_eq!(differing, edge);
    differing.edge_start = Nillable::Nil;
    assert_ne!(differing, edge);

    edge.edge_end = Nillable::Nil;
    assert_eq!(edge, other);
    Ok(())
}

#[test]
fn any_reference_gives_a_fragment() -> ifcxml::Result<()> {
    let model = ifcxml::from_str(HOUSE)?;
    for found in model.all::<AnyEntity>() {
        let (reference, _) = found?;
        let fragment = model.fragment(reference)?;
        let again: Fragment<AnyEntity> = fragment.to_xml()?.parse()?;
        assert_eq!((again.model().len(), &again), (fragment.model().len(), &fragment));
    }

    let wall = model.fragment(model.by_id("south").unwrap().to_ref::<IfcWall>()?)?;
    assert_eq!(wall.name, Some("South wall".into()));
    assert!(wall.model().get(wall.object_placement.into_option().unwrap()).is_ok());
    assert_eq!(wall.model().by_type("IfcWall").count(), 1);
    Ok(())
}

#[test]
fn it_goes_into_and_out_of_another_document() -> ifcxml::Result<()> {
    let edge: Fragment<IfcEdge> = EDGE.parse()?;
    let message = format!("<s:Envelope xmlns:s='urn:soap'><s:Body>{}</s:Body></s:Envelope>", edge.to_xml()?);

    let model = ifcxml::ReadOptions::new().embedded(true).read_str(&message)?;
    let (reference, _) = model.all::<IfcEdge>().next().unwrap()?;
    assert_eq!(model.fragment(reference)?, edge);
    Ok(())
}

#[test]
fn it_is_a_field_of_a_message() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Message {
        sender: String,
        edge: Fragment<IfcEdge>,
        walls: Vec<Fragment<AnyProduct>>,
    }

    let model = ifcxml::from_str(HOUSE).unwrap();
    let walls = model.by_type("IfcWall").map(|wall| model.fragment(wall.to_ref().unwrap()).unwrap());
    let mut message = Message { sender: "site".into(), edge: EDGE.parse().unwrap(), walls: walls.collect() };
    message.edge.edge_end = message.edge.edge_start;

    let json = serde_json::to_string(&message).unwrap();
    let xml = quick_xml::se::to_string(&message).unwrap();
    for received in [
        serde_json::from_str::<Message>(&json).unwrap(),
        serde_json::from_reader(json.as_bytes()).unwrap(),
        serde_json::from_value(serde_json::to_value(&message).unwrap()).unwrap(),
        quick_xml::de::from_str(&xml).unwrap(),
    ] {
        assert_eq!(received, message);
        assert_eq!(received.edge.edge_start, received.edge.edge_end);
        assert!(received.edge.model().get(received.edge.edge_end.into_option().unwrap()).is_ok());
    }
    assert!(
        serde_json::from_value::<Fragment<IfcWall>>(serde_json::to_value(&message.edge).unwrap()).is_err()
    );
}
