//! What a written value stands for under a declared type.

use super::{Fields, Written};
use crate::{
    Code, Error, Handle, Model, OwnedValue, Result,
    diagnostic::quoted,
    model::{key::Place, lexical},
    schema::{Declaration, NamedType, Type, suggest},
    typed::names::{self, Member, is_same_name},
};
use std::{borrow::Cow, slice};

/// The longest text that an IfcLabel holds.
const LABEL_WIDTH: usize = 255;

pub(super) enum Shape<'w> {
    /// A simple value or a reference, in the form in which the model gives it back.
    Plain(OwnedValue),
    Labelled(&'static NamedType, &'w Written),
    List(Vec<&'w Written>),
    Instance(Nested<'w>),
}

/// A struct, map or variant that stands for an instance.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Nested<'w> {
    pub names: &'w [&'static str],
    pub entries: &'w [(Cow<'static, str>, Written)],
}

impl<'w> Nested<'w> {
    pub fn of(fields: &'w Fields) -> Self {
        Self { names: &fields.names, entries: &fields.entries }
    }

    fn get(self, key: &str) -> Option<&'w Written> {
        self.entries.iter().find(|(found, _)| found == key).map(|(_, written)| written)
    }

    fn text_where(self, is_key: impl Fn(&str) -> bool) -> Option<&'w str> {
        let (_, written) = self.entries.iter().find(|(key, _)| is_key(key))?;
        written.text().filter(|text| !text.is_empty())
    }

    /// Its `id` field. The spelling `Id` is left out where it may be the attribute of that name.
    pub fn id(self, model: &Model) -> Option<&'w str> {
        let has_such_attributes = model.release() == crate::Release::Ifc2x3;
        self.text_where(|key| matches!(key, "id" | "@id") || !has_such_attributes && is_same_name(key, "id"))
    }

    pub fn global_id(self) -> Option<&'w str> {
        self.text_where(|key| is_same_name(key, "GlobalId"))
    }

    /// Its `type` field, which is also where serde puts the tag of an enum.
    pub fn type_name(self) -> Option<&'w str> {
        self.text_where(|key| matches!(Member::of(None, key), Some(Member::Type)))
    }

    /// The id that it refers to, if it is `{"ref": …}`.
    pub fn target(self) -> Option<&'w str> {
        self.text_where(|key| matches!(key, "ref" | "@ref"))
    }
}

/// `old` is the value that it replaces, which lends a plain value in a select its type.
pub(super) fn shape<'w>(
    model: &Model,
    written: &'w Written,
    ty: Type,
    old: Option<&OwnedValue>,
) -> Result<Shape<'w>> {
    let is_select = ty.select_members().is_some();
    let is_entity = |name| matches!(names::declaration(model.schema(), name), Some(Declaration::Entity(_)));
    Ok(match written {
        Written::Absent | Written::None | Written::Value(OwnedValue::Nil) => Shape::Plain(OwnedValue::Nil),
        Written::Reference(link) => Shape::Plain(reference(model, link.0)?),
        Written::Fields(fields) => of_fields(model, Nested::of(fields), ty)?,
        Written::Word(name) if ty.holds_references() && (!is_select || is_entity(name)) => {
            Shape::Instance(Nested { names: slice::from_ref(name), entries: &[] })
        }
        Written::Named(name, content) if is_select => match &**content {
            // An enum of the user's may mirror selects inside selects.
            Written::Named(..) if !is_label(model, name, ty) => shape(model, content, ty, old)?,
            _ => Shape::Labelled(named_type(model, name)?, content),
        },
        Written::Named(_, content) => shape(model, content, ty, old)?,
        _ if is_select => Shape::Labelled(label_for(model, written, ty, old)?, written),
        Written::List { items, .. } => Shape::List(items.iter().collect()),
        Written::Word(word) => Shape::Plain(simple(&OwnedValue::Enum((*word).into()), ty)),
        Written::Value(value) => Shape::Plain(simple(value, ty)),
    })
}

