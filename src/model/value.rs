//! Attribute values, borrowed from a model.

use super::{Cell, Id, Instance, Model, OwnedValue, Tag};
use crate::schema::NamedType;
use std::fmt;

/// The value of an attribute. An absent attribute has none: look-ups return `None` for it.
///
/// Equality compares reals by their bits and references by id, so it works across models.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Value<'a> {
    /// `xsi:nil` with no reference; `null` in JSON.
    Nil,
    /// A BOOLEAN, or a LOGICAL that is true or false.
    Boolean(bool),
    /// The third value of a LOGICAL.
    Unknown,
    /// An INTEGER.
    Integer(i64),
    /// A REAL or NUMBER.
    Real(f64),
    /// A STRING. Dates and durations are text too.
    Text(&'a str),
    /// An enumerator, in upper case.
    Enum(&'static str),
    /// A BINARY in STEP's spelling: the count of unused bits, then hexadecimal digits.
    Binary(&'a str),
    /// A reference to an instance.
    Ref(Instance<'a>),
    /// A reference to an id that no instance has.
    Dangling(Id<'a>),
    /// A value in a select, labelled with its type.
    Typed(Typed<'a>),
    /// A list, set, bag or array.
    List(List<'a>),
    /// Text that is not of its declared type.
    Raw(&'a str),
    /// An element that the schema lacks. It occurs only inside an [`Extra`].
    Markup(Extra<'a>),
}

impl Model {
    /// Decodes a cell that is not absent.
    #[inline(always)]
    pub(crate) fn value(&self, cell: Cell) -> Value<'_> {
        let store = &self.store;
        match cell.tag() {
            Tag::Real => Value::Real(cell.as_real()),
            Tag::Integer => Value::Integer(cell.as_integer()),
            Tag::Constant => match cell {
                Cell::FALSE | Cell::TRUE => Value::Boolean(cell == Cell::TRUE),
                Cell::UNKNOWN => Value::Unknown,
                _ => Value::Nil,
            },
            Tag::Enumerator => {
                let ty = &self.schema.named_types()[(cell.payload() >> 16) as usize];
                Value::Enum(ty.enumerators()[usize::from(cell.payload() as u16)])
            }
            Tag::NumberedId | Tag::NamedId => Value::Dangling(Id::of(cell, store)),
            Tag::Ref => Value::Ref(self.at(super::Handle::from_index(cell.payload() as usize))),
            Tag::Text => Value::Text(store.text(cell)),
            Tag::Raw => Value::Raw(store.text(cell)),
            Tag::Binary => Value::Binary(store.text(cell)),
            Tag::WideInteger => Value::Integer(store.text(cell).parse().unwrap_or_default()),
            Tag::List => Value::List(List { model: self, cells: store.parts(cell), row_len: 0 }),
            Tag::Grid => {
                let parts = store.parts(cell);
                Value::List(List {
                    model: self,
                    cells: store.parts(parts[0]),
                    row_len: parts[1].payload() as usize,
                })
            }
            Tag::Typed => {
                Value::Typed(Typed { model: self, label: store.parts(cell)[0], value: store.parts(cell)[1] })
            }
            Tag::Markup => Value::Markup(Extra { model: self, cells: store.parts(cell) }),
        }
    }
}

/// The `as_` methods look through a [`Typed`] label.
impl<'a> Value<'a> {
    /// The value without its label, if it has one.
    #[inline]
    pub fn untyped(self) -> Value<'a> {
        match self {
            Value::Typed(typed) => typed.value(),
            other => other,
        }
    }

    /// A boolean.
    pub fn as_bool(self) -> Option<bool> {
        if let Value::Boolean(value) = self.untyped() { Some(value) } else { None }
    }

    /// An integer.
    #[inline]
    pub fn as_i64(self) -> Option<i64> {
        if let Value::Integer(value) = self.untyped() { Some(value) } else { None }
    }

    /// A real or an integer.
    #[inline]
    pub fn as_f64(self) -> Option<f64> {
        match self.untyped() {
            Value::Real(value) => Some(value),
            Value::Integer(value) => Some(value as f64),
            _ => None,
        }
    }

    /// Text or an enumerator.
    pub fn as_str(self) -> Option<&'a str> {
        match self.untyped() {
            Value::Text(text) | Value::Enum(text) => Some(text),
            _ => None,
        }
    }

    /// The target of a reference.
    #[inline]
    pub fn as_instance(self) -> Option<Instance<'a>> {
        if let Value::Ref(instance) = self.untyped() { Some(instance) } else { None }
    }

    /// An aggregate.
    #[inline]
    pub fn as_list(self) -> Option<List<'a>> {
        if let Value::List(list) = self.untyped() { Some(list) } else { None }
    }

    /// A copy that does not borrow the model, for use in an edit.
    pub fn into_owned(self) -> OwnedValue {
        match self {
            Value::Nil => OwnedValue::Nil,
            Value::Boolean(value) => OwnedValue::Boolean(value),
            Value::Unknown => OwnedValue::Unknown,
            Value::Integer(value) => OwnedValue::Integer(value),
            Value::Real(value) => OwnedValue::Real(value),
            Value::Text(text) => OwnedValue::Text(text.into()),
            Value::Enum(word) => OwnedValue::Enum(word.into()),
            Value::Binary(digits) => OwnedValue::Binary(digits.into()),
            Value::Ref(instance) => OwnedValue::Ref(instance.handle()),
            Value::Dangling(id) => OwnedValue::Dangling(id.to_string()),
            Value::Typed(typed) => OwnedValue::typed(typed.type_name(), typed.value().into_owned()),
            Value::List(list) => list.iter().map(Value::into_owned).collect(),
            Value::Raw(text) => OwnedValue::Raw(text.into()),
            Value::Markup(extra) => OwnedValue::Markup(
                extra.iter().map(|(key, value)| (key.into(), value.into_owned())).collect(),
            ),
        }
    }

    /// Whether it is a reference, dangling or not.
    #[inline]
    pub(crate) fn is_reference(self) -> bool {
        matches!(self, Value::Ref(_) | Value::Dangling(_))
    }

    /// The value in a few words, for a message.
    pub(crate) fn describe(self) -> String {
        match self {
            Value::Nil => "nil".into(),
            Value::Ref(instance) => format!("a reference to {} {}", instance.type_name(), instance.id()),
            Value::Dangling(id) => format!("a reference to {}", crate::diagnostic::quoted(&id.to_string())),
            Value::Typed(typed) => format!("a value of type {}", typed.type_name()),
            Value::List(_) => "a list".into(),
            Value::Markup(_) => "markup".into(),
            Value::Text(text) | Value::Raw(text) | Value::Binary(text) => crate::diagnostic::quoted(text),
            scalar => format!("`{scalar}`"),
        }
    }
}

impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        use Value::*;
        match (*self, *other) {
            (Nil, Nil) | (Unknown, Unknown) => true,
            (Boolean(a), Boolean(b)) => a == b,
            (Integer(a), Integer(b)) => a == b,
            (Real(a), Real(b)) => Cell::real(a) == Cell::real(b),
            (Text(a), Text(b)) | (Enum(a), Enum(b)) | (Binary(a), Binary(b)) | (Raw(a), Raw(b)) => a == b,
            (Ref(a), Ref(b)) => a.id() == b.id(),
            (Dangling(a), Dangling(b)) => a == b,
            (Typed(a), Typed(b)) => a.type_name() == b.type_name() && a.value() == b.value(),
            (List(a), List(b)) => a.len() == b.len() && a.iter().eq(b),
            (Markup(a), Markup(b)) => a.len() == b.len() && a.iter().eq(b.iter()),
            _ => false,
        }
    }
}

/// The value for a person to read: text without quotes, a reference as its id.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Value::Nil => f.pad("nil"),
            Value::Unknown => f.pad("UNKNOWN"),
            Value::Boolean(value) => value.fmt(f),
            Value::Integer(value) => value.fmt(f),
            Value::Real(value) if value != 0.0 && !(1e-9..1e21).contains(&value.abs()) => {
                write!(f, "{value:e}")
            }
            Value::Real(value) => value.fmt(f),
            Value::Text(text) | Value::Enum(text) | Value::Binary(text) | Value::Raw(text) => f.pad(text),
            Value::Ref(instance) => instance.id().fmt(f),
            Value::Dangling(id) => id.fmt(f),
            Value::Typed(typed) => typed.value().fmt(f),
            Value::List(list) => {
                write!(f, "[{}]", list.iter().map(|v| v.to_string()).collect::<Vec<_>>().join(", "))
            }
            Value::Markup(extra) => write!(f, "{extra:?}"),
        }
    }
}

