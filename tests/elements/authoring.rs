//! New projects and elements.

use crate::{model, names, office, support};
use ifcxml::{
    Code, Format, GlobalId, Handle, Model, Release, ValidateOptions,
    elements::{self, Element, LengthUnit, NewElement, NewProject, Units},
    topology::{ShellId, ShellKind, Topology},
};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]];

fn findings(model: &Model) -> Vec<String> {
    let all = ValidateOptions::new().rules(true).validate(model).unwrap();
    all.iter().map(|finding| format!("{} {}", finding.code, finding.message)).collect()
}

fn step(model: &Model) -> String {
    ifcxml::to_string(model, Format::Step).unwrap()
}

fn tetrahedron() -> (Topology, ShellId) {
    let mut topology = Topology::new();
    let points = [[0.0; 3], [3.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 1.0]];
    let corners = points.map(|point| topology.add_vertex(point));
    let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(|face| {
        let outer = topology.add_polygon(face.map(|corner| corners[corner]));
        topology.add_face(outer, [])
    });
    let shell = topology.add_shell(ShellKind::Closed, faces);
    (topology, shell)
}

/// A wall with all that it can have, a room, a shell, and two occurrences each of an extruded type and a shell's.
fn house(release: Release, unit: LengthUnit) -> ifcxml::Result<Model> {
    let mut model = Model::new(release);
    let project = NewProject::new("House").length_unit(unit).storey("Ground", 0.0).storey("First", 3.0);
    let first = project.add_to(&mut model)?.storeys[1];
    let in_storey = |entity: &str, name: &str| NewElement::new(entity, name).within(first);

    let brick = model.add("IfcMaterial", [("Name", "Brick".into())])?;
    let class = elements::add_class(&mut model, "DIN 276", "331", "Outer walls")?;
    let wall_type = NewElement::new("IfcWallType", "Brick 240").material(brick).add_to(&mut model)?;
    let wall = in_storey("IfcWall", "Wall").at([10.0, 20.0, 0.0]).rotation(90.0).extrusion(&SQUARE, 2.5);
    wall.type_object(wall_type).material(brick).class(class).add_to(&mut model)?;
    in_storey("IfcSpace", "Room").extrusion(&SQUARE, 2.5).add_to(&mut model)?;

    let (mut topology, shell) = tetrahedron();
    NewElement::new("IfcRoof", "Roof").within(first).shell(&mut topology, shell).add_to(&mut model)?;

    let (mut topology, shell) = tetrahedron();
    let tip = NewElement::new("IfcMemberType", "Tip").shell(&mut topology, shell).add_to(&mut model)?;
    let post = NewElement::new("IfcColumnType", "Post").extrusion(&SQUARE, 4.0).add_to(&mut model)?;
    for x in [0.0, 5.0] {
        in_storey("IfcColumn", &format!("Post {x}"))
            .at([x, 0.0, 0.0])
            .type_object(post)
            .add_to(&mut model)?;
        in_storey("IfcMember", &format!("Tip {x}")).at([x, 0.0, 4.0]).type_object(tip).add_to(&mut model)?;
    }
    Ok(model)
}

fn first(model: &Model, entity: &str) -> Handle {
    model.by_type(entity).next().unwrap().handle()
}

#[test]
fn a_new_model_is_valid_and_the_same_each_time_in_every_release() {
    for release in Release::ALL {
        let model = house(*release, LengthUnit::Metre).unwrap();
        assert_eq!(findings(&model), [""; 0], "{release}");
        assert_eq!(step(&model), step(&house(*release, LengthUnit::Metre).unwrap()));
        assert_eq!(support::codes(&support::write(&model, Format::Xml).1), [""; 0], "{release}");
        assert_eq!(model.by_type("IfcBuildingElementProxy").count(), 0);

        let wall = crate::named(&model, "Wall");
        assert_eq!(names(wall.ancestors()), ["First", "House", "Site", "House"]);
        assert_eq!(names(wall.type_object()), ["Brick 240"]);
        assert_eq!(names(wall.materials()[0].material), ["Brick"]);
        let class = wall.classifications()[0];
        assert_eq!(
            (class.system, class.code, class.name),
            (Some("DIN 276"), Some("331"), Some("Outer walls"))
        );
    }
}

