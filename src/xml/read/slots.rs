//! Elements that hold the value of an attribute, or one item of it.
//!
//! Exporters mix the two layouts, so an element's content decides what it is, and the layout only breaks ties.

use super::{
    events::Reader,
    namespaces::Space,
    state::{Frame, InstanceFrame, Item, Pos, Role, Slot},
    tag::{Kind, Tag},
};
use crate::{
    Result,
    model::{self, Cell, Handle, lexical},
    schema::{Declaration, Entity, NamedType, Type, XmlForm},
    xml::{escaped_names, looks_like_entity},
};

const WRAPPER_SUFFIX: &str = "-wrapper";
const SIMPLE_WRAPPERS: [&str; 8] =
    ["double", "long", "integer", "decimal", "string", "boolean", "logical", "hexBinary"];

/// The name without `-wrapper`, and whether it had that.
#[inline]
fn unwrapped(name: &str) -> (&str, bool) {
    match name.split_at_checked(name.len().wrapping_sub(WRAPPER_SUFFIX.len())) {
        Some((stem, suffix)) if suffix.starts_with('-') && suffix.eq_ignore_ascii_case(WRAPPER_SUFFIX) => {
            (stem, true)
        }
        _ => (name, false),
    }
}

impl Slot {
    #[inline]
    fn declared_entity(&self) -> Option<&'static Entity> {
        if let Type::Entity(entity) = self.base.leaf() { Some(entity) } else { None }
    }

    fn has_direct_form(&self) -> bool {
        matches!(self.role, Role::Attribute(attribute) if attribute.xml_form() == XmlForm::Direct)
    }
}

impl<'a> Reader<'a> {
    #[inline]
    fn slot(&self, owner: Handle, name: &'static str, role: Role, ty: Type, depth: u8) -> Slot {
        let (base, first_item) = (ty.base(), self.state.items.len());
        Slot {
            owner,
            name,
            role,
            ty,
            base,
            first_item,
            pos: Pos::NONE,
            id: Cell::ABSENT,
            size: 0,
            depth,
            is_nil: false,
            has_rows: false,
            shares_element: false,
        }
    }

    /// Opens a child of an instance.
    #[inline]
    pub fn open_attribute(
        &mut self,
        tag: &Tag<'a>,
        owner: Handle,
        entity: Option<&'static Entity>,
    ) -> Result<()> {
        let known = entity.filter(|_| tag.name.space == Space::Ifc);
        let attribute = known.and_then(|entity| entity.attribute(tag.name.local));
        let (name, role, ty) = match attribute {
            Some(attribute) => (attribute.name(), Role::Attribute(attribute), attribute.ty()),
            None if let Some(inverse) = known.and_then(|entity| entity.inverse(tag.name.local)) => {
                (inverse.name(), Role::Inverse(inverse), Type::Entity(inverse.source()))
            }
            None => {
                self.collect(None);
                if let Some(entity) = entity {
                    let (site, key) = (self.site(Some(owner), None), self.key_of(tag.name));
                    self.builder.warn_unknown_attribute(site, entity, &key);
                }
                return self.open_markup(tag, Some(owner), "", 1);
            }
        };
        self.check_case(tag.name.local, name, Some(owner));
        let mut slot = self.slot(owner, name, role, ty, 1);
        let is_direct = !tag.attributes.is_empty() && self.is_its_own_value(tag, &slot);
        let collected = attribute.filter(|_| is_direct && matches!(slot.base, Type::Aggregate(_)));
        self.collect(collected);
        slot.first_item = self.state.items.len();
        if !is_direct {
            self.push_slot(slot, tag);
            return Ok(());
        }
        if collected.is_some() {
            slot.role = Role::Collected;
        } else if let Some(attribute) = attribute
            && let Some(reference) = self.bare_reference(tag)
        {
            self.set(owner, attribute, reference, false);
            return Ok(());
        }
        self.state.frames.push(Frame::Slot(slot));
        let schema = self.builder.release.schema();
        if let Some(named) = tag.type_name().and_then(|name| schema.named_type(unwrapped(name).0)) {
            return self.open_value(tag, &slot, Some(named), true);
        }
        let (entity, name) = self.entity_of(tag, slot.declared_entity());
        self.open_instance(tag, entity, name, true);
        Ok(())
    }

