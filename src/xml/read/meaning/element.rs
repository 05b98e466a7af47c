//! A start tag as ifcXML sees it: which attributes are ifcXML's own markup, and what they say.

use super::{
    context::Context,
    items::Pos,
    spaces::{Space, Spaces},
};
use crate::{
    Code,
    diagnostic::quoted,
    model::Cell,
    schema::Entity,
    xml::{
        escaped_names,
        read::syntax::{Name, Namespace, StartTag, XmlAttribute},
    },
};

/// What an XML attribute is to ifcXML.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Id,
    Ref,
    Href,
    Type,
    Nil,
    Pos,
    ArraySize,
    ExtraBits,
    /// It repeats what the schema says, or where to find the schema.
    Hint,
    Declaration,
    Data,
}

pub(super) struct Element<'e> {
    tag: &'e StartTag<'e>,
    spaces: &'e Spaces,
    space: Space,
    /// A bit for each [`Kind`] that occurs.
    kinds: u16,
    /// For each kind before [`Kind::Hint`] that occurs, the place of its first attribute.
    places: [u32; Kind::Hint as usize],
    /// Whether a prefix is undeclared, or markup is in the wrong letter case.
    has_odd_names: bool,
}

impl<'e> Element<'e> {
    #[inline(always)]
    pub fn new(tag: &'e StartTag<'e>, spaces: &'e Spaces) -> Self {
        let mut element = Self {
            tag,
            spaces,
            space: spaces.of(tag.name),
            kinds: 0,
            places: Default::default(),
            has_odd_names: tag.name.namespace == Namespace::Undeclared,
        };

        for (place, attribute) in tag.attributes.iter().enumerate().rev() {
            let (kind, is_miscased) = classify(attribute.name, spaces);
            element.has_odd_names |= is_miscased | (attribute.name.namespace == Namespace::Undeclared);
            element.kinds |= 1 << kind as u16;
            if let Some(first) = element.places.get_mut(kind as usize) {
                *first = place as u32;
            }
        }
        element
    }

    #[inline(always)]
    pub fn warn_of_odd_names(&self, cx: &mut Context<'_, '_>) {
        if self.has_odd_names {
            self.warn_of_each_odd_name(cx);
        }
    }

    #[cold]
    fn warn_of_each_odd_name(&self, cx: &mut Context<'_, '_>) {
        let site = cx.site(None);
        let attribute_names = self.tag.attributes.iter().map(|attribute| attribute.name);
        for (place, name) in [self.tag.name].into_iter().chain(attribute_names).enumerate() {
            if name.namespace == Namespace::Undeclared {
                let message = format!("the prefix {} is not declared", quoted(name.prefix));
                cx.builder.warn(Code::UndeclaredPrefix, site, name.prefix, message);
            }

            let (_, is_miscased) = classify(name, self.spaces);
            if place > 0 && is_miscased {
                cx.builder.warn_letter_case(site, name.local, &name.local.to_lowercase());
            }
        }
    }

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

    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = (Kind, &'e XmlAttribute<'e>)> + use<'e> {
        let spaces = self.spaces;
        self.tag.attributes.iter().map(move |attribute| (classify(attribute.name, spaces).0, attribute))
    }

    /// The attributes that are not markup.
    #[inline]
    pub fn data(&self) -> impl Iterator<Item = &'e XmlAttribute<'e>> + use<'e> {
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
        self.get(Kind::Nil)
            .is_some_and(|word| word == "true" || word == "1" || word.eq_ignore_ascii_case("true"))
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
        self.get(Kind::Pos).and_then(Pos::parse).unwrap_or(Pos::NONE)
    }

    /// The id that the element refers to.
    #[inline]
    pub fn target(&self) -> Option<&'e str> {
        match self.get(Kind::Ref) {
            Some(id) if !id.is_empty() || self.is_nil() => Some(id),
            _ => self.target_of_href(self.get(Kind::Href)?),
        }
    }

    /// An `href` can also be a web link on a definition.
    fn target_of_href(&self, href: &'e str) -> Option<&'e str> {
        if let Some(id) = href.strip_prefix('#') {
            return Some(id);
        }

        let is_plain_name = || !href.contains([':', '/', '\\', '.']);
        let is_all_there_is = self.is_empty() && !self.has(Kind::Data);
        (self.is_nil() || !href.is_empty() && (is_all_there_is || is_plain_name())).then_some(href)
    }

    /// The value of an element that is a reference and no more.
    #[inline(always)]
    pub fn bare_reference(&self, cx: &mut Context<'_, '_>) -> Option<Cell> {
        Some(cx.builder.store.add_id(self.bare_target()?))
    }

    #[inline(always)]
    pub fn bare_target(&self) -> Option<&'e str> {
        if self.is_empty() && !self.has_any(&[Kind::Data, Kind::Id]) { self.target() } else { None }
    }

    /// The entity that the element stands for. `xsi:type` outranks `declared`, which outranks the element's name.
    #[inline]
    pub fn entity(&self, declared: Option<&'static Entity>, cx: &mut Context<'_, '_>) -> EntityName<'e> {
        let name = match (self.type_name(), declared) {
            (None, Some(entity)) => return EntityName::Known(entity),
            (name, _) => name.unwrap_or(self.name()),
        };

        let Some(entity) = cx.schema().entity(name) else { return EntityName::Unknown(name) };
        cx.check_case(name, entity.name(), None);
        EntityName::Known(entity)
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

/// An entity of the release, or the name of one that it lacks.
#[derive(Clone, Copy)]
pub(super) enum EntityName<'e> {
    Known(&'static Entity),
    Unknown(&'e str),
}

/// An attribute's kind, and whether its name is that of markup in the wrong letter case.
#[inline(always)]
fn classify(name: Name<'_>, spaces: &Spaces) -> (Kind, bool) {
    if name.namespace == Namespace::Declaration {
        return (Kind::Declaration, false);
    }

    let kind = match (spaces.of(name), name.local) {
        (Space::Ifc, "id") => Kind::Id,
        (Space::Ifc, "ref") => Kind::Ref,
        (Space::Ifc, "href") => Kind::Href,
        (Space::Ifc, "pos") => Kind::Pos,
        (Space::Ifc | Space::Xsi, "nil") => Kind::Nil,
        (Space::Xsi, "type") => Kind::Type,
        (Space::Ifc, "arraySize") => Kind::ArraySize,
        (Space::Ifc, "extraBits") => Kind::ExtraBits,
        (Space::Ifc, "cType" | "itemType") => Kind::Hint,
        (Space::Xsi, "schemaLocation" | "noNamespaceSchemaLocation") => Kind::Hint,
        (Space::Ifc, "xmlns") => Kind::Declaration,
        // `Id` is left alone: it is an attribute of several IFC2X3 entities.
        (Space::Ifc, "ID") => return (Kind::Id, true),
        (Space::Ifc, "Ref" | "REF") => return (Kind::Ref, true),
        (Space::Xsi, "Nil" | "NIL") => return (Kind::Nil, true),
        (Space::Xsi, "Type" | "TYPE") => return (Kind::Type, true),
        _ => Kind::Data,
    };
    (kind, false)
}
