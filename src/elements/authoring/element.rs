//! A new element, spatial element or type.

use super::{
    Values, geometry, invalid,
    rooted::{self, AGGREGATION, CONTAINMENT, Link, MATERIAL, TYPING},
};
use crate::{
    Code, Error, Handle, Instance, Model, OwnedValue, Release, Result,
    elements::edit::Editor,
    schema::Entity,
    topology::{Point, ShellId, Topology},
};

/// What may be made of a material, by the rules of `IfcRelAssociatesMaterial`.
const MADE_OF_MATERIAL: [&str; 4] = ["IfcElement", "IfcElementType", "IfcStructuralMember", "IfcPort"];

/// An element to add to a model. It may also be a spatial element, such as an `IfcSpace`, or a type, such as an
/// `IfcWallType`. Lengths are in the model's unit.
///
/// ```
/// use ifcxml::elements::{Element, NewElement};
///
/// let mut model = ifcxml::open("examples/house.ifcxml")?;
/// let storey = model.by_type("IfcBuildingStorey").next().unwrap().handle();
/// let column = NewElement::new("IfcColumn", "Post")
///     .within(storey)
///     .at([3.0, 2.0, 0.0])
///     .extrusion(&[[0.0, 0.0], [0.2, 0.0], [0.2, 0.2], [0.0, 0.2]], 2.6)
///     .add_to(&mut model)?;
///
/// assert_eq!(Element::new(model.instance(column).unwrap()).storey().unwrap().handle(), storey);
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct NewElement<'t> {
    entity: String,
    name: String,
    attributes: Vec<(String, OwnedValue)>,
    place: Option<Handle>,
    position: Point,
    degrees: f64,
    type_object: Option<Handle>,
    material: Option<Handle>,
    classes: Vec<Handle>,
    body: Option<Body<'t>>,
}

#[derive(Debug)]
enum Body<'t> {
    Extrusion { outline: Vec<[f64; 2]>, height: f64 },
    Shell { topology: &'t mut Topology, shell: ShellId },
}

impl<'t> NewElement<'t> {
    /// An instance of an entity such as `IfcWall`, with its `Name`.
    pub fn new(entity: &str, name: &str) -> Self {
        Self {
            entity: entity.into(),
            name: name.into(),
            attributes: Vec::new(),
            place: None,
            position: [0.0; 3],
            degrees: 0.0,
            type_object: None,
            material: None,
            classes: Vec::new(),
            body: None,
        }
    }

    /// Another attribute, such as `PredefinedType` or `GlobalId`.
    pub fn attribute(mut self, name: &str, value: impl Into<OwnedValue>) -> Self {
        self.attributes.push((name.into(), value.into()));
        self
    }

    /// The storey, space, building or site that it is in. A site is in the project. Only a type has no place.
    pub fn within(self, place: Handle) -> Self {
        Self { place: Some(place), ..self }
    }

    /// Where its origin is, in the coordinates of its place.
    pub fn at(self, position: Point) -> Self {
        Self { position, ..self }
    }

    /// How far it is turned anticlockwise about the vertical through its origin, in degrees.
    pub fn rotation(self, degrees: f64) -> Self {
        Self { degrees, ..self }
    }

    /// Its type. It shows the type's shapes, except for the body if it has its own.
    pub fn type_object(self, type_object: Handle) -> Self {
        Self { type_object: Some(type_object), ..self }
    }

    /// Its `IfcMaterial`, or a set of materials.
    pub fn material(self, material: Handle) -> Self {
        Self { material: Some(material), ..self }
    }

    /// One more class, such as one from [`add_class`](super::add_class).
    pub fn class(mut self, class: Handle) -> Self {
        if !self.classes.contains(&class) {
            self.classes.push(class);
        }
        self
    }

    /// Makes its body a polygon in its own xy plane that is swept upward.
    pub fn extrusion(self, outline: &[[f64; 2]], height: f64) -> Self {
        Self { body: Some(Body::Extrusion { outline: outline.to_vec(), height }), ..self }
    }

