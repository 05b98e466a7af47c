//! Gives a plain Rust value a type of IFC's.

use super::Written;
use crate::{
    Code, Error, Model, OwnedValue, Result,
    model::lexical,
    schema::{NamedType, Type},
    typed::names::is_same_name,
};

/// The longest text that an IfcLabel holds.
const LABEL_WIDTH: usize = 255;

/// The type for a plain value in a select: the one that it had, the usual one for its kind, or the only one.
pub(super) fn label_for(
    model: &Model,
    written: &Written,
    select: Type,
    old: Option<&OwnedValue>,
) -> Result<&'static NamedType> {
    let usual: &[&str] = match written {
        Written::Value(OwnedValue::Boolean(_)) => &["IfcBoolean", "IfcLogical"],
        Written::Value(OwnedValue::Integer(_)) => &["IfcInteger"],
        Written::Value(OwnedValue::Real(_)) => &["IfcReal"],
        Written::Value(OwnedValue::Binary(_)) => &["IfcBinary"],
        _ if written.text().is_some_and(|text| text.chars().count() > LABEL_WIDTH) => &["IfcText"],
        _ => &["IfcLabel", "IfcText"],
    };
    let previous = if let Some(OwnedValue::Typed(name, _)) = old { Some(name.as_str()) } else { None };
    let suits = |named: &&'static NamedType| select.admits_named(named) && fits(written, Type::Named(named));

    let mut preferred = previous.iter().chain(usual).filter_map(|name| model.schema().named_type(name));
    if let Some(named) = preferred.find(suits) {
        return Ok(named);
    }

    let is_member = |named: &&'static NamedType| select.any_alternative(&|ty| ty == Type::Named(named));
    let fitting: Vec<_> = model.schema().named_types().iter().filter(is_member).filter(suits).collect();
    let message = match fitting[..] {
        [only] => return Ok(only),
        [] => format!("the value is of no type in {select}"),
        [first, second, ..] => format!(
            "the value may be an {first:?} or an {second:?}; name its type with a variant, as in `{first:?}(value)`"
        ),
    };
    Err(Error::new(Code::WrongType, message))
}

fn fits(written: &Written, ty: Type) -> bool {
    use OwnedValue as V;
    let value = match (written, ty.as_aggregate()) {
        (Written::List { items, .. }, Some(aggregate)) => {
            return items.iter().all(|item| fits(item, aggregate.item));
        }
        (Written::Named(_, content), _) => return fits(content, ty),
        (Written::Reference(_) | Written::Fields(_), _) => return ty.holds_references(),
        (Written::Word(word), _) => simple(&V::Enum((*word).into()), ty),
        (Written::Value(value), _) => simple(value, ty),
        _ => return false,
    };
    match (value, ty.base()) {
        (V::Enum(word), Type::Named(named)) => named.enumerators().contains(&word.as_str()),
        (V::Binary(digits), Type::Binary(_)) => digits.bytes().all(|digit| digit.is_ascii_hexdigit()),
        (V::Boolean(_), Type::Boolean | Type::Logical)
        | (V::Unknown, Type::Logical)
        | (V::Integer(_), Type::Integer)
        | (V::Real(_), Type::Real | Type::Number)
        | (V::Text(_), Type::String(_))
        | (V::List(_), Type::Aggregate(_)) => true,
        _ => false,
    }
}

/// A simple value as one of `ty`. One that does not fit stays as it is, for the model to refuse.
pub(super) fn simple(value: &OwnedValue, ty: Type) -> OwnedValue {
    use OwnedValue as V;
    let converted = match (value, ty.base()) {
        (V::Integer(whole), Type::Real | Type::Number) => Some(V::Real(*whole as f64)),
        (V::Real(real), Type::Integer) => lexical::whole(*real).map(V::Integer),
        (V::Text(text) | V::Enum(text), base) => from_text(text, base),
        _ => None,
    };
    converted.unwrap_or_else(|| value.clone())
}

/// Text may be a variant's name, or a value as XML spells it.
fn from_text(text: &str, base: Type) -> Option<OwnedValue> {
    use OwnedValue as V;
    match base {
        Type::String(_) => Some(V::Text(text.into())),
        Type::Binary(_) => Some(V::Binary(text.into())),
        Type::Logical if text.eq_ignore_ascii_case("UNKNOWN") => Some(V::Unknown),
        Type::Boolean | Type::Logical => text.parse().ok().map(V::Boolean),
        Type::Integer => text.parse().ok().map(V::Integer),
        Type::Real | Type::Number => lexical::non_finite(text).or_else(|| text.parse().ok()).map(V::Real),
        Type::Named(named) => {
            let word = named.enumerators().iter().find(|word| is_same_name(text, word))?;
            Some(V::Enum((*word).into()))
        }
        Type::Aggregate(list) if matches!(list.item.base(), Type::Integer | Type::Real | Type::Number) => {
            text.split_ascii_whitespace().map(|item| from_text(item, list.item.base())).collect()
        }
        _ => None,
    }
}
