//! Reads simple values from text, as XML Schema spells them and as exporters do.

use super::{Cell, Store, Tag};
use crate::{Code, schema::Type};

/// A value, with the code of the warning that its spelling earns.
pub(crate) type Reading = (Cell, Option<Code>);

#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// Reads `text` as a value of `base`, which is a [`Type::base`]. Text of another kind is kept raw.
#[inline]
pub(crate) fn scalar(store: &mut Store, text: &str, base: Type) -> Reading {
    let word = text.trim_ascii();
    let reading = match base {
        Type::String(_) => Some((store.add_text(Tag::Text, text), None)),
        Type::Real | Type::Number => real(word).map(|(value, code)| (Cell::real(value), code)),
        Type::Integer => integer(word).map(|(value, code)| (store.add_integer(value), code)),
        Type::Boolean | Type::Logical => {
            logical(word).filter(|(cell, _)| *cell != Cell::UNKNOWN || base == Type::Logical)
        }
        Type::Binary(_) => hex_binary(store, word, 0).map(|cell| (cell, None)),
        Type::Named(named) => Cell::enumerator_named(named, word).map(|cell| {
            (cell, word.bytes().any(|byte| byte.is_ascii_uppercase()).then_some(Code::LetterCase))
        }),
        Type::Entity(_) | Type::Aggregate(_) => None,
    };
    reading.unwrap_or_else(|| (store.add_text(Tag::Raw, text), Some(Code::WrongType)))
}

#[inline]
pub(crate) fn real(word: &str) -> Option<(f64, Option<Code>)> {
    match fast_float2::parse::<f64, _>(word) {
        Ok(value) if value.is_finite() => Some((value, None)),
        _ => odd_real(word),
    }
}

#[cold]
fn odd_real(word: &str) -> Option<(f64, Option<Code>)> {
    if let Some(value) = spelled_non_finite(word) {
        let is_standard = matches!(word, "NaN" | "INF" | "-INF" | "+INF");
        return Some((value, (!is_standard).then_some(Code::Spelling)));
    }

    let code = if word.contains(',') { Code::DecimalComma } else { Code::Spelling };
    // A number too large for a real stays raw, so that its digits are kept.
    let value: f64 = fast_float2::parse(word.replacen(',', ".", 1).replace('\u{2212}', "-")).ok()?;
    value.is_finite().then_some((value, Some(code)))
}

/// NaN or infinity, as any C library prints it.
pub(crate) fn spelled_non_finite(word: &str) -> Option<f64> {
    let lower = word.to_ascii_lowercase();
    let is_negative = lower.starts_with(['-', '\u{2212}']);
    let unsigned = lower.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(&lower);
    let infinity = if is_negative { f64::NEG_INFINITY } else { f64::INFINITY };

    // Microsoft's older library pads and rounds these letters as if they were digits.
    if let Some(letters) = unsigned.strip_prefix("1.#").or_else(|| unsigned.strip_prefix("1,#")) {
        return match without_zeros(letters) {
            "inf" => Some(infinity),
            // With a minus, these are also the rounded forms of `ind`.
            "io" | "j" if !is_negative => Some(infinity),
            "ind" | "io" | "j" | "qnan" | "qnb" | "qo" | "r" | "snan" | "snb" | "so" | "t" => Some(f64::NAN),
            _ => None,
        };
    }

    let has_payload = |rest: &str| rest.starts_with('(') && rest.ends_with(')') || rest.starts_with("0x");
    match without_zeros(unsigned) {
        "inf" | "infinity" | "∞" => Some(infinity),
        "nan" | "nanq" | "nans" | "qnan" | "snan" => Some(f64::NAN),
        other => other.strip_prefix("nan").is_some_and(has_payload).then_some(f64::NAN),
    }
}

/// Cuts off the point, zeros and exponent that make a word look like a real.
fn without_zeros(word: &str) -> &str {
    word.trim_end_matches(['0', '.', 'e', '+'])
}

/// A real that is exactly an integer, and small enough that no digit was rounded away.
pub(crate) fn whole(value: f64) -> Option<i64> {
    (value.fract() == 0.0 && value.abs() < (1u64 << 53) as f64).then_some(value as i64)
}

#[inline]
pub(crate) fn integer(word: &str) -> Option<(i64, Option<Code>)> {
    if let Ok(value) = word.parse() {
        return Some((value, None));
    }
    // `1,000` and `1.000` are one or a thousand, depending on who wrote them.
    let unsigned = word.trim_start_matches(['-', '+']);
    if matches!(unsigned.split_once([',', '.']), Some((head, "000")) if (1..=3).contains(&head.len()) && head != "0")
    {
        return None;
    }
    Some((whole(real(word)?.0)?, Some(Code::Spelling)))
}

#[inline]
pub(crate) fn logical(word: &str) -> Option<Reading> {
    let exact = |word: &str| match word {
        "true" | "1" => Some(Cell::TRUE),
        "false" | "0" => Some(Cell::FALSE),
        "unknown" => Some(Cell::UNKNOWN),
        _ => None,
    };
    exact(word).map(|cell| (cell, None)).or_else(|| match word.to_ascii_lowercase().as_str() {
        ".t." => Some((Cell::TRUE, Some(Code::Spelling))),
        ".f." => Some((Cell::FALSE, Some(Code::Spelling))),
        ".u." => Some((Cell::UNKNOWN, Some(Code::Spelling))),
        lower => exact(lower).map(|cell| (cell, Some(Code::LetterCase))),
    })
}

