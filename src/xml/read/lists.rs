//! Text and items to values: simple values, lists, their order and their rows.

use super::{events::Reader, state::Pos};
use crate::{
    Code,
    model::{Cell, Handle, Tag, lexical},
    schema::{Attribute, Type},
};

impl Reader<'_> {
    /// Reads the text of an attribute or element as a value of `ty`, whose base is `base`.
    #[inline]
    pub fn read_text(&mut self, text: &str, ty: Type, base: Type, owner: Handle, name: &'static str) -> Cell {
        if let Type::Aggregate(_) = base {
            return self.read_words(text, base.leaf(), owner, name);
        }
        let (value, code) = lexical::scalar(&mut self.builder.store, text, base);
        if let Some(code) = code {
            let site = self.site(Some(owner), Some(name));
            self.builder.warn_reading(code, site, text, ty, 1);
        }
        value
    }

    /// Reads items that spaces separate straight into the store.
    pub fn read_words(&mut self, text: &str, item: Type, owner: Handle, name: &'static str) -> Cell {
        let (store, base) = (&mut self.builder.store, item.base());
        let start = store.cells.len();
        let mut oddities: Vec<(Code, &str, usize)> = Vec::new();
        let mut rest = text;
        loop {
            let plain_len = match base {
                Type::Real | Type::Number => plain_reals(rest.as_bytes(), &mut store.cells),
                Type::Integer => plain_integers(rest.as_bytes(), &mut store.cells),
                _ => 0,
            };
            rest = rest[plain_len..].trim_ascii_start();
            let Some(word) = rest.split_ascii_whitespace().next() else { break };
            rest = &rest[word.len()..];
            let is_number = matches!(base, Type::Real | Type::Number | Type::Integer);
            let (value, code) =
                match word.strip_suffix(',').filter(|number| is_number && lexical::real(number).is_some()) {
                    Some(number) => {
                        // A comma before a space separates items.
                        let (value, code) = lexical::scalar(store, number, base);
                        (value, code.or(Some(Code::Spelling)))
                    }
                    None => lexical::scalar(store, word, base),
                };
            store.cells.push(value);
            match code.map(|code| (code, oddities.iter_mut().find(|seen| seen.0 == code))) {
                Some((_, Some(seen))) => seen.2 += 1,
                Some((code, None)) => oddities.push((code, word, 1)),
                None => {}
            }
        }
        let list = store.close_span(Tag::List, start);
        for (code, word, count) in oddities {
            let site = self.site(Some(owner), Some(name));
            self.builder.warn_reading(code, site, word, item, count);
        }
        list
    }

    /// Makes a list of the items from `first` on, in the order of their `pos`. Returns whether `pos` or
    /// `row_len`, which is zero if unknown, also cut it into rows.
    #[inline]
    pub fn take_list(
        &mut self,
        first: usize,
        owner: Handle,
        name: &'static str,
        ty: Type,
        row_len: u32,
    ) -> (Cell, bool) {
        let items = &mut self.state.items[first..];
        let follows = |before: Pos, after: Pos| {
            after.row > before.row || before.place.checked_add(1) == Some(after.place)
        };
        let mut is_regular = true;
        if items.iter().all(|item| item.pos != Pos::NONE) {
            if !items.is_sorted_by_key(|item| item.pos) {
                let mut sorted = items.to_vec();
                sorted.sort_by_key(|item| item.pos);
                // Where positions repeat they were copied along with the items, and say nothing.
                if sorted.is_sorted_by(|a, b| a.pos < b.pos) {
                    items.copy_from_slice(&sorted);
                }
            }
            is_regular = items.windows(2).all(|pair| follows(pair[0].pos, pair[1].pos));
        }
        let store = &mut self.builder.store;
        let flat = store.add_list(items.iter().map(|item| item.value));
        let has_row_numbers = items.first().is_some_and(|item| item.pos.row > 0)
            && items.iter().all(|item| item.pos != Pos::NONE);
        let may_have_rows = (has_row_numbers || row_len > 0)
            && ty.as_aggregate().is_some_and(|outer| outer.item.as_aggregate().is_some());
        let list = if !may_have_rows || items.iter().any(|item| item.value.is(Tag::List)) {
            flat
        } else if has_row_numbers {
            let lengths: Vec<_> = items.chunk_by(|a, b| a.pos.row == b.pos.row).map(<[_]>::len).collect();
            store.add_rows(flat, &lengths)
        } else {
            is_regular &= items.len().is_multiple_of(row_len as usize);
            store.add_grid(flat, row_len as usize)
        };
        self.state.items.truncate(first);
        if !is_regular {
            let site = self.site(Some(owner), Some(name));
            self.builder.warn(
                Code::ListShape,
                site,
                "pos",
                "`pos` or `arraySize` leaves gaps or repeats; the items are kept in order".into(),
            );
        }
        (list, list != flat)
    }

    /// Cuts a flat list into rows, if the attribute is a list of lists.
    #[inline]
    pub fn cut_into_rows(&mut self, owner: Handle, attribute: &Attribute, flat: Cell) -> Cell {
        let Some(row) = attribute.ty().as_aggregate().and_then(|outer| outer.item.as_aggregate()) else {
            return flat;
        };
        let len = self.builder.store.parts(flat).len();
        if len == 0 {
            flat
        } else if row.max == Some(row.min) {
            if !len.is_multiple_of(row.min) {
                let site = self.site(Some(owner), Some(attribute.name()));
                self.builder.warn(
                    Code::ListShape,
                    site,
                    "width",
                    format!("{len} items do not fill rows of {}", row.min),
                );
            }
            self.builder.store.add_grid(flat, row.min)
        } else if self.builder.is_free(owner, attribute) {
            self.builder.shape_later(owner, attribute);
            flat
        } else {
            self.builder.store.add_grid(flat, len)
        }
    }
}

