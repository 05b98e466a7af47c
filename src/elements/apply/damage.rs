//! What spreadsheet programs do to cells that they open and save.

use super::{
    compare::Dialect,
    sheet::Form,
    spelling::{self, Number, agree, rounded},
};
use crate::elements::Cell;
use chrono::Datelike;
use encoding_rs::WINDOWS_1252;

/// What programs do to a cell that nobody has touched.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Damage {
    Number,
    Date,
    Boolean,
    Rounding,
    Point,
    Characters,
    Spaces,
}

impl Damage {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Number => "a spreadsheet program has made a number of text, such as 7 of `007`",
            Self::Date => "a spreadsheet program has made a date or a time of a value such as `1.2` or `3-4`",
            Self::Boolean => "a spreadsheet program has made a boolean of text",
            Self::Rounding => {
                "a spreadsheet program has saved a number or a time rounded, or in another form"
            }
            Self::Point => "a spreadsheet program has taken a decimal point for a thousands separator",
            Self::Characters => "a spreadsheet program has garbled or dropped characters",
            Self::Spaces => "text differs only in the spaces around it, or in spaces that do not break",
        }
    }
}

impl Dialect {
    /// Whether a program with decimal commas has taken the point in `present` for a thousands separator.
    pub fn has_lost_point(self, number: Number, present: &str) -> bool {
        let is_continental = match self.form {
            Form::Csv { delimiter, .. } => delimiter != b',' || self.decimal_sign == Some(','),
            _ => false,
        };
        let Some((whole, fraction)) = present.trim().split_once('.').filter(|_| is_continental) else {
            return false;
        };
        let Ok(digits) = format!("{whole}{fraction}").parse::<f64>() else { return false };

        let is_read =
            agree(number.value, digits) || number.grouped == Some(digits) || is_shown_form(number, digits);
        fraction.len() >= 3 && is_read
    }

    /// Whether the cell is the number that a program reads in the text.
    pub fn is_number_of(self, entered: &Cell, present: &str) -> bool {
        let is_affix = |c: char| matches!(c, '%' | '$' | '€' | '£') || c.is_whitespace();
        let Some(own) = accountants_number(present.trim_matches(is_affix)) else { return false };

        let number = match entered {
            Cell::Text(_) => {
                let text = self.text(entered);
                let digits = text.trim_matches(is_affix);
                let has_affix = digits.len() < text.trim().len();
                if has_affix != (present.trim_matches(is_affix).len() < present.trim().len()) {
                    return false;
                }
                Number::parse(digits).filter(|number| has_affix || is_plain_spelling(digits, *number))
            }
            _ => self.number(entered),
        };
        let Some(number) = number else { return false };

        if self.has_lost_point(number, present) {
            return true;
        }
        let percent = present.contains('%').then_some(own.value / 100.0);
        let mut readings = [Some(own.value), own.grouped, percent].into_iter().flatten();
        readings
            .any(|reading| agree(number.value, reading) || self.is_csv() && is_shown_form(number, reading))
    }

    /// Whether the cell is the date or the time that a program reads in the text.
    pub fn is_date_of(self, entered: &Cell, present: &str) -> bool {
        let text = self.text(entered);
        let shape = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "0");
        if matches!(entered, Cell::Text(_)) && shape(&text) == shape(present) {
            return false;
        }

        let (own_moments, moments) = (spelling::moments(present), self.moments(entered));
        if !own_moments.is_empty() {
            return moments
                .iter()
                .any(|moment| own_moments.iter().any(|own| (*own - *moment).num_minutes() == 0));
        }
        if let Some(own) = spelling::time_of_day(present.trim()) {
            return spelling::time_of_day(&text) == Some(own);
        }