/// Reads STEP's spelling: the count of unused leading bits, then hexadecimal digits.
pub(crate) fn step_binary(store: &mut Store, text: &str) -> Option<Cell> {
    let valid = matches!(text.as_bytes(), [b'0'] | [b'0'..=b'3', _, ..])
        && text.bytes().all(|b| b.is_ascii_hexdigit());
    valid.then(|| store.add_text(Tag::Binary, &text.to_ascii_uppercase()))
}

/// Reads XML's spelling: whole bytes, of which the last `extra_bits` bits are padding.
pub(crate) fn hex_binary(store: &mut Store, text: &str, extra_bits: usize) -> Option<Cell> {
    let nibbles = text.bytes().filter(|&byte| !is_space(byte)).map(|byte| char::from(byte).to_digit(16));
    let nibbles: Vec<u32> = nibbles.collect::<Option<_>>()?;
    let len = (4 * nibbles.len()).checked_sub(extra_bits)?;
    let unused = len.next_multiple_of(4) - len;
    let mut spelled = String::from(char::from(b'0' + unused as u8));
    let mut before = 0;
    for &nibble in &nibbles[..len.div_ceil(4)] {
        spelled.push(hex_digit((before << 4 | nibble) >> unused));
        before = nibble;
    }
    Some(store.add_text(Tag::Binary, &spelled))
}

/// Turns STEP's spelling into XML's digits and extra bits.
pub(crate) fn to_hex_binary(spelled: &str) -> (String, usize) {
    let unused = usize::from(spelled.as_bytes()[0] - b'0');
    let nibbles = || spelled[1..].chars().map(|c| c.to_digit(16).unwrap_or_default());
    let following = nibbles().skip(1).chain([0]);
    let mut digits: String =
        nibbles().zip(following).map(|(a, b)| hex_digit((a << 4 | b) << unused >> 4)).collect();
    let odd = digits.len() % 2;
    digits.extend((odd == 1).then_some('0'));
    (digits, unused + 4 * odd)
}

fn hex_digit(value: u32) -> char {
    char::from(b"0123456789ABCDEF"[value as usize & 15])
}

/// Appends the shortest text that reads back to the same bits, with XML Schema's words for the rest.
#[inline]
pub(crate) fn write_real(out: &mut Vec<u8>, value: f64) {
    if value.is_finite() {
        out.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes());
    } else {
        out.extend_from_slice(non_finite_word(value).as_bytes());
    }
}

/// The real that one of the three words of [`non_finite_word`] stands for.
pub(crate) fn non_finite(word: &str) -> Option<f64> {
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY].into_iter().find(|&value| non_finite_word(value) == word)
}

pub(crate) fn non_finite_word(value: f64) -> &'static str {
    match value {
        f64::INFINITY => "INF",
        f64::NEG_INFINITY => "-INF",
        _ => "NaN",
    }
}

#[inline(always)]
pub(crate) fn write_integer(out: &mut Vec<u8>, value: impl itoa::Integer + TryInto<u32>) {
    match value.try_into() {
        Ok(small @ ..100_000_000) => write_small_integer(out, small),
        _ => write_any_integer(out, value),
    }
}

#[inline(never)]
fn write_any_integer(out: &mut Vec<u8>, value: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

#[inline(always)]
fn write_small_integer(out: &mut Vec<u8>, small: u32) {
    // Ids and indices fit one word, which is stored at once.
    let four = |number: u32| u64::from(u32::from_le_bytes(FOUR_DIGITS[number as usize]));
    let digits = four(small / 10_000) | four(small % 10_000) << 32;
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    let end = out.len() + 8 - zeros;
    out.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
    out.truncate(end);
}

/// The values of the decimal digits of each number below 10,000.
static FOUR_DIGITS: [[u8; 4]; 10_000] = {
    let mut table = [[0; 4]; 10_000];
    let mut n = 0;
    while n < 10_000 {
        table[n] = [(n / 1000) as u8, (n / 100 % 10) as u8, (n / 10 % 10) as u8, (n % 10) as u8];
        n += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_are_written_as_std_writes_them() {
        for value in
            (-3..20_000).chain((0..100_100_000).step_by(9_973)).chain([99_999_999, 100_000_000, i64::MIN])
        {
            let mut out = Vec::new();
            write_integer(&mut out, value);
            assert_eq!(out, value.to_string().as_bytes());
        }
    }

    #[test]
    fn binaries_keep_their_bits_between_the_two_spellings() {
        for (step, hex, extra) in
            [("0", "", 0), ("0FF", "FF", 0), ("0A", "A0", 4), ("31", "80", 7), ("23B", "EC", 2)]
        {
            assert_eq!(to_hex_binary(step), (hex.into(), extra));
            let mut store = Store::default();
            let cell = hex_binary(&mut store, hex, extra).unwrap();
            assert_eq!(store.text(cell), step);
        }
    }
}
