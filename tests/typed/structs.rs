//! The generated structs, into and out of a model.

use crate::support::{generate::every_entity, *};
use ifcxml::{
    Code, Format, GlobalId, Instance, Model, Release, Result, ifc2x3, ifc4, ifc4x3,
    typed::{Entity, IfcDateTime, Nillable, list},
};
use serde_json::json;
use std::collections::BTreeMap;

/// Adds a copy of the instance to `scratch`, a clone of its model, by way of its struct, and compares the two.
fn copy_as<T: Entity>(original: Instance<'_>, scratch: &mut Model) -> Result<()> {
    let (reference, typed) = (original.to_ref::<T>()?, original.to_typed::<T>()?);
    let copy = scratch.insert(&typed)?;
    scratch.update(reference, &typed)?;
    for handle in [copy, reference] {
        let written = scratch.instance(handle).unwrap();
        assert_eq!(written.type_name(), original.type_name());
        assert!(
            written
                .attributes()
                .map(|(a, value)| (a.name(), value))
                .eq(original.attributes().map(|(a, value)| (a.name(), value))),
            "{original:?}"
        );
    }
    assert_eq!(scratch.instance(reference).unwrap().extra().len(), original.extra().len());
    Ok(())
}

/// The outcome for each instance, or nothing for a release without typed models.
fn copy_all(model: &Model) -> Vec<Result<()>> {
    let copy = match model.release() {
        Release::Ifc2x3 => copy_as::<ifc2x3::AnyEntity>,
        Release::Ifc4x1 | Release::Ifc4x2 => return Vec::new(),
        Release::Ifc4x3Add2 => copy_as::<ifc4x3::AnyEntity>,
        _ => copy_as::<ifc4::AnyEntity>,
    };
    let mut scratch = model.clone();
    model.instances().map(|instance| copy(instance, &mut scratch)).collect()
}

fn last_through_xml<T: Entity>(model: &Model) -> T {
    through(model, Format::Xml).all::<T>().last().unwrap().unwrap().1
}

#[test]
fn every_entity_goes_through_its_struct_unchanged() {
    let copied = Release::ALL
        .iter()
        .map(|&release| copy_all(&every_entity(release)).into_iter().map(Result::unwrap).count());
    assert_eq!(copied.collect::<Vec<_>>(), [556, 643, 645, 653, 653, 0, 0, 743]);
}

#[test]
#[ignore = "needs the public corpus"]
fn every_fitting_corpus_instance_goes_through_its_struct_unchanged() {
    let (mut unchanged, mut causes) = (0, BTreeMap::<_, usize>::new());
    for (path, model) in corpus() {
        let faulty: std::collections::HashSet<_> =
            ifcxml::validate(&model).into_iter().filter_map(|finding| finding.id).collect();
        for (instance, outcome) in model.instances().zip(copy_all(&model)) {
            match outcome {
                Ok(()) => unchanged += 1,
                Err(error) => {
                    assert!(faulty.contains(&instance.id().to_string()), "{path:?}: {error}");
                    *causes.entry(error.code().as_str()).or_default() += 1;
                }
            }
        }
    }
    println!("{unchanged} instances are unchanged; these do not fit: {causes:?}");
    assert!(unchanged > 100_000);
}

#[test]
fn absent_nil_and_present_stay_apart() {
    let mut model = Model::new(Release::Ifc2x3);
    let vertex = model.insert(&ifc2x3::IfcVertex {}).unwrap();
    for (end, expected) in [
        (Nillable::Absent, None),
        (Nillable::Nil, Some(json!(null))),
        (vertex.into(), Some(json!({"ref": "i1"}))),
    ] {
        let edge = ifc2x3::IfcEdge { edge_start: vertex.into(), edge_end: end };
        model.insert(&edge).unwrap();
        assert_eq!(last_through_xml::<ifc2x3::IfcEdge>(&model), edge);
        let json = serde_json::to_value(&edge).unwrap();
        assert_eq!((json.get("EdgeEnd").cloned(), serde_json::from_value(json).ok()), (expected, Some(edge)));
    }
}

