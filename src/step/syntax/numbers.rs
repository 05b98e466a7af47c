//! Numbers as the standard spells them: `-12`, `12.` and `1.25E-3`.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

/// `None` for any other spelling, and for a number that is too large.
#[inline]
pub(crate) fn parse(text: &[u8]) -> Option<Number> {
    let fraction = match after_digits(unsigned(text))? {
        [] => return str::from_utf8(text).ok()?.parse().ok().map(Number::Integer),
        [b'.', fraction @ ..] => fraction,
        _ => return None,
    };

    let is_standard = match after_digits(fraction).unwrap_or(fraction) {
        [] => true,
        [b'E', exponent @ ..] => after_digits(unsigned(exponent)).is_some_and(<[u8]>::is_empty),
        _ => false,
    };
    let value: f64 = fast_float2::parse(text).ok()?;
    (is_standard && value.is_finite()).then_some(Number::Real(value))
}

/// A real with the point that an exporter appends to whatever it printed, as in `1E-05.`, or with Fortran's
/// `D` for its exponent.
pub(crate) fn misspelt_real(text: &str) -> Option<f64> {
    let mended = match text.strip_suffix('.') {
        Some(printed) if printed.contains(['.', 'E', 'e']) => printed.to_owned(),
        _ if text.contains(['D', 'd']) => text.replace(['D', 'd'], "E"),
        _ => return None,
    };
    fast_float2::parse(mended).ok().filter(|real: &f64| real.is_finite())
}

#[inline]
fn unsigned(text: &[u8]) -> &[u8] {
    match text {
        [b'+' | b'-', rest @ ..] => rest,
        _ => text,
    }
}

/// What follows the digits at the start, if there are any.
#[inline]
fn after_digits(text: &[u8]) -> Option<&[u8]> {
    let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (count > 0).then(|| &text[count..])
}

/// Appends the shortest text that reads back to the same finite real.
pub(crate) fn write_real(out: &mut Vec<u8>, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(value);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, ""));

    let mantissa = mantissa.strip_suffix(".0").unwrap_or(mantissa);
    out.extend_from_slice(mantissa.as_bytes());
    if !mantissa.contains('.') {
        out.push(b'.');
    }
    if !exponent.is_empty() {
        out.push(b'E');
        out.extend_from_slice(exponent.as_bytes());
    }
}
