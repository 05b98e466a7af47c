//! A start tag as ifcXML sees it: which attributes are ifcXML's own markup, and what they say.

mod kinds;
mod outline;
mod subject;

pub(super) use kinds::{IDLE_ON_INSTANCE, Kind};
pub(super) use outline::{AttributeOutline, LastMatch, Outlines, unwrapped};
pub(super) use subject::EntityName;

use super::{
    items::Pos,
    spaces::{Space, Spaces},
};
use crate::xml::{
    escaped_names,
    read::syntax::{Name, StartTag, XmlAttribute},
};
use outline::Outline;

#[derive(Clone, Copy)]
pub(super) struct Element<'e> {
    tag: &'e StartTag<'e>,
    outline: &'e Outline,
    spaces: &'e Spaces,
    /// A bit for each [`Kind`] that occurs.
    kinds: u16,
    pos: Pos,
    is_nil: bool,
    type_name: Option<&'e str>,
}

impl<'e> Element<'e> {
    /// The local name.
    #[inline]
    pub fn name(&self) -> &'e str {
        self.tag.local_name
    }

    /// Whether the name is in one of IFC's namespaces, or in none.
    #[inline]
    pub fn is_ifc(&self) -> bool {
        self.outline.is_ifc
    }

    /// The schema's attribute that the name stood for the last time.
    #[inline]
    pub fn last_match(&self) -> &'e LastMatch {
        &self.outline.last_match
    }

    /// Whether it is an empty-element tag.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.tag.is_empty
    }

    /// The URI of the name's namespace.
    pub fn namespace(&self) -> Option<&'e str> {
        self.tag.namespaces.uri(self.tag.name().namespace)
    }

    pub fn namespaces_in_scope(&self) -> impl Iterator<Item = &'e str> {
        self.tag.namespaces.uris()
    }

    pub fn name_of(&self, attribute: &XmlAttribute<'_>) -> Name<'e> {
        self.tag.name_of(attribute)
    }

    pub fn space_of(&self, attribute: &XmlAttribute<'_>) -> Space {
        self.spaces.of(self.name_of(attribute))
    }

    #[inline(always)]
    pub fn attributes(&self) -> impl Iterator<Item = (Kind, &'e XmlAttribute<'e>)> {
        self.outlined_attributes().map(|(kind, attribute, _)| (kind, attribute))
    }

    #[inline(always)]
    pub fn outlined_attributes(
        &self,
    ) -> impl Iterator<Item = (Kind, &'e XmlAttribute<'e>, &'e AttributeOutline)> {
        self.tag.attributes.iter().enumerate().map(|(index, attribute)| {
            let outline = &self.outline.attributes[index];
            (self.kind_of(attribute, outline.kind), attribute, outline)
        })
    }

    /// The value of the attribute with this local name, in any namespace.
    pub fn named(&self, local: &str) -> Option<&'e str> {
        let attribute =
            self.tag.attributes.iter().find(|attribute| self.name_of(attribute).local == local)?;
        Some(&attribute.value)
    }

    #[inline]
    pub fn has(&self, kind: Kind) -> bool {
        self.has_any(&[kind])
    }

    #[inline(always)]
    pub fn has_any(&self, kinds: &[Kind]) -> bool {
        self.kinds & kinds.iter().fold(0, |bits, &kind| bits | kind.bit()) != 0
    }

    /// The value of a markup attribute, of a kind that an element needs only once.
    #[inline(always)]
    pub fn get(&self, kind: Kind) -> Option<&'e str> {
        if kind == Kind::Aggregation { None } else { Some(self.first_value(kind)?.trim_ascii()) }
    }

    #[inline(always)]
    fn first_value(&self, kind: Kind) -> Option<&'e str> {
        let index = *self.outline.first_of_kind.get(kind as usize).filter(|_| self.has(kind))?;
        Some(&self.tag.attributes[index as usize].value)
    }

    #[inline]
    pub fn is_nil(&self) -> bool {
        self.is_nil
    }

    /// The local part of `xsi:type`.
    #[inline]
    pub fn type_name(&self) -> Option<&'e str> {
        self.type_name
    }

    #[inline]
    pub fn pos(&self) -> Pos {
        self.pos
    }

    /// The key of the element itself in an extra. See [`Self::key_of`].
    pub fn key(&self, within: &str) -> String {
        self.key_of(self.tag.name(), within)
    }

    /// The key in an extra for a name in this tag: the local name, with `xml:`, `xsi:` or `{uri}` before it where
    /// that matters. `within` names the element around it, unless that is the owner's own.
    pub fn key_of(&self, name: Name<'_>, within: &str) -> String {
        let local = escaped_names::unescape(name.local);
        let key = match (self.spaces.of(name), self.tag.namespaces.uri(name.namespace)) {
            (Space::Ifc, _) => local.into(),
            (Space::Xsi, _) => format!("xsi:{local}"),
            (Space::Foreign, Some(uri)) => format!("{{{uri}}}{local}"),
            (Space::Foreign, None) => format!("xml:{local}"),
        };
        if within.is_empty() {
            return key;
        }

        let (namespace, local) = key.split_at(key.rfind(['}', ':']).map_or(0, |end| end + 1));
        format!("{namespace}{within}.{local}")
    }
}
