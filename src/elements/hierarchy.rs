//! Parents, children, storeys, types and groups.

use super::{Element, notes::Notes};
use crate::{
    Code, Handle, Instance,
    semantics::relationships::{self, Kind, Relationship},
};
use foldhash::{HashMap, HashSet};

impl<'a> Element<'a> {
    /// What aggregates, contains, nests or hosts it, in that order of choice. A wall hosts its openings, an
    /// opening the door that fills it, and an element its ports.
    ///
    /// In a catalogue, a class lies below its broader class or its system, and a property template below the
    /// first template that holds it.
    pub fn parent(self) -> Option<Element<'a>> {
        let relations = relationships::upward(self.0).filter(|relation| relation.kind.gives_parent());
        let parents =
            relations.filter_map(|relation| Some((relation.kind.parent_rank(), relation.relating().next()?)));
        let chosen = parents.min_by_key(|(link, _)| *link).map(|(_, parent)| parent);
        chosen.or_else(|| catalogue_parent(self.0)).map(Element)
    }

    /// The elements whose [`parent`](Self::parent) it is, in the order that the file lists them.
    pub fn children(self) -> Vec<Element<'a>> {
        let relations = relationships::downward(self.0).filter(|relation| relation.kind.gives_parent());
        let candidates =
            relations.flat_map(Relationship::related).chain(catalogue_children(self.0)).map(Element);

        let mut seen = HashSet::default();
        candidates.filter(|child| seen.insert(child.handle()) && child.parent() == Some(self)).collect()
    }

    /// Its parent, that one's parent and so on. Where parents form a circle, each comes once.
    pub fn ancestors(self) -> impl Iterator<Item = Element<'a>> {
        let mut seen = HashSet::from_iter([self.handle()]);
        std::iter::successors(self.parent(), |element| element.parent())
            .take_while(move |element| seen.insert(element.handle()))
    }

    /// The nearest `IfcBuildingStorey` among its ancestors. A part whose whole lies in no storey has that of its
    /// own container.
    pub fn storey(self) -> Option<Element<'a>> {
        Places::default().find(self, &mut Notes::default()).storey
    }

    /// The type, or the door or window style, that it is an occurrence of.
    pub fn type_object(self) -> Option<Element<'a>> {
        relationships::relating(self.0, Kind::Type).next().map(Element)
    }

    /// The groups, systems and zones that it is a member of.
    pub fn groups(self) -> Vec<Element<'a>> {
        relationships::distinct(relationships::relating(self.0, Kind::Group)).map(Element).collect()
    }

    /// What it inherits from: its type, or for a property template the template of its set.
    pub(super) fn passes_down(self) -> Option<Element<'a>> {
        self.type_object().or_else(|| self.set_template())
    }

    /// The template of the set that a property template belongs to.
    pub(super) fn set_template(self) -> Option<Element<'a>> {
        /// No real template lies deeper, and the bound keeps a long chain from being walked for each of its links.
        const MAX_DEPTH: usize = 32;

        if !self.type_name().ends_with("PropertyTemplate") {
            return None;
        }
        self.ancestors().take(MAX_DEPTH).find(|ancestor| ancestor.type_name() == "IfcPropertySetTemplate")
    }
}

fn is_storey(element: Element<'_>) -> bool {
    element.type_name() == "IfcBuildingStorey"
}

/// The storey of an element's container, where that is not its parent.
fn storey_of_container<'a>(element: Element<'a>, parent: Option<Element<'a>>) -> Option<Element<'a>> {
    /// No real space lies deeper, and the bound keeps a long chain from being walked for each of its links.
    const MAX_DEPTH: usize = 8;

    let container = relationships::relating(element.0, Kind::Containment)
        .map(Element)
        .find(|found| Some(*found) != parent);
    std::iter::successors(container, |place| place.parent()).take(MAX_DEPTH).find(|place| is_storey(*place))
}

fn catalogue_parent(instance: Instance<'_>) -> Option<Instance<'_>> {
    match instance.type_name() {
        "IfcClassificationReference" => instance.follow("ReferencedSource"),
        "IfcClassificationItem" => instance.follow("ItemOf"),
        "IfcSimplePropertyTemplate" | "IfcComplexPropertyTemplate" => {
            instance.inverse("PartOfPsetTemplate").chain(instance.inverse("PartOfComplexTemplate")).next()
        }
        _ => None,
    }
}

fn catalogue_children(instance: Instance<'_>) -> Vec<Instance<'_>> {
    match instance.type_name() {
        "IfcClassification" | "IfcClassificationReference" => {
            let references =
                relationships::holders(instance, "IfcClassificationReference", "ReferencedSource");
            references.chain(relationships::holders(instance, "IfcClassificationItem", "ItemOf")).collect()
        }
        "IfcPropertySetTemplate" | "IfcComplexPropertyTemplate" => {
            instance.follow_all("HasPropertyTemplates").collect()
        }
        _ => Vec::new(),
    }
}

/// Where an element lies.
#[derive(Clone, Copy, Default)]
pub(super) struct Place<'a> {
    pub parent: Option<Element<'a>>,
    pub storey: Option<Element<'a>>,
    /// The top of its chain of parents, unless that ends in a circle.
    pub root: Option<Element<'a>>,
}

/// The places of many elements. Each chain of parents is walked once, however long it is.
#[derive(Default)]
pub(super) struct Places<'a> {
    /// `None` marks the elements of the walk that is under way.
    known: HashMap<Handle, Option<Place<'a>>>,
}

impl<'a> Places<'a> {
    pub fn find(&mut self, element: Element<'a>, notes: &mut Notes) -> Place<'a> {
        let mut path = Vec::new();
        let mut above = Place::default();

        let mut next = Some(element);
        while let Some(current) = next {
            match self.known.get(&current.handle()) {
                Some(Some(place)) => above = *place,
                Some(None) => {
                    notes.add(Code::Cycle, "parents", current.0, || "its parents lead back to it".into());
                    let storey = current.ancestors().find(|ancestor| is_storey(*ancestor));
                    above = Place { storey, ..Place::default() };
                }
                None => {
                    self.known.insert(current.handle(), None);
                    next = current.parent();
                    path.push((current, next));
                    continue;
                }
            }
            break;
        }

        for (current, parent) in path.into_iter().rev() {
            let storey = parent.filter(|parent| is_storey(*parent)).or(above.storey);
            let storey = storey.or_else(|| storey_of_container(current, parent));
            let root = if parent.is_some() { above.root } else { Some(current) };
            above = Place { parent, storey: storey.filter(|storey| *storey != current), root };
            self.known.insert(current.handle(), Some(above));
        }
        above
    }
}
