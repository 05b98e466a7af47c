//! Elements that define an instance or refer to one.

use super::{
    events::Reader,
    namespaces::Space,
    state::{Frame, InstanceFrame, Item, Pos},
    tag::{Kind, Tag, XmlAttribute},
};
use crate::{
    Code,
    diagnostic::quoted,
    model::{Cell, Handle},
    schema::{Attribute, Entity},
    xml::escaped_names,
};

impl<'a> Reader<'a> {
    /// The entity that a tag stands for, and its name as written. `xsi:type` outranks `declared`, which
    /// outranks the element's own name.
    #[inline]
    pub fn entity_of<'t>(
        &mut self,
        tag: &'t Tag<'a>,
        declared: Option<&'static Entity>,
    ) -> (Option<&'static Entity>, &'t str) {
        let name = match (tag.type_name(), declared) {
            (None, Some(entity)) => return (declared, entity.name()),
            (name, _) => name.unwrap_or(tag.name.local),
        };
        let entity = self.builder.release.schema().entity(name);
        if let Some(entity) = entity {
            self.check_case(name, entity.name(), None);
        }
        (entity, name)
    }

    #[inline]
    pub fn check_case(&mut self, written: &str, meant: &'static str, instance: Option<Handle>) {
        if written != meant {
            let site = self.site(instance, None);
            self.builder.warn_letter_case(site, written, meant);
        }
    }

    /// The value of an element that is a reference and no more.
    #[inline]
    pub fn bare_reference(&mut self, tag: &Tag<'a>) -> Option<Cell> {
        let is_bare = tag.is_empty && !tag.has(Kind::Data) && !tag.has(Kind::Id);
        Some(self.builder.store.add_id(tag.target().filter(|_| is_bare)?))
    }

    pub fn open_instance(
        &mut self,
        tag: &Tag<'a>,
        entity: Option<&'static Entity>,
        name: &str,
        shares_element: bool,
    ) {
        let (own_id, is_nil) = (tag.get(Kind::Id), tag.is_nil());
        // With an id of its own, only a value without data is still a reference.
        let is_link = || {
            let is_value = matches!(self.state.frames.last(), Some(Frame::Slot(_)));
            is_value && !tag.has(Kind::Data) && (is_nil || tag.is_empty || self.state.has_attribute_layout())
        };
        let target = tag.target().filter(|_| own_id.is_none() || is_link());
        if let (Some(own_id), Some(target)) = (own_id, target) {
            let ids = [own_id, target].map(|id| self.builder.store.add_id(id));
            self.builder.alias(ids[0], ids[1]);
        }
        let id = target.or(own_id).map_or(Cell::ABSENT, |id| self.builder.store.add_id(id));
        let is_tentative = (target.is_some() || is_nil && own_id.is_none()) && !tag.has(Kind::Data);
        self.state.tentative = is_tentative.then(|| self.builder.mark());
        let handle = self.begin(entity, name, id);
        if target.is_some() {
            self.builder.mark_restatement(handle);
        }
        let value = if target.is_some() { id } else { Cell::reference(handle) };
        let (is_nil, pos) = (is_nil && target.is_none(), tag.pos());
        self.state.frames.push(Frame::Instance(InstanceFrame {
            value,
            is_nil,
            pos,
            ..InstanceFrame::new(handle, entity, shares_element)
        }));
        for attribute in &tag.attributes {
            match attribute.kind {
                Kind::Data => self.read_xml_attribute(attribute, handle, entity),
                Kind::Ref | Kind::Href if target.is_none() => {
                    self.keep_stray_attribute(attribute, Some(handle), "")
                }
                _ => {}
            }
        }
    }

    #[inline]
    pub fn begin(&mut self, entity: Option<&'static Entity>, name: &str, id: Cell) -> Handle {
        let position = self.here();
        match entity {
            Some(entity) => self.builder.begin(entity, id, position),
            None => self.builder.begin_unknown(&escaped_names::unescape(name), id, position),
        }
    }

    #[inline]
    fn read_xml_attribute(
        &mut self,
        xml: &XmlAttribute<'a>,
        handle: Handle,
        entity: Option<&'static Entity>,
    ) {
        self.site_offset = Some(xml.offset);
        match entity
            .filter(|_| xml.name.space == Space::Ifc)
            .and_then(|entity| entity.attribute(xml.name.local))
        {
            Some(attribute) => {
                self.check_case(xml.name.local, attribute.name(), Some(handle));
                let value = self.read_text(
                    &xml.value,
                    attribute.ty(),
                    attribute.ty().base(),
                    handle,
                    attribute.name(),
                );
                self.set(handle, attribute, value, false);
            }
            None => {
                let key = self.key_of(xml.name);
                if let Some(entity) = entity {
                    let site = self.site(Some(handle), None);
                    self.builder.warn_unknown_attribute(site, entity, &key);
                }
                self.builder.keep_text(Some(handle), &key, &xml.value);
            }
        }
    }

    /// Gives an attribute its value. A flat list is cut into rows if the type has them.
    #[inline]
    pub fn set(&mut self, handle: Handle, attribute: &Attribute, value: Cell, has_rows: bool) {
        let is_flat = value.is(crate::model::Tag::List) && !has_rows;
        let value = if is_flat { self.cut_into_rows(handle, attribute, value) } else { value };
        if !self.builder.try_set(handle, attribute, value) {
            let position = self.here();
            self.builder.set(handle, attribute, value, position);
        }
    }

    /// Returns whether the element's other frame is still to be closed.
    #[inline]
    pub fn close_instance(&mut self, frame: InstanceFrame) -> bool {
        if let Some((attribute, first_item)) = frame.collecting {
            self.finish_collecting(frame.handle, attribute, first_item);
        }
        let mut value = frame.value;
        match self.state.tentative.take() {
            Some(mark) => {
                self.builder.roll_back(mark);
                if frame.is_nil {
                    value = Cell::NIL;
                }
                self.keep_top_level_reference(value);
            }
            None if frame.is_nil => self.warn_nil_with_content(frame.handle, None),
            None => {}
        }
        self.deliver(value, frame.pos);
        frame.shares_element
    }

    /// A reference among the instances belongs to no attribute, so the model's extra holds it.
    fn keep_top_level_reference(&mut self, value: Cell) {
        if let None | Some(Frame::Container | Frame::Document) = self.state.frames.last() {
            let open = self
                .state
                .innermost_name()
                .filter(|_| self.state.open_starts.len() > self.state.frames.len());
            let name = String::from_utf8_lossy(open.unwrap_or(b"Entity"))
                .rsplit(':')
                .next()
                .unwrap_or_default()
                .to_owned();
            let site = self.site(None, None);
            self.builder.warn(
                Code::UnknownContent,
                site,
                &name,
                format!("{} defines no instance; kept under `extra`", quoted(&name)),
            );
            let value = if value == Cell::NIL { self.nil_markup() } else { value };
            self.builder.keep(None, &name, value, true);
        }
    }

    #[cold]
    pub fn warn_nil_with_content(&mut self, handle: Handle, attribute: Option<&'static str>) {
        let site = self.site(Some(handle), attribute);
        self.builder.warn(
            Code::NilWithContent,
            site,
            "",
            "an element is nil but has content, which is read".into(),
        );
    }

    pub fn finish_collecting(&mut self, handle: Handle, attribute: &'static Attribute, first_item: usize) {
        let (list, has_rows) = self.take_list(first_item, handle, attribute.name(), attribute.ty(), 0);
        self.set(handle, attribute, list, has_rows);
    }

    /// Hands a finished value to the enclosing element.
    #[inline]
    pub fn deliver(&mut self, value: Cell, pos: Pos) {
        match self.state.frames.last_mut() {
            Some(Frame::Slot(_)) => self.state.items.push(Item { value, pos }),
            Some(Frame::Markup(frame)) => frame.held = value,
            _ => {}
        }
    }
}
