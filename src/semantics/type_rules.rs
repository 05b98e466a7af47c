//! What a defined type demands of its values, beyond their being text or numbers.

use crate::{
    Code, Value,
    diagnostic::quoted,
    model::{global_id, time},
    schema::{NamedType, Rule},
};
use std::ops::{Bound, RangeBounds};

/// A message, if `value` breaks this rule of `named`.
#[inline]
pub(crate) fn breach(rule: &Rule, named: &NamedType, value: Value<'_>) -> Option<String> {
    let item = |index: usize| value.as_list()?.get(index)?.as_f64();
    let demand = match rule {
        Rule::Range { item: index, low, high } => match index.map_or(value.as_f64(), item) {
            Some(number) if !(*low, *high).contains(&number) => range(*index, *low, *high),
            _ => return None,
        },
        Rule::OneOf(words) if value.as_str().is_some_and(|text| !words.contains(&text)) => {
            format!("be one of {}", words.join(", "))
        }
        Rule::SameSign { items }
            if [1.0, -1.0]
                .iter()
                .all(|sign| (0..*items).filter_map(item).any(|number| number * sign > 0.0)) =>
        {
            "have one sign throughout".into()
        }
        _ => return None,
    };
    Some(format!("{} must {demand}, but is {}", named.name(), quoted(&value.to_string())))
}

/// A code and a message, if `text` lacks the form that IFC's documentation prescribes, though its EXPRESS does not.
#[inline]
pub(crate) fn misspelling(text: &str, named: &NamedType) -> Option<(Code, String)> {
    let (code, form) = match named.name() {
        "IfcGloballyUniqueId" if global_id::decode(text).is_none() => {
            (Code::GlobalId, "22 of 0-9, A-Z, a-z, _ and $, the first 0 to 3")
        }
        "IfcDate" if time::date(text).is_none() => (Code::DateTime, "a day like 2026-12-18"),
        "IfcTime" if time::time(text).is_none() => {
            (Code::DateTime, "a time like 09:30:00, with or without a zone")
        }
        "IfcDateTime" if time::date_time(text).is_none() => {
            (Code::DateTime, "a time like 2026-12-18T09:30:00, with or without a zone")
        }
        "IfcDuration" if !time::is_duration(text) => (Code::DateTime, "a duration like P2DT4H30M"),
        _ => return None,
    };
    Some((code, format!("{} is not an {}, which is {form}", quoted(text), named.name())))
}

#[cold]
fn range(item: Option<usize>, low: Bound<f64>, high: Bound<f64>) -> String {
    let side = |bound, inclusive: &str, exclusive: &str| match bound {
        Bound::Included(limit) => Some(format!("{inclusive} {limit}")),
        Bound::Excluded(limit) => Some(format!("{exclusive} {limit}")),
        Bound::Unbounded => None,
    };
    let sides: Vec<_> =
        side(low, "at least", "above").into_iter().chain(side(high, "at most", "below")).collect();
    format!(
        "{} {}",
        item.map_or("be".into(), |index| format!("have item {}", index + 1)),
        sides.join(" and ")
    )
}
