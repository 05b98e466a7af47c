//! One value in eight bytes.

use super::Handle;
use crate::schema::NamedType;

/// A real as its own bits, or anything else as a tag and a payload inside a negative NaN.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cell(u64);

/// What a cell holds. The order groups the tags by what their payload points into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tag {
    Constant,
    Integer,
    Enumerator,
    /// The id `i<N>`, as an instance's own id or as a reference that is not resolved.
    NumberedId,
    Ref,

    /// Any other id.
    NamedId,
    Text,
    Raw,
    Binary,
    /// An integer too wide for the payload, as decimal text.
    WideInteger,

    List,
    /// Two cells: a flat list, and the length of its rows.
    Grid,
    /// Two cells: a type's index or unknown name, and the value.
    Typed,
    /// A list in which keys and values alternate.
    Markup,

    Real,
}

const BOXED: u64 = 0xFFF8 << 48;
const PAYLOAD_BITS: u32 = 47;
const PAYLOAD: u64 = (1 << PAYLOAD_BITS) - 1;
const OFFSET_BITS: u32 = 35;

/// How far each arena has grown, for moving cells from one store to the end of another.
pub(crate) struct Shift([u64; 16]);

impl Shift {
    pub fn new(instances: usize, text: usize, cells: usize) -> Self {
        let mut by_tag = [0; 16];
        by_tag[Tag::Ref as usize] = instances as u64;
        by_tag[Tag::NamedId as usize..=Tag::WideInteger as usize].fill(text as u64);
        by_tag[Tag::List as usize..=Tag::Markup as usize].fill(cells as u64);
        Self(by_tag)
    }
}

impl Cell {
    pub const ABSENT: Self = Self::boxed(Tag::Constant, 0);
    pub const NIL: Self = Self::boxed(Tag::Constant, 1);
    pub const FALSE: Self = Self::boxed(Tag::Constant, 2);
    pub const TRUE: Self = Self::boxed(Tag::Constant, 3);
    pub const UNKNOWN: Self = Self::boxed(Tag::Constant, 4);

    /// A span of this length or more keeps its length in the arena.
    pub const LONG: usize = (1 << (PAYLOAD_BITS - OFFSET_BITS)) - 1;

    #[inline]
    const fn boxed(tag: Tag, payload: u64) -> Self {
        Self(BOXED | (tag as u64) << PAYLOAD_BITS | payload)
    }

    #[inline]
    pub fn real(value: f64) -> Self {
        Self(if value.is_nan() { 0x7FF8 << 48 } else { value.to_bits() })
    }

    #[inline]
    pub fn boolean(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    #[inline]
    pub fn narrow_integer(value: i64) -> Option<Self> {
        let cell = Self::boxed(Tag::Integer, value as u64 & PAYLOAD);
        (cell.as_integer() == value).then_some(cell)
    }

    /// A length or an index, which always fits.
    #[inline]
    pub fn count(value: usize) -> Self {
        Self::boxed(Tag::Integer, value as u64)
    }

    pub fn enumerator(ty: &NamedType, place: usize) -> Self {
        Self::boxed(Tag::Enumerator, u64::from(ty.index()) << 16 | place as u64)
    }

    /// The enumerator of `ty` that `word` spells in any letter case.
    #[inline]
    pub fn enumerator_named(ty: &NamedType, word: &str) -> Option<Self> {
        let place = ty.enumerators().iter().position(|known| known.eq_ignore_ascii_case(word))?;
        Some(Self::enumerator(ty, place))
    }

    /// `number` has at most 14 digits.
    #[inline]
    pub fn numbered_id(number: u64) -> Self {
        Self::boxed(Tag::NumberedId, number)
    }

    #[inline]
    pub fn reference(target: Handle) -> Self {
        Self::boxed(Tag::Ref, target.0.into())
    }

    #[inline]
    pub fn span(tag: Tag, offset: usize, len: usize) -> Self {
        Self::boxed(tag, (len as u64) << OFFSET_BITS | offset as u64)
    }

    #[inline]
    pub fn is(self, tag: Tag) -> bool {
        self.0 >> PAYLOAD_BITS == Self::boxed(tag, 0).0 >> PAYLOAD_BITS
    }

    #[inline]
    pub fn is_number(self) -> bool {
        self.0 < BOXED || self.is(Tag::Integer)
    }

    #[inline]
    pub fn is_id(self) -> bool {
        self.is(Tag::NumberedId) || self.is(Tag::NamedId)
    }

    #[inline]
    pub fn tag(self) -> Tag {
        if self.0 < BOXED {
            return Tag::Real;
        }
        match self.0 >> PAYLOAD_BITS & 15 {
            0 => Tag::Constant,
            1 => Tag::Integer,
            2 => Tag::Enumerator,
            3 => Tag::NumberedId,
            4 => Tag::Ref,
            5 => Tag::NamedId,
            6 => Tag::Text,
            7 => Tag::Raw,
            8 => Tag::Binary,
            9 => Tag::WideInteger,
            10 => Tag::List,
            11 => Tag::Grid,
            12 => Tag::Typed,
            _ => Tag::Markup,
        }
    }

    #[inline]
    pub fn payload(self) -> u64 {
        self.0 & PAYLOAD
    }

    #[inline]
    pub fn as_real(self) -> f64 {
        f64::from_bits(self.0)
    }

    #[inline]
    pub fn as_integer(self) -> i64 {
        (self.0 << (64 - PAYLOAD_BITS)) as i64 >> (64 - PAYLOAD_BITS)
    }

    #[inline]
    pub fn as_handle(self) -> Option<Handle> {
        self.is(Tag::Ref).then_some(Handle::from_index(self.0 as u32 as usize))
    }

    /// The offset and the length.
    #[inline]
    pub fn as_span(self) -> (usize, usize) {
        ((self.0 & ((1 << OFFSET_BITS) - 1)) as usize, (self.payload() >> OFFSET_BITS) as usize)
    }

    #[inline]
    pub fn shifted(self, shift: &Shift) -> Self {
        let by = shift.0[(self.0 >> PAYLOAD_BITS & 15) as usize];
        Self(self.0 + if self.0 < BOXED { 0 } else { by })
    }
}