#[test]
fn each_unit_of_length_is_valid() {
    for (symbol, area) in [("m", "m²"), ("cm", "m²"), ("mm", "m²"), ("ft", "ft²"), ("in", "ft²")] {
        let unit: LengthUnit = symbol.parse().unwrap();
        for release in [Release::Ifc2x3, Release::Ifc4x3Add2] {
            let model = house(release, unit).unwrap();
            assert_eq!(findings(&model), [""; 0]);

            let units = Units::of(&model);
            let length = units.get("LENGTHUNIT").unwrap();
            assert_eq!((length.symbol(), length.factor()), (symbol, Some(unit.factor())));
            assert_eq!(units.get("AREAUNIT").unwrap().symbol(), area);
        }
    }
    assert_eq!("yard".parse::<LengthUnit>().unwrap_err().code(), Code::InvalidArgument);
}

#[cfg(feature = "solids")]
fn extent(model: &Model, name: &str) -> [[f64; 3]; 2] {
    let handle = crate::named(model, name).handle();
    let topology = ifcxml::topology::TopologyOptions::new().solids(true).read(model).unwrap();
    let products = topology.products(model).unwrap();
    let product = products.iter().find(|product| product.instance.handle() == handle).unwrap();
    product.bounds.unwrap()
}

#[cfg(feature = "solids")]
#[test]
fn bodies_stand_where_they_are_put() {
    for release in [Release::Ifc2x3, Release::Ifc4x3Add2] {
        let model = house(release, LengthUnit::Metre).unwrap();
        assert_eq!(extent(&model, "Wall"), [[9.0, 20.0, 3.0], [10.0, 22.0, 5.5]]);
        assert_eq!(extent(&model, "Roof"), [[0.0, 0.0, 3.0], [3.0, 2.0, 4.0]]);
        assert_eq!(extent(&model, "Post 5"), [[5.0, 0.0, 3.0], [7.0, 1.0, 7.0]]);
        assert_eq!(extent(&model, "Tip 5"), [[5.0, 0.0, 7.0], [8.0, 2.0, 8.0]]);
    }
}

#[cfg(feature = "solids")]
#[test]
fn a_type_from_a_library_in_another_unit_keeps_its_size() {
    let mut model = house(Release::Ifc4Add2, LengthUnit::Metre).unwrap();
    let (post, storey) = (first(&model, "IfcColumnType"), first(&model, "IfcBuildingStorey"));

    let unit = [("UnitType", "LENGTHUNIT".into()), ("Prefix", "KILO".into()), ("Name", "METRE".into())];
    let unit = model.add("IfcSIUnit", unit).unwrap();
    let units = model.add("IfcUnitAssignment", [("Units", [unit].into())]).unwrap();
    let library = model.add("IfcProjectLibrary", [("UnitsInContext", units.into())]).unwrap();
    model
        .add("IfcRelDeclares", [("RelatingContext", library.into()), ("RelatedDefinitions", [post].into())])
        .unwrap();

    NewElement::new("IfcColumn", "Tower").within(storey).type_object(post).add_to(&mut model).unwrap();
    assert_eq!(extent(&model, "Tower")[1], [2000.0, 1000.0, 4000.0]);
}

#[test]
fn an_existing_model_gains_only_the_element() {
    let before = office();
    let mut model = before.clone();
    let (storey, wall_type) = (first(&model, "IfcBuildingStorey"), first(&model, "IfcWallType"));

    let wall = NewElement::new("IfcWall", "New").within(storey).type_object(wall_type);
    let wall = wall.extrusion(&SQUARE, 2800.0).add_to(&mut model).unwrap();

    assert_eq!(findings(&model), findings(&before));
    for entity in ["IfcRelationship", "IfcNamedUnit", "IfcRepresentationContext", "IfcOwnerHistory"] {
        assert_eq!(model.by_type(entity).count(), before.by_type(entity).count(), "{entity}");
    }
    assert_eq!(Element::new(model.instance(wall).unwrap()).storey().unwrap().handle(), storey);
    assert_eq!(ifcxml::diff(&before, &model).unwrap().changes.len(), 1);
}

#[test]
fn a_project_without_a_context_gets_one_once() {
    let mut model = model("#1=IFCPROJECT(..,'P'); #2=IFCSITE(..,'S'); #3=IFCRELAGGREGATES(..,$,$,#1,(#2));");
    let site = first(&model, "IfcSite");
    for _ in 0..2 {
        NewElement::new("IfcSlab", "Slab").within(site).extrusion(&SQUARE, 0.2).add_to(&mut model).unwrap();
    }

    assert_eq!(model.by_id("i1").unwrap().follow_all("RepresentationContexts").count(), 1);
    assert_eq!(model.by_type("IfcRepresentationContext").count(), 2);
    assert!(
        findings(&model).iter().all(|finding| finding.starts_with("attribute-count")),
        "{:?}",
        findings(&model)
    );
}

