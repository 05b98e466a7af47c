//! Fits a value of the source to a type of the target.

use super::{
    Migrator,
    mappings::Mapping,
    plan::{Fate, defined_types},
    twin,
};
use crate::{
    Instance, Value,
    model::{Cell, Tag, lexical},
    schema::{Entity, NamedType, Rule, Schema, Type},
};
use std::ops::RangeBounds;

/// A value for the target.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    /// Absent if nothing fits.
    pub cell: Cell,
    /// Whether it says all that the original did.
    pub is_whole: bool,
}

impl Fit {
    pub const NONE: Self = Self { cell: Cell::ABSENT, is_whole: false };

    #[inline]
    pub fn whole(cell: Cell) -> Self {
        Self { cell, is_whole: true }
    }

    pub fn part(cell: Cell) -> Self {
        Self { cell, is_whole: false }
    }
}

impl From<Option<Cell>> for Fit {
    fn from(cell: Option<Cell>) -> Self {
        cell.map_or(Self::NONE, Self::whole)
    }
}

/// By the indexes of a type in the source and of a select in the target, the labels that the select takes for such a
/// value, the best first.
pub(super) type Labels = foldhash::HashMap<(u16, u16), std::rc::Rc<[&'static NamedType]>>;

impl<'a> Migrator<'a> {
    /// The same value, with the types that it names looked up in the target. It need not be valid in either.
    #[inline]
    pub(super) fn relabel(&mut self, cell: Cell) -> Cell {
        match cell.tag() {
            Tag::Enumerator | Tag::List | Tag::Grid | Tag::Typed | Tag::Markup => self.relabel_parts(cell),
            _ => cell,
        }
    }

    fn relabel_parts(&mut self, cell: Cell) -> Cell {
        let (source, schema) = (self.source, self.target.schema());

        if cell.is(Tag::Enumerator) {
            let (ty, word) = self.enumerator(cell);
            let twin = schema.named_type(ty.name()).and_then(|ty| Cell::enumerator_named(ty, word));
            return twin.unwrap_or_else(|| self.target.store.add_text(Tag::Raw, word));
        }

        let parts = source.store.parts(cell);
        if let Value::Typed(typed) = source.value(cell) {
            let inner = self.relabel(parts[1]);
            return match schema.named_type(typed.type_name()).filter(|_| typed.named_type().is_some()) {
                Some(ty) => self.target.store.add_typed(ty, inner),
                None => self.target.store.add_unknown_typed(typed.type_name(), inner),
            };
        }

        if parts.iter().all(|part| part.is_number()) {
            return cell;
        }
        let new_parts: Vec<_> = parts.iter().map(|part| self.relabel(*part)).collect();
        if new_parts == parts {
            return cell;
        }
        let start = self.target.store.cells.len();
        self.target.store.cells.extend(new_parts);
        self.target.store.close_span(cell.tag(), start)
    }

    /// The enumeration and the word of an enumerator in the source.
    pub(super) fn enumerator(&self, cell: Cell) -> (&'static NamedType, &'static str) {
        let ty = &self.source.schema().named_types()[(cell.payload() >> 16) as usize];
        (ty, ty.enumerators()[usize::from(cell.payload() as u16)])
    }

    /// What was invalid in the source passes as it is.
    #[inline]
    pub(super) fn fit(&mut self, cell: Cell, from: Type, to: Type) -> Fit {
        let is_list = matches!(cell.tag(), Tag::List | Tag::Grid);

        match (cell.tag(), to.as_aggregate()) {
            _ if cell == Cell::NIL || cell.is_id() => Fit::whole(cell),
            (Tag::Raw, _) if matches!(to.base(), Type::String(_)) => {
                self.fit_text(self.source.store.text(cell), None, to)
            }
            (Tag::Raw | Tag::Markup, _) => Fit::whole(self.relabel(cell)),
            _ if is_list != from.as_aggregate().is_some() => Fit::whole(self.relabel(cell)),

            (_, Some(aggregate)) => self.fit_list(cell, from, aggregate),
            _ if is_list => {
                let Some(&first) = self.source.store.parts(cell).first().filter(|_| cell.is(Tag::List))
                else {
                    return Fit::NONE;
                };
                let fit = self.fit(first, from.as_aggregate().map_or(from, |aggregate| aggregate.item), to);
                Fit { is_whole: fit.is_whole && self.source.store.parts(cell).len() == 1, ..fit }
            }

            (Tag::Ref, _) => self.fit_reference(cell, from, to, true),
            (Tag::Typed, _) => self.fit_typed(cell, from, to),
            _ if to.select_members().is_some() && from.select_members().is_some() => {
                Fit::whole(self.relabel(cell))
            }
            _ if to.select_members().is_some() => self.label(cell, from, to),
            _ => self.fit_simple(cell, from, to),
        }
    }

    #[inline]
    pub(super) fn fit_reference(&mut self, cell: Cell, from: Type, to: Type, may_give: bool) -> Fit {
        let Value::Ref(referent) = self.source.value(cell) else { return Fit::NONE };
        let Some(plan) = self.plans.of(referent) else { return Fit::whole(cell) };

        match plan.fate {
            Fate::Stays(entity) if to.admits_entity(entity) => Fit::whole(cell),
            Fate::Stays(_) if referent.entity().is_some_and(|entity| from.admits_entity(entity)) => Fit::NONE,
            Fate::Stays(_) => Fit::whole(cell),
            Fate::Gives(_) if may_give => {
                let given = self.given_by(cell).unwrap_or_default();
                let Some(&(first, ty)) = given.first() else { return Fit::NONE };
                let fit = self.fit_given(first, ty, to);
                Fit { is_whole: fit.is_whole && given.len() == 1, ..fit }
            }
            // The reference goes when its target is removed, and is reported then.
            _ => self.fit_as_text(referent, to).unwrap_or(Fit::whole(cell)),
        }
    }

    fn fit_typed(&mut self, cell: Cell, from: Type, to: Type) -> Fit {
        let Value::Typed(typed) = self.source.value(cell) else { return Fit::NONE };
        let Some(ty) = typed.named_type() else { return Fit::whole(self.relabel(cell)) };
        let inner = self.source.store.parts(cell)[1];

        let fit = match to {
            _ if to.select_members().is_some() => self.label(inner, Type::Named(ty), to),
            Type::Named(named) if named.name() != ty.name() => Fit::NONE,
            _ => self.fit(inner, Type::Named(ty), to),
        };
        if fit.is_whole || from.admits_named(ty) { fit } else { Fit::whole(self.relabel(cell)) }
    }

    /// A value for a select, labelled with its own type if it can be, and else with a wider one.
    pub(super) fn label(&mut self, cell: Cell, from: Type, select: Type) -> Fit {
        let (own, labels) = match (from, select) {
            (Type::Named(own), Type::Named(named)) => {
                let make = || labels(from, select, self.target.schema()).into();
                (Some(own), self.labels.entry((own.index(), named.index())).or_insert_with(make).clone())
            }
            _ => (None, labels(from, select, self.target.schema()).into()),
        };

        for &label in labels.iter() {
            let fit = self.fit(cell, from, Type::Named(label));
            if !fit.is_whole {
                continue;
            }
            if let Some(own) = own.filter(|own| own.name() != label.name() && own.enumerators().is_empty())
                && let Some(holder) = self.current
            {
                self.report.changed(
                    holder,
                    None,
                    format_args!("a value of {} becomes one of {}", own.name(), label.name()),
                );
            }
            return Fit::whole(self.target.store.add_typed(label, fit.cell));
        }
        Fit::NONE
    }

    fn fit_simple(&mut self, cell: Cell, from: Type, to: Type) -> Fit {
        let value = self.source.value(cell);
        let obeys = |number: f64| is_in_range(number, to) || !is_in_range(number, from);

        match (value, to.base()) {
            (Value::Boolean(_), Type::Boolean | Type::Logical) | (Value::Unknown, Type::Logical) => {
                Fit::whole(cell)
            }
            (Value::Binary(_), Type::Binary(_)) => Fit::whole(cell),
            (Value::Real(number), Type::Real | Type::Number) if obeys(number) => Fit::whole(cell),
            (Value::Integer(number), Type::Integer) if obeys(number as f64) => Fit::whole(cell),
            (Value::Integer(number), Type::Real | Type::Number) if obeys(number as f64) => {
                Fit::whole(Cell::real(number as f64))
            }
            (Value::Real(number), Type::Integer) if obeys(number) => {
                lexical::whole(number).map(|number| self.target.store.add_integer(number)).into()
            }
            (Value::Real(time), Type::String(_))
                if is_named(from, "IfcTimeMeasure") && is_named(to, "IfcDuration") =>
            {
                self.duration(time).map(|text| self.target.store.add_text(Tag::Text, &text)).into()
            }
            (Value::Text(_), Type::String(_)) if from.base() == to.base() => Fit::whole(cell),
            (Value::Text(text), Type::String(_)) => self.fit_text(text, Some(cell), to),
            (Value::Enum(word), Type::String(_)) => self.fit_text(word, None, to),
            (Value::Enum(word), Type::Named(enumeration)) => {
                Cell::enumerator_named(enumeration, word).or_else(|| self.respelt(cell, enumeration)).into()
            }
            _ => Fit::NONE,
        }
    }

    /// Text that is too long for its type is cut.
    fn fit_text(&mut self, text: &str, cell: Option<Cell>, to: Type) -> Fit {
        if let Type::String(Some(width)) = to.base()
            && text.len() > width.max
            && let Some((end, _)) = text.char_indices().nth(width.max)
        {
            return Fit::part(self.target.store.add_text(Tag::Text, &text[..end]));
        }
        Fit::whole(cell.unwrap_or_else(|| self.target.store.add_text(Tag::Text, text)))
    }

    fn respelt(&mut self, cell: Cell, enumeration: &NamedType) -> Option<Cell> {
        let (ty, old_word) = self.enumerator(cell);
        let Some(Mapping::Enumerator { word, is_exact: true }) =
            self.plans.mappings.of(ty.name(), Some(old_word)).next()
        else {
            return None;
        };

        self.report.changed(self.current?, None, format_args!("{old_word} becomes {word}"));
        Cell::enumerator_named(enumeration, word)
    }

    /// The entity that an instance of the source has in the target, unless it goes.
    pub(super) fn new_entity(&self, instance: Instance<'a>) -> Option<&'static Entity> {
        self.target.at(twin(instance)).entity()
    }
}

/// The types of the target that may label a value of `from` in a select, the best first.
fn labels(from: Type, select: Type, target: &'static Schema) -> Vec<&'static NamedType> {
    let plain: &[&str] = match from.base() {
        Type::Boolean => &["IfcBoolean"],
        Type::Logical => &["IfcLogical"],
        Type::Integer => &["IfcInteger"],
        Type::Real => &["IfcReal"],
        Type::Number => &["IfcNumericMeasure"],
        Type::String(_) => &["IfcText"],
        Type::Named(_) => &["IfcLabel"],
        _ => &[],
    };

    let names = defined_types(from).map(NamedType::name).chain(plain.iter().copied());
    names.filter_map(|name| target.named_type(name)).filter(|label| select.admits_named(label)).collect()
}

pub(super) fn is_named(ty: Type, name: &str) -> bool {
    matches!(ty, Type::Named(named) if named.name() == name)
}

fn is_in_range(number: f64, ty: Type) -> bool {
    defined_types(ty).flat_map(NamedType::rules).all(|rule| match rule {
        Rule::Range { item: None, low, high } => (*low, *high).contains(&number),
        _ => true,
    })
}
