//! Sorts a start tag's attributes into ifcXML's own markup and data.

use super::{Element, Outline};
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

impl Kind {
    /// Its bit in a set of kinds.
    #[inline(always)]
    pub(super) fn bit(self) -> u16 {
        1 << self as u16
    }
}

/// What is of no use on the element of an instance or a reference.
pub(crate) const IDLE_ON_INSTANCE: [Kind; 4] =
    [Kind::ArraySize, Kind::ExtraBits, Kind::Aggregation, Kind::Surplus];

impl<'e> Element<'e> {
    /// `outline` is that of the tag.
    #[inline(always)]
    pub fn new(tag: &'e StartTag<'e>, outline: &'e Outline, spaces: &'e Spaces) -> Self {
        let kinds = outline.kinds;
        let mut element =
            Self { tag, outline, spaces, kinds, pos: Pos::NONE, is_nil: false, type_name: None };

        let has_usual_values = element.read_markup_values();
        if !(has_usual_values && outline.has_usual_markup) && element.has_surplus() {
            element.kinds |= Kind::Surplus.bit();
        }
        element
    }

    /// Returns whether the values are so usual that none can be surplus.
    #[inline(always)]
    fn read_markup_values(&mut self) -> bool {
        let mut is_usual = true;
        if let Some(value) = self.first_value(Kind::Nil) {
            self.is_nil = value == "true" || boolean(value) == Some(true);
            is_usual &= self.is_nil;
        }
        if let Some(value) = self.first_value(Kind::Pos) {
            self.pos = Pos::parse(value).unwrap_or(Pos::NONE);
            is_usual &= self.pos != Pos::NONE;
        }
        if let Some(value) = self.first_value(Kind::Aggregation) {
            is_usual &= matches!(value, "list" | "set");
        }
        if let Some(value) = self.get(Kind::Type) {
            let colon = value.bytes().position(|byte| byte == b':');
            self.type_name = Some(colon.map_or(value, |colon| &value[colon + 1..]));
            is_usual &= colon.is_none();
        }
        is_usual
    }

    /// It takes a copy, so that the usual element need not lie in memory while it is made.
    #[cold]
    #[inline(never)]
    fn has_surplus(self) -> bool {
        let mut attributes = self.tag.attributes.iter().zip(&self.outline.attributes);
        attributes.any(|(attribute, outline)| self.is_surplus(outline.kind, attribute))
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
            Kind::Aggregation if self.name_of(attribute).local == "cType" => {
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
        if self.outline.has_odd_names {
            self.warn_of_each_odd_name(cx);
        }
    }

    #[cold]
    fn warn_of_each_odd_name(&self, cx: &mut Context<'_, '_>) {
        let site = cx.site(None);
        let attribute_names = self.tag.attributes.iter().map(|attribute| self.name_of(attribute));
        for (index, name) in [self.tag.name()].into_iter().chain(attribute_names).enumerate() {
            if name.namespace == Namespace::Undeclared {
                let message = format!("the prefix {} is not declared", quoted(name.prefix));
                cx.builder.warn(Code::UndeclaredPrefix, site, name.prefix, message);
            }

            let (_, is_miscased) = classify(name, self.spaces);
            if index > 0 && is_miscased {
                cx.builder.warn_letter_case(site, name.local, &name.local.to_lowercase());
            }
        }
    }

    /// The kind of an attribute whose name makes it a `named` one.
    #[inline(always)]
    pub(super) fn kind_of(&self, attribute: &XmlAttribute<'_>, named: Kind) -> Kind {
        if self.has(Kind::Surplus) && self.is_surplus(named, attribute) { Kind::Surplus } else { named }
    }
}

/// An attribute's kind, and whether its name is that of markup in the wrong letter case.
pub(super) fn classify(name: Name<'_>, spaces: &Spaces) -> (Kind, bool) {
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
