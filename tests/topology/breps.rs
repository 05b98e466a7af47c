//! Shells as B-reps, and parts as a product's representation.

use crate::{draft::*, support::*};
use ifcxml::{
    Code, Format, Model, Release, ValidateOptions,
    topology::{ShellId, Topology},
};

fn shells(topology: &Topology) -> Vec<ShellId> {
    topology.shells().map(|shell| shell.id()).collect()
}

/// The findings with every WHERE rule, but for the owner history that IFC2X3 asks for.
fn faults(model: &Model) -> Vec<String> {
    let findings = ValidateOptions::new().rules(true).validate(model).unwrap().into_iter();
    findings
        .filter(|finding| finding.attribute.as_deref() != Some("OwnerHistory"))
        .map(|each| each.to_string())
        .collect()
}

fn body(model: &Model) -> (String, Vec<String>) {
    let shape = model.by_id("i1").unwrap().follow("Representation").unwrap();
    let body = shape.follow_all("Representations").last().unwrap();
    let items = body.follow_all("Items").map(|item| item.type_name().to_owned());
    (body.get("RepresentationType").unwrap().as_str().unwrap().into(), items.collect())
}

/// The model after the wall's own shells have become its body.
fn as_breps(mut model: Model) -> Model {
    let (mut topology, wall) = (solids(&model), handle(&model, "i1"));
    topology.attach(&mut model, wall, shells(&topology)).unwrap();
    assert_eq!(topology.validate(&model).unwrap(), []);

    let saved = through(&model, Format::Step);
    assert_eq!(
        (faults(&saved), orphans(&saved), saved.by_type("IfcSweptAreaSolid").count()),
        (vec![], vec![], 0)
    );
    saved
}

#[test]
fn a_shell_becomes_an_exact_brep() {
    let slanted = format!(
        "<EXTRUDEDAREASOLID({},{ORIGIN},{},5.)>",
        shape("CIRCLEHOLLOW", "2.,1."),
        direction(&[3.0, 0.0, -4.0])
    );
    let cases = [
        (extruded(&shape("RECTANGLEHOLLOW", "4.,3.,1.,$,$"), 2.0), "IfcFacetedBrep"),
        (extruded(&shape("ISHAPE", "20.,30.,2.,3.,2.,1.,$"), 2.0), "IfcAdvancedBrep"),
        (
            minus(&extruded(&shape("ELLIPSE", "2.,1."), 9.0), &beyond([0.0, 0.0, 1.0], [1.0, 1.0, 1.0], &[])),
            "IfcAdvancedBrep",
        ),
        (tapered(&shape("CIRCLE", "2."), &shape("CIRCLE", "1."), 3.0), "IfcAdvancedBrep"),
        (slanted, "IfcAdvancedBrep"),
    ];
    for (solid, entity) in cases {
        let ((bounds, volume), saved) = (measured(&wall(&solid)), as_breps(wall(&solid)));
        assert_eq!(body(&saved).1, [entity]);
        assert_box(measured(&saved).0, bounds);
        assert_near(measured(&saved).1, volume);
    }
}

#[test]
fn ifc2x3_gets_facets() {
    let tube = minus(
        &extruded(&shape("CIRCLEHOLLOW", "2.,1."), 9.0),
        &beyond([0.0, 0.0, 1.5], [0.0, 1.0, 1.0], &[]),
    );
    let saved = as_breps(wall_in("IFC2X3", "Clipping", &tube, ""));
    assert_eq!(body(&saved), ("Brep".into(), vec!["IfcFacetedBrep".into()]));
    assert!((measured(&saved).1 / measured(&wall(&tube)).1 - 1.0).abs() < 0.005);
}

#[test]
fn an_unedited_solid_stays_as_it_is() {
    let mut model = wall(&extruded(&shape("CIRCLE", "1."), 2.0));
    let (mut topology, before) = (solids(&model), model.clone());
    topology.write_to(&mut model).unwrap();
    assert_same(&model, &before);

    let brep = topology.write_brep(&mut model, shells(&topology)[0]).unwrap();
    assert_eq!(topology.write_brep(&mut model, shells(&topology)[0]).unwrap(), brep);
    assert_eq!((model.instance(brep).unwrap().type_name(), body(&model)), ("IfcAdvancedBrep", body(&before)));

    let mut other = Model::new(Release::Ifc4x3Add2);
    solids(&before).write_to(&mut other).unwrap();
    assert_eq!((other.by_type("IfcAdvancedBrep").count(), faults(&other)), (1, vec![]));
}

