//! The arenas that hold all of a model's values.

use super::{Cell, Handle, Tag};
use crate::schema::NamedType;
use std::fmt::Write;

/// A long text starts with its length in this many hexadecimal digits.
const LENGTH_DIGITS: usize = 10;

/// Both arenas only grow, so a cell stays valid for as long as its store. The exception is a list that an edit
/// has opened: its cells are changed in place.
#[derive(Clone, Default)]
pub(crate) struct Store {
    pub cells: Vec<Cell>,
    pub text: String,
}

/// The `N` of an id that is exactly `i<N>`, with no leading zero.
#[inline]
pub(crate) fn id_number(id: &str) -> Option<u64> {
    let [b'i', digits @ ..] = id.as_bytes() else { return None };
    if !matches!(digits.len(), 1..=14) || matches!(digits, [b'0', _, ..]) {
        return None;
    }

    let mut number = 0;
    for &byte in digits {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        number = 10 * number + u64::from(digit);
    }
    Some(number)
}

impl Store {
    #[inline(always)]
    pub fn add_text(&mut self, tag: Tag, text: &str) -> Cell {
        let offset = self.text.len();
        if text.len() >= Cell::LONG {
            self.add_long_length(text.len());
        }
        self.text.push_str(text);
        Cell::span(tag, offset, text.len().min(Cell::LONG))
    }

    #[cold]
    fn add_long_length(&mut self, len: usize) {
        // Writing to a String cannot fail.
        let _ = write!(self.text, "{len:0LENGTH_DIGITS$x}");
    }

    #[inline]
    pub fn text(&self, cell: Cell) -> &str {
        let (offset, len) = cell.as_span();
        if len == Cell::LONG { self.long_text(offset) } else { &self.text[offset..offset + len] }
    }

    #[cold]
    fn long_text(&self, offset: usize) -> &str {
        let (len, rest) = self.text[offset..].split_at(LENGTH_DIGITS);
        &rest[..usize::from_str_radix(len, 16).unwrap_or_default()]
    }

    #[inline]
    pub fn add_id(&mut self, id: &str) -> Cell {
        id_number(id).map_or_else(|| self.add_text(Tag::NamedId, id), Cell::numbered_id)
    }

    #[inline]
    pub fn add_integer(&mut self, value: i64) -> Cell {
        Cell::narrow_integer(value).unwrap_or_else(|| self.add_text(Tag::WideInteger, &value.to_string()))
    }

    /// Makes a list or markup of the cells pushed since there were `start` of them.
    #[inline]
    pub fn close_span(&mut self, tag: Tag, start: usize) -> Cell {
        self.span(tag, start, self.cells.len() - start)
    }

    /// Makes a list or markup of cells that are in the store already.
    #[inline]
    pub fn span(&mut self, tag: Tag, start: usize, len: usize) -> Cell {
        if len < Cell::LONG {
            return Cell::span(tag, start, len);
        }
        self.cells.extend([Cell::span(Tag::List, start, 0), Cell::count(len)]);
        Cell::span(tag, self.cells.len() - 2, Cell::LONG)
    }

    #[inline]
    pub fn add_list(&mut self, items: impl IntoIterator<Item = Cell>) -> Cell {
        let start = self.cells.len();
        self.cells.extend(items);
        self.close_span(Tag::List, start)
    }

    /// Where the cells of a span lie.
    #[inline]
    pub fn range(&self, cell: Cell) -> std::ops::Range<usize> {
        let (mut start, mut len) = cell.as_span();
        if len == Cell::LONG {
            (start, len) = (self.cells[start].as_span().0, self.cells[start + 1].payload() as usize);
        }
        start..start + len
    }

    /// The cells of a list, grid, typed value or markup.
    #[inline]
    pub fn parts(&self, cell: Cell) -> &[Cell] {
        &self.cells[self.range(cell)]
    }

    #[inline]
    fn add_pair(&mut self, tag: Tag, first: Cell, second: Cell) -> Cell {
        self.cells.extend([first, second]);
        Cell::span(tag, self.cells.len() - 2, 2)
    }

    /// Cuts a flat list into rows of `width` items, of which the last may be short.
    pub fn add_grid(&mut self, flat: Cell, width: usize) -> Cell {
        self.add_pair(Tag::Grid, flat, Cell::count(width.max(1)))
    }

    /// Cuts a flat list into rows whose lengths add up to its own.
    pub fn add_rows(&mut self, flat: Cell, lengths: &[usize]) -> Cell {
        let mut start = self.range(flat).start;
        let mut rows = Vec::with_capacity(lengths.len());
        for &len in lengths {
            rows.push(self.span(Tag::List, start, len));
            start += len;
        }
        self.add_list(rows)
    }

    /// A grid as a list of lists.
    pub fn rows_of(&mut self, grid: Cell) -> Cell {
        let (flat, width) = (self.parts(grid)[0], self.parts(grid)[1].payload() as usize);
        let lengths: Vec<_> = self.parts(flat).chunks(width).map(<[Cell]>::len).collect();
        self.add_rows(flat, &lengths)
    }

    #[inline]
    pub fn add_typed(&mut self, ty: &NamedType, value: Cell) -> Cell {
        self.add_pair(Tag::Typed, Cell::count(ty.index().into()), value)
    }

    /// A value labelled with a type that the release lacks.
    pub fn add_unknown_typed(&mut self, name: &str, value: Cell) -> Cell {
        let name = self.add_text(Tag::Text, name);
        self.add_pair(Tag::Typed, name, value)
    }

    /// Copies a value out of another store.
    pub fn import(&mut self, other: &Store, cell: Cell) -> Cell {
        match cell.tag() {
            tag @ (Tag::NamedId | Tag::Text | Tag::Raw | Tag::Binary | Tag::WideInteger) => {
                self.add_text(tag, other.text(cell))
            }
            tag @ (Tag::List | Tag::Grid | Tag::Typed | Tag::Markup) => {
                let start = self.import_all(other, other.parts(cell));
                self.span(tag, start, other.parts(cell).len())
            }
            _ => cell,
        }
    }

    /// Copies values out of another store into adjacent cells, and returns where those start.
    pub fn import_all(&mut self, other: &Store, cells: &[Cell]) -> usize {
        let start = self.cells.len();
        self.cells.extend_from_slice(cells);
        for (index, &cell) in cells.iter().enumerate() {
            self.cells[start + index] = self.import(other, cell);
        }
        start
    }

    /// Visits a value and everything inside it, without following references.
    #[inline]
    pub fn visit(&self, cell: Cell, visitor: &mut impl FnMut(Cell)) {
        match cell.tag() {
            Tag::List | Tag::Grid | Tag::Typed | Tag::Markup => self.visit_parts(cell, visitor),
            _ => visitor(cell),
        }
    }

    /// Visits each instance that a value refers to.
    #[inline]
    pub fn visit_targets(&self, value: Cell, mut visitor: impl FnMut(Handle)) {
        self.visit(value, &mut |cell| {
            if let Some(target) = cell.as_handle() {
                visitor(target);
            }
        });
    }

    fn visit_parts(&self, cell: Cell, visitor: &mut impl FnMut(Cell)) {
        for &part in self.parts(cell) {
            self.visit(part, visitor);
        }
    }

    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + self.text.len()
    }
}