    /// Whether an attribute's element is itself the instance, reference or typed value.
    #[inline]
    fn is_its_own_value(&self, tag: &Tag<'a>, slot: &Slot) -> bool {
        if tag.has(Kind::Ref) && tag.target().is_some() {
            return true;
        }
        if !tag.has(Kind::Type) && !tag.has(Kind::Href) && !tag.has(Kind::Id) && !tag.has(Kind::Data) {
            return false;
        }
        match slot.declared_entity() {
            Some(entity) => {
                tag.has(Kind::Type)
                    || tag.target().is_some()
                    || tag.data().any(|attribute| entity.attribute(attribute.name.local).is_some())
                    || self.state.has_attribute_layout()
                        && (slot.has_direct_form() || tag.has(Kind::Id) && tag.is_empty)
            }
            None => {
                slot.base.leaf().select_members().is_some() && (tag.has(Kind::Type) || tag.target().is_some())
            }
        }
    }

    /// Starts, continues or ends the collecting of an aggregate whose element is repeated.
    #[inline]
    fn collect(&mut self, wanted: Option<&'static crate::schema::Attribute>) {
        let Some(Frame::Instance(InstanceFrame { handle, collecting, .. })) = self.state.frames.last_mut()
        else {
            return;
        };
        match (*collecting, wanted) {
            (None, _) => *collecting = wanted.map(|attribute| (attribute, self.state.items.len())),
            (Some((current, _)), Some(wanted)) if current.index() == wanted.index() => {}
            (Some((current, first_item)), _) => {
                let handle = *handle;
                *collecting = wanted.map(|attribute| (attribute, first_item));
                self.finish_collecting(handle, current, first_item);
            }
        }
    }

    #[inline]
    fn push_slot(&mut self, mut slot: Slot, tag: &Tag<'a>) {
        for attribute in &tag.attributes {
            let mut numbers = attribute.value.split_ascii_whitespace().map(|word| word.parse().unwrap_or(0));
            match attribute.kind {
                Kind::Pos => slot.pos = tag.pos(),
                Kind::Nil => slot.is_nil = tag.is_nil(),
                Kind::Id => slot.id = self.builder.store.add_id(attribute.value.trim_ascii()),
                Kind::ArraySize => slot.size = numbers.nth(1).unwrap_or(0),
                Kind::ExtraBits => slot.size = numbers.next().unwrap_or(0),
                Kind::Data | Kind::Href | Kind::Ref => {
                    self.keep_stray_attribute(attribute, Some(slot.owner), slot.name)
                }
                Kind::Type | Kind::Hint | Kind::Namespace => {}
            }
        }
        self.state.frames.push(Frame::Slot(slot));
    }

    /// Before a slot's first child, whose tag lies at `start..end`: finds out whether the slot's element is
    /// an instance after all, of the declared entity or of one that the release lacks.
    #[inline]
    pub fn settle_slot(&mut self, start: usize, end: usize) {
        let Some(Frame::Slot(slot)) = self.state.frames.last() else { return };
        let may_be_instance = match slot.role {
            Role::Attribute(_) | Role::Inverse(_) => !self.chunk.as_bytes()[start..].starts_with(b"Ifc"),
            Role::Unknown(_) => true,
            _ => false,
        };
        if may_be_instance && slot.first_item == self.state.items.len() {
            self.reopen_as_instance(*slot, &self.chunk[start..end]);
        }
    }

    fn reopen_as_instance(&mut self, slot: Slot, child_tag: &str) {
        let (entity, name) = match (slot.role, slot.declared_entity()) {
            (Role::Unknown(name), _) => (None, self.builder.store.text(name).to_owned()),
            (_, Some(entity)) => {
                let child = child_tag
                    .split_ascii_whitespace()
                    .next()
                    .and_then(|name| name.rsplit(':').next())
                    .unwrap_or("");
                let is_member = entity.attribute(child).is_some() || entity.inverse(child).is_some();
                let is_value = unwrapped(child).1 || looks_like_entity(child);
                if !is_member && (is_value || !(self.state.has_attribute_layout() && slot.has_direct_form()))
                {
                    return;
                }
                (Some(entity), String::new())
            }
            _ => return,
        };
        let handle = self.begin(entity, &name, slot.id);
        self.state.frames.pop();
        if entity.is_some() {
            self.state.frames.push(Frame::Slot(Slot { id: Cell::ABSENT, is_nil: false, ..slot }));
        }
        let frame = InstanceFrame::new(handle, entity, entity.is_some());
        self.state.frames.push(Frame::Instance(InstanceFrame {
            is_nil: slot.is_nil,
            pos: slot.pos,
            ..frame
        }));
    }

