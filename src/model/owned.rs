//! Values that an edit puts into a model.

use super::{Cell, Handle, Id, Model, Tag, lexical};
use crate::{
    Code, Error, Result,
    diagnostic::limits::MAX_VALUE_DEPTH,
    diagnostic::quoted,
    schema::{Definition, NamedType, Schema, Type, suggest},
};

/// A value to put into a model. It mirrors [`Value`](crate::Value), and converts from plain Rust values.
///
/// The attribute's declared type guides the conversion: text becomes an enumerator where one is declared,
/// and an integer becomes a real.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum OwnedValue {
    /// `xsi:nil` with no reference.
    Nil,
    /// True or false.
    Boolean(bool),
    /// The third value of a LOGICAL.
    Unknown,
    /// A whole number.
    Integer(i64),
    /// A real number.
    Real(f64),
    /// Text.
    Text(String),
    /// An enumerator, in any letter case.
    Enum(String),
    /// A binary in STEP's spelling.
    Binary(String),
    /// A reference to an instance of the same model.
    Ref(Handle),
    /// A reference by id, which may lead to nothing.
    Dangling(String),
    /// A value for a select, with its type's name.
    Typed(String, Box<OwnedValue>),
    /// An aggregate.
    List(Vec<OwnedValue>),
    /// Text that is not of its declared type.
    Raw(String),
    /// A copy of [`Value::Markup`](crate::Value::Markup). No attribute accepts it.
    Markup(Vec<(String, OwnedValue)>),
}

impl OwnedValue {
    /// A value for a select: `OwnedValue::typed("IfcLabel", "Oak")`.
    pub fn typed(type_name: impl Into<String>, value: impl Into<OwnedValue>) -> Self {
        Self::Typed(type_name.into(), Box::new(value.into()))
    }

    fn describe(&self) -> String {
        match self {
            Self::Text(text) | Self::Enum(text) | Self::Binary(text) => quoted(text),
            Self::Boolean(value) => format!("`{value}`"),
            Self::Integer(value) => format!("`{value}`"),
            Self::Real(value) => format!("`{value:?}`"),
            Self::Typed(name, _) => format!("a value of type {}", quoted(name)),
            Self::List(_) => "a list".into(),
            Self::Unknown => "`UNKNOWN`".into(),
            Self::Markup(_) => "a map".into(),
            _ => "a reference".into(),
        }
    }
}

