//! Writing the topology of some products, which share their shapes with others.

use crate::{draft::*, support::*};
use ifcxml::{
    Format, Handle, Model, Release, ValidateOptions,
    topology::{Point, ShellId, Topology, TopologyOptions},
};

const MESH: &str =
    "#20=IFCTRIANGULATEDFACESET(<CARTESIANPOINTLIST3D(((0.,0.,0.),(6.,0.,0.),(0.,1.,0.),(0.,0.,1.)))>,
                    $,.T.,((1,3,2),(1,2,4),(2,3,4),(1,4,3)),$);";

fn mapped(kind: &str, items: &str, offset: f64) -> String {
    let map = format!("<REPRESENTATIONMAP({ORIGIN},<SHAPEREPRESENTATION(#3,'Body','{kind}',({items}))>)>");
    format!("<MAPPEDITEM({map},<CARTESIANTRANSFORMATIONOPERATOR3D($,$,{},$,$)>)>", point(&[offset, 0.0, 0.0]))
}

/// The wall #9, with a shape that is given.
fn twin(shape: &str) -> String {
    format!("#9=IFCWALL('0000000000000000000009',$,$,$,$,<LOCALPLACEMENT($,{ORIGIN})>,{shape},$,$);")
}

fn of_wall(model: &Model) -> (Topology, Handle, Vec<ShellId>) {
    let wall = handle(model, "i1");
    let topology = TopologyOptions::new().solids(true).products([wall]).read(model).unwrap();
    let shells = topology.shells().map(|shell| shell.id()).collect();
    (topology, wall, shells)
}

fn measures(model: &Model) -> Vec<(Option<[Point; 2]>, Option<f64>)> {
    assert_eq!(ValidateOptions::new().rules(true).validate(&through(model, Format::Json)).unwrap(), []);
    solids(model).products(model).unwrap().iter().map(|product| (product.bounds, product.volume)).collect()
}

fn raise_apex(topology: &mut Topology) {
    let apex = topology.vertices().find(|vertex| vertex.point() == Some([0.0, 0.0, 1.0])).unwrap().id();
    topology.move_vertex(apex, [0.0, 0.0, 3.0]);
}

#[test]
fn an_edit_of_one_product_leaves_the_instances_of_another_as_they_are() {
    let shape = "<PRODUCTDEFINITIONSHAPE($,$,(<SHAPEREPRESENTATION(#3,'Body','Tessellation',(#20))>))>";
    for attaches in [false, true] {
        let mut model = wall_in("IFC4", "Tessellation", "#20", &format!("{MESH}{}", twin(shape)));
        let ((mut topology, wall, shells), mesh) = (of_wall(&model), instance(&model, "i20"));
        raise_apex(&mut topology);
        if attaches {
            topology.attach(&mut model, wall, shells).unwrap();
        } else {
            topology.write_to(&mut model).unwrap();
        }

        let heights: Vec<_> = measures(&model).iter().map(|(bounds, _)| bounds.unwrap()[1][2]).collect();
        assert_eq!((heights, instance(&model, "i20"), orphans(&model)), (vec![3.0, 1.0], mesh, vec![]));
        assert!(topology.find(handle(&model, "i20")).is_none());
    }
}

#[test]
fn what_only_the_chosen_products_share_is_changed_in_place() {
    let shape = "<PRODUCTDEFINITIONSHAPE($,$,(<SHAPEREPRESENTATION(#3,'Body','Tessellation',(#20))>))>";
    let mut model = wall_in("IFC4", "Tessellation", "#20", &format!("{MESH}{}", twin(shape)));
    let (walls, len) = ([handle(&model, "i1"), handle(&model, "i9")], model.len());
    let mut topology = TopologyOptions::new().products(walls).read(&model).unwrap();
    raise_apex(&mut topology);
    topology.write_to(&mut model).unwrap();

    assert!(measures(&model).iter().all(|(bounds, _)| bounds.unwrap()[1][2] == 3.0));
    assert_eq!(model.len(), len);
}

#[test]
fn a_face_that_one_product_loses_stays_in_the_other() {
    let mut model = wall(&block([1.0; 3]));
    let (mut topology, wall, shells) = of_wall(&model);
    topology.attach(&mut model, wall, shells).unwrap();
    let shape = model.instance(wall).unwrap().follow("Representation").unwrap().handle();
    model.add("IfcWall", [("Representation", shape.into())]).unwrap();

    let (mut topology, ..) = of_wall(&model);
    topology.remove_face(topology.faces().map(|face| face.id()).last().unwrap()).unwrap();
    topology.write_to(&mut model).unwrap();

    let whole = solids(&model);
    let faces = |shells: &[ShellId]| whole.shell(shells[0]).faces().count();
    assert_eq!(
        whole.products(&model).unwrap().iter().map(|each| faces(&each.shells)).collect::<Vec<_>>(),
        [5, 6]
    );
}

#[test]
fn attached_shells_stay_where_mapped_items_put_them() {
    let solid = extruded(&shape("RECTANGLE", "2.,2."), 2.0);
    for (items, more) in [
        (mapped("Tessellation", "#20", 10.0), MESH),
        ([10.0, 20.0, 0.0].map(|offset| mapped("Tessellation", "#20", offset)).join(","), MESH),
        (mapped("MappedRepresentation", &mapped("SweptSolid", &solid, 3.0), 10.0), ""),
    ] {
        let mut model = wall_in("IFC4", "MappedRepresentation", &items, more);
        let ((mut topology, wall, shells), before) = (of_wall(&model), measures(&model));
        topology.attach(&mut model, wall, shells).unwrap();

        assert_eq!((measures(&model), orphans(&model), model.edit_warnings()), (before, vec![], vec![]));
        assert_eq!(model.by_type("IfcSweptAreaSolid").count(), 0);
    }
}