#[test]
fn a_group_matches_each_subtype_and_shows_shared_attributes() {
    use ifc4::AnyEdge;
    let model = step(
        "#1=IFCVERTEX();#2=IFCEDGE(#1,#1);#3=IFCEDGECURVE(#1,$,$,.T.);#4=IFCORIENTEDEDGE(*,*,#4,.F.);#5=IFCSUBEDGE(#1,$,#2);",
    );
    let edges: Vec<_> = model.all::<AnyEdge>().collect::<Result<_>>().unwrap();
    let [
        (_, AnyEdge::IfcEdge(_)),
        (_, AnyEdge::IfcEdgeCurve(_)),
        (cycle, AnyEdge::IfcOrientedEdge(oriented)),
        (_, AnyEdge::IfcSubedge(_)),
    ] = &edges[..]
    else {
        panic!("{edges:?}")
    };
    assert_eq!(oriented.edge_element, Nillable::Present(*cycle));
    assert_eq!(
        edges.iter().map(|(_, edge)| edge.edge_start().is_absent()).collect::<Vec<_>>(),
        [false, false, true, false]
    );
    assert_eq!(model.all::<ifc4::IfcEdge>().count(), 4);
    assert_eq!(model.clone().update(edges[0].0, &edges[1].1).unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn an_update_keeps_the_extra_and_what_a_subtype_adds() {
    let mut model =
        ifc4("<IfcSubedge id='e' Colour='red'><EdgeStart id='v'/><ParentEdge ref='e'/></IfcSubedge>");
    let (reference, mut edge) = model.all::<ifc4::IfcEdge>().next().unwrap().unwrap();
    edge.edge_end = std::mem::take(&mut edge.edge_start);
    model.update(reference, &edge).unwrap();
    assert_eq!(
        instance(&model, "e"),
        json!({"id": "e", "type": "IfcSubedge", "EdgeEnd": {"ref": "v"}, "ParentEdge": {"ref": "e"}, "extra": {"Colour": "red"}})
    );
}

#[test]
fn a_type_that_is_defined_from_an_alternative_reads_as_that_and_stays_until_it_changes() -> Result<()> {
    let mut model = step(
        "#1=IFCREINFORCINGBARTYPE($,$,$,$,$,$,$,$,$,$,$,$,$,$,$,\
         (IFCNONNEGATIVELENGTHMEASURE(1.),IFCNONNEGATIVELENGTHMEASURE(2.)));",
    );
    let length = |value| ifc4::IfcBendingParameterSelect::from(ifc4::IfcLengthMeasure(value));
    let (reference, mut bar) = model.all::<ifc4::IfcReinforcingBarType>().next().unwrap()?;
    assert_eq!(bar.bending_parameters.items(), [length(1.0), length(2.0)]);

    bar.bending_parameters = vec![length(1.0), length(-2.0)].into();
    model.update(reference, &bar)?;
    assert_eq!(
        instance(&model, "i1")["BendingParameters"],
        json!([{"type": "IfcNonNegativeLengthMeasure", "value": 1.0}, {"type": "IfcLengthMeasure", "value": -2.0}])
    );
    Ok(())
}

#[test]
fn a_select_is_read_from_json_with_its_keys_in_any_order() {
    let read =
        |json| serde_json::from_str::<ifc4::IfcTrimmingSelect>(json).map_err(|error| error.to_string());
    let half = Ok(ifc4::IfcParameterValue(0.5).into());
    assert_eq!(read(r#"{"type":"IfcParameterValue","value":0.5}"#), half);
    assert_eq!(read(r#"{"value":0.5,"type":"IfcParameterValue"}"#), half);
    assert!(matches!(read(r#"{"ref":"i1"}"#), Ok(ifc4::IfcTrimmingSelect::IfcCartesianPoint(_))));

    for (json, message) in [
        (r#"{"value":0.5}"#, "needs its `type`"),
        (r#"{"type":"IfcWall","ref":"i1"}"#, "`IfcWall` is no alternative"),
        ("{}", "needs `ref` or `value`"),
    ] {
        assert!(read(json).unwrap_err().contains(message), "{json}");
    }
}

#[test]
fn what_does_not_fit_is_an_error_that_names_its_place() {
    for (content, code, attribute) in [
        ("PredefinedType='wobbly'>", Code::WrongType, "PredefinedType"),
        ("><Name xsi:nil='true'/>", Code::WrongType, "Name"),
        ("><OwnerHistory ref='w'/>", Code::WrongReference, "OwnerHistory"),
        ("><OwnerHistory ref='gone'/>", Code::DanglingReference, "OwnerHistory"),
    ] {
        let error = ifc4(&format!("<IfcWall id='w' {content}</IfcWall>"))
            .all::<ifc4::IfcWall>()
            .next()
            .unwrap()
            .unwrap_err();
        assert_eq!(
            (error.code(), error.diagnostic().subject()),
            (code, Some(format!("{attribute} in IfcWall w")))
        );
    }
    let error = Model::new(Release::Ifc2x3).all::<ifc4x3::IfcWall>().next().unwrap().unwrap_err();
    assert_eq!(error.to_string(), "this `IfcWall` is a type for IFC4X3_ADD2, but the model is IFC2X3");
}

#[test]
fn serde_json_gives_the_projects_keys_and_values() {
    fn check<T: Entity + std::fmt::Debug>(model: &Model, id: &str) {
        let (typed, mut expected) = (model.by_id(id).unwrap().to_typed::<T>().unwrap(), instance(model, id));
        expected.as_object_mut().unwrap().remove("id");
        assert_eq!(serde_json::to_value(&typed).unwrap(), expected);
        assert_eq!(format!("{:?}", serde_json::from_value::<T>(expected).unwrap()), format!("{typed:?}"));
    }
    let model = step(
        r#"#1=IFCCARTESIANPOINT((NAN,-0.));#2=IFCVERTEXPOINT(#1);#3=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
        #4=IFCPROPERTYLISTVALUE('1',$,(IFCLOGICAL(.U.),IFCREAL(INF),IFCBINARY("0FF"),IFCDATE('2026-12-18')),$);
        #5=IFCAXIS2PLACEMENT2D(#1,$);#6=IFCLOCALPLACEMENT($,#5);"#,
    );
    check::<ifc4::IfcCartesianPoint>(&model, "i1");
    check::<ifc4::AnyVertex>(&model, "i2");
    check::<ifc4::IfcSIUnit>(&model, "i3");
    check::<ifc4::IfcPropertyListValue>(&model, "i4");
    let placement: ifc4::IfcLocalPlacement = model.by_id("i6").unwrap().to_typed().unwrap();
    let json = serde_json::to_value(&placement).unwrap();
    assert_eq!(json["RelativePlacement"], json!({"type": "IfcAxis2Placement2D", "ref": "i5"}));
    assert_eq!(serde_json::from_value(json).ok(), Some(placement));
}

#[test]
fn dates_and_global_ids_convert() {
    let moment = ifcxml::chrono::DateTime::parse_from_rfc3339("2026-12-18T09:30:00.5+01:00").unwrap();
    assert_eq!(
        (IfcDateTime::from(moment).0.as_str(), IfcDateTime::from(moment).to_date_time()),
        ("2026-12-18T09:30:00.500+01:00", Some(moment))
    );
    assert_eq!(
        (
            IfcDateTime::from(moment.naive_local()).to_date_time(),
            ifc4::IfcDate::from(moment.date_naive()).0.as_str()
        ),
        (None, "2026-12-18")
    );
    assert_eq!(
        ifc2x3::IfcTimeStamp::from(moment).to_date_time().unwrap().to_string(),
        "2026-12-18 08:30:00 UTC"
    );

    let (mut model, id) = (Model::new(Release::Ifc4x3Add2), GlobalId::random());
    let as_written = IfcDateTime::from("2018-01-18T20:01:28.2754450Z");
    let plan = ifc4x3::IfcWorkPlan {
        global_id: Some(id.clone()),
        creation_date: Some(as_written),
        ..Default::default()
    };
    model.insert(&plan).unwrap();
    assert_eq!(
        (last_through_xml::<ifc4x3::IfcWorkPlan>(&model), GlobalId::from(id.to_uuid().unwrap())),
        (plan, id)
    );
    let point = model.insert(&ifc4x3::IfcCartesianPoint { coordinates: Some(list([1.0, 2.0])) }).unwrap();
    assert_eq!(*model.get(point).unwrap().coordinates.unwrap()[1], 2.0);
}
