//! The value that a finished element has, and where it goes.

use super::{Role, ValueFrame};
use crate::{
    model::{Cell, Tag, lexical},
    schema::Type,
    xml::read::meaning::{
        context::Context,
        element::EntityName,
        instance,
        items::{Item, Pos, take_list, warn_of_shape},
        words::{read_text, read_words},
    },
};

impl ValueFrame {
    /// Gives the value to its attribute, or adds it to the items of the element around it.
    #[inline(always)]
    pub fn close(&self, text: &str, cx: &mut Context<'_, '_>) {
        let count = cx.items.len() - self.first_item;
        let is_blank = count == 0 && text.is_empty();
        if self.is_nil && !is_blank {
            let site = cx.site_in(self.slot);
            cx.warn_nil_with_content(site);
        }

        let (value, is_flat) = match (self.role, self.base) {
            (Role::Collected, _) => return,
            (Role::Inverse(_), _) if is_blank => return,
            _ if is_blank && self.is_nil => (Cell::NIL, true),
            _ if count == 0 => (self.read_text(text, cx), true),
            (Role::Row, _) | (_, Type::Aggregate(_)) => {
                let row_len = if self.has_rows { 0 } else { self.size as usize };
                let (list, is_flat) = take_list(self.first_item, row_len, self.slot, self.base, cx);
                (list, is_flat && !self.has_rows)
            }
            _ if count == 1 => (cx.items.pop().map_or(Cell::NIL, |item| item.value), true),
            _ => return self.put_each_item(cx),
        };
        if let Some(stated) = self.stated_len {
            self.check_len(value, stated as usize, cx);
        }
        self.put(value, is_flat, cx);
    }

    /// `arraySize` counts either the rows alone, or all items.
    #[cold]
    fn check_len(&self, list: Cell, stated: usize, cx: &mut Context<'_, '_>) {
        let store = &cx.builder.store;
        let parts = if list.is(Tag::List) || list.is(Tag::Grid) { store.parts(list) } else { &[] };
        let parts = if list.is(Tag::Grid) { store.parts(parts[0]) } else { parts };
        let len_of = |&part: &Cell| if part.is(Tag::List) { store.parts(part).len() } else { 1 };
        let len: usize = parts.iter().map(len_of).sum();

        // Rows that are not full have had their warning.
        let is_reported = self.size > 0 && !len.is_multiple_of(self.size as usize);
        if stated != len && stated != parts.len() && !is_reported {
            let message = format!("`arraySize` states {stated} items, but there are {len}; all are kept");
            warn_of_shape("arraySize", &message, self.slot, cx);
        }
    }

    #[inline(always)]
    fn read_text(&self, text: &str, cx: &mut Context<'_, '_>) -> Cell {
        let size = self.size as usize;
        match (self.role, self.base) {
            (Role::Unknown(_), _) => cx.builder.store.add_text(Tag::Text, text),
            (Role::Row, base) => read_words(text, base.leaf(), self.slot, cx),
            (_, Type::Entity(entity)) if text.is_empty() && self.is_direct(cx) => {
                Cell::reference(instance::begin(EntityName::Known(entity), Cell::ABSENT, cx))
            }
            (_, Type::Binary(_))
                if let Some(bits) = lexical::hex_binary(&mut cx.builder.store, text, size) =>
            {
                bits
            }
            (_, Type::Aggregate(outer))
                if size > 0 && outer.item.as_aggregate().is_some() && !text.is_empty() =>
            {
                let flat = read_words(text, self.base.leaf(), self.slot, cx);
                cx.builder.store.add_grid(flat, size)
            }
            _ => read_text(text, self.ty, self.base, self.slot, cx),
        }
    }

    /// For several children where one belongs.
    fn put_each_item(&self, cx: &mut Context<'_, '_>) {
        for item in cx.items.split_off(self.first_item) {
            self.put(item.value, true, cx);
        }
    }

    #[inline(always)]
    fn put(&self, value: Cell, is_flat: bool, cx: &mut Context<'_, '_>) {
        if self.id != Cell::ABSENT {
            cx.builder.alias(self.id, value);
        }

        let value = match self.role {
            Role::Attribute(attribute) => return cx.set(self.slot.owner, attribute, value, is_flat),
            Role::Inverse(_) if value == Cell::NIL => return,
            Role::Inverse(inverse) => return cx.builder.link(self.slot.owner, inverse, value),
            // An element that only repeats its parent's type adds no level to the list.
            Role::Item if value.is(Tag::List) && self.is_aggregate() => {
                let parts = cx.builder.store.parts(value);
                return cx.items.extend(parts.iter().map(|&value| Item::new(value, Pos::NONE)));
            }
            Role::Typed(named) => cx.builder.store.add_typed(named, value),
            Role::Unknown(label) => {
                let site = cx.site_in(self.slot);
                let name = cx.builder.store.text(label).to_owned();
                cx.builder.unknown_typed(site, &name, value)
            }
            Role::Item | Role::Row | Role::Collected => value,
        };
        cx.items.push(Item::new(value, self.pos));
    }
}
