//! Sorts a start tag's attributes into ifcXML's own markup and data.

use super::Element;
use crate::{
    Code,
    diagnostic::quoted,
    xml::read::{
        meaning::{
            context::Context,
            items::Pos,
            spaces::{Space, Spaces},
        },
        syntax::{Name, Namespace, StartTag, XmlAttribute},
    },
};

/// What an XML attribute is to ifcXML.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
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
pub(crate) const IDLE_ON_INSTANCE: [Kind; 4] =
    [Kind::ArraySize, Kind::ExtraBits, Kind::Aggregation, Kind::Surplus];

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

    #[inline(always)]
    pub(super) fn kind_of(&self, attribute: &XmlAttribute<'_>) -> Kind {
        let (kind, _) = classify(attribute.name, self.spaces);
        if self.has(Kind::Surplus) && self.is_surplus(kind, attribute) { Kind::Surplus } else { kind }
    }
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