    /// Makes its body a shell in its own coordinates. The topology is written as by [`Topology::attach`].
    pub fn shell(self, topology: &'t mut Topology, shell: ShellId) -> Self {
        Self { body: Some(Body::Shell { topology, shell }), ..self }
    }

    /// Adds it, with a GlobalId that is derived from its place, entity, name and position. If this fails, the model
    /// and the topology are as they were.
    pub fn add_to(self, model: &mut Model) -> Result<Handle> {
        let entity = model.concrete_entity(&self.entity)?;
        self.check(model, entity).map_err(|error| error.in_entity(entity.name(), None))?;

        let mut draft = match &self.body {
            Some(Body::Shell { topology, .. }) => Topology::clone(topology),
            _ => Topology::new(),
        };
        let handle = model.atomically(|model| self.add(model, entity, &mut draft))?;

        if let Some(Body::Shell { topology, .. }) = self.body {
            *topology = draft;
        }
        Ok(handle)
    }

    fn add(&self, model: &mut Model, entity: &'static Entity, topology: &mut Topology) -> Result<Handle> {
        let body = self.add_body(model, topology)?;
        let mut values: Values<'_> = match self.place {
            Some(place) => self.add_occurrence_parts(model, place, body)?,
            None => add_type_parts(model, body)?,
        };
        values.push(("Name", self.name.as_str().into()));
        if entity.name() == "IfcBuildingStorey" {
            values.push(("Elevation", self.position[2].into()));
        }

        let parent = self.place.map(|place| model.at(place)).or_else(|| geometry::project_of(model, None));
        if let Some(history) = parent.and_then(rooted::owner_history_of) {
            values.push(("OwnerHistory", history.into()));
        }
        for (name, value) in &self.attributes {
            values.push((entity.try_attribute(name)?.name(), value.clone()));
        }

        let parent_id = parent.and_then(Instance::global_id).unwrap_or_default();
        let seed = format!("{parent_id} {} {} {:?}", entity.name(), self.name, self.position);
        let handle = rooted::add_object(model, entity.name(), &seed, values)?;

