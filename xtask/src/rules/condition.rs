//! The lowered form of a rule. `src/validate/rules/parser.rs` describes its words and reads them.

use anyhow::{Result, bail};
use std::fmt;

/// Each comparison with its opposite.
const OPPOSITES: [[&str; 2]; 4] = [["=", "!="], ["<", ">="], [">", "<="], ["same", "other"]];

/// There is no negation: each test has an opposite instead.
#[derive(Debug, Clone, PartialEq)]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Odd(Vec<Condition>),
    Has(bool, Term),
    Is(bool, Term, Vec<String>),
    Compare(&'static str, Term, Term),
    Every(Term, Box<Condition>),
    Count { min: u32, max: Option<u32>, list: Term, test: Box<Condition> },
    Alike(Term, Term),
    Call(&'static str, Vec<Term>),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Term {
    /// A literal, as the table spells it.
    Literal(String),
    /// `self` or `it`, then attributes and places.
    Path(Vec<String>),
    Users {
        entity: String,
        attribute: String,
    },
    Apply(&'static str, Vec<Term>),
}

impl Condition {
    pub fn negated(self) -> Result<Self> {
        let each = |parts: Vec<Self>| parts.into_iter().map(Self::negated).collect::<Result<_>>();

        Ok(match self {
            Self::All(parts) => Self::Any(each(parts)?),
            Self::Any(parts) => Self::All(each(parts)?),
            Self::Has(wanted, term) => Self::Has(!wanted, term),
            Self::Is(wanted, term, types) => Self::Is(!wanted, term, types),
            Self::Compare(operator, left, right) => Self::Compare(opposite(operator), left, right),
            Self::Odd(parts) if parts.len() == 2 => Self::equivalence(&parts[0], &parts[1])?,
            Self::Every(list, test) => Self::Count { min: 1, max: None, list, test: test.negated()?.into() },
            Self::Count { min: 1, max: None, list, test } => Self::Every(list, test.negated()?.into()),
            other => bail!("cannot negate `{other}`"),
        })
    }

    /// Each of the two implies the other.
    pub fn equivalence(first: &Self, second: &Self) -> Result<Self> {
        let forward = Self::Any(vec![first.clone().negated()?, second.clone()]);
        let backward = Self::Any(vec![second.clone().negated()?, first.clone()]);

        Ok(Self::All(vec![forward, backward]))
    }
}

fn opposite(operator: &'static str) -> &'static str {
    let pair = OPPOSITES.iter().find(|pair| pair.contains(&operator)).expect("each has an opposite");
    pair[usize::from(pair[0] == operator)]
}

impl Term {
    /// Whether this reads `other`, or something that lies behind it.
    pub fn reads(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Path(steps), Self::Path(start)) => steps.starts_with(start),
            (Self::Apply(_, operands), _) => operands.iter().any(|operand| operand.reads(other)),
            _ => false,
        }
    }

    /// The same term, with `item` in place of the current item.
    pub fn at_item(&self, item: &[String]) -> Self {
        match self {
            Self::Path(steps) if steps[0] == "it" => Self::Path([item, &steps[1..]].concat()),
            Self::Apply(operator, operands) => {
                Self::Apply(operator, operands.iter().map(|operand| operand.at_item(item)).collect())
            }
            other => other.clone(),
        }
    }
}

fn spaced(parts: &[impl fmt::Display]) -> String {
    parts.iter().map(|part| format!(" {part}")).collect()
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All(parts) => write!(f, "all {}{}", parts.len(), spaced(parts)),
            Self::Any(parts) => write!(f, "any {}{}", parts.len(), spaced(parts)),
            Self::Odd(parts) => write!(f, "odd {}{}", parts.len(), spaced(parts)),
            Self::Has(wanted, term) => write!(f, "{} {term}", if *wanted { "has" } else { "lacks" }),
            Self::Is(wanted, term, types) => {
                write!(f, "{} {term} {}", if *wanted { "is" } else { "isnt" }, types.join(","))
            }
            Self::Compare(operator, left, right) => write!(f, "{operator} {left} {right}"),
            Self::Every(list, test) => write!(f, "every {list} {test}"),
            Self::Count { min, max, list, test } => {
                let max = max.map_or("?".into(), |max| max.to_string());
                write!(f, "count {min} {max} {list} {test}")
            }
            Self::Alike(list, feature) => write!(f, "alike {list} {feature}"),
            Self::Call(function, arguments) => {
                write!(f, "call {function} {}{}", arguments.len(), spaced(arguments))
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(word) => f.write_str(word),
            Self::Path(steps) => f.write_str(steps.join(".").trim_start_matches("self.")),
            Self::Users { entity, attribute } => write!(f, "users {entity} {attribute}"),
            Self::Apply(operator, operands) => write!(f, "{operator}{}", spaced(operands)),
        }
    }
}
