//! Parents, children, storeys, types and groups.

use super::Element;
use crate::{
    Handle, Instance,
    semantics::{
        predefined_type::predefined_type,
        relationships::{self, Kind, Relationship},
    },
};
use foldhash::{HashMap, HashSet};

impl<'a> Element<'a> {
    /// What aggregates, contains, nests or hosts it, in that order of choice. A wall hosts its openings, an
    /// opening the door that fills it, and an element its ports.
    ///
    /// In a catalogue, a class lies below its broader class or its system, and a property template below the
    /// first template that holds it.
    pub fn parent(self) -> Option<Element<'a>> {
        let candidates = relationships::upward_where(self.0, Kind::gives_parent)
            .filter_map(|found| Some((found.kind.parent_rank(), found.relating().next()?)));
        let chosen = candidates.min_by_key(|(rank, _)| *rank).map(|(_, parent)| parent);
        chosen.or_else(|| catalogue_parent(self.0)).map(Element)
    }

    /// The elements whose [`parent`](Self::parent) it is, in the order that the file lists them.
    pub fn children(self) -> Vec<Element<'a>> {
        Hierarchy::default().children(self)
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
        Hierarchy::default().locate(self).storey
    }

    /// The type, or the door or window style, that it is an occurrence of.
    pub fn type_object(self) -> Option<Element<'a>> {
        relationships::type_of(self.0).map(Element)
    }

    /// The predefined type that counts: its type's, and its own only where the type has none or says `NOTDEFINED`.
    pub fn predefined_type(self) -> Option<&'a str> {
        predefined_type(self.0)
    }

    /// The groups, systems and zones that it is a member of.
    pub fn groups(self) -> Vec<Element<'a>> {
        relationships::distinct(relationships::relating(self.0, Kind::Group)).map(Element).collect()
    }

    /// What it inherits from: its type, or for a property template the template of its set.
    pub(super) fn passes_down(self) -> Option<Element<'a>> {
        self.type_object().or_else(|| Hierarchy::default().set_template(self))
    }
}

fn is_storey(element: Element<'_>) -> bool {
    element.type_name() == "IfcBuildingStorey"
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
pub(super) struct Location<'a> {
    pub parent: Option<Element<'a>>,
    pub storey: Option<Element<'a>>,
    /// The top of its chain of parents, unless that ends in a circle.
    pub root: Option<Element<'a>>,
    /// Where the chain ends in a circle: the member of it that comes first in the model.
    pub circle: Option<Element<'a>>,
}

/// Answers for many elements. Each parent is looked up once, and each chain of parents is walked once.
#[derive(Default)]
pub(super) struct Hierarchy<'a> {
    parents: HashMap<Handle, Option<Element<'a>>>,
    /// `None` marks the elements of the walk that is under way.
    locations: HashMap<Handle, Option<Location<'a>>>,
}

impl<'a> Hierarchy<'a> {
    pub fn locate(&mut self, element: Element<'a>) -> Location<'a> {
        let mut path = Vec::new();
        let mut above = Location::default();

        let mut next = Some(element);
        while let Some(current) = next {
            if let Some(known) = self.locations.get(&current.handle()) {
                above = known.unwrap_or_else(|| in_circle(current));
                break;
            }
            self.locations.insert(current.handle(), None);
            next = current.parent();
            path.push((current, next));
        }

        for (current, parent) in path.into_iter().rev() {
            let storey = parent.filter(|parent| is_storey(*parent)).or(above.storey);
            let storey = storey.or_else(|| self.storey_of_container(current, parent));
            let root = if parent.is_some() { above.root } else { Some(current) };

            above = Location { parent, storey: storey.filter(|storey| *storey != current), root, ..above };
            self.locations.insert(current.handle(), Some(above));
        }
        above
    }

    pub fn children(&mut self, parent: Element<'a>) -> Vec<Element<'a>> {
        let below = relationships::downward(parent.0).filter(|found| found.kind.gives_parent());
        let candidates = below.flat_map(Relationship::related).chain(catalogue_children(parent.0));

        let distinct = relationships::distinct(candidates).map(Element);
        distinct.filter(|child| self.parent(*child) == Some(parent)).collect()
    }

    /// The template of the set that a property template belongs to.
    pub fn set_template(&mut self, template: Element<'a>) -> Option<Element<'a>> {
        /// No real template lies deeper.
        const MAX_DEPTH: usize = 33;

        if !template.type_name().ends_with("PropertyTemplate") {
            return None;
        }
        self.nearest(template, MAX_DEPTH, |ancestor| ancestor.type_name() == "IfcPropertySetTemplate")
    }

    /// The nearest place above an element that fits: among its ancestors, or else those of its container.
    pub fn enclosing(&mut self, element: Element<'a>, fits: fn(Element<'_>) -> bool) -> Option<Element<'a>> {
        /// No real element lies deeper.
        const MAX_DEPTH: usize = 32;

        let parent = self.parent(element)?;
        self.nearest(parent, MAX_DEPTH, fits).or_else(|| {
            let container = relationships::relating(element.0, Kind::Containment).next()?;
            self.nearest(Element(container), MAX_DEPTH, fits)
        })
    }

    /// The storey of an element's container, where that is not its parent.
    fn storey_of_container(
        &mut self,
        element: Element<'a>,
        parent: Option<Element<'a>>,
    ) -> Option<Element<'a>> {
        /// No real space lies deeper.
        const MAX_DEPTH: usize = 8;

        let mut containers = relationships::relating(element.0, Kind::Containment).map(Element);
        let container = containers.find(|container| Some(*container) != parent)?;
        self.nearest(container, MAX_DEPTH, is_storey)
    }

    /// The first of `start` and its ancestors that fits. The bound keeps a long chain from being walked for each of
    /// its links.
    fn nearest(
        &mut self,
        start: Element<'a>,
        depth: usize,
        fits: fn(Element<'_>) -> bool,
    ) -> Option<Element<'a>> {
        let mut current = start;
        for _ in 0..depth {
            if fits(current) {
                return Some(current);
            }
            current = self.parent(current)?;
        }
        None
    }

    fn parent(&mut self, element: Element<'a>) -> Option<Element<'a>> {
        *self.parents.entry(element.handle()).or_insert_with(|| element.parent())
    }
}

/// What lies above an element whose parents lead back to it.
fn in_circle(member: Element<'_>) -> Location<'_> {
    let others: Vec<_> = member.ancestors().collect();
    let storey = others.iter().copied().find(|other| is_storey(*other));
    let circle = others.into_iter().chain([member]).min_by_key(|each| each.handle());
    Location { storey, circle, ..Location::default() }
}
