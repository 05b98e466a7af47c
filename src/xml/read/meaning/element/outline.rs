//! What the names in a start tag say, whatever its values. That is worked out once for each shape of tag.

use super::{Kind, kinds::classify};
use crate::{
    schema::{Attribute, Declaration, Entity, Schema},
    xml::read::{
        meaning::spaces::{Space, Spaces},
        syntax::{Namespace, StartTag},
    },
};
use std::{
    cell::{Cell, OnceCell},
    ptr,
};

const WRAPPER_SUFFIX: &str = "-wrapper";

/// The outlines of the tags that one parser gives.
#[derive(Default)]
pub(crate) struct Outlines {
    /// The first is for tags without a shape, and then there is one for each shape.
    all: Vec<Outline>,
}

#[derive(Default)]
pub(crate) struct Outline {
    /// The bindings under which it holds. Without them it holds for no further tag.
    scope: Option<u64>,
    pub(super) is_ifc: bool,
    /// A bit for each [`Kind`] that occurs.
    pub(super) kinds: u16,
    /// For each kind up to [`Kind::Aggregation`] that occurs, the index of its first attribute.
    pub(super) first_of_kind: [u32; Kind::Aggregation as usize + 1],
    /// False if some markup may be surplus even where each value is usual.
    pub(super) has_usual_markup: bool,
    /// Whether a prefix is undeclared, or markup is in the wrong letter case.
    pub(super) has_odd_names: bool,
    pub(super) attributes: Vec<AttributeOutline>,
    /// It waits for its first use, by when the release is settled.
    pub(super) declared: OnceCell<DeclaredName>,
    pub(super) last_match: LastMatch,
}

pub(crate) struct AttributeOutline {
    pub(super) kind: Kind,
    pub is_ifc: bool,
    pub last_match: LastMatch,
}

/// What the schema declares under an element's name.
#[derive(Clone, Copy)]
pub(crate) struct DeclaredName {
    /// That of the name without `-wrapper`.
    pub declaration: Option<Declaration>,
    pub is_wrapper: bool,
    pub is_miscased: bool,
}

/// The schema's attribute that a name matched the last time, letter case included. The next entity is likely to have it too.
#[derive(Default)]
pub(crate) struct LastMatch(Cell<Option<&'static Attribute>>);

impl Outlines {
    #[inline(always)]
    pub fn of(&mut self, tag: &StartTag<'_>, spaces: &Spaces) -> &Outline {
        let index = tag.shape.map_or(0, |shape| shape.index() + 1);
        let scope = Some(tag.namespaces.scope());
        if self.all.get(index).is_none_or(|outline| outline.scope != scope) {
            self.work_out(index, tag, spaces);
        }
        &self.all[index]
    }

    /// For when a namespace has changed its meaning.
    pub fn forget(&mut self) {
        self.all.iter_mut().for_each(|outline| outline.scope = None);
    }

    #[inline(never)]
    fn work_out(&mut self, index: usize, tag: &StartTag<'_>, spaces: &Spaces) {
        if self.all.len() <= index {
            self.all.resize_with(index + 1, Outline::default);
        }

        let name = tag.name();
        let outline = &mut self.all[index];
        let mut attributes = std::mem::take(&mut outline.attributes);
        attributes.clear();
        *outline = Outline {
            scope: tag.shape.map(|_| tag.namespaces.scope()),
            is_ifc: spaces.of(name) == Space::Ifc,
            has_usual_markup: true,
            has_odd_names: name.namespace == Namespace::Undeclared,
            attributes,
            ..Outline::default()
        };

        for attribute in tag.attributes {
            let name = tag.name_of(attribute);
            let (kind, is_miscased) = classify(name, spaces);
            outline.has_odd_names |= is_miscased || name.namespace == Namespace::Undeclared;
            outline.add_attribute(kind, spaces.of(name) == Space::Ifc);
        }
    }
}

impl Outline {
    fn add_attribute(&mut self, kind: Kind, is_ifc: bool) {
        if let Some(first) = self.first_of_kind.get_mut(kind as usize) {
            let is_repeat = self.kinds & kind.bit() != 0;
            if !is_repeat {
                *first = self.attributes.len() as u32;
            }

            self.has_usual_markup &= match kind {
                Kind::Ref | Kind::Href => self.kinds & (Kind::Ref.bit() | Kind::Href.bit()) == 0,
                Kind::ArraySize | Kind::ExtraBits => false,
                _ => !is_repeat,
            };
        }

        self.kinds |= kind.bit();
        self.attributes.push(AttributeOutline { kind, is_ifc, last_match: LastMatch::default() });
    }
}

impl DeclaredName {
    pub(super) fn look_up(name: &str, schema: &Schema) -> Self {
        let (stem, is_wrapper) = unwrapped(name);
        let declaration = schema.declaration(stem);
        Self { declaration, is_wrapper, is_miscased: declaration.is_some_and(|found| found.name() != stem) }
    }

    /// The entity that has the whole name.
    #[inline(always)]
    pub fn entity(&self) -> Option<&'static Entity> {
        match self.declaration {
            Some(Declaration::Entity(entity)) if !self.is_wrapper => Some(entity),
            _ => None,
        }
    }
}

impl LastMatch {
    /// The attribute of `entity` that has the name of the last match, if that is quick to tell.
    #[inline(always)]
    pub fn of(&self, entity: &'static Entity) -> Option<&'static Attribute> {
        // An inherited attribute has the same index, and the very same text as its name.
        let last = self.0.get()?;
        entity.attributes().get(last.index()).filter(|attribute| ptr::eq(attribute.name(), last.name()))
    }

    pub fn set(&self, attribute: &'static Attribute) {
        self.0.set(Some(attribute));
    }
}

/// The name without `-wrapper`, and whether it had that.
#[inline]
pub(crate) fn unwrapped(name: &str) -> (&str, bool) {
    match name.split_at_checked(name.len().wrapping_sub(WRAPPER_SUFFIX.len())) {
        Some((stem, suffix)) if suffix.starts_with('-') && suffix.eq_ignore_ascii_case(WRAPPER_SUFFIX) => {
            (stem, true)
        }
        _ => (name, false),
    }
}