        for (link, relating) in self.links(model, entity) {
            rooted::relate(model, handle, link, relating)?;
        }
        for &class in &self.classes {
            Editor::new(model).classify(handle, class)?;
        }
        Ok(handle)
    }

    fn add_body(&self, model: &mut Model, topology: &mut Topology) -> Result<Option<Handle>> {
        let Some(body) = &self.body else { return Ok(None) };
        let context = geometry::body_context(model, self.place)?;

        let representation = match body {
            Body::Extrusion { outline, height } => geometry::add_extrusion(model, context, outline, *height)?,
            Body::Shell { shell, .. } => geometry::add_shell(model, context, topology, *shell)?,
        };
        Ok(Some(representation))
    }

    fn add_occurrence_parts(
        &self,
        model: &mut Model,
        place: Handle,
        body: Option<Handle>,
    ) -> Result<Values<'static>> {
        let axes = geometry::add_axes(model, self.position, self.degrees)?;
        let mut placement = vec![("RelativePlacement", axes.into())];
        if let Some(outer) = model.at(place).follow("ObjectPlacement") {
            placement.push(("PlacementRelTo", outer.handle().into()));
        }
        let mut values = vec![("ObjectPlacement", model.add("IfcLocalPlacement", placement)?.into())];

        let mut representations = Vec::from_iter(body);
        if let Some(type_object) = self.type_object {
            representations.extend(geometry::add_mapped_shapes(model, type_object, place, body.is_some())?);
        }
        if !representations.is_empty() {
            let shape =
                model.add("IfcProductDefinitionShape", vec![("Representations", representations.into())])?;
            values.push(("Representation", shape.into()));
        }
        Ok(values)
    }

    fn links(&self, model: &Model, entity: &Entity) -> Vec<(Link, Handle)> {
        let to_place = if is_spatial(model, entity) { AGGREGATION } else { CONTAINMENT };

        let mut links = Vec::new();
        links.extend(self.place.map(|place| (to_place, place)));
        links.extend(self.type_object.map(|type_object| (TYPING, type_object)));
        links.extend(self.material.map(|material| (MATERIAL, material)));
        links
    }

    fn check(&self, model: &Model, entity: &'static Entity) -> Result<()> {
        for &given in [self.place, self.type_object, self.material].iter().flatten().chain(&self.classes) {
            model.require(given)?;
        }
        if !self.degrees.is_finite() || !self.position.iter().all(|coordinate| coordinate.is_finite()) {
            return Err(invalid("a position and a rotation must be finite"));
        }

        let name = entity.name();
        if let Some(inverse) = entity.inverses().iter().find(|inverse| inverse.min() > 0) {
            let source = inverse.source().name();
            return Err(invalid(format!(
                "an {name} is not valid without an {source}; add both to the model directly"
            )));
        }
        let may_have_material =
            MADE_OF_MATERIAL.iter().any(|kind| is_a(model, entity, kind)) || name.ends_with("Style");
        if self.material.is_some() && (!may_have_material || name == "IfcVirtualElement") {
            return Err(invalid(format!("an {name} cannot have a material")));
        }

        if is_a(model, entity, "IfcProduct") {
            self.check_occurrence(model, entity)
        } else if !is_a(model, entity, "IfcTypeProduct") {
            Err(invalid(format!("an {name} is neither a product nor a type of product")))
        } else if self.place.is_some()
            || self.type_object.is_some()
            || self.position != [0.0; 3]
            || self.degrees != 0.0
        {
            Err(invalid("a type has no place, position, rotation or type; give these to its occurrences"))
        } else {
            Ok(())
        }
    }

    fn check_occurrence(&self, model: &Model, entity: &'static Entity) -> Result<()> {
        let name = entity.name();
        let Some(place) = self.place.map(|place| model.at(place)) else {
            return Err(invalid(format!("an {name} needs a place to be within, such as a storey")));
        };
        let is_top_level = place.is_a("IfcProject") && is_spatial(model, entity);
        if !is_top_level && !place.is_a("IfcSpatialStructureElement") {
            let message =
                format!("an {name} cannot be within an {}; name a storey or the like", place.type_name());
            return Err(Error::new(Code::WrongReference, message));
        }

        if let Some(type_object) = self.type_object.map(|type_object| model.at(type_object)) {
            let wanted = type_entity(model, entity);
            // IFC2X3 lacks a type for many entities, and its files use the general one for any.
            let is_general =
                model.release() == Release::Ifc2x3 && type_object.type_name() == "IfcTypeProduct";
            if !type_object.is_a(wanted) && !is_general {
                let message =
                    format!("the type of an {name} must be an {wanted}, not an {}", type_object.type_name());
                return Err(Error::new(Code::WrongReference, message));
            }
        }
        Ok(())
    }
}

fn add_type_parts(model: &mut Model, body: Option<Handle>) -> Result<Values<'static>> {
    let Some(body) = body else { return Ok(Vec::new()) };
    let origin = geometry::add_axes(model, [0.0; 3], 0.0)?;
    let map = vec![("MappingOrigin", origin.into()), ("MappedRepresentation", body.into())];
    Ok(vec![("RepresentationMaps", [model.add("IfcRepresentationMap", map)?].into())])
}

/// The entity of the types of an occurrence, which is named after it or its nearest supertype that has one.
fn type_entity(model: &Model, occurrence: &Entity) -> &'static str {
    for entity in occurrence.lineage() {
        for suffix in ["Type", "Style"] {
            if let Some(found) = model.schema().entity(&format!("{}{suffix}", entity.name())) {
                return found.name();
            }
        }
    }
    "IfcTypeProduct"
}

fn is_spatial(model: &Model, entity: &Entity) -> bool {
    is_a(model, entity, "IfcSpatialStructureElement") || is_a(model, entity, "IfcSpatialElement")
}

fn is_a(model: &Model, entity: &Entity, supertype: &str) -> bool {
    model.schema().entity(supertype).is_some_and(|supertype| entity.is_a(supertype))
}
