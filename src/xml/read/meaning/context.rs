//! What every frame is lent while it deals with a tag.

use super::{
    element::{Element, IDLE_ON_INSTANCE},
    items::{Items, rows_of},
};
use crate::{
    Code, Layout, Limits,
    diagnostic::quoted,
    model::{
        Cell, Handle, Tag,
        build::{Builder, Site, quoted_label},
        markup::TEXT_KEY,
    },
    schema::{Attribute, Schema},
    xml::read::syntax::{Cursor, XmlAttribute},
};

pub(super) struct Context<'a, 't> {
    pub builder: &'a mut Builder,
    pub items: &'a mut Items,
    /// At the last tag, attribute or stray text. Warnings and instances get its position.
    pub cursor: &'a mut Cursor<'t>,
    pub limits: &'a Limits,
    pub layout: Layout,
}

/// The attribute of an instance that a value belongs to.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub owner: Handle,
    pub attribute: &'static str,
}

impl Context<'_, '_> {
    #[inline]
    pub fn schema(&self) -> &'static Schema {
        self.builder.release.schema()
    }

    #[inline]
    pub fn has_attribute_layout(&self) -> bool {
        self.layout == Layout::Attribute
    }

    pub fn site(&mut self, instance: Option<Handle>) -> Site {
        Site { position: self.cursor.position(), instance, attribute: None }
    }

    pub fn site_in(&mut self, slot: Slot) -> Site {
        Site { attribute: Some(slot.attribute), ..self.site(Some(slot.owner)) }
    }

    #[inline]
    pub fn check_case(&mut self, written: &str, meant: &'static str, instance: Option<Handle>) {
        if written != meant {
            let site = self.site(instance);
            self.builder.warn_letter_case(site, written, meant);
        }
    }

    /// Gives an attribute its value. A list that `is_flat` is cut into rows if the type has them.
    #[inline(always)]
    pub fn set(&mut self, owner: Handle, attribute: &Attribute, mut value: Cell, is_flat: bool) {
        if is_flat && value.is(Tag::List) {
            value = rows_of(value, owner, attribute, self);
        }
        if !self.builder.try_set(owner, attribute, value) {
            self.builder.set_aside(owner, attribute, value, self.cursor.position());
        }
    }

    /// Keeps what is of no use on a reference, for the instance that holds that reference.
    #[inline(always)]
    pub fn keep_beside_reference(&mut self, element: &Element<'_>, slot: Slot) {
        if element.has_any(&IDLE_ON_INSTANCE) && element.is_reference() {
            self.keep_idle_markup(element, slot.owner, slot.attribute);
        }
    }

    #[cold]
    pub fn keep_idle_markup(&mut self, element: &Element<'_>, owner: Handle, within: &str) {
        for (_, attribute) in element.attributes().filter(|(kind, _)| IDLE_ON_INSTANCE.contains(kind)) {
            self.keep_stray_attribute(element, attribute, Some(owner), within);
        }
    }

    #[cold]
    pub fn warn_nil_with_content(&mut self, site: Site) {
        let message = "an element is nil but has content, which is read";
        self.builder.warn(Code::NilWithContent, site, "", message.into());
    }

    /// Keeps text in the extra of an instance, or of the model.
    #[cold]
    pub fn keep_stray_text(&mut self, owner: Option<Handle>, words: &str) {
        let site = self.site(owner);
        let message = format!("the text {} is kept under `extra`", quoted(words));
        self.builder.warn(Code::UnknownContent, site, TEXT_KEY, message);
        self.builder.keep_text(owner, TEXT_KEY, words);
    }

    /// Keeps an attribute of `element` in an extra. `within` names the element, unless that is the owner's own.
    #[cold]
    pub fn keep_stray_attribute(
        &mut self,
        element: &Element<'_>,
        attribute: &XmlAttribute<'_>,
        owner: Option<Handle>,
        within: &str,
    ) {
        self.cursor.move_to(attribute.offset);
        let site = self.site(owner);
        let key = element.key_of(element.name_of(attribute), within);

        let message = format!("the attribute {} is kept under `extra`", quoted_label(&key));
        self.builder.warn(Code::UnknownAttribute, site, &key, message);
        self.builder.keep_text(owner, &key, &attribute.value);
    }
}
