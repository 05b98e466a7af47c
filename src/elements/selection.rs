//! Choosing elements by entity, place and id.

use super::{Element, hierarchy::Hierarchy};
use crate::{
    Code, Error, Handle, Instance, Model, Result,
    diagnostic::quoted,
    schema::{Entity, Schema, suggest},
    semantics::{
        attributes::text,
        relationships::{self, Kind},
    },
};
use foldhash::HashSet;

/// The entities that IFC4X3 renamed.
const RENAMED: [[&str; 2]; 2] =
    [["IfcBuildingElement", "IfcBuiltElement"], ["IfcBuildingElementType", "IfcBuiltElementType"]];

/// Which elements of a model a job is about.
///
/// An element is chosen if it is of any [`entity`](Self::entity) and lies in any place given to
/// [`within`](Self::within), or if an [`id`](Self::id) names it. Ids alone choose nothing else. Without an
/// entity, every `IfcObjectDefinition` counts: the project, spatial elements, products, types and groups.
///
/// ```
/// use ifcxml::elements::Selection;
///
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let walls = Selection::new().entity("IfcWall").within("Ground floor").select(&model)?;
/// assert_eq!(walls[0].name(), Some("South wall"));
///
/// let error = Selection::new().entity("IfcWal").select(&model).unwrap_err();
/// assert!(error.to_string().contains("IfcWall"));
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Selection {
    entities: Vec<String>,
    places: Vec<String>,
    ids: Vec<String>,
}

impl Selection {
    /// Every `IfcObjectDefinition`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an entity with its subtypes. The name may be in any letter case. `IfcBuildingElement` and
    /// `IfcBuiltElement` stand for each other, as do their types.
    pub fn entity(mut self, name: impl Into<String>) -> Self {
        self.entities.push(name.into());
        self
    }

    /// Adds a place: an element and all below it, a group and its members, or a library and what it declares. It is
    /// an id, a GlobalId, or the `Name` or `LongName` of one or more spatial elements or libraries. A bare
    /// number that is none of these stands for the id of a spatial element, library or group. Failing that, it is
    /// the name of zones, systems or other groups.
    pub fn within(mut self, place: impl Into<String>) -> Self {
        self.places.push(place.into());
        self
    }

    /// Adds one instance, by its id or GlobalId. `#42` stands for `i42`, and so does `42` if it is no id itself.
    pub fn id(mut self, id: impl Into<String>) -> Self {
        self.ids.push(id.into());
        self
    }

    /// Whether no entity, place or id was given.
    pub fn is_unrestricted(&self) -> bool {
        self.entities.is_empty() && self.places.is_empty() && self.ids.is_empty()
    }

    /// The chosen elements, in the model's order. An entity, place or id that the model lacks is an error.
    pub fn select<'a>(&self, model: &'a Model) -> Result<Vec<Element<'a>>> {
        let only_ids = !self.ids.is_empty() && self.entities.is_empty() && self.places.is_empty();
        let mut chosen = if only_ids { Vec::new() } else { self.of_entities(model)? };

        if let Some(inside) = self.inside(model)? {
            chosen.retain(|instance| inside.contains(&instance.handle()));
        }
        for id in &self.ids {
            chosen.push(require_id(model, id)?);
        }

        chosen.sort_by_key(|instance| instance.handle());
        chosen.dedup();
        Ok(chosen.into_iter().map(Element).collect())
    }

    fn of_entities<'a>(&self, model: &'a Model) -> Result<Vec<Instance<'a>>> {
        if self.entities.is_empty() {
            return Ok(model.by_type("IfcObjectDefinition").collect());
        }

        let mut instances = Vec::new();
        for name in &self.entities {
            let own_name = name_in(model.schema(), name);
            instances.extend(model.try_by_type(own_name)?);
            if !own_name.eq_ignore_ascii_case(name) {
                // A file may hold instances of an entity that its release lacks.
                instances.extend(model.by_type(name));
            }
        }
        Ok(instances)
    }

    /// All that lies in the places, if there are any.
    fn inside(&self, model: &Model) -> Result<Option<HashSet<Handle>>> {
        if self.places.is_empty() {
            return Ok(None);
        }

        let mut pending = Vec::new();
        for place in &self.places {
            pending.extend(find_place(model, place)?);
        }

        let mut hierarchy = Hierarchy::default();
        let mut inside = HashSet::default();
        while let Some(instance) = pending.pop() {
            if inside.insert(instance.handle()) {
                pending.extend(hierarchy.children(Element(instance)).into_iter().map(Element::instance));
                pending.extend(relationships::related(instance, Kind::Containment));
                pending.extend(relationships::related(instance, Kind::Group));
                if instance.type_name() == "IfcProjectLibrary" {
                    pending.extend(relationships::related(instance, Kind::Declaration));
                }
            }
        }
        Ok(Some(inside))
    }
}

