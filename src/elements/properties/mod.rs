//! Property sets and quantities.

mod attachments;
mod merge;
mod names;
mod read;

pub(super) use attachments::{Attachment, Tie, attachments};
pub(super) use merge::Sets;
pub(super) use names::{is_property_attribute, set_name, template_of};
pub(crate) use names::{is_quantity_set, member_attribute, member_name};
pub(super) use read::{MAX_DEPTH, MAX_REPEATS, SetReader};

use super::{Element, Unit, Units, notes::Notes, summary::summary};
use crate::{
    Handle, Instance, Value,
    schema::NamedType,
    semantics::units::{UnitClues, kind_of_measure, template_unit},
};
use std::{borrow::Cow, fmt};

/// The properties or quantities that an element has under one name. It serializes as a map of their values.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PropertySet<'a> {
    /// Its name. A set without one takes its template's, or else its entity's, as a predefined set always does.
    pub name: Cow<'a, str>,
    /// Its members, each with a name of its own.
    pub properties: Vec<Property<'a>>,
}

/// A property, a quantity, or an attribute of a predefined property set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Property<'a> {
    /// Its name. Of several with one name and different values, the last keeps the name, and the others get `#2`,
    /// `#3` and so on.
    pub name: Cow<'a, str>,
    /// Its value, in the file's units.
    pub value: PropertyValue<'a>,
    /// The instance that holds the value. Other elements may share it.
    pub instance: Instance<'a>,
    /// Whether it comes from the element's type.
    pub is_inherited: bool,
    /// The type of a value that carries no label.
    declared: Option<&'static NamedType>,
    /// The instance whose library gives it its units.
    owner: Handle,
    template: Option<Handle>,
}

/// The value of a [`Property`]. It displays for a person, without its unit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PropertyValue<'a> {
    /// None is given.
    Empty,
    /// That of a single value or a quantity. For a reference property it is a [`Value::Ref`].
    Single(Value<'a>),
    /// The chosen items of an enumeration.
    Enumerated(Vec<Value<'a>>),
    /// A list.
    List(Vec<Value<'a>>),
    /// A range.
    Bounded(Box<Bounds<'a>>),
    /// Two columns.
    #[non_exhaustive]
    Table {
        /// The arguments.
        defining: Vec<Value<'a>>,
        /// The value for each argument.
        defined: Vec<Value<'a>>,
    },
    /// The members of a complex property or quantity.
    Complex(Vec<Property<'a>>),
}

/// The values of a bounded property.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds<'a> {
    /// The least value.
    pub lower: Option<Value<'a>>,
    /// The greatest value.
    pub upper: Option<Value<'a>>,
    /// The intended value.
    pub set_point: Option<Value<'a>>,
}

impl<'a> Element<'a> {
    /// Its property sets, with those of its type, which its own properties override one by one.
    ///
    /// A material or a profile has its material or profile properties here, and a property set has itself.
    pub fn property_sets(self) -> Vec<PropertySet<'a>> {
        self.sets().properties
    }

    /// Like [`Self::property_sets`], for quantities.
    pub fn quantity_sets(self) -> Vec<PropertySet<'a>> {
        self.sets().quantities
    }

    /// One property or quantity, by the name of its set and its own.
    pub fn property(self, set: &str, name: &str) -> Option<Property<'a>> {
        let Sets { properties, quantities, .. } = self.sets();
        let named = properties.into_iter().chain(quantities).filter(|found| found.name == set);
        named.flat_map(|found| found.properties).find(|property| property.name == name)
    }

    /// A quantity from any set, since exporters and releases name the sets differently. Its own comes before its
    /// type's.
    pub fn quantity(self, name: &str) -> Option<Property<'a>> {
        let all = self.quantity_sets().into_iter().flat_map(|set| set.properties);
        all.filter(|quantity| quantity.name == name).min_by_key(|quantity| quantity.is_inherited)
    }

    fn sets(self) -> Sets<'a> {
        let mut reader = SetReader::default();
        let mut notes = Notes::default();

        let mut sets = Sets::of(self.0, &mut reader, &mut notes);
        if let Some(type_object) = self.type_object() {
            sets.inherit(&Sets::of(type_object.0, &mut reader, &mut notes));
        }
        sets
    }
}

impl<'a> Property<'a> {
    /// The unit of its value: its own, or the one that `units` has for its measure. For a table it is that of the
    /// defined values.
    pub fn unit(&self, units: &Units) -> Option<Unit> {
        let clues = self.unit_clues();
        // What the property or its template names is read afresh where `units` may be older than it.
        match clues.stated {
            Some(Value::Ref(stated)) => Unit::of(stated),
            None | Some(Value::Nil) => match units.find(clues) {
                Some(found) => Some(found.unit.clone()),
                None => Unit::of(clues.template?),
            },
            Some(_) => None,
        }
    }

