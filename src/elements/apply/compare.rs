//! Decides whether a cell was edited, or only passed through a spreadsheet program.

use super::{
    damage::{Damage, is_boolean_of, is_shown_form},
    sheet::Form,
    spelling::{self, Number, agree},
};
use crate::{
    elements::{Cell, list::without_guards},
    model::lexical,
};
use chrono::{NaiveDateTime, NaiveTime, Timelike};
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
}

fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}
