//! The hot loops over lists of numbers, which make up most of a file with meshes.

use crate::model::Cell;

/// Pushes the leading reals that need no warning, and returns how many bytes they took.
pub(super) fn plain_reals(bytes: &[u8], cells: &mut Vec<Cell>) -> usize {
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
pub(super) fn plain_integers(bytes: &[u8], cells: &mut Vec<Cell>) -> usize {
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
