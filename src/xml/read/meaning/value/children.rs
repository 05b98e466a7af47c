//! What a child of a value's element is.

use super::{Role, ValueFrame, is_defined_as, unwrapped};
use crate::{
    Code, Result,
    model::{Cell, Tag, build::NamedEntity},
    schema::{Declaration, NamedType, Type},
    xml::{
        escaped_names, looks_like_entity,
        read::meaning::{
            context::{Context, Slot},
            element::{Element, EntityName, Kind},
            instance::{InstanceFrame, Standing},
            items::{Item, Items},
            stack::{Frame, Opened},
            unknown,
        },
    },
};

const ROW_PREFIX: &str = "Seq-";
const SIMPLE_WRAPPERS: [&str; 8] =
    ["double", "long", "integer", "decimal", "string", "boolean", "logical", "hexBinary"];

impl ValueFrame {
    /// Whether `child` is a first child that could show this element to be an instance.
    #[inline(always)]
    pub fn may_be_instance(&self, child: &Element<'_>, items: &Items) -> bool {
        let is_possible = match self.role {
            Role::Attribute(_) | Role::Inverse(_) => !child.name().starts_with("Ifc"),
            Role::Unknown(_) => true,
            _ => false,
        };
        is_possible && !self.has_items(items)
    }

    /// Begins the instance that the element is, if its first `child` shows that it is one: of the declared
    /// entity, or of one that the release lacks.
    pub fn begin_instance(&mut self, child: &Element<'_>, cx: &mut Context<'_, '_>) -> Option<InstanceFrame> {
        let label;
        let entity = if let Role::Unknown(name) = self.role {
            label = cx.builder.store.text(name).to_owned();
            EntityName::Unknown(&label)
        } else {
            let entity = self.declared_entity()?;
            let name = child.name();
            let is_member = entity.attribute(name).is_some() || entity.inverse(name).is_some();
            let is_item = unwrapped(name).1 || looks_like_entity(name);
            if !is_member && (is_item || !self.is_direct(cx)) {
                return None;
            }
            EntityName::Known(entity)
        };

        let id = std::mem::replace(&mut self.id, Cell::ABSENT);
        let is_nil = std::mem::take(&mut self.is_nil);
        Some(InstanceFrame::new(entity, id, self.pos, is_nil, cx))
    }

    /// Whether an entity's element as its next child would mean what it means in any other value.
    pub fn takes_entities(&self) -> bool {
        !self.holds_text()
    }

    #[inline(always)]
    pub fn open_child(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        if !element.is_ifc() {
            return self.open_unknown_child(element, cx);
        }

        cx.keep_beside_reference(element, self.slot);

        // A reference under a type's name keeps that label.
        let declared = element.declared_name(cx);
        let (declaration, is_wrapper) = (declared.declaration, declared.is_wrapper);
        if !is_wrapper
            && (cx.has_attribute_layout() || !matches!(declaration, Some(Declaration::Type(_))))
            && let Some(id) = element.bare_target()
        {
            let named = match declaration {
                Some(Declaration::Entity(entity)) if !element.has(Kind::Type) => NamedEntity::of(entity),
                _ => element.named_entity(cx),
            };
            return Ok(Opened::Item(Item { value: cx.builder.store.add_id(id), pos: element.pos(), named }));
        }

        let name = || unwrapped(element.name()).0;
        let is_simple = || SIMPLE_WRAPPERS.iter().any(|known| known.eq_ignore_ascii_case(name()));
        match declaration {
            Some(Declaration::Type(named)) => {
                if declared.is_miscased {
                    cx.check_case(name(), named.name(), Some(self.slot.owner));
                }
                self.open_simple_item(element, Some(named), cx)
            }
            Some(Declaration::Entity(_)) if !is_wrapper && !element.has(Kind::Type) => {
                let entity = element.entity_by_name(cx);
                Ok(Opened::One(Frame::Instance(InstanceFrame::open(element, entity, Standing::Value, cx))))
            }
            _ if name().starts_with(ROW_PREFIX) || is_wrapper && is_simple() => {
                self.open_simple_item(element, None, cx)
            }
            _ => self.open_unlisted_item(element, cx),
        }
    }