fn of_fields<'w>(model: &Model, nested: Nested<'w>, ty: Type) -> Result<Shape<'w>> {
    let is_type = |name| !matches!(names::declaration(model.schema(), name), Some(Declaration::Entity(_)));
    Ok(if let Some(id) = nested.target() {
        Shape::Plain(by_id(model, id))
    } else if let Some(Written::Value(OwnedValue::Integer(index))) = nested.get("handle") {
        let index = u32::try_from(*index).map_err(<Error as serde::ser::Error>::custom)?;
        Shape::Plain(OwnedValue::Ref(Handle::from_index(index as usize)))
    } else if let Some(text) = nested.get("raw").and_then(Written::text) {
        Shape::Plain(OwnedValue::Raw(text.into()))
    } else if let (Some(name), Some(value)) =
        (nested.type_name().filter(|name| is_type(name)), nested.get("value"))
    {
        Shape::Labelled(named_type(model, name)?, value)
    } else if ty.holds_references() {
        Shape::Instance(nested)
    } else if ty.as_aggregate().is_some() {
        // A struct reads the items of a list in order, as in `struct Point { x: f64, y: f64 }`.
        let mut items: Vec<_> = nested.entries.iter().map(|(_, item)| item).collect();
        while items.pop_if(|item| matches!(item, Written::Absent | Written::None)).is_some() {}
        Shape::List(items)
    } else {
        Shape::Plain(OwnedValue::Markup(Vec::new()))
    })
}

pub(super) fn reference(model: &Model, place: Place) -> Result<OwnedValue> {
    match place.number() {
        Some(number) if place.handle().is_none() && !model.is_foreign(place) => {
            Ok(by_id(model, &format!("i{number}")))
        }
        _ => Ok(OwnedValue::Ref(model.require(place)?.handle())),
    }
}

pub(super) fn by_id(model: &Model, id: &str) -> OwnedValue {
    model.by_id(id).map_or_else(|| OwnedValue::Dangling(id.into()), |target| OwnedValue::Ref(target.handle()))
}

fn named_type(model: &Model, name: &str) -> Result<&'static NamedType> {
    if let Some(Declaration::Type(named)) = names::declaration(model.schema(), name) {
        return Ok(named);
    }
    let known = model.schema().named_types().iter().map(NamedType::name);
    let hint = suggest::hint(name, known, |other| other.named_type(name).is_some());
    Err(Error::new(Code::WrongType, format!("{} has no type {}{hint}", model.release(), quoted(name))))
}

fn is_label(model: &Model, name: &str, select: Type) -> bool {
    matches!(names::declaration(model.schema(), name), Some(Declaration::Type(named)) if select.admits_named(named))
}

/// The type for a plain value in a select: the one that it had, the usual one for its kind, or the only one.
fn label_for(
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

    let preferred = previous.iter().chain(usual).filter_map(|name| model.schema().named_type(name));
    if let Some(named) = preferred.into_iter().find(suits) {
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
fn simple(value: &OwnedValue, ty: Type) -> OwnedValue {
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

/// The value for one key of `extra`.
pub(super) fn markup(model: &Model, written: &Written) -> Result<Option<OwnedValue>> {
    Ok(Some(match written {
        Written::Absent | Written::None => return Ok(None),
        Written::Value(value) => value.clone(),
        Written::Word(word) => (*word).into(),
        Written::Reference(link) => reference(model, link.0)?,
        Written::Named(_, content) => return markup(model, content),
        Written::List { items, .. } => {
            let items = items.iter().filter_map(|item| markup(model, item).transpose());
            items.collect::<Result<_>>()?
        }
        Written::Fields(fields) if let Some(id) = Nested::of(fields).target() => by_id(model, id),
        Written::Fields(fields) => {
            let mut members = Vec::new();
            for (key, value) in &fields.entries {
                members.extend(markup(model, value)?.map(|value| (key.to_string(), value)));
            }
            OwnedValue::Markup(members)
        }
    }))
}
