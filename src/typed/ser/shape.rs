//! What a written value stands for under a declared type.

use super::{
    Fields, Written,
    plain::{label_for, simple},
};
use crate::{
    Code, Error, Handle, Model, OwnedValue, Result,
    diagnostic::quoted,
    model::key::Address,
    schema::{Declaration, NamedType, Type, suggest},
    typed::names::{self, Member, is_same_name},
};
use std::{borrow::Cow, slice};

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
        self.text_where(|key| {
            matches!(key, "id" | "@id")
                || is_same_name(key, "id") && !self.may_have_id_attribute(model.schema())
        })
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
        Written::Reference(address) => Shape::Plain(reference(model, *address)?),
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

pub(super) fn reference(model: &Model, address: Address) -> Result<OwnedValue> {
    match address.number() {
        Some(number) if address.handle().is_none() && !model.is_foreign(address) => {
            Ok(by_id(model, &format!("i{number}")))
        }
        _ => Ok(OwnedValue::Ref(model.require(address)?.handle())),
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

/// The value for one key of `extra`.
pub(super) fn markup(model: &Model, written: &Written) -> Result<Option<OwnedValue>> {
    Ok(Some(match written {
        Written::Absent | Written::None => return Ok(None),
        Written::Value(value) => value.clone(),
        Written::Word(word) => (*word).into(),
        Written::Reference(address) => reference(model, *address)?,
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
