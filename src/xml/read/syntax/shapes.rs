//! Remembers the start tags that have been parsed, so that another of the same shape need not be.
//!
//! A tag's *shape* is all of it but its attributes' values. That of `<IfcWall id="i1" Name="North"/>` is three
//! pieces of markup: `<IfcWall id="`, ` Name="` and `/>`. Exporters repeat a few hundred shapes endlessly. A tag
//! that has the markup of a well-formed one, byte for byte, is well-formed if its values are.
//!
//! The shapes form a trie, with one [`Step`] for each piece of markup.

use super::{
    XmlAttribute,
    scan::{plain_value_end, stands_at, tag_head_end},
    split::{TagForm, attribute_value},
};
use std::ops::Range;

// These bound the memory, and the time that one tag can take. Any tag beyond them is parsed each time.
const MAX_STEPS: usize = 16 * 1024;
const MAX_MARKUP_LEN: usize = 256;
const MAX_ALTERNATIVES: usize = 32;

const BUCKET_BITS: u32 = 10;

/// The number of a shape among those that one parser has met. They count from zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape(u16);

impl Shape {
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Default)]
pub(super) struct Shapes {
    steps: Vec<Step>,
    /// The steps that a tag can start with, by [`bucket_of`] the tag. It is empty until a shape is known.
    first_steps: Vec<StepIndex>,
    count: u16,
}

/// The first of a list of steps that are alternatives.
type StepIndex = u16;

const NO_STEP: StepIndex = StepIndex::MAX;

struct Step {
    markup: Box<[u8]>,
    then: Then,
    /// What to try if the tag has other markup here.
    alternative: StepIndex,
}

/// What follows a piece of markup.
#[derive(Clone, Copy)]
enum Then {
    /// The value of the attribute that starts so far into the markup, and after that one of the `next` steps.
    Value { name_start: usize, quote: u8, next: StepIndex },
    /// Nothing: the tag is whole.
    End(TagForm),
}

impl Shapes {
    /// Splits the start tag at `start`, if it has a known shape and well-formed values. Returns where it ends.
    #[inline(always)]
    pub fn split<'t>(
        &self,
        piece: &'t str,
        start: usize,
        attributes: &mut Vec<XmlAttribute<'t>>,
    ) -> Option<(TagForm, usize)> {
        let bytes = piece.as_bytes();
        let mut index = *self.first_steps.get(bucket_of(bytes, start))?;
        let mut at = start;
        attributes.clear();

        loop {
            let step = self.steps.get(usize::from(index))?;
            if !stands_at(bytes, at, &step.markup) {
                index = step.alternative;
                continue;
            }

            let markup_end = at + step.markup.len();
            match step.then {
                Then::End(form) => return Some((form, markup_end)),
                Then::Value { name_start, quote, next } => {
                    let offset = at + name_start;
                    let plain_end = plain_value_end(bytes, markup_end);
                    if bytes.get(plain_end) == Some(&quote) {
                        attributes.push(XmlAttribute { value: piece[markup_end..plain_end].into(), offset });
                        at = plain_end + 1;
                    } else {
                        let (value, end) = attribute_value(piece, markup_end, quote).ok()?;
                        attributes.push(XmlAttribute { value, offset });
                        at = end;
                    }
                    index = next;
                }
            }
        }
    }

    /// Remembers the shape of the well-formed start tag at `tag`, if there is room for it.
    pub fn learn(
        &mut self,
        piece: &str,
        tag: Range<usize>,
        form: TagForm,
        attributes: &[XmlAttribute<'_>],
    ) -> Option<Shape> {
        let bytes = piece.as_bytes();
        self.first_steps.resize(1 << BUCKET_BITS, NO_STEP);

        let mut list = List::First(bucket_of(bytes, tag.start));
        let mut at = tag.start;
        for attribute in attributes {
            let value = raw_value(bytes, attribute.offset)?;
            let then =
                Then::Value { name_start: attribute.offset - at, quote: bytes[value.end], next: NO_STEP };
            list = List::After(self.find_or_add(list, &bytes[at..value.start], then)?);
            at = value.end + 1;
        }

        let unused = Some(Shape(self.count));
        let last =
            self.find_or_add(list, &bytes[at..tag.end], Then::End(TagForm { shape: unused, ..form }))?;

        let Then::End(TagForm { shape, .. }) = self.steps[usize::from(last)].then else { return None };
        self.count += u16::from(shape == unused);
        shape
    }

    /// The step of `list` that has this markup. A new one goes last, since the most common tend to be met first.
    fn find_or_add(&mut self, mut list: List, markup: &[u8], then: Then) -> Option<StepIndex> {
        let new_index = self.steps.len() as StepIndex;
        let has_room = self.steps.len() < MAX_STEPS && markup.len() <= MAX_MARKUP_LEN;

        for _ in 0..MAX_ALTERNATIVES {
            let link = self.link(list)?;
            let index = *link;
            if index == NO_STEP {
                if !has_room {
                    return None;
                }
                *link = new_index;
                self.steps.push(Step { markup: markup.into(), then, alternative: NO_STEP });
                return Some(new_index);
            }

            if *self.steps[usize::from(index)].markup == *markup {
                return Some(index);
            }
            list = List::InsteadOf(index);
        }
        None
    }

    /// What holds the index of a list's first step.
    fn link(&mut self, list: List) -> Option<&mut StepIndex> {
        match list {
            List::First(bucket) => Some(&mut self.first_steps[bucket]),
            List::InsteadOf(index) => Some(&mut self.steps[usize::from(index)].alternative),
            List::After(index) => match &mut self.steps[usize::from(index)].then {
                Then::Value { next, .. } => Some(next),
                Then::End { .. } => None,
            },
        }
    }
}

/// The steps that may come at one point of a tag.
#[derive(Clone, Copy)]
enum List {
    First(usize),
    After(StepIndex),
    InsteadOf(StepIndex),
}

/// A hash of the tag at `start` that none of its values affects.
#[inline(always)]
fn bucket_of(bytes: &[u8], start: usize) -> usize {
    let head = &bytes[start..tag_head_end(bytes, start)];
    let len = head.len();
    let sample = match head.last_chunk() {
        Some(&tail) => u64::from_le_bytes(tail) ^ u64::from(head[len / 2]) << 4,
        None => u64::from(head[len / 2]) << 8 | u64::from(head[len - 1]) << 16,
    };
    (sample.wrapping_add(len as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BUCKET_BITS)) as usize
}

/// What stands between the quotes of the well-formed attribute at `offset`.
fn raw_value(bytes: &[u8], offset: usize) -> Option<Range<usize>> {
    let start = offset + memchr::memchr2(b'"', b'\'', &bytes[offset..])? + 1;
    Some(start..start + memchr::memchr(bytes[start - 1], &bytes[start..])?)
}
