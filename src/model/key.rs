//! Ways to name an instance without borrowing its model.

use super::{Instance, provenance::Origin};
use std::{cmp::Ordering, fmt, hash};

/// An instance's place in its [`Model`](crate::Model). It leads to that instance until the instance is removed,
/// also in later clones. Any other model refuses it.
///
/// Handles compare by their place alone, in the model's order, so compare only those of one model.
#[derive(Clone, Copy)]
pub struct Handle(pub(crate) u32, pub(crate) Origin);

impl Handle {
    /// A handle that any model accepts. Users get theirs from [`Instance::handle`](crate::Instance::handle).
    #[inline]
    pub(crate) const fn from_index(index: usize) -> Self {
        Self(index as u32, Origin::ANY)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl PartialEq for Handle {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Handle {}

impl PartialOrd for Handle {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Handle {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl hash::Hash for Handle {
    #[inline]
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Handle").field(&self.0).finish()
    }
}

/// What names an instance: a [`Handle`] or a typed [`Ref`](crate::typed::Ref). It cannot be implemented
/// elsewhere.
pub trait Key: Copy + Sealed {}

impl<T: Copy + Sealed> Key for T {}

pub trait Sealed {
    fn address(self) -> Address;
}

/// A handle, the `N` of an id `i<N>`, or both. The handle leads to the instance where there is one.
#[derive(Clone, Copy)]
pub struct Address {
    number: u64,
    /// The `N` that the instance had before any [`set_id`](crate::Model::set_id), which therefore never changes.
    first_number: u64,
    handle: Handle,
}

impl Address {
    const NO_NUMBER: u64 = u64::MAX;
    const NO_INDEX: u32 = u32::MAX;

    pub(crate) fn of(instance: Instance<'_>) -> Self {
        let (number, handle) = (instance.id().number(), instance.handle());
        let first_number = instance.model().first_id_numbers.get(&handle).copied().unwrap_or(number);
        Self {
            number: number.unwrap_or(Self::NO_NUMBER),
            first_number: first_number.unwrap_or(Self::NO_NUMBER),
            handle,
        }
    }

    /// Whichever instance has the id `i<number>`, in a model of this origin.
    pub(crate) fn numbered(number: u64, origin: Origin) -> Self {
        Self { number, first_number: number, handle: Handle(Self::NO_INDEX, origin) }
    }

    #[inline]
    pub(crate) fn handle(self) -> Option<Handle> {
        (self.handle.0 != Self::NO_INDEX).then_some(self.handle)
    }

    pub(crate) fn number(self) -> Option<u64> {
        (self.number != Self::NO_NUMBER).then_some(self.number)
    }

    /// This address with the first id that its instance had.
    pub(crate) fn with_first_id(self) -> Self {
        Self { number: self.first_number, ..self }
    }

    pub(crate) fn origin(self) -> Origin {
        self.handle.1
    }

    /// The address as plain numbers, in which form it passes through serde to and from a model.
    pub(crate) fn to_words(self) -> [i64; 3] {
        let handle = u64::from(self.handle.0) << 32 | u64::from(self.origin().0);
        [self.number, self.first_number, handle].map(u64::cast_signed)
    }

    pub(crate) fn from_words(words: [i64; 3]) -> Self {
        let [number, first_number, handle] = words.map(i64::cast_unsigned);
        Self { number, first_number, handle: Handle((handle >> 32) as u32, Origin(handle as u32)) }
    }
}

impl Sealed for Address {
    #[inline]
    fn address(self) -> Address {
        self
    }
}

impl Sealed for Handle {
    #[inline]
    fn address(self) -> Address {
        Address { number: Address::NO_NUMBER, first_number: Address::NO_NUMBER, handle: self }
    }
}
