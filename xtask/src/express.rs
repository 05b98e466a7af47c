//! Reads the declarations of an EXPRESS schema (ISO 10303-11), as far as IFC uses the language.

use crate::rules::{
    expression::{self, Expression},
    of_types::{self, Rule},
};
use anyhow::{Context, Result, bail};

/// Each stands before any that it starts with.
const LONG_OPERATORS: [&str; 8] = [":<>:", ":=:", ":=", "<=", ">=", "<>", "<*", "||"];

#[derive(Debug, Default)]
pub struct Schema {
    pub types: Vec<NamedType>,
    pub entities: Vec<Entity>,
    /// The names of the rules over a whole model.
    pub global_rules: Vec<String>,
}

#[derive(Debug)]
pub struct NamedType {
    pub name: String,
    pub definition: Definition,
    /// Each with its label.
    pub rules: Vec<(String, Rule)>,
}

#[derive(Debug, PartialEq)]
pub enum Definition {
    Defined(Type),
    Enumeration(Vec<String>),
    Select(Vec<String>),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    /// BOOLEAN, LOGICAL, INTEGER, REAL, NUMBER, STRING or BINARY.
    Simple {
        keyword: String,
        width: Option<u32>,
        fixed: bool,
    },
    Named(String),
    /// `kind` is LIST, SET, BAG or ARRAY. The bounds count items, for an ARRAY too.
    Aggregate {
        kind: String,
        min: u32,
        max: Option<u32>,
        unique: bool,
        item: Box<Type>,
    },
}

/// The type as EXPRESS writes it, without widths.
impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Type::Simple { keyword: name, .. } | Type::Named(name) => f.write_str(name),
            Type::Aggregate { kind, max: Some(len), item, .. } if kind == "ARRAY" => {
                write!(f, "ARRAY [1:{len}] OF {item}")
            }
            Type::Aggregate { kind, min, max: Some(max), item, .. } => {
                write!(f, "{kind} [{min}:{max}] OF {item}")
            }
            Type::Aggregate { kind, min, item, .. } => write!(f, "{kind} [{min}:?] OF {item}"),
        }
    }
}

