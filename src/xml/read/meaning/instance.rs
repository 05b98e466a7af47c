//! Elements that define an instance or refer to one.

use super::{
    context::{Context, Slot},
    element::{AttributeOutline, Element, EntityName, IDLE_ON_INSTANCE, Kind, LastMatch},
    items::{Item, Pos, take_list},
    stack::{Frame, Opened},
    unknown, unwrapped,
    value::ValueFrame,
    words::read_text,
};
use crate::{
    Code, Result,
    model::{Cell, Handle, build::Mark},
    schema::{Attribute, Entity},
    xml::{escaped_names, read::syntax::XmlAttribute},
};

pub(super) struct InstanceFrame {
    handle: Handle,
    entity: Option<&'static Entity>,
    /// What the parent gets: the instance, or the id that the element refers to.
    item: Item,
    is_nil: bool,
    /// For a reference or a nil without content so far: what to roll back to if it stays so.
    retraction: Option<Box<Mark>>,
    /// An aggregate whose element is repeated for each item, and where its items start.
    collecting: Option<(&'static Attribute, usize)>,
}

/// Where an instance's element stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// As an attribute's value, or an item of one.
    Value,
    /// At the top level, or in markup that the schema lacks.
    Alone,
}

/// Adds an instance at the cursor.
#[inline(always)]
pub(super) fn begin(entity: EntityName<'_>, id: Cell, cx: &mut Context<'_, '_>) -> Handle {
    let position = cx.cursor.position();
    match entity {
        EntityName::Known(entity) => cx.builder.begin(entity, id, position),
        EntityName::Unknown(name) => cx.builder.begin_unknown(&escaped_names::unescape(name), id, position),
    }
}

/// Whether the element has markup that is of no use, and that its parent has not kept.
#[inline(always)]
fn has_idle_markup(element: &Element<'_>, standing: Standing) -> bool {
    element.has_any(&IDLE_ON_INSTANCE) && (standing == Standing::Alone || !element.is_reference())
}

impl InstanceFrame {
    /// Begins an instance that has no XML attributes to read.
    #[inline(always)]
    pub fn new(entity: EntityName<'_>, id: Cell, pos: Pos, is_nil: bool, cx: &mut Context<'_, '_>) -> Self {
        let handle = begin(entity, id, cx);
        Self {
            handle,
            entity: if let EntityName::Known(entity) = entity { Some(entity) } else { None },
            item: Item::new(Cell::reference(handle), pos),
            is_nil,
            retraction: None,
            collecting: None,
        }
    }

    #[inline(always)]
    pub fn open(
        element: &Element<'_>,
        entity: EntityName<'_>,
        standing: Standing,
        cx: &mut Context<'_, '_>,
    ) -> Self {
        let own_id = element.get(Kind::Id).map(|id| cx.builder.store.add_id(id));
        let mut frame = if element.has_any(&[Kind::Ref, Kind::Href, Kind::Nil]) {
            Self::open_reference_or_nil(element, entity, own_id, standing, cx)
        } else {
            Self::new(entity, own_id.unwrap_or(Cell::ABSENT), element.pos(), false, cx)
        };

        if element.has_any(&[Kind::Data, Kind::Ref, Kind::Href]) {
            frame.read_xml_attributes(element, cx);
        }
        if has_idle_markup(element, standing) {
            cx.keep_idle_markup(element, frame.handle, "");
        }
        if standing == Standing::Alone && element.pos() != Pos::NONE {
            frame.warn_of_idle_pos(cx);
        }
        frame
    }