macro_rules! from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for OwnedValue {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from!(bool => Boolean, i32 => Integer, u32 => Integer, i64 => Integer, f64 => Real, &str => Text, String => Text, Handle => Ref);

impl<T: Into<OwnedValue>> FromIterator<T> for OwnedValue {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<OwnedValue>> From<Vec<T>> for OwnedValue {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<OwnedValue> + Clone> From<&[T]> for OwnedValue {
    fn from(items: &[T]) -> Self {
        items.iter().cloned().collect()
    }
}

impl<T: Into<OwnedValue>, const N: usize> From<[T; N]> for OwnedValue {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl Model {
    /// Stores `value` if it is of type `ty`. Bounds and ranges are left to validation.
    pub(crate) fn encode(&mut self, value: &OwnedValue, ty: Type, depth: usize) -> Result<Cell> {
        use OwnedValue as V;
        let schema = self.schema;
        let misfit = || {
            let message = format!("{} is not a value of {ty}{}", value.describe(), advice(value, ty, schema));
            Error::new(Code::WrongType, message)
        };
        let store = &mut self.store;
        Ok(match (value, ty.base()) {
            _ if depth > MAX_VALUE_DEPTH => return Err(misfit()),
            (V::Nil, _) => Cell::NIL,
            (V::Raw(_), Type::Aggregate(_)) => return Err(misfit()),
            (V::Raw(text), Type::String(_)) => store.add_text(Tag::Text, text),
            (V::Raw(text), _) => store.add_text(Tag::Raw, text),
            (V::Boolean(value), Type::Boolean | Type::Logical) => Cell::boolean(*value),
            (V::Unknown, Type::Logical) => Cell::UNKNOWN,
            (V::Text(word) | V::Enum(word), Type::Logical) if word == "UNKNOWN" => Cell::UNKNOWN,
            (V::Integer(value), Type::Integer) => store.add_integer(*value),
            (V::Real(value), Type::Integer) => store.add_integer(lexical::whole(*value).ok_or_else(misfit)?),
            (V::Integer(value), Type::Real | Type::Number) => Cell::real(*value as f64),
            (V::Real(value), Type::Real | Type::Number) => Cell::real(*value),
            (V::Text(word), Type::Real | Type::Number) => {
                Cell::real(lexical::non_finite(word).ok_or_else(misfit)?)
            }
            (V::Text(text) | V::Enum(text), Type::String(_)) => store.add_text(Tag::Text, text),
            (V::Text(text) | V::Binary(text), Type::Binary(_)) => {
                lexical::step_binary(store, text).ok_or_else(misfit)?
            }
            (V::Text(word) | V::Enum(word), Type::Named(named)) => {
                Cell::enumerator_named(named, word).ok_or_else(misfit)?
            }
            (V::Ref(handle), _) => {
                let target = self.require(*handle)?;
                if !target.entity().is_none_or(|entity| ty.admits_entity(entity)) || !ty.holds_references() {
                    let message = format!("{} {} is not an {ty}", target.type_name(), target.id());
                    return Err(Error::new(Code::WrongReference, message));
                }
                Cell::reference(*handle)
            }
            (V::Dangling(id), _) if ty.holds_references() => match self.by_id(id) {
                Some(target) => self.encode(&V::Ref(target.handle()), ty, depth)?,
                None => self.reference_by_id(id),
            },
            (V::Typed(name, inner), _) => match self.schema.named_type(name) {
                Some(named) if ty.select_members().is_some() && ty.admits_named(named) => {
                    let inner = self.encode(inner, Type::Named(named), depth + 1)?;
                    self.store.add_typed(named, inner)
                }
                Some(named)
                    if ty == Type::Named(named) && !matches!(named.definition(), Definition::Select(_)) =>
                {
                    self.encode(inner, ty, depth + 1)?
                }
                _ => return Err(misfit()),
            },
            (V::List(items), Type::Aggregate(aggregate)) => {
                let items = items.iter().map(|item| self.encode(item, aggregate.item, depth + 1));
                let items = items.collect::<Result<Vec<_>>>()?;
                self.store.add_list(items)
            }
            _ => return Err(misfit()),
        })
    }

    /// A reference to the instance with this id, which dangles if there is none.
    pub(super) fn reference_by_id(&mut self, id: &str) -> Cell {
        if let Some(target) = self.by_id(id) {
            return Cell::reference(target.handle);
        }
        self.ids.reserve(Id::parse(id));
        self.may_dangle = true;
        self.store.add_id(id)
    }
}

/// The end of the message about a value that is not of type `ty`. It is empty if there is nothing to suggest.
fn advice(value: &OwnedValue, ty: Type, schema: &Schema) -> String {
    let is_select = ty.select_members().is_some();
    let mut labels = schema.named_types().iter().filter(|named| ty.admits_named(named)).map(NamedType::name);

    match (value, ty.base()) {
        (OwnedValue::Typed(name, _), _) if is_select && schema.named_type(name).is_none() => {
            suggest::hint(name, labels, |other| other.named_type(name).is_some())
        }
        (OwnedValue::Typed(..), _) => String::new(),
        _ if is_select => {
            let example = labels.clone().find(|name| *name == "IfcLabel").or_else(|| labels.next());
            example
                .map(|name| format!("; a value in a select needs its type, such as {name}"))
                .unwrap_or_default()
        }
        (OwnedValue::Text(word) | OwnedValue::Enum(word), Type::Named(named)) => {
            let hint = suggest::hint(word, named.enumerators().iter().copied(), |_| false);
            if hint.is_empty() { suggest::choices(named) } else { hint }
        }
        _ => String::new(),
    }
}
