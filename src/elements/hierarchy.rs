//! Parents, children, storeys and types.

use super::{
    Element,
    relations::{self, Link, Relation},
};
use foldhash::HashSet;

impl<'a> Element<'a> {
    /// What aggregates, contains, nests or hosts it, in that order of choice. A wall hosts its openings, an
    /// opening the door that fills it, and an element its ports.
    pub fn parent(self) -> Option<Element<'a>> {
        let relations = relations::upward(self.0).filter(|relation| relation.link.is_parent());
        let parents = relations.filter_map(|relation| Some((relation.link, relation.target()?)));
        parents.min_by_key(|(link, _)| *link).map(|(_, parent)| Element(parent))
    }

    /// The elements whose [`parent`](Self::parent) it is, in the order that the file lists them.
    pub fn children(self) -> Vec<Element<'a>> {
        let relations = relations::downward(self.0).filter(|relation| relation.link.is_parent());
        let candidates = relations.flat_map(Relation::members).map(Element);

        let mut seen = HashSet::default();
        candidates.filter(|child| seen.insert(child.handle()) && child.parent() == Some(self)).collect()
    }

    /// Its parent, that one's parent and so on. Where parents form a circle, each comes once.
    pub fn ancestors(self) -> impl Iterator<Item = Element<'a>> {
        let mut seen = HashSet::from_iter([self.handle()]);
        std::iter::successors(self.parent(), |element| element.parent())
            .take_while(move |element| seen.insert(element.handle()))
    }

    /// The nearest `IfcBuildingStorey` among its ancestors.
    pub fn storey(self) -> Option<Element<'a>> {
        self.ancestors().find(|ancestor| ancestor.is_a("IfcBuildingStorey"))
    }

    /// The type, or the door or window style, that it is an occurrence of.
    pub fn type_object(self) -> Option<Element<'a>> {
        relations::targets(self.0, Link::Type).next().map(Element)
    }
}