#[test]
fn a_global_id_depends_on_the_project_and_not_on_other_elements() {
    let id_of_wall = |project: NewProject, others: usize| {
        let mut model = Model::new(Release::Ifc4Add2);
        let site = project.add_to(&mut model).unwrap().site;
        for _ in 0..others {
            NewElement::new("IfcBeam", "Beam").within(site).add_to(&mut model).unwrap();
        }
        let wall = NewElement::new("IfcWall", "Wall").within(site).add_to(&mut model).unwrap();
        assert_eq!(findings(&model), [""; 0]);
        model.instance(wall).unwrap().global_id().unwrap().to_owned()
    };

    assert_eq!(id_of_wall(NewProject::new("A"), 0), id_of_wall(NewProject::new("A"), 3));
    assert_ne!(id_of_wall(NewProject::new("A"), 0), id_of_wall(NewProject::new("B"), 0));
    assert_ne!(
        id_of_wall(NewProject::new("A"), 0),
        id_of_wall(NewProject::new("A").global_id(GlobalId::random()), 0)
    );
}

#[test]
fn a_class_is_added_once() {
    let mut model = house(Release::Ifc2x3, LengthUnit::Metre).unwrap();
    let known = first(&model, "IfcClassificationReference");

    assert_eq!(elements::add_class(&mut model, "DIN 276", "331", "").unwrap(), known);
    assert_ne!(elements::add_class(&mut model, "DIN 276", "332", "").unwrap(), known);
    assert_eq!(model.by_type("IfcClassification").count(), 1);
    assert_ne!(elements::add_class(&mut model, "Other", "331", "").unwrap(), known);
}

#[test]
fn what_would_be_invalid_is_refused_and_changes_nothing() {
    let mut model = house(Release::Ifc4Add2, LengthUnit::Metre).unwrap();
    let before = step(&model);
    let [project, storey, brick, post] = ["IfcProject", "IfcBuildingStorey", "IfcMaterial", "IfcColumnType"]
        .map(|entity| first(&model, entity));
    let taken = model.instance(storey).unwrap().global_id().unwrap().to_owned();
    let new = |entity: &str| NewElement::new(entity, "New").within(storey);
    let (mut topology, shell) = tetrahedron();

    for (element, message) in [
        (NewElement::new("IfcWall", "New"), "needs a place"),
        (new("IfcWall").within(project), "cannot be within an IfcProject"),
        (new("IfcWall").within(first(&office(), "IfcBuilding")), "another model"),
        (new("IfcWall").type_object(post), "must be an IfcWallType"),
        (new("IfcWall").material(post), "is not an IfcMaterialSelect"),
        (new("IfcWall").class(brick), "is not an IfcClassificationSelect"),
        (new("IfcWall").at([f64::NAN, 0.0, 0.0]), "finite"),
        (new("IfcWall").extrusion(&SQUARE, 0.0), "above 0"),
        (new("IfcWall").extrusion(&[], 1.0), "no area"),
        (new("IfcWall").extrusion(&[[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]], 1.0), "no area"),
        (new("IfcWall").extrusion(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 1.0]], 1.0), "crosses itself"),
        (new("IfcWall").attribute("GlobalId", taken), "in use"),
        (new("IfcWall").attribute("Name", "x".repeat(256)), "at most 255"),
        (new("IfcWallType"), "a type has no place"),
        (new("IfcSpace").material(brick), "cannot have a material"),
        (new("IfcOpeningElement"), "IfcRelVoidsElement"),
        (new("IfcGrid"), "UAxes is required"),
        (new("IfcMaterial"), "neither a product"),
        (
            NewElement::new("IfcWall", "New").within(storey).shell(&mut topology, shell).class(brick),
            "is not an",
        ),
    ] {
        let error = element.add_to(&mut model).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(step(&model), before, "{message}");
    }
    assert_eq!(NewProject::new("Second").add_to(&mut model).unwrap_err().code(), Code::SingleProject);

    NewElement::new("IfcWall", "New").within(storey).shell(&mut topology, shell).add_to(&mut model).unwrap();
    assert_eq!(findings(&model), [""; 0]);

    let mut empty = Model::new(Release::Ifc2x3);
    assert!(NewProject::new("P").storey("S", f64::INFINITY).add_to(&mut empty).is_err());
    assert!(empty.is_empty());
}