    /// This holds for text too: catalogues write their numbers as labels, beside words such as `NPD`.
    fn template_unit(&self, is_defined_value: bool) -> Option<Instance<'a>> {
        template_unit(self.template()?, is_defined_value)
    }

    /// The type of a quantity's value, or of an attribute of a predefined set.
    pub(super) fn declared_type(&self) -> Option<&'static NamedType> {
        self.declared
    }

    pub(super) fn template(&self) -> Option<Instance<'a>> {
        Some(self.instance.model().at(self.template?))
    }

    fn kind_of(&self, measure: Option<&NamedType>) -> Option<&'static str> {
        kind_of_measure(self.instance.model().release(), measure?)
    }

    pub(super) fn unit_clues(&self) -> UnitClues<'a> {
        let own = || self.instance.get("Unit");
        let (stated, sample) = match &self.value {
            PropertyValue::Empty => (own(), None),
            PropertyValue::Single(value) => (own(), Some(*value)),
            PropertyValue::List(values) => (own(), values.first().copied()),
            PropertyValue::Bounded(bounds) => (own(), bounds.named().next().map(|(_, value)| value)),
            PropertyValue::Enumerated(values) => {
                let enumeration = self.instance.follow("EnumerationReference");
                (enumeration.and_then(|enumeration| enumeration.get("Unit")), values.first().copied())
            }
            PropertyValue::Table { defined, .. } => {
                (self.instance.get("DefinedUnit"), defined.first().copied())
            }
            PropertyValue::Complex(_) => return UnitClues::default(),
        };

        UnitClues {
            stated,
            kind: self.kind_of(sample.and_then(label).or(self.declared)),
            holder: Some(self.instance.handle()),
            owner: Some(self.owner),
            template: self.template_unit(matches!(self.value, PropertyValue::Table { .. })),
        }
    }

    /// Like [`Self::unit_clues`], for the arguments of a table.
    pub(super) fn defining_unit_clues(&self, defining: &[Value<'a>]) -> UnitClues<'a> {
        UnitClues {
            stated: self.instance.get("DefiningUnit"),
            kind: self.kind_of(defining.first().copied().and_then(label)),
            holder: Some(self.instance.handle()),
            owner: Some(self.owner),
            template: self.template_unit(false),
        }
    }
}

/// Two are equal when they say the same: one name, one value, and the same instance for their unit.
impl PartialEq for Property<'_> {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.unit_clues(), other.unit_clues());
        self.name == other.name
            && self.value == other.value
            && (ours.stated, ours.kind) == (theirs.stated, theirs.kind)
    }
}

impl<'a> PropertyValue<'a> {
    /// The value, if there is exactly one: a single value, or the only item of a list or an enumeration.
    pub fn single(&self) -> Option<Value<'a>> {
        match self {
            Self::Single(value) => Some(*value),
            Self::Enumerated(values) | Self::List(values) if values.len() == 1 => Some(values[0]),
            _ => None,
        }
    }
}

impl fmt::Display for PropertyValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<String> = match self {
            Self::Empty => Vec::new(),
            Self::Single(value) => vec![words(*value)],
            Self::Enumerated(values) | Self::List(values) => values.iter().copied().map(words).collect(),
            Self::Bounded(bounds) => {
                bounds.named().map(|(name, value)| format!("{name}: {}", words(value))).collect()
            }
            Self::Table { defining, defined } => {
                let cell = |column: &[Value<'_>], row: usize| {
                    column.get(row).copied().map(words).unwrap_or_default()
                };
                let rows = 0..defining.len().max(defined.len());
                rows.map(|row| format!("{} → {}", cell(defining, row), cell(defined, row))).collect()
            }
            Self::Complex(members) => {
                members.iter().map(|member| format!("{}: {}", member.name, member.value)).collect()
            }
        };
        f.pad(&parts.join("; "))
    }
}

impl<'a> Bounds<'a> {
    /// The values that are given, with their keys.
    pub(super) fn named(&self) -> impl Iterator<Item = (&'static str, Value<'a>)> + use<'a> {
        let all = [("lower", self.lower), ("upper", self.upper), ("set_point", self.set_point)];
        all.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}

/// The type that a value is labelled with.
pub(super) fn label(value: Value<'_>) -> Option<&'static NamedType> {
    if let Value::Typed(typed) = value { typed.named_type() } else { None }
}

/// A value for a person. A reference gives what its target says, since an id tells a reader nothing.
pub(super) fn words(value: Value<'_>) -> String {
    match value.untyped() {
        Value::Nil => String::new(),
        Value::Ref(target) => summary(target),
        Value::List(list) => list.iter().map(words).collect::<Vec<_>>().join("; "),
        other => other.to_string(),
    }
}