    /// Opens a child of a slot.
    #[inline]
    pub fn open_item(&mut self, tag: &Tag<'a>) -> Result<()> {
        let Some(Frame::Slot(parent)) = self.state.frames.last() else { return Ok(()) };
        let (owner, attribute) = (parent.owner, parent.name);
        if tag.name.space != Space::Ifc {
            return self.open_unknown_element(tag, Some(owner), attribute);
        }
        let (name, is_wrapper) = unwrapped(tag.name.local);
        if !is_wrapper && let Some(reference) = self.bare_reference(tag).filter(|_| self.names_no_type(name))
        {
            self.state.items.push(Item { value: reference, pos: tag.pos() });
            return Ok(());
        }
        let Some(&Frame::Slot(parent)) = self.state.frames.last() else { return Ok(()) };
        let declaration = self.builder.release.schema().declaration(name);
        match declaration {
            Some(Declaration::Type(named)) => {
                self.check_case(name, named.name(), Some(owner));
                self.open_value(tag, &parent, Some(named), false)
            }
            Some(Declaration::Entity(entity)) if !is_wrapper && !tag.has(Kind::Type) => {
                self.check_case(name, entity.name(), None);
                self.open_instance(tag, Some(entity), name, false);
                Ok(())
            }
            _ if name.starts_with("Seq-")
                || is_wrapper && SIMPLE_WRAPPERS.iter().any(|known| known.eq_ignore_ascii_case(name)) =>
            {
                self.open_value(tag, &parent, None, false)
            }
            _ => self.open_unlisted_item(tag, &parent, name, is_wrapper),
        }
    }

    /// A reference under a type's name keeps that label; any other needs no look-up.
    #[inline]
    fn names_no_type(&self, name: &str) -> bool {
        self.state.has_attribute_layout() || self.builder.release.schema().named_type(name).is_none()
    }

    fn open_unlisted_item(
        &mut self,
        tag: &Tag<'a>,
        parent: &Slot,
        name: &str,
        is_wrapper: bool,
    ) -> Result<()> {
        let leaf = parent.base.leaf();
        let is_marked = [Kind::Id, Kind::Type, Kind::Ref, Kind::Href].iter().any(|&kind| tag.has(kind));
        let is_plain = !is_marked && !tag.has(Kind::Data) && looks_like_entity(name);
        let holds_values = leaf.any_alternative(&|ty| !matches!(ty, Type::Entity(_)));
        if is_wrapper || is_plain && holds_values {
            let label = self.builder.store.add_text(model::Tag::Text, &escaped_names::unescape(name));
            let slot = self.slot(parent.owner, parent.name, Role::Unknown(label), leaf, parent.depth + 1);
            self.push_slot(slot, tag);
        } else if is_marked || looks_like_entity(name) {
            let (entity, name) = self.entity_of(tag, None);
            self.open_instance(tag, entity, name, false);
        } else {
            return self.open_unknown_element(tag, Some(parent.owner), parent.name);
        }
        Ok(())
    }

    /// Opens an element that is named after a type, or without `named` a simple wrapper or a row.
    #[inline]
    fn open_value(
        &mut self,
        tag: &Tag<'a>,
        parent: &Slot,
        named: Option<&'static NamedType>,
        shares_element: bool,
    ) -> Result<()> {
        self.state.limits.check_value_depth(usize::from(parent.depth) + 1)?;
        let leaf = parent.base.leaf();
        let needs_label = matches!(leaf, Type::Entity(_)) || leaf.select_members().is_some();
        let (role, ty) = match (named, parent.base) {
            (Some(named), _) if needs_label && Type::Named(named).select_members().is_none() => {
                (Role::Typed(named), Type::Named(named))
            }
            (None, base) if tag.name.local.starts_with("Seq-") => {
                (Role::Row, base.as_aggregate().map_or(parent.ty, |outer| outer.item))
            }
            (Some(named), Type::Aggregate(outer)) if Type::Named(named).as_aggregate().is_some() => {
                match outer.item.as_aggregate() {
                    Some(_) => (Role::Row, outer.item),
                    None => (Role::Item, parent.ty),
                }
            }
            _ => (Role::Item, if matches!(parent.base, Type::Aggregate(_)) { leaf } else { parent.ty }),
        };
        if let (Role::Row, Some(Frame::Slot(parent))) = (role, self.state.frames.last_mut()) {
            parent.has_rows = true;
            if ty.as_aggregate().is_none() {
                let (owner, name) = (parent.owner, parent.name);
                let site = self.site(Some(owner), Some(name));
                self.builder.warn_surplus_list(site, ty);
            }
        }
        if let Some(reference) = self.bare_reference(tag) {
            let value = if let Role::Typed(named) = role {
                self.builder.store.add_typed(named, reference)
            } else {
                reference
            };
            self.state.items.push(Item { value, pos: tag.pos() });
            return Ok(());
        }
        let slot =
            Slot { shares_element, ..self.slot(parent.owner, parent.name, role, ty, parent.depth + 1) };
        self.push_slot(slot, tag);
        Ok(())
    }

