//! Refuses a listing that would be out of all proportion to its model.
//!
//! An entry repeats all that its element shares with others, so 10,000 walls with one set of 10,000 properties are a
//! small file and a vast list. The size is estimated before anything is written, with each shared part measured once.

use super::{
    Listing,
    templates::{self, Template},
};
use crate::{
    Handle, Instance, Result,
    diagnostic::Budget,
    elements::{
        Element,
        classifications::ClassReader,
        documents::DocumentReader,
        hierarchy::{Hierarchy, Location},
        notes::Notes,
        properties::{
            MAX_DEPTH, MAX_REPEATS, SetReader, attachments, is_property_attribute, member_attribute,
        },
    },
    model::Tag,
    semantics::{
        attributes::{any_text, list},
        relationships::{self, Kind},
    },
};
use foldhash::{HashMap, HashSet};

/// The bytes that count as one unit of the budget. An ordinary property has a little more.
const UNIT: usize = 64;
const INSTANCE: usize = 32;
const VALUE: usize = 16;

/// An empty cell is one byte of CSV, and far cheaper than a value.
const EMPTY_CELLS_PER_UNIT: usize = 16;

/// The references whose targets are shown with what holds them, besides the members of a set.
const SHOWN: [&str; 12] = [
    "PropertyReference",
    "ThePerson",
    "TheOrganization",
    "ForLayerSet",
    "ForProfileSet",
    "ForProfileEndSet",
    "MaterialLayers",
    "MaterialProfiles",
    "MaterialConstituents",
    "Materials",
    "Material",
    "Profile",
];

/// How many of these follow one another at most, as from a usage over its set and a layer to the material.
const MAX_SHOWN_DEPTH: usize = 3;

/// Fails if the entries repeat more than the model's budget allows.
pub(super) fn check(listing: &Listing<'_>) -> Result<()> {
    check_in_units_of(UNIT, listing)
}

/// Like [`check`]. A workbook is built in memory, where a cell takes several times the room and the time.
pub(super) fn check_workbook(listing: &Listing<'_>) -> Result<()> {
    check_in_units_of(UNIT / 4, listing)
}

fn check_in_units_of(unit: usize, listing: &Listing<'_>) -> Result<()> {
    let mut estimate = Estimate::new(listing, unit);
    for &(element, location) in &listing.elements {
        estimate.entry(element, location).map_err(|error| error.about(element.0, None))?;
    }
    Ok(())
}

/// Fails if a table has too many cells, as when each row brings columns of its own.
pub(super) fn check_grid(listings: &[Listing<'_>], columns: usize) -> Result<()> {
    for listing in listings {
        let cells = listing.elements.len().saturating_mul(columns);
        let work = format!("a table of {} rows and {columns} columns", listing.elements.len());
        listing.model.budget().spend(cells / EMPTY_CELLS_PER_UNIT, &work)?;
    }
    Ok(())
}

struct Estimate<'a> {
    listing: &'a Listing<'a>,
    budget: Budget,
    /// The bytes that count as one.
    unit: usize,
    /// The bytes so far.
    total: usize,
    /// The bytes of each set, material and the like.
    contents: HashMap<Handle, usize>,
    /// The bytes that each type or template passes down.
    inherited: HashMap<Handle, usize>,
    sets: SetReader<'a>,
    classes: ClassReader<'a>,
    documents: DocumentReader<'a>,
    hierarchy: Hierarchy<'a>,
    /// Reading the entries finds these again.
    unused_notes: Notes,
}

impl<'a> Estimate<'a> {
    fn new(listing: &'a Listing<'a>, unit: usize) -> Self {
        Self {
            listing,
            budget: listing.model.budget(),
            unit,
            total: 0,
            contents: HashMap::default(),
            inherited: HashMap::default(),
            sets: SetReader::default(),
            classes: ClassReader::default(),
            documents: DocumentReader::default(),
            hierarchy: Hierarchy::default(),
            unused_notes: Notes::default(),
        }
    }

    fn add(&mut self, bytes: usize) -> Result<()> {
        let before = self.total / self.unit;
        self.total = self.total.saturating_add(bytes);
        self.budget.spend(self.total / self.unit - before, "listing what the elements share")
    }

