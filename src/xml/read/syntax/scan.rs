//! The innermost loops over bytes, for stretches too short for a call of `memchr` to pay.

const BLOCK: usize = 16;

/// Where the first byte from `at` on lies that `is_stop`, or else the end.
///
/// The compiler tests a whole block with a few vector instructions, provided that `is_stop` has no branch. Small
/// changes here can undo that, so count the instructions after any.
#[inline(always)]
fn find(bytes: &[u8], mut at: usize, is_stop: impl Fn(u8) -> bool) -> usize {
    while let Some(block) = bytes.get(at..at + BLOCK) {
        let mut marks = [0; BLOCK];
        for index in 0..BLOCK {
            marks[index] = if is_stop(block[index]) { u8::MAX } else { 0 };
        }

        let marks = u128::from_le_bytes(marks);
        if marks != 0 {
            return at + marks.trailing_zeros() as usize / 8;
        }
        at += BLOCK;
    }
    at + bytes[at..].iter().take_while(|&&byte| !is_stop(byte)).count()
}

/// Where the white space ends, in text that has no other control characters.
#[inline(always)]
pub(super) fn space_end(bytes: &[u8], start: usize) -> usize {
    find(bytes, start, |byte| byte > b' ')
}

/// Where the first `=` or `>` of a tag lies. Up to there, the tag has no value.
#[inline(always)]
pub(super) fn tag_head_end(bytes: &[u8], start: usize) -> usize {
    find(bytes, start, |byte| (byte == b'=') | (byte == b'>'))
}

/// Where the text ends that means just what it says. A `>` may be part of `]]>`, and a `\r` of a line end.
#[inline(always)]
pub(super) fn plain_text_end(bytes: &[u8], start: usize) -> usize {
    find(bytes, start, |byte| (byte == b'<') | (byte == b'&') | (byte == b'>') | (byte == b'\r'))
}

/// Where the part of an attribute's value ends that has no quote, `&`, `<` or control character.
#[inline(always)]
pub(super) fn plain_value_end(bytes: &[u8], start: usize) -> usize {
    // `&` differs from `'` only in the lowest bit.
    find(bytes, start, |byte| (byte == b'"') | (byte | 1 == b'\'') | (byte == b'<') | (byte < b' '))
}

/// Whether `expected` stands at `at`. Most markup is too short for a call of `memcmp` to pay.
#[inline(always)]
pub(super) fn stands_at(bytes: &[u8], at: usize, expected: &[u8]) -> bool {
    let Some(found) = bytes.get(at..at + expected.len()) else { return false };
    match expected.len() {
        1 => have_same_ends::<1>(found, expected),
        2..4 => have_same_ends::<2>(found, expected),
        4..8 => have_same_ends::<4>(found, expected),
        8..16 => have_same_ends::<8>(found, expected),
        16..=32 => have_same_ends::<16>(found, expected),
        _ => found == expected,
    }
}

/// Compares the first and the last `N` bytes, which is all of up to twice as many.
#[inline(always)]
fn have_same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
    a.first_chunk::<N>() == b.first_chunk::<N>() && a.last_chunk::<N>() == b.last_chunk::<N>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_ends_a_run_or_not_at_every_offset() {
        const LEN: usize = 40;
        for offset in 1..LEN {
            for byte in 0..=u8::MAX {
                let end_if = |is_stop: bool| if is_stop { offset } else { LEN };
                let (mut letters, mut spaces) = ([b'a'; LEN], [b' '; LEN]);
                (letters[offset], spaces[offset]) = (byte, byte);

                assert_eq!(space_end(&spaces, 1), end_if(byte > b' '));
                assert_eq!(tag_head_end(&letters, 1), end_if(b"=>".contains(&byte)));
                assert_eq!(plain_text_end(&letters, 1), end_if(b"<&>\r".contains(&byte)));
                assert_eq!(plain_value_end(&letters, 1), end_if(byte < b' ' || b"\"'&<".contains(&byte)));
            }
        }
    }

    #[test]
    fn markup_of_any_length_is_compared_in_every_byte() {
        let bytes: Vec<u8> = (0..50).collect();
        for len in 0..bytes.len() {
            let markup = &bytes[1..=len];
            assert!(stands_at(&bytes, 1, markup));
            assert!(!stands_at(&bytes[..len], 1, markup));

            for offset in 0..len {
                let mut other = markup.to_vec();
                other[offset] = u8::MAX;
                assert!(!stands_at(&bytes, 1, &other), "{offset} of {len}");
            }
        }
    }
}
