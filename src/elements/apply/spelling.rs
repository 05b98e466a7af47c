//! Numbers, booleans and dates, as people and spreadsheets spell them in text.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

/// What spreadsheets write for true and false in English, German, French, Spanish, Italian and Dutch.
const BOOLEANS: [[&str; 2]; 6] = [
    ["true", "false"],
    ["wahr", "falsch"],
    ["vrai", "faux"],
    ["verdadero", "falso"],
    ["vero", "falso"],
    ["waar", "onwaar"],
];

/// What people type where a boolean is asked for.
const ANSWERS: [[&str; 2]; 4] = [["yes", "no"], ["ja", "nein"], ["oui", "non"], ["1", "0"]];

const GROUP_SIGNS: [char; 7] = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\'', '’'];

pub(super) fn boolean(text: &str) -> Option<bool> {
    word_among(&BOOLEANS, text)
}

/// Like [`boolean`], where the text is known to stand for one.
pub(super) fn answer(text: &str) -> Option<bool> {
    boolean(text).or_else(|| word_among(&ANSWERS, text))
}

fn word_among(pairs: &[[&str; 2]], text: &str) -> Option<bool> {
    let position = pairs.as_flattened().iter().position(|word| word.eq_ignore_ascii_case(text.trim()))?;
    Some(position % 2 == 0)
}

/// A number in text.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Number {
    pub value: f64,
    /// The point or comma before its fraction.
    pub decimal_sign: Option<char>,
    /// Its value if that sign groups thousands instead, as it may in `1.234`.
    pub grouped: Option<f64>,
    /// How many digits stand before an exponent, if it has one.
    pub scientific_digits: Option<usize>,
}

impl Number {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let unsigned = text.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(text);
        let sign = if unsigned.len() < text.len() && !text.starts_with('+') { "-" } else { "" };
        let (digits, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse::<i32>().ok()?)),
            None => (unsigned, None),
        };

        // The last point or comma starts the fraction, unless the same sign has come before.
        let last_sign = digits.chars().rfind(|c| matches!(c, '.' | ','));
        let decimal_sign = last_sign.filter(|sign| digits.matches(*sign).count() == 1);
        let (whole, fraction) = decimal_sign.and_then(|sign| digits.split_once(sign)).unwrap_or((digits, ""));

        let groups: Vec<&str> = whole.split(GROUP_SIGNS).collect();
        let may_lead = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let is_grouped_well =
            groups.len() == 1 || may_lead && groups[1..].iter().all(|group| group.len() == 3);
        let all_digits = groups.concat() + fraction;
        if !is_grouped_well || all_digits.is_empty() || !all_digits.bytes().all(|byte| byte.is_ascii_digit())
        {
            return None;
        }

        let power = i64::from(exponent.unwrap_or(0)) - fraction.len() as i64;
        let value: f64 = format!("{sign}{all_digits}e{power}").parse().ok()?;
        let is_ambiguous = groups.len() == 1 && may_lead && fraction.len() == 3 && exponent.is_none();
        value.is_finite().then(|| Self {
            value,
            decimal_sign,
            grouped: is_ambiguous.then(|| (value * 1000.0).round()),
            scientific_digits: exponent.map(|_| all_digits.len()),
        })
    }

    pub fn exact(value: f64) -> Self {
        Self { value, decimal_sign: None, grouped: None, scientific_digits: None }
    }
}

/// The moments that a date, with or without a time, may stand for. `01/02/2026` has two, and so has `31.01.26`.
pub(super) fn moments(text: &str) -> Vec<NaiveDateTime> {
    let text = text.trim();
    let (date, time) = match text.find(':').and_then(|colon| text[..colon].rfind(['T', ' '])) {
        Some(split) => (text[..split].trim_end_matches([' ', ',']), time_of_day(&text[split + 1..])),
        None => (text, Some(NaiveTime::MIN)),
    };
    let Some(time) = time else { return Vec::new() };
    dates(date).into_iter().map(|date| date.and_time(time)).collect()
}

pub(super) fn time_of_day(text: &str) -> Option<NaiveTime> {
    let text = text.replace(',', ".");
    let formats = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];
    formats.into_iter().find_map(|format| NaiveTime::parse_from_str(&text, format).ok())
}

fn dates(text: &str) -> Vec<NaiveDate> {
    let parts: Vec<&str> = text.split(['.', '-', '/', ' ', ',']).filter(|part| !part.is_empty()).collect();
    let [first, second, third] = parts[..] else { return Vec::new() };

    let orders = if first.len() == 4 && month_named(first).is_none() {
        vec![[first, second, third]]
    } else if text.contains('.') && month_named(first).is_none() {
        vec![[third, second, first]]
    } else {
        vec![[third, second, first], [third, first, second]]
    };

    let mut dates = Vec::new();
    for [year, month, day] in orders {
        let centuries: &[i32] = match year.len() {
            2 => &[2000, 1900],
            4 => &[0],
            _ => &[],
        };
        let (Ok(year), Some(month), Ok(day)) =
            (year.parse::<i32>(), month.parse().ok().or(month_named(month)), day.parse())
        else {
            continue;
        };
        for century in centuries {
            let date = NaiveDate::from_ymd_opt(century + year, month, day);
            dates.extend(date.filter(|date| !dates.contains(date)));
        }
    }
    dates
}

/// The number of a month whose English, German or French name is given in full or cut short.
pub(super) fn month_named(word: &str) -> Option<u32> {
    const MONTHS: [&str; 12] = [
        "january januar janvier",
        "february februar février",
        "march märz mrz mars",
        "april avril",
        "may mai",
        "june juni juin",
        "july juli juillet",
        "august août",
        "september septembre",
        "october oktober octobre",
        "november novembre",
        "december dezember décembre",
    ];
    let word = word.to_lowercase();
    let is_month = |names: &&str| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(&word));
    Some(MONTHS.iter().position(is_month)? as u32 + 1)
}

/// A real with only so many significant digits.
pub(super) fn rounded(real: f64, digits: usize) -> f64 {
    format!("{real:.0$e}", digits.clamp(1, 17) - 1).parse().unwrap_or(real)
}

/// Whether two reals agree in the 15 digits that a spreadsheet keeps, be the rest cut off or rounded.
pub(super) fn agree(a: f64, b: f64) -> bool {
    let last_digit = || 10f64.powf(a.abs().min(b.abs()).log10().floor() - 14.0);
    a == b || (a - b).abs() < 0.99 * last_digit()
}
