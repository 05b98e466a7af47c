//! The hot loops over lists of numbers, which make up most of a file with meshes.

use crate::model::Cell;

const ONES: u64 = u64::MAX / 255;

const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

/// Pushes the leading reals that need no warning, and returns how many bytes they took.
pub(super) fn plain_reals(bytes: &[u8], cells: &mut Vec<Cell>) -> usize {
    let mut at = 0;
    while let Some(rest) = bytes.get(at..)
        && let Some((value, len)) = rest.first_chunk().and_then(short_decimal).or_else(|| any_real(rest))
    {
        cells.push(Cell::real(value));
        at += len + 1;
    }
    at.min(bytes.len())
}

#[inline(never)]
fn any_real(bytes: &[u8]) -> Option<(f64, usize)> {
    let (value, len) = fast_float2::parse_partial::<f64, _>(bytes).ok()?;
    (value.is_finite() && bytes.get(len).is_none_or(|&next| next == b' ')).then_some((value, len))
}

/// A decimal without an exponent that a space follows, and its length, if one division rounds it correctly. That is
/// so where its digits and the power of ten are both exact as reals.
#[inline(always)]
fn short_decimal(bytes: &[u8; 48]) -> Option<(f64, usize)> {
    let digits_at = |at: usize| bytes[at..].first_chunk().map_or((0, 0), leading_digits);

    let is_negative = bytes[0] == b'-';
    let (mut digits, whole_len) = match bytes[usize::from(is_negative)..] {
        [digit @ b'0'..=b'9', b'.', ..] => (u64::from(digit - b'0'), 1),
        _ => digits_at(usize::from(is_negative)),
    };
    let mut end = usize::from(is_negative) + whole_len;

    let mut fraction_len = 0;
    if bytes[end] == b'.' {
        end += 1;
        let mut take = |(value, len): (u64, usize)| {
            digits = digits.wrapping_mul(POWERS_OF_TEN[len]).wrapping_add(value);
            fraction_len += len;
            len
        };

        // The lengths of long fractions vary about 16, so no branch depends on that one.
        if take(digits_at(end)) == 8 {
            let second_len = take(digits_at(end + 8));
            take(digits_at(end + 8 + second_len));
        }
        end += fraction_len;
    }

    let is_exact = whole_len + fraction_len < POWERS_OF_TEN.len() && digits <= 1 << f64::MANTISSA_DIGITS;
    if whole_len == 0 || !is_exact || bytes[end] != b' ' {
        return None;
    }

    let value = digits as i64 as f64 / POWERS_OF_TEN[fraction_len] as i64 as f64;
    Some((f64::from_bits(value.to_bits() | u64::from(is_negative) << 63), end))
}

/// The value of the leading digits of a word, and how many there are.
#[inline(always)]
fn leading_digits(word: &[u8; 8]) -> (u64, usize) {
    let digits = u64::from_le_bytes(*word) ^ (ONES * u64::from(b'0'));
    let non_digits = (digits.wrapping_add(ONES * 0x76) | digits) & (ONES << 7);
    let len = non_digits.trailing_zeros() / 8;

    // Adds up neighbouring digits, then pairs, then fours.
    let digits = digits.unbounded_shl(64 - 8 * len);
    let pairs = digits.wrapping_mul(1 + (10 << 8)) >> 8 & 0x00FF_00FF_00FF_00FF;
    let fours = pairs.wrapping_mul(1 + (100 << 16)) >> 16 & 0x0000_FFFF_0000_FFFF;
    (fours.wrapping_mul(1 + (10_000 << 32)) >> 32, len as usize)
}

/// Pushes the leading small unsigned integers, and returns how many bytes they took.
pub(super) fn plain_integers(bytes: &[u8], cells: &mut Vec<Cell>) -> usize {
    let mut at = 0;
    while let Some(word) = bytes[at..].first_chunk() {
        let (value, len) = leading_digits(word);
        if len == 0 || word.get(len) != Some(&b' ') {
            break;
        }
        cells.push(Cell::count(value as usize));
        at += len + 1;
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_have_the_bits_that_std_gives_them() {
        let mut words =
            vec!["-0".to_string(), "-0.0".into(), "7.".into(), ".5".into(), "+1".into(), "1e3".into()];
        for digits in
            ["9007199254740992", "9007199254740993", "0796551778912544", "18446744073709551617000001"]
        {
            for len in 1..=digits.len() {
                words.extend((1..=len).map(|point| format!("{}.{}", &digits[..point], &digits[point..len])));
                words.extend([
                    format!("-0.{}", &digits[..len]),
                    format!("0.00{}", &digits[..len]),
                    digits[..len].into(),
                ]);
            }
        }

        let (text, mut cells) = (words.join(" "), Vec::new());
        assert_eq!(plain_reals(text.as_bytes(), &mut cells), text.len());
        assert_eq!(cells, words.iter().map(|word| Cell::real(word.parse().unwrap())).collect::<Vec<_>>());
    }

    #[test]
    fn reals_end_before_a_word_that_is_not_plain() {
        for word in ["1,5", "1.5.", "-", "1.5x", "NaN", "1e999", "--1"] {
            let text = format!("2 {word}{}", " 1".repeat(40));
            assert_eq!(plain_reals(text.as_bytes(), &mut Vec::new()), 2, "{word}");
        }
    }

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