/// A value with the name of its type, as a select holds it.
#[derive(Clone, Copy)]
pub struct Typed<'a> {
    model: &'a Model,
    label: Cell,
    value: Cell,
}

impl<'a> Typed<'a> {
    /// The type, unless the release lacks it.
    #[inline]
    pub fn named_type(self) -> Option<&'static NamedType> {
        self.label.is(Tag::Integer).then(|| &self.model.schema.named_types()[self.label.payload() as usize])
    }

    /// The type's name, such as `IfcLabel`.
    #[inline]
    pub fn type_name(self) -> &'a str {
        self.named_type().map_or_else(|| self.model.store.text(self.label), |ty| ty.name())
    }

    /// The value itself.
    #[inline]
    pub fn value(self) -> Value<'a> {
        self.model.value(self.value)
    }
}

impl fmt::Debug for Typed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.type_name()).field(&self.value()).finish()
    }
}

/// The items of an aggregate.
#[derive(Clone, Copy)]
pub struct List<'a> {
    model: &'a Model,
    cells: &'a [Cell],
    /// Above zero, `cells` is a list of lists with rows of this length.
    row_len: usize,
}

impl<'a> List<'a> {
    /// The number of items.
    #[inline]
    pub fn len(self) -> usize {
        if self.row_len == 0 { self.cells.len() } else { self.cells.len().div_ceil(self.row_len) }
    }