    fn entry(&mut self, element: Element<'a>, location: Location<'a>) -> Result<()> {
        let source = element.type_object().or_else(|| self.hierarchy.set_template(element));
        let library = relationships::declaring_library(element.0).map(Element);

        for mentioned in [location.parent, location.storey, source, library].into_iter().flatten() {
            self.add(mention(mentioned.0))?;
        }
        for group in relationships::relating(element.0, Kind::Group) {
            self.add(mention(group))?;
        }
        if let Some(assignment) = self.listing.units.of_context(element.0) {
            self.add(
                assignment.iter().map(|(kind, unit)| INSTANCE + kind.len() + unit.symbol().len()).sum(),
            )?;
        }

        // A template's entry shows its values, and those of the templates that it holds.
        let mut pending = vec![Template { instance: element.0, members: templates::of(element.0) }];
        while let Some(Template { instance, members }) = pending.pop() {
            self.add(own_size(instance) + instance.follow("Enumerators").map_or(0, own_size))?;
            pending.extend(members);
        }

        self.facts(element.0)?;
        source.map_or(Ok(()), |source| self.passed_down_by(source.0))
    }

    fn passed_down_by(&mut self, source: Instance<'a>) -> Result<()> {
        if let Some(&known) = self.inherited.get(&source.handle()) {
            return self.add(known);
        }

        let before = self.total;
        self.add(any_text(source, &["PredefinedType"]).map_or(0, str::len))?;
        self.facts(source)?;
        self.inherited.insert(source.handle(), self.total - before);
        Ok(())
    }

    /// Counts an instance's own sets, materials, classes and documents.
    fn facts(&mut self, owner: Instance<'a>) -> Result<()> {
        let mut set_templates = Vec::new();
        for attachment in attachments(owner) {
            self.content(attachment.set)?;
            for overriding in attachment.overrides() {
                self.content(overriding)?;
            }
            if let Some(template) = self.sets.template(attachment.set) {
                self.add(mention(template))?;
                set_templates.push(template);
            }
        }

        if owner.type_name().starts_with("IfcMaterial") {
            self.content(owner)?;
        }
        for found in relationships::upward_where(owner, |kind| matches!(kind, Kind::Material | Kind::Profile))
        {
            for assigned in found.relating() {
                self.content(assigned.follow("ProfileDefinition").unwrap_or(assigned))?;
            }
        }

        for class in self.classes.read(owner, set_templates.into_iter(), &mut self.unused_notes) {
            self.add(texts(&[class.system, class.code, class.name]))?;
        }
        for document in self.documents.read(owner) {
            self.add(texts(&[document.code, document.name, document.description, document.location]))?;
        }
        Ok(())
    }

    /// Counts a set or a material with all that is shown of it.
    fn content(&mut self, top: Instance<'a>) -> Result<()> {
        if let Some(&known) = self.contents.get(&top.handle()) {
            return self.add(known);
        }
        let before = self.total;
        let is_predefined_set = member_attribute(top).is_none() && top.is_a("IfcPropertySetDefinition");

        // Each comes with the length of the names above it, which its heading repeats, and its depth in `SHOWN`.
        let mut pending = vec![(top, 0, 0)];
        let mut holders = HashSet::default();
        let mut repeats = 0;

        while let Some((instance, heading, depth)) = pending.pop() {
            self.add(own_size(instance) + heading)?;

            if let Some(members) =
                member_attribute(instance).filter(|_| depth == 0).and_then(|name| list(instance, name))
            {
                if instance != top && !holders.insert(instance.handle()) {
                    repeats += members.len();
                    if repeats > MAX_REPEATS {
                        continue;
                    }
                }
                let name = any_text(instance, &["Name"]).map_or(0, str::len);
                let heading = if holders.len() < MAX_DEPTH { heading + name } else { heading.max(name) };
                pending.extend(members.iter().filter_map(|member| Some((member.as_instance()?, heading, 0))));
            } else if depth < MAX_SHOWN_DEPTH {
                instance.visit_cells(|attribute, cell| {
                    let (Some(attribute), Some(target)) = (attribute, cell.as_handle()) else { return };
                    let is_property =
                        is_predefined_set && depth == 0 && is_property_attribute(attribute.name());
                    if is_property || SHOWN.contains(&attribute.name()) {
                        pending.push((instance.model().at(target), 0, depth + 1));
                    }
                });
            }
        }

        self.contents.insert(top.handle(), self.total - before);
        Ok(())
    }
}

/// The bytes of an instance's own values.
fn own_size(instance: Instance<'_>) -> usize {
    let store = &instance.model().store;
    let mut bytes = INSTANCE;
    instance.visit_cells(|_, cell| {
        bytes += match cell.tag() {
            Tag::Text | Tag::Raw | Tag::Binary => VALUE + store.text(cell).len(),
            Tag::Ref => 1,
            _ => VALUE,
        };
    });
    bytes
}

fn mention(instance: Instance<'_>) -> usize {
    texts(&[any_text(instance, &["Name"])])
}

fn texts(parts: &[Option<&str>]) -> usize {
    INSTANCE + parts.iter().flatten().map(|text| text.len()).sum::<usize>()
}