    /// Returns whether the element's other frame is still to be closed.
    #[inline]
    pub fn close_slot(&mut self, slot: Slot) -> bool {
        let count = self.state.items.len() - slot.first_item;
        let is_blank = count == 0 && self.state.text.is_empty();
        if slot.is_nil && !is_blank {
            self.warn_nil_with_content(slot.owner, Some(slot.name));
        }
        match (slot.role, slot.base) {
            (Role::Collected, _) => {}
            (Role::Inverse(_), _) if is_blank => {}
            _ if is_blank && slot.is_nil => self.put(&slot, Cell::NIL, false),
            _ if count == 0 => {
                let value = self.read_slot_text(&slot);
                self.put(&slot, value, false);
            }
            (Role::Row, _) | (_, Type::Aggregate(_)) => {
                let (list, has_rows) = self.take_list(
                    slot.first_item,
                    slot.owner,
                    slot.name,
                    slot.base,
                    if slot.has_rows { 0 } else { slot.size },
                );
                self.put(&slot, list, has_rows || slot.has_rows);
            }
            _ if count == 1 => {
                let value = self.state.items.pop().map_or(Cell::NIL, |item| item.value);
                self.put(&slot, value, false);
            }
            _ => self
                .state
                .items
                .split_off(slot.first_item)
                .into_iter()
                .for_each(|item| self.put(&slot, item.value, false)),
        }
        slot.shares_element
    }

    #[inline]
    fn read_slot_text(&mut self, slot: &Slot) -> Cell {
        let text = std::mem::take(&mut self.state.text);
        let value = match (slot.role, slot.base) {
            (Role::Unknown(_), _) => self.builder.store.add_text(model::Tag::Text, &text),
            (Role::Row, base) => self.read_words(&text, base.leaf(), slot.owner, slot.name),
            (_, Type::Entity(entity))
                if text.is_empty() && slot.has_direct_form() && self.state.has_attribute_layout() =>
            {
                Cell::reference(self.begin(Some(entity), "", Cell::ABSENT))
            }
            (_, Type::Binary(_))
                if let Some(bits) =
                    lexical::hex_binary(&mut self.builder.store, &text, slot.size as usize) =>
            {
                bits
            }
            (_, Type::Aggregate(outer))
                if slot.size > 0 && outer.item.as_aggregate().is_some() && !text.is_empty() =>
            {
                let flat = self.read_text(&text, slot.ty, slot.base, slot.owner, slot.name);
                self.builder.store.add_grid(flat, slot.size as usize)
            }
            _ => self.read_text(&text, slot.ty, slot.base, slot.owner, slot.name),
        };
        self.state.text = text;
        value
    }

    #[inline]
    fn put(&mut self, slot: &Slot, value: Cell, has_rows: bool) {
        if slot.id != Cell::ABSENT {
            self.builder.alias(slot.id, value);
        }
        match slot.role {
            Role::Attribute(attribute) => self.set(slot.owner, attribute, value, has_rows),
            Role::Inverse(_) if value == Cell::NIL => {}
            Role::Inverse(inverse) => self.builder.link(slot.owner, inverse, value),
            Role::Typed(named) => {
                let typed = self.builder.store.add_typed(named, value);
                self.deliver(typed, slot.pos);
            }
            Role::Unknown(label) => {
                let (site, name) =
                    (self.site(Some(slot.owner), Some(slot.name)), self.builder.store.text(label).to_owned());
                let typed = self.builder.unknown_typed(site, &name, value);
                self.deliver(typed, slot.pos);
            }
            // An element that only repeats its parent's type adds no level to the list.
            Role::Item if value.is(model::Tag::List) && matches!(slot.base, Type::Aggregate(_)) => {
                let items =
                    self.builder.store.parts(value).iter().map(|&value| Item { value, pos: Pos::NONE });
                self.state.items.extend(items);
            }
            _ => self.deliver(value, slot.pos),
        }
    }
}
