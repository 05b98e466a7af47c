//! What an element stands for: the id that it refers to, and its entity.

use super::{Element, Kind, outline::DeclaredName};
use crate::{
    Code,
    diagnostic::quoted,
    model::build::NamedEntity,
    schema::{Declaration, Entity},
    xml::{
        looks_like_entity,
        read::meaning::{context::Context, items::Item},
    },
};

/// An entity of the release, or the name of one that it lacks.
#[derive(Clone, Copy)]
pub(crate) enum EntityName<'e> {
    Known(&'static Entity),
    Unknown(&'e str),
}

impl<'e> Element<'e> {
    /// What the schema declares under the element's name.
    #[inline(always)]
    pub fn declared_name(&self, cx: &Context<'_, '_>) -> &'e DeclaredName {
        self.outline.declared.get_or_init(|| DeclaredName::look_up(self.name(), cx.schema()))
    }

    /// The entity that has the element's name, with a warning if the letter case is wrong.
    #[inline(always)]
    pub fn entity_by_name(&self, cx: &mut Context<'_, '_>) -> EntityName<'e> {
        let declared = self.declared_name(cx);
        let Some(entity) = declared.entity() else { return EntityName::Unknown(self.name()) };
        if declared.is_miscased {
            cx.check_case(self.name(), entity.name(), None);
        }
        EntityName::Known(entity)
    }

    /// The id that the element refers to.
    #[inline]
    pub fn target(&self) -> Option<&'e str> {
        self.target_of_ref().or_else(|| self.target_of_href(self.get(Kind::Href)?))
    }

    #[inline(always)]
    pub(super) fn target_of_ref(&self) -> Option<&'e str> {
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

    /// Whether one of its XML attributes is named as an attribute of `entity`.
    pub fn has_data_of(&self, entity: &'static Entity) -> bool {
        self.outlined_attributes().any(|(kind, attribute, outline)| {
            kind == Kind::Data
                && (outline.last_match.of(entity).is_some()
                    || entity.attribute(self.name_of(attribute).local).is_some())
        })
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
            (None, None) => return self.entity_by_name(cx),
            (Some(name), _) => name,
        };

        let Some(entity) = cx.schema().entity(name) else { return EntityName::Unknown(name) };
        cx.check_case(name, entity.name(), None);
        if looks_like_entity(self.name()) && name != self.name() {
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
}
