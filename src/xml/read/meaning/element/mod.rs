//! A start tag as ifcXML sees it: which attributes are ifcXML's own markup, and what they say.

mod kinds;
mod subject;

pub(super) use kinds::{IDLE_ON_INSTANCE, Kind};
pub(super) use subject::EntityName;

use super::{
    items::Pos,
    spaces::{Space, Spaces},
};
use crate::xml::{
    escaped_names,
    read::syntax::{Name, StartTag, XmlAttribute},
};

pub(super) struct Element<'e> {
    tag: &'e StartTag<'e>,
    spaces: &'e Spaces,
    space: Space,
    /// A bit for each [`Kind`] that occurs.
    kinds: u16,
    /// For each kind before [`Kind::Aggregation`] that occurs, the place of its first attribute.
    places: [u32; Kind::Aggregation as usize],
    pos: Pos,
    is_nil: bool,
    /// Whether a prefix is undeclared, or markup is in the wrong letter case.
    has_odd_names: bool,
}

impl<'e> Element<'e> {
    /// The local name.
    #[inline]
    pub fn name(&self) -> &'e str {
        self.tag.name.local
    }

    /// Whether the name is in one of IFC's namespaces, or in none.
    #[inline]
    pub fn is_ifc(&self) -> bool {
        self.space == Space::Ifc
    }

    /// Whether it is an empty-element tag.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.tag.is_empty
    }

    /// The URI of the name's namespace.
    pub fn namespace(&self) -> Option<&'e str> {
        self.tag.namespaces.uri(self.tag.name.namespace)
    }

    pub fn namespaces_in_scope(&self) -> impl Iterator<Item = &'e str> {
        self.tag.namespaces.uris()
    }

    #[inline]
    pub fn space_of(&self, attribute: &XmlAttribute<'_>) -> Space {
        self.spaces.of(attribute.name)
    }

    #[inline(always)]
    pub fn attributes(&self) -> impl Iterator<Item = (Kind, &'e XmlAttribute<'e>)> {
        self.tag.attributes.iter().map(|attribute| (self.kind_of(attribute), attribute))
    }

    /// The attributes that are not markup.
    #[inline]
    pub fn data(&self) -> impl Iterator<Item = &'e XmlAttribute<'e>> {
        self.attributes().filter(|(kind, _)| *kind == Kind::Data).map(|(_, attribute)| attribute)
    }

    /// The value of the attribute with this local name, in any namespace.
    pub fn named(&self, local: &str) -> Option<&'e str> {
        let attribute = self.tag.attributes.iter().find(|attribute| attribute.name.local == local)?;
        Some(&attribute.value)
    }

    #[inline]
    pub fn has(&self, kind: Kind) -> bool {
        self.has_any(&[kind])
    }

    #[inline(always)]
    pub fn has_any(&self, kinds: &[Kind]) -> bool {
        self.kinds & kinds.iter().fold(0, |bits, &kind| bits | 1 << kind as u16) != 0
    }

    /// The value of a markup attribute.
    #[inline(always)]
    pub fn get(&self, kind: Kind) -> Option<&'e str> {
        let place = *self.places.get(kind as usize).filter(|_| self.has(kind))?;
        Some(self.tag.attributes[place as usize].value.trim_ascii())
    }

    #[inline]
    pub fn is_nil(&self) -> bool {
        self.is_nil
    }

    /// The local part of `xsi:type`.
    #[inline]
    pub fn type_name(&self) -> Option<&'e str> {
        let name = self.get(Kind::Type)?;
        let colon = name.bytes().position(|byte| byte == b':');
        Some(colon.map_or(name, |colon| &name[colon + 1..]))
    }

    #[inline]
    pub fn pos(&self) -> Pos {
        self.pos
    }

    /// The key of the element itself in an extra. See [`Self::key_of`].
    pub fn key(&self, within: &str) -> String {
        self.key_of(self.tag.name, within)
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
