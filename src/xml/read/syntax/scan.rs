//! The innermost loops over a tag's bytes. They take eight bytes at a time, as one number.

use crate::model::lexical::is_space;

/// 1 in each byte.
const ONES: u64 = u64::MAX / 255;
const HIGH_BITS: u64 = ONES << 7;

/// The place of the first byte whose high bit is set, or 8.
#[inline(always)]
fn first_marked(marks: u64) -> usize {
    (marks & HIGH_BITS).trailing_zeros() as usize / 8
}

/// Where the run of ASCII letters, digits, `_`, `-` and `.` from `at` on ends.
#[inline(always)]
pub(super) fn plain_name_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        // Names are nearly all letters.
        if let Some(word) = bytes[at..].first_chunk::<8>() {
            let word = u64::from_le_bytes(*word);
            let lower = (word | (ONES * 0x20)) & !HIGH_BITS;
            let from_a = lower + ONES * u64::from(0x80 - b'a');
            let past_z = lower + ONES * u64::from(0x7F - b'z');
            let len = first_marked(!from_a | past_z | word);
            at += len;
            if len == 8 {
                continue;
            }
        }
        match bytes.get(at) {
            Some(&byte) if IS_PLAIN_NAME_BYTE[usize::from(byte)] => at += 1,
            _ => return at,
        }
    }
}

static IS_PLAIN_NAME_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

#[inline]
pub(super) fn skip_space(bytes: &[u8], start: usize) -> usize {
    start + bytes[start..].iter().take_while(|&&byte| is_space(byte)).count()
}

/// The length of the run at the start of `bytes` that has no `quote`, `&`, `<` or control character.
#[inline(always)]
pub(super) fn plain_value_len(bytes: &[u8], quote: u8) -> usize {
    const SHORT_WORDS: usize = 16;
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);

    let mut len = 0;
    for word in bytes.as_chunks::<8>().0.iter().take(SHORT_WORDS) {
        let word = u64::from_le_bytes(*word);
        let marks = equal(word, quote) | equal(word, b'&') | equal(word, b'<') | below(word, b' ');
        if marks & HIGH_BITS != 0 {
            return len + first_marked(marks);
        }
        len += 8;
    }
    len + long_plain_value_len(&bytes[len..], quote)
}

/// The same, for a list of numbers that may run to megabytes.
#[inline(never)]
fn long_plain_value_len(bytes: &[u8], quote: u8) -> usize {
    const BLOCK: usize = 64;
    let is_stop = |byte: u8| (byte == quote) | (byte == b'&') | (byte == b'<') | (byte < b' ');

    // Without an early exit inside a block, the compiler checks many bytes at once.
    let is_plain =
        |block: &&[u8; BLOCK]| block.iter().fold(0, |any, &byte| any | u8::from(is_stop(byte))) == 0;
    let len = BLOCK * bytes.as_chunks::<BLOCK>().0.iter().take_while(is_plain).count();
    len + bytes[len..].iter().take_while(|&&byte| !is_stop(byte)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_ends_a_run_or_not_at_every_place() {
        for place in (0..20).chain([127, 128, 129, 191, 192, 299]) {
            for byte in 0..=255u8 {
                let mut bytes = [b'a'; 300];
                bytes[place] = byte;

                let continues_name = byte.is_ascii_alphanumeric() || b"_-.".contains(&byte);
                assert_eq!(plain_name_end(&bytes, 0), if continues_name { 300 } else { place });

                let continues_value = byte >= b' ' && !b"'&<".contains(&byte);
                assert_eq!(plain_value_len(&bytes, b'\''), if continues_value { 300 } else { place });
            }
        }
    }
}
