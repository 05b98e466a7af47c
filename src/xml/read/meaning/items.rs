//! The values of an aggregate's elements, their order and their rows.

use super::context::{Context, Slot};
use crate::{
    Code,
    model::{Cell, Handle, Tag, build::NamedEntity},
    schema::{Attribute, Type},
};

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub value: Cell,
    pub pos: Pos,
    /// For a reference, the entity that its element names.
    pub named: NamedEntity,
}

impl Item {
    #[inline(always)]
    pub fn new(value: Cell, pos: Pos) -> Self {
        Self { value, pos, named: NamedEntity::NONE }
    }
}

/// An item's `pos`, in an order that sorts by row and then by column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pos {
    /// Counts from one; zero where `pos` has a single number.
    row: u32,
    column: u32,
}

impl Pos {
    pub const NONE: Self = Self { row: u32::MAX, column: u32::MAX };

    #[inline(always)]
    pub fn parse(text: &str) -> Option<Self> {
        match text.as_bytes() {
            [digit @ b'0'..=b'9'] => Some(Self { row: 0, column: u32::from(digit - b'0') }),
            _ => Self::parse_any(text),
        }
    }

    fn parse_any(text: &str) -> Option<Self> {
        if let Ok(column) = text.parse() {
            return Some(Self { row: 0, column });
        }

        let mut numbers = text.split_ascii_whitespace().map(|word| word.parse::<u32>().ok());
        let (row, column) = (numbers.next()??, numbers.next()??);
        numbers.next().is_none().then_some(Self { row: row.saturating_add(1), column })
    }

    fn follows(self, before: Self) -> bool {
        self.row > before.row || before.column.checked_add(1) == Some(self.column)
    }
}

/// The items so far of all open elements, the innermost's last. An element remembers where its own start.
pub(super) type Items = Vec<Item>;

/// Makes a list of the items from `first` on, in the order of their `pos`. Returns whether it is still flat: `pos`,
/// or a `row_len` other than zero, may have cut it into rows.
#[inline]
pub(super) fn take_list(
    first: usize,
    row_len: usize,
    slot: Slot,
    ty: Type,
    cx: &mut Context<'_, '_>,
) -> (Cell, bool) {
    let items = &mut cx.items[first..];
    let numbered = items.iter().filter(|item| item.pos != Pos::NONE).count();
    let are_numbered = numbered == items.len();
    let mut is_regular = !are_numbered || put_in_order(items);

    let store = &mut cx.builder.store;
    let flat = store.add_list(items.iter().map(|item| item.value));

    let has_row_numbers = are_numbered && items.first().is_some_and(|item| item.pos.row > 0);
    let has_rows = (has_row_numbers || row_len > 0)
        && ty.as_aggregate().is_some_and(|outer| outer.item.as_aggregate().is_some())
        && !items.iter().any(|item| item.value.is(Tag::List));
    let list = if !has_rows {
        flat
    } else if has_row_numbers {
        let lengths: Vec<_> = items.chunk_by(|a, b| a.pos.row == b.pos.row).map(<[_]>::len).collect();
        store.add_rows(flat, &lengths)
    } else {
        is_regular &= items.len().is_multiple_of(row_len);
        store.add_grid(flat, row_len)
    };

    cx.items.truncate(first);
    if !is_regular {
        warn_of_shape(
            "pos",
            "`pos` or `arraySize` leaves gaps or repeats; the items are kept in order",
            slot,
            cx,
        );
    }
    if numbered > 0 && !are_numbered {
        warn_of_shape("some", "only some items have a `pos`; all are kept in the file's order", slot, cx);
    }
    (list, list == flat)
}

#[cold]
pub(super) fn warn_of_shape(topic: &str, message: &str, slot: Slot, cx: &mut Context<'_, '_>) {
    let site = cx.site_in(slot);
    cx.builder.warn(Code::ListShape, site, topic, message.into());
}

/// Sorts items by their `pos`. Returns whether the positions have neither gaps nor repeats.
fn put_in_order(items: &mut [Item]) -> bool {
    if !items.is_sorted_by_key(|item| item.pos) {
        let mut sorted = items.to_vec();
        sorted.sort_by_key(|item| item.pos);

        // Where positions repeat they were copied along with the items, and say nothing.
        if sorted.is_sorted_by(|a, b| a.pos < b.pos) {
            items.copy_from_slice(&sorted);
        }
    }
    items.windows(2).all(|pair| pair[1].pos.follows(pair[0].pos))
}

/// Cuts a flat list into rows, if the attribute is a list of lists.
#[inline]
pub(super) fn rows_of(flat: Cell, owner: Handle, attribute: &Attribute, cx: &mut Context<'_, '_>) -> Cell {
    let Some(row) = attribute.base().as_aggregate().and_then(|outer| outer.item.as_aggregate()) else {
        return flat;
    };
    let len = cx.builder.store.parts(flat).len();
    if len == 0 {
        return flat;
    }

    if row.max == Some(row.min) {
        if !len.is_multiple_of(row.min) {
            let message = format!("{len} items do not fill rows of {}", row.min);
            warn_of_shape("width", &message, Slot { owner, attribute: attribute.name() }, cx);
        }
        cx.builder.store.add_grid(flat, row.min)
    } else if cx.builder.is_free(owner, attribute) {
        cx.builder.shape_later(owner, attribute);
        flat
    } else {
        cx.builder.store.add_grid(flat, len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_is_one_number_or_two() {
        assert_eq!(Pos::parse("7"), Some(Pos { row: 0, column: 7 }));
        assert_eq!(Pos::parse("1  0"), Some(Pos { row: 2, column: 0 }));
        assert_eq!(["", "-1", "x", "1 x", "1 2 3"].map(Pos::parse), [None; 5]);
    }
}