    /// Such an element may yet have content, so it begins an instance too.
    fn open_reference_or_nil(
        element: &Element<'_>,
        entity: EntityName<'_>,
        own_id: Option<Cell>,
        standing: Standing,
        cx: &mut Context<'_, '_>,
    ) -> Self {
        let is_nil = element.is_nil();
        let has_data = element.has(Kind::Data);

        // With an id of its own, only a value without data is still a reference.
        let is_link = standing == Standing::Value
            && !has_data
            && (is_nil || element.is_empty() || cx.has_attribute_layout());
        let target = element.target().filter(|_| own_id.is_none() || is_link);
        let target = target.map(|id| cx.builder.store.add_id(id));
        if let (Some(own_id), Some(target)) = (own_id, target) {
            cx.builder.alias(own_id, target);
        }

        let has_content = has_data || has_idle_markup(element, standing);
        let defines_nothing = (target.is_some() || is_nil && own_id.is_none()) && !has_content;
        let retraction = defines_nothing.then(|| Box::new(cx.builder.mark()));

        let id = target.or(own_id).unwrap_or(Cell::ABSENT);
        let mut frame = Self::new(entity, id, element.pos(), is_nil && target.is_none(), cx);
        frame.retraction = retraction;
        if let Some(target) = target {
            cx.builder.mark_restatement(frame.handle);
            frame.item.value = target;
            frame.item.named = element.named_entity(cx);
        }
        frame
    }

    #[inline(never)]
    fn read_xml_attributes(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) {
        let is_reference = self.item.value.is_id();
        for (kind, attribute, outline) in element.outlined_attributes() {
            match kind {
                Kind::Data => self.read_data(element, attribute, outline, cx),
                Kind::Ref | Kind::Href if !is_reference => {
                    cx.keep_stray_attribute(element, attribute, Some(self.handle), "");
                }
                _ => {}
            }
        }
    }

    #[cold]
    fn warn_of_idle_pos(&self, cx: &mut Context<'_, '_>) {
        let site = cx.site(Some(self.handle));
        let message = "an instance has a `pos` outside any list, which is not kept";
        cx.builder.warn(Code::ListShape, site, "outside", message.into());
    }

    #[inline(always)]
    fn read_data(
        &self,
        element: &Element<'_>,
        xml: &XmlAttribute<'_>,
        outline: &AttributeOutline,
        cx: &mut Context<'_, '_>,
    ) {
        cx.cursor.move_to(xml.offset);
        let attribute = if outline.is_ifc {
            self.attribute(|| element.name_of(xml).local, &outline.last_match, cx)
        } else {
            None
        };
        let Some(attribute) = attribute else {
            let key = element.key_of(element.name_of(xml), "");
            self.warn_unknown(&key, cx);
            return cx.builder.keep_text(Some(self.handle), &key, &xml.value);
        };

        let slot = Slot { owner: self.handle, attribute: attribute.name() };
        let value = read_text(&xml.value, attribute.ty(), attribute.base(), slot, cx);
        cx.set(self.handle, attribute, value, true);
    }

