//! Values of formats that carry their own syntax, JSON and STEP, and how they meet a declared type.

use super::{Builder, Site};
use crate::{
    Code,
    diagnostic::quoted,
    model::{Cell, Tag, lexical},
    schema::Type,
};
use std::borrow::Cow;

/// A value as the file spells it.
#[derive(Debug)]
pub(crate) enum Loose<'a> {
    Nil,
    Boolean(bool),
    Integer(i64),
    Real(f64),
    /// A STEP string.
    Text(Cow<'a, str>),
    /// A STEP enumerator, without its dots.
    Word(&'a str),
    Binary(&'a str),
    /// A JSON string, which stands for text, an enumerator, a binary or a real that has no digits.
    AnyText(Cow<'a, str>),
    Raw(Cow<'a, str>),
    /// A STEP number that is outsized, not finite or malformed.
    OddNumber(&'a str),
    Ref(Cell),
    Typed(Cow<'a, str>, Box<Loose<'a>>),
    List(Vec<Loose<'a>>),
}

impl Loose<'_> {
    /// The value as raw text.
    fn spelled(&self, builder: &Builder) -> String {
        match self {
            Loose::Nil => "null".into(),
            Loose::Boolean(value) => value.to_string(),
            Loose::Integer(value) => value.to_string(),
            Loose::Real(value) => format!("{value:?}"),
            Loose::Text(text) | Loose::AnyText(text) | Loose::Raw(text) => text.to_string(),
            Loose::Word(text) | Loose::Binary(text) | Loose::OddNumber(text) => text.to_string(),
            Loose::Ref(id) if id.is_id() => crate::Id::of(*id, &builder.store).to_string(),
            Loose::Ref(_) => "an instance".into(),
            Loose::Typed(name, value) => format!("{name}({})", value.spelled(builder)),
            Loose::List(items) => {
                format!("({})", items.iter().map(|item| item.spelled(builder)).collect::<Vec<_>>().join(","))
            }
        }
    }
}

impl Builder {
    /// Stores a value as one of `ty`. What does not fit is kept raw, with a warning.
    pub fn lower(&mut self, value: &Loose<'_>, ty: Type, site: Site) -> Cell {
        use Loose::*;
        let store = &mut self.store;
        let fitting = match (value, ty.base()) {
            (Nil, _) => Some(Cell::NIL),
            (Typed(name, inner), _) => Some(self.lower_typed(name, inner, ty, site)),
            (List(items), Type::Aggregate(aggregate)) => {
                let items: Vec<_> = items.iter().map(|item| self.lower(item, aggregate.item, site)).collect();
                Some(self.store.add_list(items))
            }
            (List(items), _) => {
                self.warn_surplus_list(site, ty);
                let items: Vec<_> = items.iter().map(|item| self.lower(item, ty, site)).collect();
                Some(self.store.add_list(items))
            }
            (Raw(_), Type::Aggregate(_)) => None,
            (_, Type::Aggregate(aggregate)) => {
                self.warn_misfit(site, format!("a single value stands for a {ty}; read as its only item"));
                let item = self.lower(value, aggregate.item, site);
                Some(self.store.add_list([item]))
            }
            (Ref(id), _) => Some(*id),
            (Boolean(value), Type::Boolean | Type::Logical) => Some(Cell::boolean(*value)),
            (Word("T" | "t"), Type::Boolean | Type::Logical) => Some(Cell::TRUE),
            (Word("F" | "f"), Type::Boolean | Type::Logical) => Some(Cell::FALSE),
            (Word("U" | "u"), Type::Logical) => Some(Cell::UNKNOWN),
            (AnyText(text), Type::Logical) if text == "UNKNOWN" => Some(Cell::UNKNOWN),
            (Integer(value), Type::Integer) => Some(store.add_integer(*value)),
            (Integer(value), Type::Real | Type::Number) => Some(Cell::real(*value as f64)),
            (Real(value), Type::Real | Type::Number) => Some(Cell::real(*value)),
            (Real(real), Type::Integer) if let Some(whole) = lexical::whole(*real) => {
                self.warn_reading(Code::Spelling, site, &value.spelled(self), ty, 1);
                Some(self.store.add_integer(whole))
            }
            (Text(text) | AnyText(text) | Raw(text), Type::String(_)) => {
                Some(store.add_text(Tag::Text, text))
            }
            (Word(word), Type::Named(named)) => Cell::enumerator_named(named, word),
            (AnyText(word), Type::Named(named)) => Cell::enumerator_named(named, word.trim_ascii()),
            (Binary(digits), Type::Binary(_)) => lexical::step_binary(store, digits),
            (AnyText(digits), Type::Binary(_)) => lexical::step_binary(store, digits),
            (
                AnyText(text),
                base @ (Type::Real | Type::Number | Type::Integer | Type::Boolean | Type::Logical),
            ) => {
                let (cell, code) = lexical::scalar(store, text, base);
                if code.is_some() || lexical::non_finite(text).is_none() {
                    self.warn_reading(code.unwrap_or(Code::Spelling), site, text, ty, 1);
                }
                Some(cell)
            }
            (OddNumber(text), Type::Real | Type::Number) if let Some((value, _)) = lexical::real(text) => {
                self.warn_reading(Code::Spelling, site, text, ty, 1);
                Some(Cell::real(value))
            }
            _ => None,
        };
        fitting.unwrap_or_else(|| {
            let text = value.spelled(self);
            if let Type::String(_) = ty.base() {
                self.warn_misfit(site, format!("{} is not a string; read as text", quoted(&text)));
                return self.store.add_text(Tag::Text, &text);
            }
            self.warn_reading(Code::WrongType, site, &text, ty, 1);
            self.store.add_text(Tag::Raw, &text)
        })
    }

    fn lower_typed(&mut self, name: &str, inner: &Loose<'_>, ty: Type, site: Site) -> Cell {
        let needs_label = matches!(ty.base(), Type::Entity(_)) || ty.select_members().is_some();
        match self.release.schema().named_type(name) {
            Some(named) if needs_label && Type::Named(named).select_members().is_none() => {
                let value = self.lower(inner, Type::Named(named), site);
                self.store.add_typed(named, value)
            }
            None if needs_label => {
                let text = inner.spelled(self);
                let tag = if matches!(inner, Loose::Raw(_)) { Tag::Raw } else { Tag::Text };
                let value = self.store.add_text(tag, &text);
                self.unknown_typed(site, name, value)
            }
            _ => {
                self.warn_misfit(
                    site,
                    format!("a value of {ty} takes no label; {} is dropped", quoted(name)),
                );
                self.lower(inner, ty, site)
            }
        }
    }

    pub fn warn_surplus_list(&mut self, site: Site, ty: Type) {
        let message = format!("a list stands for a single {ty}, and is kept as a list");
        self.warn(Code::WrongType, site, site.attribute.unwrap_or_default(), message);
    }

    fn warn_misfit(&mut self, site: Site, message: String) {
        self.warn(Code::MisshapenValue, site, site.attribute.unwrap_or_default(), message);
    }
}