    /// Whether there are no items.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.cells.is_empty()
    }

    /// The item at `index`, counting from zero.
    #[inline]
    pub fn get(self, index: usize) -> Option<Value<'a>> {
        let cells = self.cells.get(index.checked_mul(self.row_len.max(1))?..)?;
        Self { cells, ..self }.iter().next()
    }

    /// The items in order.
    #[inline]
    pub fn iter(self) -> ListIter<'a> {
        ListIter(self)
    }

    pub(crate) fn model(self) -> &'a Model {
        self.model
    }

    /// The packed cells, and the length of a row if they form a list of lists.
    #[inline]
    pub(crate) fn packed(self) -> (&'a [Cell], Option<usize>) {
        (self.cells, (self.row_len > 0).then_some(self.row_len))
    }
}

impl fmt::Debug for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(*self).finish()
    }
}

impl<'a> IntoIterator for List<'a> {
    type Item = Value<'a>;
    type IntoIter = ListIter<'a>;

    fn into_iter(self) -> ListIter<'a> {
        self.iter()
    }
}

/// An iterator over a [`List`].
#[derive(Debug, Clone)]
pub struct ListIter<'a>(List<'a>);

impl<'a> Iterator for ListIter<'a> {
    type Item = Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'a>> {
        let List { model, cells, row_len } = self.0;
        let (&first, rest) = cells.split_first()?;
        if row_len == 0 {
            self.0.cells = rest;
            return Some(model.value(first));
        }
        let row;
        (row, self.0.cells) = cells.split_at(row_len.min(cells.len()));
        Some(Value::List(List { model, cells: row, row_len: 0 }))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl ExactSizeIterator for ListIter<'_> {}

/// What a file held that has no place in the schema, by name.
///
/// | key | value |
/// | --- | --- |
/// | An attribute of the entity | A further value for it, or a value for a derived attribute |
/// | Any other name | [`Value::Text`] for an XML attribute; a [`Value::List`] for child elements, each text, a reference or [`Value::Markup`] |
/// | `#text` | Text between elements |
///
/// A key that would repeat gets the suffix `#2`, `#3` and so on.
#[derive(Clone, Copy)]
pub struct Extra<'a> {
    pub(super) model: &'a Model,
    pub(super) cells: &'a [Cell],
}

impl<'a> Extra<'a> {
    /// The number of entries.
    pub fn len(self) -> usize {
        self.cells.len() / 2
    }

    /// Whether there are no entries.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.cells.is_empty()
    }

    /// The value under `key`.
    pub fn get(self, key: &str) -> Option<Value<'a>> {
        self.iter().find(|(found, _)| *found == key).map(|(_, value)| value)
    }

    /// The keys and values, in the file's order.
    pub fn iter(self) -> impl Iterator<Item = (&'a str, Value<'a>)> + Clone {
        self.cells
            .chunks_exact(2)
            .map(move |pair| (self.model.store.text(pair[0]), self.model.value(pair[1])))
    }
}

impl fmt::Debug for Extra<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
