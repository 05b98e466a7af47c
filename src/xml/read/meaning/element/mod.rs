//! A start tag as ifcXML sees it: which attributes are ifcXML's own markup, and what they say.

use super::{
    context::Context,
    items::{Item, Pos},
    spaces::{Space, Spaces},
};
use crate::{
    Code,
    diagnostic::quoted,
    model::build::NamedEntity,
    schema::{Declaration, Entity},
    xml::{
        escaped_names, looks_like_entity,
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
    /// `cType` or `itemType`, which repeat what the schema says of an aggregate.
    Aggregation,
    /// Where to find the schema.
    Hint,
    Declaration,
    /// Markup that is malformed, or that other markup on the element outranks.
    Surplus,
    Data,
}

/// What is of no use on the element of an instance or a reference.
pub(super) const IDLE_ON_INSTANCE: [Kind; 4] =
    [Kind::ArraySize, Kind::ExtraBits, Kind::Aggregation, Kind::Surplus];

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
    #[inline(always)]
    pub fn new(tag: &'e StartTag<'e>, spaces: &'e Spaces) -> Self {
        let mut element = Self {
            tag,
            spaces,
            space: spaces.of(tag.name),
            kinds: 0,
            places: Default::default(),
            pos: Pos::NONE,
            is_nil: false,
            has_odd_names: tag.name.namespace == Namespace::Undeclared,
        };

        let mut is_usual = true;
        for (place, attribute) in tag.attributes.iter().enumerate() {
            let (kind, is_miscased) = classify(attribute.name, spaces);
            element.has_odd_names |= is_miscased | (attribute.name.namespace == Namespace::Undeclared);
            is_usual &= element.take_in(kind, place, &attribute.value);
            element.kinds |= 1 << kind as u16;
        }

        if !is_usual && element.has_surplus() {
            element.kinds |= 1 << Kind::Surplus as u16;
        }
        element
    }

    /// Returns whether the attribute is so usual that it cannot be surplus.
    #[inline(always)]
    fn take_in(&mut self, kind: Kind, place: usize, value: &str) -> bool {
        let is_repeat = self.has(kind);
        let Some(first) = self.places.get_mut(kind as usize) else {
            return kind != Kind::Aggregation || matches!(value, "list" | "set");
        };
        if is_repeat {
            return false;
        }

        *first = place as u32;
        match kind {
            Kind::Id => true,
            Kind::Ref | Kind::Href => !self.has_any(&[Kind::Ref, Kind::Href]),
            Kind::Type => !value.as_bytes().contains(&b':'),
            Kind::Nil => {
                self.is_nil = value == "true" || boolean(value) == Some(true);
                self.is_nil
            }
            Kind::Pos => {
                self.pos = Pos::parse(value).unwrap_or(Pos::NONE);
                self.pos != Pos::NONE
            }
            _ => false,
        }
    }

    #[cold]
    fn has_surplus(&self) -> bool {
        let mut attributes = self.tag.attributes.iter();
        attributes.any(|attribute| self.is_surplus(classify(attribute.name, self.spaces).0, attribute))
    }

    #[cold]
    fn is_surplus(&self, kind: Kind, attribute: &XmlAttribute<'_>) -> bool {
        let value = attribute.value.trim_ascii();
        if self.get(kind).is_some_and(|first| first != value) {
            return true;
        }

        let mut words = value.split_ascii_whitespace();
        match kind {
            Kind::Href => {
                self.target_of_ref().is_some_and(|id| id != value.strip_prefix('#').unwrap_or(value))
            }
            Kind::Type => value.split_once(':').is_some_and(|(prefix, _)| self.is_foreign_prefix(prefix)),
            Kind::Nil => boolean(value).is_none(),
            Kind::Pos => Pos::parse(value).is_none(),
            Kind::ArraySize => words.any(|word| word.parse::<u32>().is_err()),
            Kind::ExtraBits => !matches!(value.parse(), Ok(0..8_u8)),
            Kind::Aggregation if attribute.name.local == "cType" => {
                words.any(|word| !matches!(word.split('-').next(), Some("list" | "set" | "bag" | "array")))
            }
            _ => false,
        }
    }

    fn is_foreign_prefix(&self, prefix: &str) -> bool {
        let name = Name { prefix, local: "", namespace: self.tag.namespaces.resolve(prefix) };
        self.spaces.of(name) == Space::Foreign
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

    #[inline(always)]
    pub fn attributes(&self) -> impl Iterator<Item = (Kind, &'e XmlAttribute<'e>)> {
        self.tag.attributes.iter().map(|attribute| (self.kind_of(attribute), attribute))
    }

    #[inline(always)]
    fn kind_of(&self, attribute: &XmlAttribute<'_>) -> Kind {
        let (kind, _) = classify(attribute.name, self.spaces);
        if self.has(Kind::Surplus) && self.is_surplus(kind, attribute) { Kind::Surplus } else { kind }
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

    /// The id that the element refers to.
    #[inline]
    pub fn target(&self) -> Option<&'e str> {
        self.target_of_ref().or_else(|| self.target_of_href(self.get(Kind::Href)?))
    }

    #[inline(always)]
    fn target_of_ref(&self) -> Option<&'e str> {
        self.get(Kind::Ref).filter(|id| !id.is_empty() || self.is_nil())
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

    /// Whether the start tag makes it a reference, with no data and no id of its own.
    pub fn is_reference(&self) -> bool {
        !self.has_any(&[Kind::Data, Kind::Id]) && self.target().is_some()
    }

    /// The value of an element that is a reference and no more.
    #[inline(always)]
    pub fn bare_reference(&self, cx: &mut Context<'_, '_>) -> Option<Item> {
        let value = cx.builder.store.add_id(self.bare_target()?);
        Some(Item { value, pos: self.pos, named: self.named_entity(cx) })
    }

    /// The entity that a reference says its target is of.
    #[inline(always)]
    pub fn named_entity(&self, cx: &Context<'_, '_>) -> NamedEntity {
        let name = self.type_name().unwrap_or(self.name());
        if !looks_like_entity(name) {
            return NamedEntity::NONE;
        }

        match cx.schema().declaration(name) {
            Some(Declaration::Entity(entity)) => NamedEntity::of(entity),
            Some(Declaration::Type(_)) => NamedEntity::NONE,
            None => NamedEntity::UNKNOWN,
        }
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
        if name != self.name() && looks_like_entity(self.name()) {
            self.check_subtype(entity, cx);
        }
        EntityName::Known(entity)
    }

    /// Warns if the element's name is of an entity that its `xsi:type` is no subtype of.
    #[cold]
    fn check_subtype(&self, entity: &Entity, cx: &mut Context<'_, '_>) {
        if !cx.schema().entity(self.name()).is_some_and(|named| entity.is_a(named)) {
            let message =
                format!("{} has the `xsi:type` {}, and is read as that", quoted(self.name()), entity.name());
            let site = cx.site(None);
            cx.builder.warn(Code::MisshapenValue, site, "xsi:type", message);
        }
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
        (Space::Ifc, "cType" | "itemType") => Kind::Aggregation,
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

fn boolean(text: &str) -> Option<bool> {
    match text.trim_ascii() {
        word if word == "1" || word.eq_ignore_ascii_case("true") => Some(true),
        word if word == "0" || word.eq_ignore_ascii_case("false") => Some(false),
        _ => None,
    }
}
