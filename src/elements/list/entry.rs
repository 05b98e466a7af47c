//! All that is listed about one element.

use super::{
    Listing,
    templates::{self, Template},
};
use crate::{
    Handle,
    elements::{
        Classification, Document, Element, MaterialPart, Unit,
        classifications::{ClassReader, inherit_classifications},
        documents::{documents, inherit_documents},
        hierarchy::Place,
        materials,
        notes::Notes,
        properties::{SetReader, Sets, library_of},
    },
    schema::NamedType,
    semantics::units::{UnitClues, kind_of_measure},
};
use foldhash::{HashMap, HashSet};
use std::{fmt, sync::Arc};

/// One element with all that describes it. It serializes as an entry of `ifcxml elements`.
pub struct Entry<'a> {
    pub(super) listing: &'a Listing<'a>,
    pub(super) element: Element<'a>,
    pub(super) place: Place<'a>,
    pub(super) type_object: Option<Element<'a>>,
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

    /// The unit of the element's own values of a measure type.
    pub(super) fn symbol_for(&self, measure: Option<&'static NamedType>) -> Option<&'a str> {
        let kind = kind_of_measure(self.element.model().release(), measure?);
        self.listing.symbol(UnitClues { kind, owner: Some(self.element.handle()), ..UnitClues::default() })
    }

    pub(super) fn length_symbol(&self) -> Option<&'a str> {
        self.symbol_for(self.element.model().schema().named_type("IfcLengthMeasure"))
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
    types: HashMap<Handle, Arc<Facts<'a>>>,
    pub notes: Notes,
}

impl<'a> EntryReader<'a> {
    pub fn new(listing: &'a Listing<'a>) -> Self {
        Self {
            listing,
            sets: SetReader::default(),
            classes: ClassReader::default(),
            types: HashMap::default(),
            notes: Notes::default(),
        }
    }

    pub fn read(&mut self, element: Element<'a>, place: Place<'a>) -> Entry<'a> {
        let type_object = element.type_object();
        let set_template = element.set_template();
        let inherited = type_object.or(set_template).map(|source| self.passed_down_by(source));

        Entry {
            listing: self.listing,
            element,
            place,
            type_object,
            library: library_of(element.0).map(Element),
            groups: element.groups(),
            facts: self.facts(element, inherited.as_deref()),
            set_template,
            templates: templates::of(element.0),
            own_unit: Unit::of(element.0),
        }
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
            documents: documents(element.0),
        };

        if let Some(inherited) = inherited {
            facts.sets.inherit(&inherited.sets);
            inherit_classifications(&mut facts.classifications, &inherited.classifications);
            inherit_documents(&mut facts.documents, &inherited.documents);
        }
        facts
    }
}