        // Two or three numbers are taken for a day, a month and a year, in some order.
        let Some(own_parts) = date_parts(present).filter(|parts| (2..=3).contains(&parts.len())) else {
            return false;
        };
        let parts = match moments.first() {
            // Programs write `01.02.26`, and people `1.2.26`.
            Some(_) if text.contains('.') && text.split('.').any(|part| part.len() == 1) => return false,
            Some(moment) => vec![moment.day(), moment.month(), moment.year().unsigned_abs() % 100],
            None if text.contains(char::is_alphabetic) => date_parts(&text).unwrap_or_default(),
            None => return false,
        };
        own_parts.iter().all(|part| parts.contains(part))
    }

    /// Whether the text has only lost what its file or a program cannot hold, or is UTF-8 that was read as Windows-1252.
    pub fn is_garbled(self, text: &str, present: &str) -> bool {
        let is_held = |c: &char| !c.is_control() && !matches!(c, '\u{fffd}' | '\u{fffe}' | '\u{ffff}');
        if present.contains(|c: char| !is_held(&c) && c != '\n')
            && text.chars().filter(is_held).eq(present.chars().filter(is_held))
        {
            return true;
        }
        if present.is_ascii() {
            return false;
        }

        if text.contains(is_combining_mark) && !present.contains(is_combining_mark) {
            return is_decomposed(text, present);
        }

        let is_lost = |(new, old): (char, char)| {
            let is_outside_code_page = || WINDOWS_1252.encode(old.encode_utf8(&mut [0; 4])).2;
            let is_legacy = matches!(self.form, Form::Csv { is_unicode: false, .. });
            new == old
                || !old.is_ascii()
                    && (matches!(new, '?' | '\u{fffd}')
                        || is_legacy && new.is_ascii() && is_outside_code_page())
        };
        if text.chars().count() == present.chars().count() && text.chars().zip(present.chars()).all(is_lost) {
            return true;
        }

        // Where the model's own text is garbled in this way, a CSV in Windows-1252 passes for UTF-8 and mends it.
        let is_misreading_of = |garbled: &str, original: &str| {
            WINDOWS_1252.decode_without_bom_handling(original.as_bytes()).0 == garbled
        };
        is_misreading_of(text, present) || self.is_csv() && is_misreading_of(present, text)
    }

    /// Whether text whose code page is a guess differs only outside ASCII.
    pub fn is_misread(self, text: &str, present: &str) -> bool {
        matches!(self.form, Form::Csv { is_unicode: false, .. })
            && !present.is_ascii()
            && !text.is_ascii()
            && ascii_outline(text) == ascii_outline(present)
    }
}

/// The text with one `?` for each run of characters outside ASCII.
pub(super) fn ascii_outline(text: &str) -> String {
    let mut outline = String::with_capacity(text.len());
    for character in text.chars() {
        if is_combining_mark(character) {
            outline.pop();
        }
        let character = if character.is_ascii() { character } else { '?' };
        if character != '?' || !outline.ends_with('?') {
            outline.push(character);
        }
    }
    outline
}

fn is_combining_mark(character: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&character)
}

/// Whether the text has a letter and its accents wherever `present` has one accented letter.
fn is_decomposed(text: &str, present: &str) -> bool {
    let mut characters = text.chars().peekable();
    for old in present.chars() {
        let new = characters.next();
        let mut has_mark = false;
        while characters.next_if(|next| is_combining_mark(*next)).is_some() {
            has_mark = true;
        }
        let fits = if has_mark { !old.is_ascii() } else { new == Some(old) };
        if !fits {
            return false;
        }
    }
    characters.next().is_none()
}

/// Whether a number is what Excel shows of `present` in a cell without a format, which is what it saves in CSV.
pub(super) fn is_shown_form(number: Number, present: f64) -> bool {
    const DIGITS: usize = 10;
    const LEAST_SCIENTIFIC_DIGITS: usize = 3;

    match number.scientific_digits {
        Some(digits) if digits >= LEAST_SCIENTIFIC_DIGITS => rounded(present, digits) == number.value,
        _ if present.abs() < 1.0 => {
            number.value != 0.0 && format!("{present:.0$}", DIGITS - 1).parse() == Ok(number.value)
        }
        _ => present.abs() < 1e10 && rounded(present, DIGITS) == number.value,
    }
}

/// A number whose sign may also stand behind it, or be a pair of brackets.
fn accountants_number(text: &str) -> Option<Number> {
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match bracketed.or_else(|| text.strip_suffix('-')) {
        Some(digits) => Number::parse(&format!("-{digits}")),
        None => Number::parse(text.strip_suffix('+').unwrap_or(text)),
    }
}

/// Whether a program would write the number so. None adds zeros, but for the `.0` of pandas.
pub(super) fn is_plain_spelling(digits: &str, number: Number) -> bool {
    let unsigned = digits.trim_start_matches('-').as_bytes();
    let has_leading_zero = matches!(unsigned, [b'0', b'0'..=b'9', ..]) || digits.starts_with('+');
    let has_trailing_zero = number.decimal_sign.is_some() && digits.ends_with('0') && !digits.ends_with(".0");
    number.scientific_digits.is_some() || !has_leading_zero && !has_trailing_zero
}

pub(super) fn is_boolean_of(entered: &Cell, present: bool) -> bool {
    match entered {
        Cell::Boolean(boolean) => *boolean == present,
        Cell::Text(text) => spelling::boolean(text) == Some(present),
        _ => false,
    }
}

/// The numbers and months in text that has nothing else but the signs between them. A year loses its century.
fn date_parts(text: &str) -> Option<Vec<u32>> {
    let words = text.split(['.', '-', '/', ' ']).filter(|word| !word.is_empty());
    words
        .map(|word| {
            word.parse::<u32>().ok().map(|number| number % 100).or_else(|| spelling::month_named(word))
        })
        .collect()
}