    /// The explicit attribute with this name, with a warning if the letter case is wrong.
    #[inline(always)]
    fn attribute<'n>(
        &self,
        name: impl FnOnce() -> &'n str,
        last_match: &LastMatch,
        cx: &mut Context<'_, '_>,
    ) -> Option<&'static Attribute> {
        last_match.of(self.entity?).or_else(|| self.look_up_attribute(name(), last_match, cx))
    }

    #[inline(never)]
    fn look_up_attribute(
        &self,
        name: &str,
        last_match: &LastMatch,
        cx: &mut Context<'_, '_>,
    ) -> Option<&'static Attribute> {
        let attribute = self.entity?.attribute(name)?;
        if attribute.name() == name {
            last_match.set(attribute);
        } else {
            cx.check_case(name, attribute.name(), Some(self.handle));
        }
        Some(attribute)
    }

    /// An unknown entity had its warning already, which covers all its content.
    #[cold]
    fn warn_unknown(&self, key: &str, cx: &mut Context<'_, '_>) {
        if let Some(entity) = self.entity {
            let site = cx.site(Some(self.handle));
            cx.builder.warn_unknown_attribute(site, entity, key);
        }
    }

    pub fn has_entity(&self) -> bool {
        self.entity.is_some()
    }

    pub fn may_be_retracted(&self) -> bool {
        self.retraction.is_some()
    }

    pub fn keep_text(&mut self, words: &str, cx: &mut Context<'_, '_>) {
        self.retraction = None;
        cx.keep_stray_text(Some(self.handle), words);
    }

    /// Opens the element of an explicit or inverse attribute, or else an unknown one.
    #[inline(always)]
    pub fn open_child(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        self.retraction = None;
        let attribute =
            if element.is_ifc() { self.attribute(|| element.name(), element.last_match(), cx) } else { None };
        let Some(attribute) = attribute else { return self.open_other_child(element, cx) };

        let mut frame = ValueFrame::of_attribute(self.handle, attribute);
        cx.keep_beside_reference(element, frame.slot());
        if !frame.is_its_own_value(element, cx) {
            self.collect(None, cx);
            frame.open(element, cx);
            return Ok(Opened::One(Frame::Value(frame)));
        }

        if frame.is_aggregate() {
            self.collect(Some(attribute), cx);
            return frame.collected().open_as_its_own_value(element, cx);
        }

        self.collect(None, cx);
        match element.bare_reference(cx) {
            Some(reference) => {
                cx.builder.expect_entity(self.handle, attribute.base(), reference.value, reference.named);
                cx.set(self.handle, attribute, reference.value, true);
                Ok(Opened::Nothing)
            }
            None => frame.open_as_its_own_value(element, cx),
        }
    }

    fn open_other_child(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        let entity = self.entity.filter(|_| element.is_ifc());
        let Some(inverse) = entity.and_then(|entity| entity.inverse(element.name())) else {
            self.collect(None, cx);
            if let Some(opened) = entity.and_then(|entity| unwrapped::open(element, self.handle, entity, cx))
            {
                return Ok(opened);
            }

            if self.has_entity() {
                self.warn_unknown(&element.key(""), cx);
            }
            return unknown::open(element, Some(self.handle), "", cx);
        };

        cx.check_case(element.name(), inverse.name(), Some(self.handle));
        self.collect(None, cx);

        let mut frame = ValueFrame::of_inverse(self.handle, inverse);
        cx.keep_beside_reference(element, frame.slot());
        if frame.is_its_own_value(element, cx) {
            return frame.open_as_its_own_value(element, cx);
        }
        frame.open(element, cx);
        Ok(Opened::One(Frame::Value(frame)))
    }

    /// Starts, continues or ends the collecting of an aggregate whose element is repeated.
    #[inline(always)]
    fn collect(&mut self, wanted: Option<&'static Attribute>, cx: &mut Context<'_, '_>) {
        if let Some((current, first_item)) = self.collecting {
            if wanted.is_some_and(|wanted| wanted.index() == current.index()) {
                return;
            }
            self.set_collected(current, first_item, cx);
        }
        self.collecting = wanted.map(|attribute| (attribute, cx.items.len()));
    }

    fn set_collected(&self, attribute: &'static Attribute, first_item: usize, cx: &mut Context<'_, '_>) {
        let slot = Slot { owner: self.handle, attribute: attribute.name() };
        let (list, is_flat) = take_list(first_item, 0, slot, attribute.ty(), cx);
        cx.set(self.handle, attribute, list, is_flat);
    }

    /// Returns the element's value, and whether it had content or defined an instance.
    #[inline]
    pub fn close(&mut self, cx: &mut Context<'_, '_>) -> (Item, bool) {
        self.collect(None, cx);

        if let Some(mark) = self.retraction.take() {
            cx.builder.roll_back(*mark);
            let value = if self.is_nil { Cell::NIL } else { self.item.value };
            return (Item { value, ..self.item }, false);
        }

        if self.is_nil {
            let site = cx.site(Some(self.handle));
            cx.warn_nil_with_content(site);
        }
        (self.item, true)
    }
}
