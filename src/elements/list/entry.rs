//! All that is listed about one element.

use super::{
    Listing,
    templates::{self, Template},
};
use crate::{
    Handle, Instance,
    elements::{
        Classification, Document, Element, MaterialPart, Property, PropertyValue, Unit,
        classifications::{ClassReader, inherit_classifications},
        documents::{DocumentReader, inherit_documents},
        hierarchy::{Hierarchy, Location},
        materials,
        notes::Notes,
        properties::{SetReader, Sets},
        summary::simple_attributes,
    },
    semantics::relationships::declaring_library,
};
use foldhash::{HashMap, HashSet};
use std::{fmt, sync::Arc};

/// One element with all that describes it. It serializes as an entry of `ifcxml elements`.
pub struct Entry<'a> {
    pub(super) listing: &'a Listing<'a>,
    pub(super) element: Element<'a>,
    pub(super) location: Location<'a>,
    /// These two are looked up only for the further columns.
    pub(super) building: Option<Element<'a>>,
    pub(super) room: Option<Element<'a>>,
    pub(super) type_object: Option<Element<'a>>,
    pub(super) predefined_type: Option<&'a str>,
    pub(super) library: Option<Element<'a>>,
    pub(super) groups: Vec<Element<'a>>,
    pub(super) facts: Facts<'a>,
    /// For a property template: the template of its set.
    pub(super) set_template: Option<Element<'a>>,
    /// For a template or a class: the property templates that it holds or calls for.
    pub(super) templates: Vec<Template<'a>>,
    /// For a unit: what it defines.
    pub(super) own_unit: Option<Unit>,
}

/// What a type can pass down.
pub(super) struct Facts<'a> {
    pub sets: Sets<'a>,
    pub materials: Vec<MaterialPart<'a>>,
    pub classifications: Vec<Classification<'a>>,
    pub documents: Vec<Document<'a>>,
}

impl<'a> Entry<'a> {
    /// The element that it describes.
    pub fn element(&self) -> Element<'a> {
        self.element
    }

    /// The names of the materials, once each.
    pub(super) fn material_names(&self) -> Vec<&'a str> {
        let mut seen = HashSet::default();
        let names = self.facts.materials.iter().filter_map(|part| part.material?.name());
        names.filter(|name| seen.insert(*name)).collect()
    }

    /// The layers, profiles or constituents, unless they say no more than the names of the materials.
    pub(super) fn material_parts(&self) -> &[MaterialPart<'a>] {
        let says_more =
            |part: &MaterialPart<'_>| *part != MaterialPart { material: part.material, ..Default::default() };
        if self.facts.materials.iter().any(says_more) { &self.facts.materials } else { &[] }
    }

    fn note_guessed_units(&self, notes: &mut Notes) {
        let mut check = |clues, holder: Instance<'_>| notes.check_unit(&self.listing.units, clues, holder);

        for (name, value) in simple_attributes(self.element.0) {
            if let Some(clues) = self.listing.attribute_clues(self.element.0, name, value) {
                check(clues, self.element.0);
            }
        }
        for part in &self.facts.materials {
            if let Some(layer) = part.instance {
                check(part.unit_clues(), layer);
            }
        }

        let sets = self.facts.sets.properties.iter().chain(&self.facts.sets.quantities);
        let mut pending: Vec<&Property<'_>> = sets.flat_map(|set| &set.properties).rev().collect();
        while let Some(property) = pending.pop() {
            match &property.value {
                PropertyValue::Complex(members) => pending.extend(members.iter().rev()),
                PropertyValue::Table { defining, .. } => {
                    check(property.defining_unit_clues(defining), property.instance)
                }
                _ => {}
            }
            check(property.unit_clues(), property.instance);
        }
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entry").field(&self.element).finish()
    }
}

/// Reads entries, and remembers what they share.
pub(super) struct EntryReader<'a> {
    listing: &'a Listing<'a>,
    sets: SetReader<'a>,
    classes: ClassReader<'a>,
    documents: DocumentReader<'a>,
    hierarchy: Hierarchy<'a>,
    types: HashMap<Handle, Arc<Facts<'a>>>,
    notes: Notes,
}

impl<'a> EntryReader<'a> {
    pub fn new(listing: &'a Listing<'a>) -> Self {
        Self {
            listing,
            sets: SetReader::default(),
            classes: ClassReader::default(),
            documents: DocumentReader::default(),
            hierarchy: Hierarchy::default(),
            types: HashMap::default(),
            notes: Notes::default(),
        }
    }

    pub fn read(&mut self, element: Element<'a>, location: Location<'a>) -> Entry<'a> {
        let type_object = element.type_object();
        let set_template = self.hierarchy.set_template(element);
        let inherited = type_object.or(set_template).map(|source| self.passed_down_by(source));
        let mut enclosing = |is_wanted: fn(Element<'_>) -> bool| {
            self.listing.has_further_columns.then(|| self.hierarchy.enclosing(element, is_wanted)).flatten()
        };
        let building = enclosing(|place| place.type_name() == "IfcBuilding");
        let room = enclosing(|place| place.type_name() == "IfcSpace");

        let entry = Entry {
            listing: self.listing,
            element,
            location,
            building,
            room,
            type_object,
            predefined_type: element.predefined_type(),
            library: declaring_library(element.0).map(Element),
            groups: element.groups(),
            facts: self.facts(element, inherited.as_deref()),
            set_template,
            templates: templates::of(element.0),
            own_unit: Unit::of(element.0),
        };

        if self.listing.may_guess_units {
            entry.note_guessed_units(&mut self.notes);
        }
        entry
    }

    /// The warnings so far. It forgets the types, so that those of the next batch do not depend on the reader.
    pub fn end_batch(&mut self) -> Notes {
        self.types.clear();
        std::mem::take(&mut self.notes)
    }

    fn passed_down_by(&mut self, source: Element<'a>) -> Arc<Facts<'a>> {
        if let Some(known) = self.types.get(&source.handle()) {
            return Arc::clone(known);
        }
        let facts = Arc::new(self.facts(source, None));
        self.types.insert(source.handle(), Arc::clone(&facts));
        facts
    }

    fn facts(&mut self, element: Element<'a>, inherited: Option<&Facts<'a>>) -> Facts<'a> {
        let inherited_materials = || inherited.map_or_else(Vec::new, |facts| facts.materials.clone());
        let sets = Sets::of(element.0, &mut self.sets, &mut self.notes);
        let classifications = self.classes.read(element.0, sets.templates.iter().copied(), &mut self.notes);

        let mut facts = Facts {
            sets,
            materials: materials::with_fallback(element.0, inherited_materials),
            classifications,
            documents: self.documents.read(element.0),
        };

        if let Some(inherited) = inherited {
            facts.sets.inherit(&inherited.sets);
            inherit_classifications(&mut facts.classifications, &inherited.classifications);
            inherit_documents(&mut facts.documents, &inherited.documents);
        }
        facts
    }
}
