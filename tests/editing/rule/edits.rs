//! Each kind of edit, with what it is meant to change.

use super::{
    Expected, Trial, bounds,
    building::{building, description},
};
use ifcxml::{
    Code, Handle, Instance, Model, OwnedValue,
    elements::{self, Element},
    topology::{Edge, ShellId, Topology, TopologyOptions},
};
use serde_json::{Value, json};

/// It gives `None`, and changes nothing, where it does not apply to the element.
pub type Edit = fn(Trial<'_>) -> Option<Expected>;

pub const EDITS: [(&str, Edit); 12] = [
    ("update", rename),
    ("update_from of a placement", move_element),
    ("update_from of a solid", deepen_solid),
    ("update_from of a list", exchange_properties),
    ("set_property", set_property),
    ("remove_property", remove_property),
    ("write_to", |trial| reshape(trial, false)),
    ("attach after an edit", |trial| reshape(trial, true)),
    ("attach", attach_own_shells),
    ("import", import),
    ("remove_elements", remove_element),
    ("prune", prune),
];

impl Trial<'_> {
    fn instance(&self) -> Instance<'_> {
        self.model.instance(self.element).unwrap()
    }

    fn id(&self) -> String {
        self.instance().id().to_string()
    }

    fn changes(&self, path: &[&str]) -> Expected {
        Expected { changed: vec![at(self.instance(), path)], ..Expected::default() }
    }

    fn changes_shape(&self) -> Expected {
        Expected { moved: vec![(self.id(), None)], ..self.changes(&["shape"]) }
    }
}

fn at(instance: Instance<'_>, path: &[&str]) -> (String, Vec<String>) {
    (instance.id().to_string(), path.iter().map(|step| step.to_string()).collect())
}