#[test]
fn an_edited_shell_takes_the_place_of_its_solid() {
    let clipped =
        minus(&extruded(&shape("RECTANGLE", "2.,2."), 2.0), &beyond([0.0, 0.0, 1.0], [0.0, 0.0, 1.0], &[]));
    let styled = format!(
        "#9=IFC{};#10=IFCSTYLEDITEM(#9,(<SURFACESTYLE('Red',.BOTH.,(<SURFACESTYLESHADING(<COLOURRGB($,1.,0.,0.)>,$)>))>),$);",
        &clipped[1..clipped.len() - 1]
    );
    let mut model = wall_in("IFC4", "Clipping", &format!("#9,{clipped}"), &styled);
    let mut topology = solids(&model);
    let edge = topology.edges().last().unwrap();
    topology.split_edge(edge.id(), edge.sample(2).unwrap()[1]).unwrap();
    topology.write_to(&mut model).unwrap();

    assert_eq!(body(&model), ("SolidModel".into(), vec!["IfcFacetedBrep".into(), "IfcCsgSolid".into()]));
    assert_eq!((faults(&model), orphans(&model)), (vec![], vec![]));
    let styled: Vec<_> =
        model.by_type("IfcStyledItem").map(|style| style.follow("Item").unwrap().type_name()).collect();
    assert_eq!(styled, ["IfcFacetedBrep"]);
    assert_near(measured(&model).1, 8.0);
    assert_near(topology.products(&model).unwrap()[0].volume.unwrap(), 8.0);
}

#[test]
fn a_shell_that_lacks_a_cut_does_not_replace_its_solid() {
    let mut model = wall(&format!("<BOOLEANRESULT(.DIFFERENCE.,{},{})>", block([2.0; 3]), block([1.0; 3])));
    let (mut topology, before) = (solids(&model), model.clone());
    topology.flip_shell(shells(&topology)[0]).unwrap();
    assert!(topology.write_to(&mut model).unwrap_err().to_string().contains("lacks a cut"));
    assert_same(&model, &before);
}

#[test]
fn attaching_adds_what_a_bare_product_lacks() {
    let mut model = step(
        "#1=IFCWALL('0000000000000000000001',$,$,$,$,$,$,$,$);#2=IFCPROJECT('0000000000000000000002',$,'Test',$,$,$,$,$,$);",
    );
    let (product, project) = (handle(&model, "i1"), handle(&model, "i2"));
    let mut topology = solids(&wall(&block([1.0, 2.0, 3.0])));
    let (shell, edge) = (shells(&topology)[0], topology.edges().next().unwrap().id());
    assert_eq!(topology.attach(&mut model, project, [shell]).unwrap_err().code(), Code::WrongReference);
    assert_eq!(topology.attach(&mut model, product, [shell; 0]).unwrap_err().code(), Code::InvalidArgument);

    for _ in 0..2 {
        topology.attach(&mut model, product, [shell]).unwrap();
        topology.attach(&mut model, product, [edge]).unwrap();
        assert_eq!((faults(&model), orphans(&model)), (vec![], vec![]));
        assert_eq!((model.by_type("IfcRepresentation").count(), body(&model).0.as_str()), (2, "Edge"));
    }
    assert_near(measured(&model).1, 6.0);
}

#[test]
fn a_product_that_shares_its_shape_keeps_it() {
    let mut model = wall(&block([1.0; 3]));
    let shape = model.by_type("IfcProductDefinitionShape").next().unwrap().handle();
    let twin = model.add("IfcWall", [("Representation", shape.into())]).unwrap();
    let mut topology = solids(&wall(&block([2.0; 3])));
    topology.attach(&mut model, twin, shells(&topology)).unwrap();

    let products = solids(&model).products(&model).unwrap();
    assert_eq!(products.iter().map(|product| product.volume).collect::<Vec<_>>(), [Some(1.0), Some(8.0)]);
}
