//! Which representations are a product's body.

use crate::{draft::*, support::*};
use ifcxml::{Model, topology::Topology};

const MODEL: &str = "#2";
const MODEL_VIEW: &str = "#3";
const SKETCH_VIEW: &str = "#4";
const PLAN_VIEW: &str = "#5";
const PLANE: &str = "#6";

fn representation(context: &str, identifier: &str, kind: &str, items: &str) -> String {
    format!("<SHAPEREPRESENTATION({context},{identifier},'{kind}',({items}))>")
}

fn body(context: &str, items: &str) -> String {
    representation(context, "'Body'", "SweptSolid", items)
}

fn column(representations: &[String]) -> Model {
    let view =
        |view: &str| format!("IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#2,$,.{view}.,$)");
    step(&flattened(&format!(
        "#1=IFCCOLUMN('1',$,$,$,$,$,<PRODUCTDEFINITIONSHAPE($,$,({}))>,$,$);
         #2=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{ORIGIN},$);#3={};#4={};#5={};
         #6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,1.E-5,{ORIGIN},$);",
        representations.join(","),
        view("MODEL_VIEW"),
        view("SKETCH_VIEW"),
        view("PLAN_VIEW"),
    )))
}

/// The volume of a complete column, which is the same in either order of its representations.
#[track_caller]
fn volume(representations: &[String]) -> f64 {
    let forward = measured(&column(representations)).1;
    let backward: Vec<_> = representations.iter().rev().cloned().collect();
    assert_near(measured(&column(&backward)).1, forward);
    forward
}

fn cube(side: f64) -> String {
    block([side; 3])
}

fn mapped(inner: &str) -> String {
    let operator = format!("<CARTESIANTRANSFORMATIONOPERATOR3D($,$,{},$,$)>", point(&[0.0; 3]));
    format!("<MAPPEDITEM(<REPRESENTATIONMAP({ORIGIN},{inner})>,{operator})>")
}

#[test]
fn of_several_contexts_the_model_view_counts() {
    for other in [MODEL, SKETCH_VIEW, PLAN_VIEW, PLANE] {
        assert_near(volume(&[body(MODEL_VIEW, &cube(2.0)), body(other, &cube(3.0))]), 8.0);
    }
    assert_near(volume(&[body(MODEL, &cube(2.0)), body(SKETCH_VIEW, &cube(3.0))]), 8.0);
    assert_near(volume(&[body(SKETCH_VIEW, &cube(2.0)), body(PLAN_VIEW, &cube(3.0))]), 8.0);
}

#[test]
fn a_plan_symbol_is_no_body() {
    let outline = polygon(&[[0.0, 0.0], [5.0, 0.0], [5.0, 5.0]]);
    let symbol = |context| representation(context, "'Body'", "Curve2D", &outline);
    for symbol in
        [symbol(PLAN_VIEW), symbol(PLANE), symbol(MODEL), body(PLAN_VIEW, &mapped(&symbol(PLAN_VIEW)))]
    {
        assert_near(volume(&[body(MODEL, &cube(2.0)), symbol.clone()]), 8.0);

        let model = column(&[symbol]);
        assert_eq!(solids(&model).products(&model).unwrap(), []);
    }
}

#[test]
fn parts_are_added_and_a_shape_stated_twice_is_not() {
    let slab = |z: f64| format!("<BLOCK(<AXIS2PLACEMENT3D({},$,$)>,100.,100.,0.01)>", point(&[0.0, 0.0, z]));
    assert_near(volume(&[body(MODEL, &slab(0.0)), body(MODEL, &slab(0.01))]), 200.0);
    assert_near(volume(&[body(MODEL, &cube(2.0)), body(MODEL, &mapped(&body(MODEL, &cube(2.0))))]), 8.0);
    assert_near(volume(&[body(MODEL, &slab(0.0)), body(MODEL, &slab(5.0)), body(MODEL, &slab(0.0))]), 200.0);

    let corner = |step: i32| (f64::from(step) * std::f64::consts::TAU / 14.0).sin_cos().into();
    let faceted = extruded(&within(&polygon(&(0..14).map(corner).collect::<Vec<_>>())), 1.0);
    let round = column(&[body(MODEL, &extruded(&shape("CIRCLE", "1."), 1.0)), body(MODEL, &faceted)]);
    assert_near(measured(&round).1, std::f64::consts::PI);
}

#[test]
fn of_two_statements_the_one_with_a_volume_counts() {
    let points = "<CARTESIANPOINTLIST3D(((0.,0.,0.),(2.,2.,0.),(2.,2.,2.)))>";
    let sheet = body(MODEL, &format!("<TRIANGULATEDFACESET({points},$,.F.,((1,2,3)),$)>"));
    let model = column(&[sheet.clone(), body(MODEL, &cube(2.0))]);
    assert_near(solids(&model).products(&model).unwrap()[0].volume.unwrap(), 8.0);

    // A wireframe still shows both.
    let (model, mut obj) = (column(&[sheet.clone(), sheet]), Vec::new());
    let topology = Topology::from_model(&model);
    topology.write_obj(&model, &mut obj).unwrap();
    assert_eq!(String::from_utf8(obj).unwrap().matches("\no IfcColumn").count(), 2);
    assert_eq!(topology.products(&model).unwrap()[0].shells.len(), 1);
}

#[test]
fn a_solid_with_another_label_is_the_body_where_there_is_no_other() {
    let axis = representation(MODEL, "'Axis'", "Curve2D", &polyline(&[[0.0, 0.0], [9.0, 0.0]]));
    for label in ["$", "''", "'BODY'", "'Facetation'", "'Reference'", "'Body-FallBack'"] {
        let solid = |items: &str| representation(MODEL, label, "SweptSolid", items);
        assert_near(volume(&[axis.clone(), solid(&cube(2.0))]), 8.0);
        assert_near(volume(&[solid(&mapped(&solid(&cube(2.0))))]), 8.0);
        assert_near(volume(&[body(MODEL_VIEW, &cube(3.0)), solid(&cube(2.0))]), 27.0);
    }
}

#[test]
fn a_solid_that_is_passed_over_is_named() {
    let clearance = representation(MODEL, "'Clearance'", "SweptSolid", &cube(3.0));
    assert_near(volume(&[clearance.clone(), body(MODEL, &cube(2.0))]), 8.0);

    let model = column(&[clearance]);
    let topology = solids(&model);
    let findings = topology.validate(&model).unwrap();
    assert!(codes(&findings) == ["left-out"] && findings[0].message.contains("Clearance"), "{findings:?}");
    assert_eq!(topology.products(&model).unwrap(), []);
}