fn ids(instances: &[Instance<'_>]) -> Vec<String> {
    instances.iter().map(|instance| instance.id().to_string()).collect()
}

/// An element with all that it is the whole of, and what fills its openings if `with_fillings`.
fn family(element: Instance<'_>, with_fillings: bool) -> Vec<Instance<'_>> {
    let links = [
        ("IfcRelVoidsElement", "RelatingBuildingElement", "RelatedOpeningElement"),
        ("IfcRelProjectsElement", "RelatingElement", "RelatedFeatureElement"),
        ("IfcRelAdheresToElement", "RelatingElement", "RelatedSurfaceFeatures"),
        ("IfcRelAggregates", "RelatingObject", "RelatedObjects"),
        ("IfcRelNests", "RelatingObject", "RelatedObjects"),
        ("IfcRelFillsElement", "RelatingOpeningElement", "RelatedBuildingElement"),
    ];
    let links = &links[..links.len() - usize::from(!with_fillings)];

    let mut found = vec![element];
    let mut next = 0;
    while let Some(&whole) = found.get(next) {
        next += 1;
        for relationship in whole.referrers() {
            for (entity, from, to) in links {
                if relationship.is_a(entity) && relationship.follow(from) == Some(whole) {
                    found.extend(relationship.follow_all(to));
                }
            }
        }
    }
    found
}

/// Through a generated struct where there is one.
fn rename(trial: Trial<'_>) -> Option<Expected> {
    #[cfg(feature = "ifc4")]
    if let Ok(reference) = trial.instance().to_ref::<ifcxml::ifc4::IfcWall>() {
        let wall = ifcxml::ifc4::IfcWall { name: Some("Renamed".into()), ..trial.model.get(reference).ok()? };
        trial.model.update(reference, &wall).unwrap();
        return Some(trial.changes(&["Name"]));
    }

    trial.model.update_from(trial.element, &json!({"Name": "Renamed"})).unwrap();
    Some(trial.changes(&["Name"]))
}

fn move_element(trial: Trial<'_>) -> Option<Expected> {
    let placement =
        trial.instance().follow("ObjectPlacement").filter(|placement| placement.is_a("IfcLocalPlacement"))?;
    let location = placement.follow("RelativePlacement")?.follow("Location")?;
    let mut coordinates: Vec<f64> =
        location.get("Coordinates")?.as_list()?.iter().filter_map(|each| each.as_f64()).collect();
    coordinates[1] += 50.0;

    let mut expected = trial.changes(&["placement"]);
    for member in family(trial.instance(), true) {
        expected.moved.push((member.id().to_string(), Some([0.0, 50.0, 0.0])));
        if member.follow("ObjectPlacement") == Some(placement) {
            expected.tolerated.push(at(member, &["placement"]));
        }
    }

    let moved = json!({"ObjectPlacement": {"RelativePlacement": {"Location": {"Coordinates": coordinates}}}});
    trial.model.update_from(trial.element, &moved).unwrap();
    Some(expected)
}

/// The nested structs that lead to the first extrusion inside an instance, and double its depth.
fn deepened(instance: Instance<'_>) -> Option<Value> {
    if instance.is_a("IfcExtrudedAreaSolid") {
        return Some(json!({"Depth": 2.0 * instance.get("Depth")?.as_f64()?}));
    }

    for attribute in ["Representation", "Representations", "Items", "MappingSource", "MappedRepresentation"] {
        for (index, part) in instance.follow_all(attribute).enumerate() {
            let Some(changed) = deepened(part) else { continue };
            let Some(list) = instance.get(attribute)?.as_list() else {
                return Some(json!({attribute: changed}));
            };

            let mut items = vec![json!({}); list.len()];
            items[index] = changed;
            return Some(json!({attribute: items}));
        }
    }
    None
}

fn deepen_solid(trial: Trial<'_>) -> Option<Expected> {
    let changed = deepened(trial.instance())?;
    let looks_before = looks(trial.instance());
    trial.model.update_from(trial.element, &changed).unwrap();
    assert_eq!(looks(trial.instance()), looks_before);
    Some(trial.changes_shape())
}

/// The styles and layers that a product's representations have, at any depth.
fn looks(product: Instance<'_>) -> Vec<Handle> {
    let mut looks = Vec::new();
    let mut pending: Vec<_> = product.follow("Representation").into_iter().collect();
    while let Some(next) = pending.pop() {
        for user in next.referrers() {
            looks.extend(user.follow_all("Styles").map(Instance::handle));
            looks.extend(user.is_a("IfcPresentationLayerAssignment").then(|| user.handle()));
        }
        for attribute in ["Representations", "Items", "MappingSource", "MappedRepresentation"] {
            pending.extend(next.follow_all(attribute));
        }
    }
    looks.sort();
    looks.dedup();
    looks
}

fn name_of(instance: Instance<'_>) -> Option<&str> {
    instance.get("Name")?.as_str()
}

/// One of the element's own sets that has several single values and nothing else, with their names.
fn own_set(trial: &mut Trial<'_>) -> Option<(Handle, String, Vec<String>)> {
    let element = trial.model.instance(trial.element).unwrap();
    let mut sets = Vec::new();
    for set in element.inverse("IsDefinedBy").filter_map(|each| each.follow("RelatingPropertyDefinition")) {
        let singles = set.follow_all("HasProperties").filter(|each| each.get("NominalValue").is_some());
        let names: Vec<String> = singles.filter_map(name_of).map(Into::into).collect();
        let is_of_type = set.referrers().any(|user| user.is_a("IfcTypeObject"));
        if names.len() >= 3 && names.len() == set.follow_all("HasProperties").count() && !is_of_type {
            sets.push((set.handle(), name_of(set)?.to_owned(), names));
        }
    }
    (!sets.is_empty()).then(|| sets.swap_remove(trial.random.below(sets.len())))
}

/// Removes the first property of a set, describes the second, and adds another.
fn exchange_properties(mut trial: Trial<'_>) -> Option<Expected> {
    let (handle, set_name, names) = own_set(&mut trial)?;
    let description = description(trial.model);

    let mut expected = Expected::default();
    for relationship in trial.model.instance(handle).unwrap().referrers() {
        for owner in relationship.follow_all("RelatedObjects") {
            expected.changed.push(at(owner, &["properties", &set_name, &names[0]]));
            expected.changed.push(at(owner, &["properties", &set_name, &names[1], description]));
            expected.changed.push(at(owner, &["properties", &set_name, "Price"]));
        }
    }

    let mut items: Vec<_> = names[1..].iter().map(|name| json!({"Name": name})).collect();
    items[0][description] = json!("As built");
    items.push(json!({"Name": "Price", "NominalValue": 99.0}));
    trial.model.update_from(handle, &json!({"HasProperties": items})).unwrap();

    let price = Element::new(trial.instance()).property(&set_name, "Price").unwrap().instance;
    assert_eq!(price.attributes().count(), 2);
    assert_eq!(price.get("NominalValue").unwrap().into_owned(), OwnedValue::typed("IfcReal", 99.0));
    Some(expected)
}

fn set_property(mut trial: Trial<'_>) -> Option<Expected> {
    let (set, name) = match (own_set(&mut trial), trial.random.below(4)) {
        (Some((_, set, names)), 0 | 1) => (set, names[0].clone()),
        (Some((_, set, _)), 2) => (set, "Crew".into()),
        _ => ("Catalogue".into(), "Width".into()),
    };

    let old = Element::new(trial.instance()).property(&set, &name).and_then(|old| old.value.single());
    let value: OwnedValue = match old.map(|old| old.untyped()) {
        Some(ifcxml::Value::Real(real)) => (real + 1.0).into(),
        Some(ifcxml::Value::Integer(integer)) => (integer + 1).into(),
        Some(ifcxml::Value::Boolean(flag)) => (!flag).into(),
        _ => "Another value".into(),
    };
    elements::set_property(trial.model, trial.element, &set, &name, value).unwrap();
    Some(trial.changes(&["properties", &set, &name]))
}

fn remove_property(mut trial: Trial<'_>) -> Option<Expected> {
    let (_, set, names) = own_set(&mut trial)?;
    assert!(elements::remove_property(trial.model, trial.element, &set, &names[1]).unwrap());
    Some(trial.changes(&["properties", &set, &names[1]]))
}

/// The element's topology and the shells of its body, if that is complete and closed, and has straight edges.
fn body(trial: &Trial<'_>) -> Option<(Topology, Vec<ShellId>)> {
    let topology = TopologyOptions::new().solids(true).products([trial.element]).read(trial.model).unwrap();
    let product = topology.products(trial.model).unwrap().pop()?;
    let is_straight = |edge: Edge<'_>| {
        let (ends, length) = (edge.sample(1).unwrap_or_default(), edge.length().unwrap_or(f64::NAN));
        let [start, end] = ends[..] else { return false };
        ((0..3).map(|axis| (end[axis] - start[axis]).powi(2)).sum::<f64>().sqrt() - length).abs() < 1e-9
    };
    let is_sound = product.left_out == 0 && product.volume.is_some() && topology.edges().all(is_straight);
    is_sound.then_some((topology, product.shells))
}

fn reshape(mut trial: Trial<'_>, attaches: bool) -> Option<Expected> {
    let (mut topology, shells) = body(&trial)?;
    let looks_before = looks(trial.instance());

    // The second edit is of a topology that was written once.
    for _ in 0..2 {
        let faces: Vec<_> = topology.shell(shells[0]).faces().collect();
        let edge = faces[trial.random.below(faces.len())].edges().next().unwrap().edge();
        let (corner, middle) = (edge.start().unwrap(), edge.sample(2).unwrap()[1]);

        if trial.random.below(2) == 0 {
            topology.split_edge(edge.id(), middle).unwrap();
        } else {
            let [x, y, z] = corner.point().unwrap();
            topology.move_vertex(corner.id(), [x - 0.25, y - 0.5, z - 0.75]);
        }

        if attaches {
            topology.attach(trial.model, trial.element, shells.clone()).unwrap();
        } else {
            topology.write_to(trial.model).unwrap();
        }
    }

    let written = topology.products(trial.model).unwrap()[0].bounds.unwrap();
    let found = bounds(trial.model)[&trial.id()];
    assert!(written.as_flattened().iter().zip(found.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-6));
    assert_eq!(looks(trial.instance()), looks_before);
    Some(trial.changes_shape())
}

fn attach_own_shells(trial: Trial<'_>) -> Option<Expected> {
    let (mut topology, shells) = body(&trial)?;
    let looks_before = looks(trial.instance());
    topology.attach(trial.model, trial.element, shells).unwrap();

    assert_eq!(looks(trial.instance()), looks_before);
    Some(Expected { tolerated: vec![at(trial.instance(), &["shape"])], ..Expected::default() })
}

fn import(trial: Trial<'_>) -> Option<Expected> {
    // The first editions of IFC4 have no polygonal meshes.
    let release = trial.model.release();
    if release != ifcxml::Release::Ifc2x3 && release.schema().entity("IfcPolygonalFaceSet").is_none() {
        return None;
    }
    let source = building(release, trial.seed + 1_000_000);
    let wall = source.by_type("IfcWall").last().unwrap();
    let imported = match trial.model.import(&source, [wall.handle()]) {
        Err(error) if error.code() == Code::UnitMismatch => return None,
        outcome => outcome.unwrap(),
    };

    let model: &Model = trial.model;
    let copy_of = |original: Instance<'_>| model.instance(imported.get(original.handle()).unwrap()).unwrap();
    let sets = |wall| json!(Element::new(wall).property_sets());
    assert_eq!(sets(copy_of(wall)), sets(wall));

    let copies: Vec<_> = family(wall, false).into_iter().map(copy_of).collect();
    Some(Expected { added: Some(ids(&copies)), ..Expected::default() })
}

fn remove_element(trial: Trial<'_>) -> Option<Expected> {
    let mut parts = family(trial.instance(), false);
    let mut expected = Expected::default();

    // What stays loses its relationships to what goes.
    for relationship in parts.iter().flat_map(|part| part.referrers()) {
        for (attribute, _) in relationship.attributes() {
            for other in
                relationship.follow_all(attribute.name()).filter(|other| other.is_a("IfcObjectDefinition"))
            {
                if relationship.is_a("IfcRelConnects")
                    && !relationship.is_a("IfcRelContainedInSpatialStructure")
                {
                    expected.tolerated.extend([at(other, &["parent"]), at(other, &["relationships"])]);
                }
                if relationship.is_a("IfcRelNests") {
                    expected.tolerated.push(at(other, &["children"]));
                }
            }
        }
    }
    // A door stays where it is, by whichever placement.
    for filling in family(trial.instance(), true) {
        expected.tolerated.push(at(filling, &["placement"]));
    }
    parts.retain(|part| part.is_a("IfcElement"));
    expected.removed = Some(ids(&parts));

    trial.model.remove_elements([trial.element]).unwrap();
    Some(expected)
}

fn prune(trial: Trial<'_>) -> Option<Expected> {
    // A relationship that lacks one of its ends goes, which shows at its other end. A building that is aggregated
    // into nothing, for one, meets WR41 only as long as that broken relationship stays.
    for relationship in trial.model.by_type("IfcRelationship") {
        let ends = relationship.entity()?.attributes().iter().filter(|end| end.name().starts_with("Relat"));
        if ends.filter(|end| !end.is_optional()).any(|end| relationship.get(end.name()).is_none()) {
            return None;
        }
    }

    let objects = trial.model.by_type("IfcObjectDefinition").count();
    if trial.model.prune() == 0 {
        return None;
    }
    assert_eq!((trial.model.by_type("IfcObjectDefinition").count(), trial.model.prune()), (objects, 0));
    Some(Expected { removed: Some(Vec::new()), ..Expected::default() })
}
