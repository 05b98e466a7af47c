//! Works out lines and columns from byte offsets, only when asked and in one pass.

use crate::Position;

#[derive(Clone, Copy)]
pub(crate) struct Locator {
    offset: usize,
    position: Position,
}

impl Locator {
    /// A locator for which `offset` lies at `position`.
    pub fn new(offset: usize, position: Position) -> Self {
        Self { offset, position }
    }

    /// The position of `offset` in `text`. It only moves forwards: an earlier offset gives the last position.
    #[inline]
    pub fn locate(&mut self, text: &[u8], offset: usize) -> Position {
        let Some(mut passed) = text.get(self.offset..offset) else { return self.position };
        self.offset = offset;

        let position = &mut self.position;
        if let Some(last) = memchr::memrchr(b'\n', passed) {
            let lines = count_line_ends(&passed[..=last]);
            *position = Position { line: position.line.saturating_add(saturated(lines)), column: 1 };
            passed = &passed[last + 1..];
        }

        let characters = count_characters(passed);
        position.column = position.column.saturating_add(saturated(characters));
        *position
    }
}

/// `memchr` takes both ends of a stretch byte by byte, which is most of that between two instances.
fn count_line_ends(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    const LOW_BITS: u64 = ONES * 0x7F;
    // The counts of eight bytes share a word, and their sum must fit one byte.
    let Some(&last) = bytes.last_chunk().filter(|_| bytes.len() <= 255) else {
        return memchr::memchr_iter(b'\n', bytes).count();
    };

    // 1 in each byte that is a line end.
    let marks = |word: [u8; 8]| {
        let differences = u64::from_le_bytes(word) ^ (ONES * u64::from(b'\n'));
        !(((differences & LOW_BITS) + LOW_BITS) | differences) >> 7 & ONES
    };

    let (words, rest) = bytes.as_chunks();
    let mut counts = marks(last).unbounded_shr(64 - 8 * rest.len() as u32);
    for &word in words {
        counts += marks(word);
    }
    (counts.wrapping_mul(ONES) >> 56) as usize
}

/// Each instance is located, so this runs over all of a file that has no line ends.
#[inline]
fn count_characters(bytes: &[u8]) -> usize {
    if is_ascii(bytes) { bytes.len() } else { bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() }
}

/// On a hundred bytes or so, this takes a third of the instructions of the standard library's.
#[inline]
fn is_ascii(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk() else { return bytes.is_ascii() };
    let (words, _) = bytes.as_chunks();
    let all_bits = words.iter().fold(u64::from_le_bytes(last), |bits, &word| bits | u64::from_le_bytes(word));
    all_bits & 0x8080_8080_8080_8080 == 0
}

fn saturated(count: usize) -> u32 {
    u32::try_from(count).unwrap_or(u32::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_and_characters_are_counted_in_steps_of_any_length() {
        let text = ["a\nü€".repeat(40), "\n".repeat(900), "b".repeat(300)].concat();
        for step in [1, 7, 8, 9, 100, 255, 256] {
            let (mut locator, mut expected) = (Locator::new(0, Position::START), Position::START);
            for (number, (offset, c)) in text.char_indices().enumerate() {
                if number % step == 0 {
                    assert_eq!(locator.locate(text.as_bytes(), offset), expected);
                }
                expected = match c {
                    '\n' => Position { line: expected.line + 1, column: 1 },
                    _ => Position { column: expected.column + 1, ..expected },
                };
            }
        }
    }
}
