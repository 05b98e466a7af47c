//! Reads a cell as a value of a type that is known.

use super::{
    compare::Dialect,
    sheet::Form,
    spelling::{self, Number},
    units::{Conversion, mismatch},
};
use crate::{
    Code, Error, OwnedValue, Result, Value,
    diagnostic::quoted,
    elements::Cell,
    model::{lexical, time},
    schema::Type,
};
use chrono::{NaiveDateTime, NaiveTime};

/// How many pieces between semicolons one known item may have.
const MAX_PIECES_IN_ITEM: usize = 8;

pub(super) struct ValueReader<'c> {
    pub dialect: Dialect,
    pub conversion: Option<&'c Conversion>,
}

impl ValueReader<'_> {
    /// A plain value of `ty`. The items of a list stand between semicolons.
    pub fn read(&self, cell: &Cell, ty: Type) -> Result<OwnedValue> {
        let text = self.dialect.text(cell);
        let misfit = |what: &str| {
            Error::new(Code::WrongType, format!("{} is not {what}, which {ty} asks for", quoted(&text)))
        };

        match ty.base() {
            Type::Real | Type::Number => Ok(self.number(cell)?.ok_or_else(|| misfit("a number"))?.into()),
            Type::Integer => match text.trim().parse::<i64>() {
                Ok(exact) if self.conversion.is_none() => Ok(exact.into()),
                _ => Ok(self
                    .number(cell)?
                    .and_then(lexical::whole)
                    .ok_or_else(|| misfit("a whole number"))?
                    .into()),
            },
            Type::Aggregate(aggregate) if aggregate.item.as_aggregate().is_none() => {
                self.read_items(cell, aggregate.item, &[]).map(OwnedValue::List)
            }
            _ if self.conversion.is_some() => Err(mismatch(format!(
                "the value is an {ty} and no number, so it cannot be converted to its unit"
            ))),
            Type::Logical if text.trim().eq_ignore_ascii_case("UNKNOWN") => Ok(OwnedValue::Unknown),
            Type::Boolean | Type::Logical => {
                Ok(self.dialect.boolean(cell).ok_or_else(|| misfit("true or false"))?.into())
            }
            Type::String(_) => self.text(cell, ty).map(OwnedValue::Text),
            Type::Binary(_) => Ok(OwnedValue::Binary(text.trim().to_owned())),
            Type::Named(named) if !named.enumerators().is_empty() => {
                let found = named.enumerators().iter().find(|word| word.eq_ignore_ascii_case(text.trim()));
                let one_of = || misfit(&format!("one of {}", named.enumerators().join(", ")));
                Ok(OwnedValue::Enum((*found.ok_or_else(one_of)?).to_owned()))
            }
            _ => Err(Error::new(Code::WrongType, format!("a cell cannot hold a value of {ty}"))),
        }
    }

    /// The items of a list. One that is among the `known` may itself hold a semicolon, and be in any letter case.
    pub fn read_items(&self, cell: &Cell, ty: Type, known: &[Value<'_>]) -> Result<Vec<OwnedValue>> {
        let known: Vec<&str> = known.iter().filter_map(|value| value.as_str()).collect();
        let text = self.dialect.text(cell);
        let pieces: Vec<&str> = text.split(';').collect();
        if pieces.len() == 1 && known.is_empty() {
            return Ok(vec![self.read(cell, ty)?]);
        }

        // The numbers in a list are text to a spreadsheet, so they keep their points in any locale.
        let dialect = Dialect { form: Form::Rows, decimal_sign: Some('.'), is_padded: false };
        let reader = ValueReader { dialect, conversion: self.conversion };

        let (mut items, mut rest) = (Vec::new(), &pieces[..]);
        while let Some(first) = rest.first() {
            let longest_known = (1..=rest.len().min(MAX_PIECES_IN_ITEM)).rev().find_map(|count| {
                let joined = rest[..count].join(";");
                let exact = known.iter().find(|item| item.trim() == joined.trim());
                Some((
                    count,
                    *exact.or_else(|| {
                        known.iter().find(|item| item.trim().eq_ignore_ascii_case(joined.trim()))
                    })?,
                ))
            });
            let (count, item) = longest_known.unwrap_or((1, first.trim()));
            if !item.is_empty() {
                items.push(reader.read(&Cell::Text(item.to_owned()), ty)?);
            }
            rest = &rest[count..];
        }
        Ok(items)
    }

    fn number(&self, cell: &Cell) -> Result<Option<f64>> {
        match self.dialect.number(cell) {
            Some(Number { value, grouped: Some(grouped), .. }) => {
                let message = format!(
                    "{} is ambiguous: with a decimal point or comma it is {value}, and with a thousands separator \
                     {grouped}; write it without the separator, or with another digit",
                    quoted(&self.dialect.text(cell))
                );
                Err(Error::new(Code::DecimalComma, message))
            }
            Some(Number { value, .. }) if value.is_finite() => {
                Ok(Some(self.conversion.map_or(value, |conversion| conversion.apply(value))))
            }
            _ => Ok(None),
        }
    }

    /// Text as it is, and a date or a time in ISO 8601.
    fn text(&self, cell: &Cell, ty: Type) -> Result<String> {
        let text = self.dialect.text(cell);
        let trimmed = text.trim();

        match ty {
            Type::Named(named) if named.name() == "IfcDate" && time::date(trimmed).is_none() => {
                let moment = self.moment(cell)?;
                if moment.time() != NaiveTime::MIN {
                    return Err(Error::new(
                        Code::DateTime,
                        format!("{} has a time, and an IfcDate has none", quoted(&text)),
                    ));
                }
                Ok(Cell::Date(moment.date()).to_string())
            }
            Type::Named(named) if named.name() == "IfcDateTime" && time::date_time(trimmed).is_none() => {
                Ok(Cell::DateTime(self.moment(cell)?).to_string())
            }
            Type::Named(named) if named.name() == "IfcTime" => {
                Ok(spelling::time_of_day(trimmed).map_or(trimmed.to_owned(), |time| time.to_string()))
            }
            Type::Named(named) if matches!(named.name(), "IfcDate" | "IfcDateTime") => Ok(trimmed.to_owned()),
            _ => Ok(text.into_owned()),
        }
    }

    fn moment(&self, cell: &Cell) -> Result<NaiveDateTime> {
        let text = quoted(&self.dialect.text(cell));
        let message = match self.dialect.moments(cell)[..] {
            [only] => return Ok(only),
            [first, second, ..] => {
                format!("{text} is ambiguous: it may be {} or {}; write it so", first.date(), second.date())
            }
            [] => format!("{text} is not a date, such as 2026-12-18"),
        };
        Err(Error::new(Code::DateTime, message))
    }
}
