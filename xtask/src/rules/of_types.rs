//! Recognises the WHERE rules of defined types. A rule of any other shape stops the generator.

use anyhow::{Result, bail};
use std::{fmt, ops::Bound};

#[derive(Debug, PartialEq)]
pub enum Rule {
    /// `item` is the zero-based place in an aggregate, or `None` for the value itself.
    Range {
        item: Option<u32>,
        low: Bound<f64>,
        high: Bound<f64>,
    },
    OneOf(Vec<String>),
    /// The first `items` members of an aggregate do not differ in sign.
    SameSign {
        items: u32,
    },
}

pub fn parse(tokens: &[&str]) -> Result<Rule> {
    if let ["SELF", "IN", choices @ ..] = tokens {
        let quoted = choices.iter().filter(|token| token.starts_with('\''));
        return Ok(Rule::OneOf(quoted.map(|token| token.trim_matches('\'').into()).collect()));
    }
    let text = tokens.concat();
    // An item that may be missing is guarded by a test of the length, which a per-item range implies.
    let text = match text.split_once(")OR(ABS") {
        Some((guard, rest)) if guard.starts_with("(SIZEOF(SELF)=") => {
            format!("ABS{}", &rest[..rest.len() - 1])
        }
        _ => text,
    };
    if text.starts_with("((SELF[1]>=0)AND") {
        return Ok(Rule::SameSign { items: text.matches(">=0").count().try_into()? });
    }
    let Some((before, after)) = text.trim_matches(['{', '}']).split_once("SELF") else {
        bail!("unsupported rule {text}")
    };
    let (item, after) = match after.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((index, rest)) => (Some(index.parse::<u32>()? - 1), rest),
        None => (None, after),
    };
    let (low, high) = if let ("ABS(", Some(limit)) = (before, after.strip_prefix(")<")) {
        (bound(limit)?.map(|value| -value), bound(limit)?)
    } else if let ("", Some(limit)) = (before, after.strip_prefix('>')) {
        (bound(limit)?, Bound::Unbounded)
    } else if let (Some((low, equals)), Some(high)) = (before.split_once('<'), after.strip_prefix('<')) {
        (bound(&format!("{equals}{low}"))?, bound(high)?)
    } else {
        bail!("unsupported rule {text}")
    };
    Ok(Rule::Range { item, low, high })
}

/// Reads what follows `<` or `>`.
fn bound(text: &str) -> Result<Bound<f64>> {
    Ok(match text.strip_prefix('=') {
        Some(number) => Bound::Included(number.parse()?),
        None => Bound::Excluded(text.parse()?),
    })
}

/// The rule as a clause of the schema tables.
impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |operator: char, bound: &Bound<f64>| match bound {
            Bound::Included(value) => format!("{operator}={value}"),
            Bound::Excluded(value) => format!("{operator}{value}"),
            Bound::Unbounded => "?".into(),
        };
        match self {
            Rule::Range { item, low, high } => {
                let item = item.map_or("*".into(), |index| index.to_string());
                write!(f, "range {item} {} {}", side('>', low), side('<', high))
            }
            Rule::OneOf(choices) => write!(f, "one-of {}", choices.join(" ")),
            Rule::SameSign { items } => write!(f, "same-sign {items}"),
        }
    }
}