/// Pushes the leading reals that need no warning, and returns how many bytes they took.
fn plain_reals(bytes: &[u8], cells: &mut Vec<Cell>) -> usize {
    let mut at = 0;
    while let Some(rest) = bytes.get(at..)
        && let Ok((value, len)) = fast_float2::parse_partial::<f64, _>(rest)
        && value.is_finite()
        && rest.get(len).is_none_or(|&next| next == b' ')
    {
        cells.push(Cell::real(value));
        at += len + 1;
    }
    at.min(bytes.len())
}

/// Pushes the leading small unsigned integers, and returns how many bytes they took.
fn plain_integers(bytes: &[u8], cells: &mut Vec<Cell>) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let mut at = 0;
    while let Some(word) = bytes[at..].first_chunk::<8>() {
        let digits = u64::from_le_bytes(*word) ^ (ONES * u64::from(b'0'));
        let non_digits = (digits.wrapping_add(ONES * 0x76) | digits) & (ONES << 7);
        let len = non_digits.trailing_zeros() as usize / 8;
        if len == 0 || word.get(len) != Some(&b' ') {
            break;
        }
        // Adds up neighbouring digits, then pairs, then fours.
        let digits = digits << (64 - 8 * len);
        let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
        let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
        cells.push(Cell::count(((fours & 0xFFFF) * 10_000 + (fours >> 32)) as usize));
        at += len + 1;
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_of_every_short_length_are_read_in_bulk() {
        let (text, mut cells) = ("7 98 007 9999 54321 999999 9876543 12345678 1", Vec::new());
        let used = plain_integers(text.as_bytes(), &mut cells);
        let values: Vec<_> = cells.iter().map(|cell| cell.as_integer()).collect();
        assert_eq!(
            (&values[..], &text[used..]),
            (&[7, 98, 7, 9999, 54321, 999_999, 9_876_543][..], "12345678 1")
        );
    }
}