#[test]
fn edges_that_a_mapped_item_moves_are_attached_with_a_warning() {
    let mut model = wall_in("IFC4", "MappedRepresentation", &mapped("Tessellation", "#20", 10.0), MESH);
    let (mut topology, wall, _) = of_wall(&model);
    let edge = topology.edges().next().unwrap().id();
    topology.attach(&mut model, wall, [edge]).unwrap();
    assert_eq!(codes(&model.edit_warnings()), ["not-representable"]);
}

#[test]
fn a_cavity_stays_one() {
    let mut model = wall(&format!("{},{}", block([4.0; 3]), block([1.0; 3])));
    let (mut topology, wall, shells) = of_wall(&model);
    let body = topology.attach(&mut model, wall, shells.clone()).unwrap();

    let [outer, inner] = [0, 1].map(|index| topology.shell(shells[index]).handle().unwrap());
    let hollow =
        model.add("IfcFacetedBrepWithVoids", [("Outer", outer.into()), ("Voids", [inner].into())]).unwrap();
    model.set(body, "Items", [hollow]).unwrap();
    model.prune();

    let (mut topology, wall, shells) = of_wall(&model);
    topology.attach(&mut model, wall, shells).unwrap();
    assert_near(measures(&model)[0].1.unwrap(), 63.0);
}

#[test]
fn an_item_that_has_no_shell_goes_with_a_warning() {
    let mut model = wall(&format!("{},<SPHERE({ORIGIN},1.)>", block([1.0; 3])));
    let (mut topology, wall, shells) = of_wall(&model);
    topology.attach(&mut model, wall, shells).unwrap();

    let [warning] = &model.edit_warnings()[..] else { panic!("{:?}", model.edit_warnings()) };
    assert_eq!((warning.code.as_str(), warning.type_name.as_deref()), ("left-out", Some("IfcSphere")));
}

#[test]
fn a_body_for_plans_stays() {
    let plan = "#30=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Plan',*,*,*,*,#3,$,.PLAN_VIEW.,$);";
    let symbol = format!(
        "#31=IFCSHAPEREPRESENTATION(#30,'Body','Curve2D',({}));",
        polyline(&[[0.0, 0.0], [1.0, 0.0]])
    );
    let mut model = wall_in("IFC4", "CSG", &block([1.0; 3]), &format!("{plan}{symbol}"));
    let shape = model.by_type("IfcProductDefinitionShape").next().unwrap().handle();
    model.set(shape, "Representations", [handle(&model, "i31"), handle(&model, "i2")]).unwrap();

    let (mut topology, wall, shells) = of_wall(&model);
    let body = topology.attach(&mut model, wall, shells).unwrap();
    assert_eq!(model.instance(body).unwrap().follow("ContextOfItems").unwrap().id(), "i3");
    assert!(model.by_id("i31").is_some() && model.by_id("i2").is_none());
}

#[test]
fn a_model_that_was_made_from_the_topologys_own_gets_a_copy_and_a_warning() {
    let source = wall_in("IFC4", "Tessellation", "#20", MESH);
    let migrated = source.migrate(Release::Ifc4x3Add2).unwrap().model;
    let extracted = source.extract([handle(&source, "i1")]).unwrap();

    for (mut model, expected) in
        [(migrated, &["loose-copy"][..]), (extracted, &["loose-copy"]), (Model::new(Release::Ifc2x3), &[])]
    {
        Topology::from_model(&source).write_to(&mut model).unwrap();
        assert_eq!(
            (codes(&model.edit_warnings()), model.by_type("IfcClosedShell").count()),
            (expected.into(), 1)
        );
    }
}

#[test]
fn a_handle_of_another_model_finds_nothing() {
    let own =
        step("#1=IFCPUMPTYPE('0000000000000000000001',$,'Pump',$,$,$,$,$,$,.NOTDEFINED.);#2=IFCVERTEX();");
    let other = step(
        "#1=IFCFANTYPE('1000000000000000000001',$,'Fan',$,$,$,$,$,$,.NOTDEFINED.);#2=IFCMATERIAL('Oak',$,$);",
    );

    let topology = Topology::from_model(&own);
    assert!(topology.find(handle(&own, "i2")).is_some() && topology.find(handle(&other, "i2")).is_none());
}

#[test]
fn of_two_items_with_one_shell_a_product_keeps_its_own() {
    let mut model = wall(&block([1.0; 3]));
    let (mut topology, wall, shells) = of_wall(&model);
    let body = topology.attach(&mut model, wall, shells.clone()).unwrap();

    let shell = topology.shell(shells[0]).handle().unwrap();
    let own = model.add("IfcFacetedBrep", [("Outer", shell.into())]).unwrap();
    model.set(body, "Items", [own]).unwrap();

    let (mut topology, wall, shells) = of_wall(&model);
    let body = topology.attach(&mut model, wall, shells).unwrap();
    assert_eq!(model.instance(body).unwrap().follow_all("Items").next().unwrap().handle(), own);
}
