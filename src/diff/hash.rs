//! A fixed 64-bit hash, so that the same inputs give the same report on any machine.

use crate::Instance;

/// Adds a word to a hash. The order of the words matters.
#[inline]
pub(super) fn mix(hash: u64, word: u64) -> u64 {
    // Each step can be undone, so a change to either argument alone always changes the result.
    let mut mixed =
        (hash.rotate_left(23).wrapping_add(0x9E37_79B9_7F4A_7C15) ^ word).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    mixed ^= mixed >> 31;
    mixed = mixed.wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ (mixed >> 29)
}

pub(super) fn of_words(words: impl IntoIterator<Item = u64>) -> u64 {
    words.into_iter().fold(0, mix)
}

#[inline]
pub(super) fn of_text(text: &str) -> u64 {
    let (words, rest) = text.as_bytes().as_chunks::<8>();
    let mut hash = text.len() as u64;
    for word in words {
        hash = mix(hash, u64::from_le_bytes(*word));
    }
    mix(hash, rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)))
}

/// Both models have one release. STEP gives the name of an unknown entity in upper case.
#[inline]
pub(super) fn of_entity(instance: Instance<'_>) -> u64 {
    match instance.entity() {
        Some(entity) => mix(0, entity.index().into()),
        None => of_text(&instance.type_name().to_ascii_uppercase()),
    }
}

/// The hash of words that have no order.
#[derive(Default, Clone, Copy)]
pub(super) struct Bag(u64);

impl Bag {
    #[inline]
    pub fn add(&mut self, word: u64) {
        self.0 = self.0.wrapping_add(mix(1, word));
    }

    /// It is zero for an empty bag.
    pub fn finish(self) -> u64 {
        self.0
    }
}