/// What a release calls an entity.
fn name_in<'n>(schema: &Schema, name: &'n str) -> &'n str {
    let names = RENAMED.iter().find(|names| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
    names.into_iter().flatten().find(|known| schema.entity(known).is_some()).map_or(name, |known| known)
}

fn find_id<'a>(model: &'a Model, id: &str) -> Option<Instance<'a>> {
    let from_step = || model.by_id(&format!("i{}", id.strip_prefix('#')?));
    model.by_id(id).or_else(|| model.by_global_id(id)).or_else(from_step)
}

/// The instance `i42` for `42`.
fn find_number<'a>(model: &'a Model, number: &str) -> Option<Instance<'a>> {
    model.by_id(&format!("i{number}")).filter(|_| number.parse::<u64>().is_ok())
}

fn require_id<'a>(model: &'a Model, id: &str) -> Result<Instance<'a>> {
    find_id(model, id).or_else(|| find_number(model, id)).ok_or_else(|| {
        Error::new(Code::InvalidArgument, format!("no instance has the id or GlobalId {}", quoted(id)))
    })
}

fn find_place<'a>(model: &'a Model, place: &str) -> Result<Vec<Instance<'a>>> {
    if let Some(instance) = find_id(model, place) {
        return Ok(vec![instance]);
    }

    let spatial: Vec<_> = [spatial_entity(model), "IfcProject", "IfcProjectLibrary"]
        .into_iter()
        .flat_map(|entity| model.by_type(entity))
        .collect();
    if let Some(named) = with_name(&spatial, place) {
        return Ok(named);
    }

    // Rooms are named by numbers too, and a mistyped one must not choose whichever wall has it as its id.
    let is_place = |found: &Instance<'_>| spatial.contains(found) || found.is_a("IfcGroup");
    if let Some(instance) = find_number(model, place).filter(is_place) {
        return Ok(vec![instance]);
    }

    let groups: Vec<_> = model.by_type("IfcGroup").collect();
    if let Some(named) = with_name(&groups, place) {
        return Ok(named);
    }

    let places = [spatial, groups].concat();
    let names = places.iter().flat_map(|instance| [text(*instance, "Name"), text(*instance, "LongName")]);
    let hint =
        suggest::nearest(place, names.flatten()).map(|name| format!("; did you mean {}?", quoted(name)));
    let message = format!(
        "{} is no id, GlobalId or name of a spatial element or group{}",
        quoted(place),
        hint.unwrap_or_default()
    );
    Err(Error::new(Code::InvalidArgument, message))
}

/// Those with this `Name`, or else those with this `LongName`.
fn with_name<'a>(places: &[Instance<'a>], name: &str) -> Option<Vec<Instance<'a>>> {
    for attribute in ["Name", "LongName"] {
        let named: Vec<_> =
            places.iter().copied().filter(|place| text(*place, attribute) == Some(name)).collect();
        if !named.is_empty() {
            return Some(named);
        }
    }
    None
}

/// The entity of all sites, buildings, storeys and spaces.
pub(super) fn spatial_entity(model: &Model) -> &'static str {
    model.schema().entity("IfcSpatialElement").map_or("IfcSpatialStructureElement", Entity::name)
}