    /// Opens a child that is named after a type, or without `named` a simple wrapper or a row.
    #[inline(always)]
    pub(super) fn open_simple_item(
        &mut self,
        element: &Element<'_>,
        named: Option<&'static NamedType>,
        cx: &mut Context<'_, '_>,
    ) -> Result<Opened> {
        cx.limits.check_value_depth(usize::from(self.depth) + 1)?;
        let (role, ty) = self.role_of_item(element, named);
        if let Role::Row = role {
            self.has_rows = true;
            if ty.as_aggregate().is_none() {
                let site = cx.site_in(self.slot);
                cx.builder.warn_surplus_list(site, ty);
            }
        }

        if let (Role::Item, Some(label), Type::Named(declared)) = (role, named, ty)
            && label != declared
        {
            self.check_label(label, declared, cx);
        }

        if let Some(Item { mut value, pos, .. }) = element.bare_reference(cx) {
            if let Role::Typed(named) = role {
                value = cx.builder.store.add_typed(named, value);
            }
            cx.items.push(Item::new(value, pos));
            return Ok(Opened::Nothing);
        }

        let mut frame = Self::new(self.slot, role, ty, self.depth + 1);
        frame.open(element, cx);
        Ok(Opened::One(Frame::Value(frame)))
    }

    /// Warns if a value of a `declared` type that takes no label is labelled with an unrelated one.
    #[cold]
    fn check_label(&self, label: &'static NamedType, declared: &'static NamedType, cx: &mut Context<'_, '_>) {
        let is_related = is_defined_as(Type::Named(declared), label)
            || is_defined_as(Type::Named(label), declared)
            || Type::Named(label).select_members().is_some();
        if !is_related {
            let message = format!(
                "a value of {} is labelled `{}`; the label is dropped",
                declared.name(),
                label.name()
            );
            let site = cx.site_in(self.slot);
            cx.builder.warn(Code::MisshapenValue, site, self.slot.attribute, message);
        }
    }

    #[inline(always)]
    fn role_of_item(&self, element: &Element<'_>, named: Option<&'static NamedType>) -> (Role, Type) {
        let leaf = self.base.leaf();
        let needs_label = matches!(leaf, Type::Entity(_)) || leaf.select_members().is_some();
        match (named, self.base) {
            (Some(named), _) if needs_label && Type::Named(named).select_members().is_none() => {
                (Role::Typed(named), Type::Named(named))
            }
            (None, base) if element.name().starts_with(ROW_PREFIX) => {
                (Role::Row, base.as_aggregate().map_or(self.ty, |outer| outer.item))
            }
            (Some(named), Type::Aggregate(outer)) if Type::Named(named).as_aggregate().is_some() => {
                match outer.item.as_aggregate() {
                    Some(_) => (Role::Row, outer.item),
                    None => (Role::Item, self.ty),
                }
            }
            (_, Type::Aggregate(_)) => (Role::Item, leaf),
            _ => (Role::Item, self.ty),
        }
    }

    /// Opens a child whose name alone does not tell what it is.
    fn open_unlisted_item(&self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        let (name, is_wrapper) = unwrapped(element.name());
        let leaf = self.base.leaf();
        let is_marked = element.has_any(&[Kind::Id, Kind::Type, Kind::Ref, Kind::Href]);
        let is_plain = !is_marked && !element.has(Kind::Data) && looks_like_entity(name);
        let holds_values = || leaf.any_alternative(&|ty| !matches!(ty, Type::Entity(_)));

        if is_wrapper || is_plain && holds_values() {
            let label = cx.builder.store.add_text(Tag::Text, &escaped_names::unescape(name));
            let mut frame = Self::new(self.slot, Role::Unknown(label), leaf, self.depth + 1);
            frame.open(element, cx);
            Ok(Opened::One(Frame::Value(frame)))
        } else if is_marked || looks_like_entity(name) {
            let entity = element.entity(None, cx);
            Ok(Opened::One(Frame::Instance(InstanceFrame::open(element, entity, Standing::Value, cx))))
        } else {
            self.open_unknown_child(element, cx)
        }
    }

    #[cold]
    fn open_unknown_child(&self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        let Slot { owner, attribute } = self.slot;
        unknown::warn(element, Some(owner), attribute, cx);
        unknown::open(element, Some(owner), attribute, cx)
    }
}