#[derive(Debug, Default)]
pub struct Entity {
    pub name: String,
    pub supertype: Option<String>,
    pub is_abstract: bool,
    pub attributes: Vec<Attribute>,
    pub inverses: Vec<Inverse>,
    /// Derived attributes, with the inherited explicit ones that this entity redeclares as derived.
    pub derived: Vec<String>,
    /// UNIQUE rules, each a list of attribute names.
    pub unique: Vec<Vec<String>>,
    /// WHERE rules, each with its label.
    pub rules: Vec<(String, Expression)>,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    pub optional: bool,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Inverse {
    pub name: String,
    pub min: u32,
    pub max: Option<u32>,
    pub entity: String,
    pub attribute: String,
}

pub fn parse(source: &str) -> Result<Schema> {
    let tokens = tokenize(source)?;
    let mut statements = tokens.split(|token| *token == ";");
    let mut schema = Schema::default();
    while let Some(head) = statements.next() {
        let mut body_until = |end: &str| statements.by_ref().take_while(|s| *s != [end]).collect::<Vec<_>>();
        match head {
            ["TYPE", name, "=", definition @ ..] => {
                let parsed = named_type(name, definition, &body_until("END_TYPE"));
                schema.types.push(parsed.with_context(|| format!("in TYPE {name}"))?);
            }
            ["ENTITY", name, clauses @ ..] => {
                let parsed = entity(name, clauses, &body_until("END_ENTITY"));
                schema.entities.push(parsed.with_context(|| format!("in ENTITY {name}"))?);
            }
            ["RULE", name, ..] => schema.global_rules.push(name.to_string()),
            _ => {}
        }
    }
    Ok(schema)
}

fn tokenize(mut rest: &str) -> Result<Vec<&str>> {
    let mut tokens = Vec::new();
    loop {
        rest = rest.trim_start();
        let Some(first) = rest.chars().next() else { return Ok(tokens) };
        let span = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let length = if rest.starts_with("(*") {
            rest = rest.split_once("*)").context("a comment is not closed")?.1;
            continue;
        } else if rest.starts_with("--") {
            rest = &rest[span(|c| c != '\n')..];
            continue;
        } else if first == '\'' {
            rest[1..].find('\'').context("a string is not closed")? + 2
        } else if first.is_ascii_digit() {
            span(|c| c.is_ascii_digit() || c == '.')
        } else if first.is_ascii_alphabetic() {
            span(|c| c.is_ascii_alphanumeric() || c == '_')
        } else if let Some(operator) = LONG_OPERATORS.iter().find(|operator| rest.starts_with(*operator)) {
            operator.len()
        } else {
            first.len_utf8()
        };
        tokens.push(&rest[..length]);
        rest = &rest[length..];
    }
}

fn names(tokens: &[&str]) -> Vec<String> {
    tokens
        .iter()
        .filter(|t| t.starts_with(|c: char| c.is_ascii_alphanumeric()))
        .map(|t| t.to_string())
        .collect()
}

fn named_type(name: &str, definition: &[&str], body: &[&[&str]]) -> Result<NamedType> {
    let definition = match definition {
        ["ENUMERATION", "OF", items @ ..] => Definition::Enumeration(names(items)),
        ["SELECT", members @ ..] => Definition::Select(names(members)),
        other => Definition::Defined(parse_type(other)?),
    };
    let rules = body.iter().map(|statement| match statement.strip_prefix(&["WHERE"]).unwrap_or(statement) {
        [label, ":", tokens @ ..] => Ok((label.to_string(), of_types::parse(tokens)?)),
        other => bail!("unexpected statement {other:?}"),
    });
    Ok(NamedType { name: name.into(), definition, rules: rules.collect::<Result<_>>()? })
}

fn parse_type(tokens: &[&str]) -> Result<Type> {
    Ok(match tokens {
        [kind @ ("LIST" | "SET" | "BAG" | "ARRAY"), "[", low, ":", high, "]", "OF", item @ ..] => {
            let (mut min, mut max) = (low.parse()?, high.parse::<u32>().ok());
            if *kind == "ARRAY" {
                min = max.context("an ARRAY has a last index")? + 1 - min;
                max = Some(min);
            }
            let plain_item = item.strip_prefix(&["UNIQUE"]);
            let item = Box::new(parse_type(plain_item.unwrap_or(item))?);
            Type::Aggregate { kind: kind.to_string(), min, max, unique: plain_item.is_some(), item }
        }
        [keyword @ ("STRING" | "BINARY"), "(", width, ")", fixed @ ..] => Type::Simple {
            keyword: keyword.to_string(),
            width: Some(width.parse()?),
            fixed: fixed == ["FIXED"],
        },
        [keyword @ ("BOOLEAN" | "LOGICAL" | "INTEGER" | "REAL" | "NUMBER" | "STRING" | "BINARY")] => {
            Type::Simple { keyword: keyword.to_string(), width: None, fixed: false }
        }
        [name] => Type::Named(name.to_string()),
        other => bail!("unexpected type {other:?}"),
    })
}

fn entity(name: &str, clauses: &[&str], body: &[&[&str]]) -> Result<Entity> {
    let mut entity = Entity {
        name: name.into(),
        is_abstract: clauses.contains(&"ABSTRACT"),
        supertype: clauses.windows(4).find(|w| w[0] == "SUBTYPE").map(|w| w[3].into()),
        ..Entity::default()
    };
    let mut section = "";
    for &(mut statement) in body {
        if let [keyword @ ("DERIVE" | "INVERSE" | "UNIQUE" | "WHERE"), rest @ ..] = statement {
            (section, statement) = (keyword, rest);
        }
        match (section, statement) {
            ("", [name, ":", ty @ ..]) => {
                let required = ty.strip_prefix(&["OPTIONAL"]);
                let ty = parse_type(required.unwrap_or(ty))?;
                entity.attributes.push(Attribute {
                    name: name.to_string(),
                    optional: required.is_some(),
                    ty,
                });
            }
            ("DERIVE", ["SELF", "\\", _, ".", name, ":", ..] | [name, ":", ..]) => {
                entity.derived.push(name.to_string());
            }
            ("INVERSE", [name, ":", ty @ .., target, "FOR", attribute]) => {
                let (min, max) = match ty {
                    [] => (1, Some(1)),
                    [_, "[", low, ":", high, "]", "OF"] => (low.parse()?, high.parse().ok()),
                    other => bail!("unexpected inverse type {other:?}"),
                };
                let (name, attribute) = (name.to_string(), attribute.to_string());
                entity.inverses.push(Inverse { name, min, max, entity: target.to_string(), attribute });
            }
            ("UNIQUE", [_label, ":", attributes @ ..]) => entity.unique.push(names(attributes)),
            ("WHERE", [label, ":", tokens @ ..]) => {
                let parsed = expression::parse(tokens).with_context(|| format!("in the rule {label}"))?;
                entity.rules.push((label.to_string(), parsed));
            }
            _ => bail!("unexpected statement {statement:?}"),
        }
    }
    Ok(entity)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_section_of_an_entity() {
        let schema = parse(
            "(* a; comment *) ENTITY Rope ABSTRACT SUPERTYPE OF (ONEOF (Cord)) SUBTYPE OF (Thing);
               Knots : OPTIONAL LIST [1:?] OF UNIQUE Knot; Ends : ARRAY [0:1] OF REAL;
             DERIVE SELF\\Thing.Size : REAL := 1.;
             INVERSE Ties : SET [0:2] OF Tie FOR Rope;
             UNIQUE U1 : Knots, Ends;
             WHERE W1 : 'a;b' <> '';
             END_ENTITY;",
        )
        .unwrap();
        let rope = &schema.entities[0];
        assert!(rope.is_abstract && rope.attributes[0].optional);
        assert_eq!(rope.supertype.as_deref(), Some("Thing"));
        assert!(matches!(rope.attributes[0].ty, Type::Aggregate { min: 1, max: None, unique: true, .. }));
        assert!(matches!(rope.attributes[1].ty, Type::Aggregate { min: 2, max: Some(2), .. }));
        assert_eq!(rope.derived, ["Size"]);
        assert_eq!((rope.inverses[0].max, &*rope.inverses[0].attribute), (Some(2), "Rope"));
        assert_eq!(rope.unique, [["Knots", "Ends"]]);
    }

    #[test]
    fn reads_the_range_of_a_defined_type() {
        let schema = parse("TYPE Share = REAL; WHERE W : {0. < SELF <= 1.0}; END_TYPE;").unwrap();
        assert_eq!(schema.types[0].rules[0].1.to_string(), "range * >0 <=1");
    }

    #[test]
    fn refuses_a_type_rule_that_it_cannot_carry() {
        let error = parse("TYPE Odd = INTEGER; WHERE W : ODD(SELF); END_TYPE;").unwrap_err();
        assert_eq!(error.to_string(), "in TYPE Odd");
    }
}
