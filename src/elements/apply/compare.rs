//! Decides whether a cell was edited, or only passed through a spreadsheet program.

use super::{
    sheet::Form,
    spelling::{self, Number, agree, rounded},
};
use crate::{
    elements::{Cell, list::without_guards},
    model::lexical,
};
use chrono::{Datelike, NaiveDateTime, NaiveTime, Timelike};
use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;

/// How one sheet spells its values.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dialect {
    pub form: Form,
    /// The sign before the fractions of its numbers, where that is evident.
    pub decimal_sign: Option<char>,
    /// Whether its fields have spaces around them that are no part of their text.
    pub is_padded: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Unedited,
    Damaged(Damage),
    /// The file was read in another code page than it has.
    Misread,
    Edited,
}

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
    pub fn is_csv(self) -> bool {
        matches!(self.form, Form::Csv { .. })
    }

    /// The text that a cell stands for.
    pub fn text(self, cell: &Cell) -> Cow<'_, str> {
        let Cell::Text(text) = cell else { return cell.to_string().into() };
        let text = if self.is_padded { text.trim() } else { text };
        if self.is_csv() { without_guards(text) } else { text.into() }
    }

    /// Compares a cell that is not blank with what the model shows there.
    pub fn compare(self, entered: &Cell, present: &Cell) -> Verdict {
        if entered == present {
            return Verdict::Unedited;
        }
        match present {
            Cell::Empty => Verdict::Edited,
            Cell::Boolean(boolean) if self.boolean(entered) == Some(*boolean) => Verdict::Unedited,
            Cell::Boolean(_) => Verdict::Edited,
            Cell::Integer(integer) => match self.text(entered).trim().parse::<i64>() {
                Ok(exact) if exact == *integer => Verdict::Unedited,
                // Past 15 digits, a spreadsheet fills up with zeros.
                Ok(exact) if exact % 10 == 0 && agree(exact as f64, *integer as f64) => {
                    Verdict::Damaged(Damage::Rounding)
                }
                Ok(_) => Verdict::Edited,
                Err(_) => self.compare_number(entered, *integer as f64),
            },
            Cell::Real(real) => self.compare_number(entered, *real),
            Cell::Date(date) => self.compare_moment(entered, date.and_time(NaiveTime::MIN)),
            Cell::DateTime(moment) => self.compare_moment(entered, *moment),
            Cell::Text(text) => self.compare_text(entered, text),
        }
    }

    pub fn boolean(self, cell: &Cell) -> Option<bool> {
        spelling::answer(&self.text(cell))
    }

    pub fn number(self, cell: &Cell) -> Option<Number> {
        match cell {
            Cell::Integer(integer) => Some(Number::exact(*integer as f64)),
            Cell::Real(real) => Some(Number::exact(*real)),
            Cell::Text(_) => {
                let text = self.text(cell);
                let mut number = Number::parse(&text)
                    .or_else(|| Some(Number::exact(lexical::non_finite(text.trim())?)))?;
                if number.decimal_sign == self.decimal_sign {
                    number.grouped = None;
                }
                Some(number)
            }
            _ => None,
        }
    }

    pub fn moments(self, cell: &Cell) -> Vec<NaiveDateTime> {
        match cell {
            Cell::Date(date) => vec![date.and_time(NaiveTime::MIN)],
            Cell::DateTime(moment) => vec![*moment],
            Cell::Text(text) => spelling::moments(text),
            _ => Vec::new(),
        }
    }

    fn compare_number(self, entered: &Cell, present: f64) -> Verdict {
        let spelt = || Cell::Real(present).to_string();
        let Some(number) = self.number(entered) else {
            let is_date = spelt().contains('.') && self.is_date_of(entered, &spelt());
            return if is_date { Verdict::Damaged(Damage::Date) } else { Verdict::Edited };
        };

        if agree(number.value, present) || number.grouped == Some(present) && self.decimal_sign.is_some() {
            Verdict::Unedited
        } else if number.grouped == Some(present) || self.is_csv() && is_shown_form(number, present) {
            Verdict::Damaged(Damage::Rounding)
        } else if self.has_lost_point(number, &spelt()) {
            Verdict::Damaged(Damage::Point)
        } else {
            Verdict::Edited
        }
    }

    /// Whether a program with decimal commas has taken the point in `present` for a thousands separator.
    fn has_lost_point(self, number: Number, present: &str) -> bool {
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

    fn compare_moment(self, entered: &Cell, present: NaiveDateTime) -> Verdict {
        let to_the_minute = |moment: NaiveDateTime| (moment.date(), moment.hour(), moment.minute());

        for moment in self.moments(entered) {
            let milliseconds = (moment - present).num_milliseconds().abs();
            if milliseconds <= 1 {
                return Verdict::Unedited;
            }
            let lacks_seconds =
                self.is_csv() && moment.second() == 0 && to_the_minute(moment) == to_the_minute(present);
            if lacks_seconds || moment.nanosecond() == 0 && milliseconds < 1000 {
                return Verdict::Damaged(Damage::Rounding);
            }
        }
        Verdict::Edited
    }

    fn compare_text(self, entered: &Cell, present: &str) -> Verdict {
        let text = self.text(entered);
        // A CSV file that was saved as a workbook still has its guards.
        let [ours, theirs] = [present, &*text].map(with_line_feeds);
        if ours == theirs || ours == without_guards(&theirs) || self.is_padded && ours.trim() == theirs {
            return Verdict::Unedited;
        }

        // Text in a workbook is what someone has typed. So is text that has lost its spaces there.
        let is_retyped = self.is_csv() || !matches!(entered, Cell::Text(_));
        let damage = if ours == theirs.replace('\u{a0}', " ").trim() || self.is_csv() && ours.trim() == theirs
        {
            Damage::Spaces
        } else if is_retyped && self.is_number_of(entered, present) {
            Damage::Number
        } else if is_retyped && spelling::boolean(present).is_some_and(|own| is_boolean_of(entered, own)) {
            Damage::Boolean
        } else if (is_retyped || spelling::time_of_day(&text).is_some()) && self.is_date_of(entered, present)
        {
            Damage::Date
        } else if self.is_garbled(&theirs, &ours) {
            Damage::Characters
        } else if self.is_misread(&theirs, &ours) {
            return Verdict::Misread;
        } else {
            return Verdict::Edited;
        };
        Verdict::Damaged(damage)
    }

    /// Whether the cell is the number that a program reads in the text.
    fn is_number_of(self, entered: &Cell, present: &str) -> bool {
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
    fn is_date_of(self, entered: &Cell, present: &str) -> bool {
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
        text.chars().count() == present.chars().count() && text.chars().zip(present.chars()).all(is_lost)
            || WINDOWS_1252.decode_without_bom_handling(present.as_bytes()).0 == text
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

fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// Whether a number is what Excel shows of `present` in a cell without a format, which is what it saves in CSV.
fn is_shown_form(number: Number, present: f64) -> bool {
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
fn is_plain_spelling(digits: &str, number: Number) -> bool {
    let unsigned = digits.trim_start_matches('-').as_bytes();
    let has_leading_zero = matches!(unsigned, [b'0', b'0'..=b'9', ..]) || digits.starts_with('+');
    let has_trailing_zero = number.decimal_sign.is_some() && digits.ends_with('0') && !digits.ends_with(".0");
    number.scientific_digits.is_some() || !has_leading_zero && !has_trailing_zero
}

fn is_boolean_of(entered: &Cell, present: bool) -> bool {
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
