//! Reads attributes the way that rules and derived attributes need them: a value that breaks the schema is set
//! apart, so that nothing is concluded from it.

use crate::{
    Format, Instance, List, Value,
    schema::{Aggregate, Attribute, Definition, Entity, Inverse, Type},
};

#[derive(Clone, Copy)]
pub(super) enum Operand<'a> {
    /// An optional attribute without a value, or something that the instance's entity lacks.
    Unset,
    /// Something that cannot be known because of a fault, which another check reports.
    Fault,
    /// A value of its declared type, other than an aggregate.
    Simple(Value<'a>),
    List(List<'a>, &'static Aggregate),
    /// The instances that refer to this one in a role.
    Users(Instance<'a>, Role),
}

/// An attribute of an entity, seen from the instances that it refers to.
#[derive(Clone, Copy)]
pub(super) struct Role {
    pub source: &'static Entity,
    pub attribute: usize,
}

impl From<&Inverse> for Role {
    fn from(inverse: &Inverse) -> Self {
        Self { source: inverse.source(), attribute: inverse.source_attribute().index() }
    }
}

impl Role {
    fn users_of(self, target: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
        let model = target.model();
        let uses =
            model.uses_of(target.handle()).filter(move |found| found.attribute() == Some(self.attribute));

        uses.map(|found| model.at(found.source)).filter(move |user| user.is(self.source))
    }
}

impl<'a> Operand<'a> {
    /// The explicit attribute with this name.
    pub fn named(instance: Instance<'a>, name: &str) -> Self {
        let attribute = instance.declared().iter().find(|attribute| attribute.name() == name);
        attribute.map_or(Self::Unset, |attribute| Self::read(instance, attribute))
    }

    #[inline]
    pub fn read(instance: Instance<'a>, attribute: &Attribute) -> Self {
        match instance.at(attribute.index()) {
            None | Some(Value::Nil) if attribute.is_optional() && !instance.is_unparsed() => Self::Unset,
            None => Self::Fault,
            Some(Value::List(list)) if means_absent(instance, attribute, list) => Self::Unset,
            Some(value) => Self::admit(value, attribute.ty()),
        }
    }

    #[inline]
    fn admit(value: Value<'a>, ty: Type) -> Self {
        let fits = match (value, ty.base()) {
            (Value::List(list), Type::Aggregate(aggregate)) => return Self::List(list, aggregate),
            (Value::Ref(target), Type::Entity(entity)) => target.is(entity),
            (Value::Ref(target), base) => target.entity().is_some_and(|entity| base.admits_entity(entity)),
            (Value::Typed(typed), base) => return Self::admit_typed(typed, base),
            (Value::Enum(_), Type::Named(named)) => matches!(named.definition(), Definition::Enumeration(_)),
            (Value::Real(_) | Value::Integer(_), Type::Real | Type::Number)
            | (Value::Integer(_), Type::Integer)
            | (Value::Boolean(_), Type::Boolean | Type::Logical)
            | (Value::Unknown, Type::Logical)
            | (Value::Text(_), Type::String(_))
            | (Value::Binary(_), Type::Binary(_)) => true,
            _ => false,
        };
        if fits { Self::Simple(value) } else { Self::Fault }
    }

    fn admit_typed(typed: crate::Typed<'a>, select: Type) -> Self {
        let Some(named) = typed.named_type().filter(|named| select.admits_named(named)) else {
            return Self::Fault;
        };
        if matches!(typed.value(), Value::Typed(_)) {
            return Self::Fault;
        }

        match Self::admit(typed.value(), Type::Named(named)) {
            Self::Fault => Self::Fault,
            _ => Self::Simple(Value::Typed(typed)),
        }
    }

    /// The explicit attribute with this name, of the instance that this is.
    pub fn get(self, name: &str) -> Self {
        match self {
            Self::Simple(Value::Ref(instance)) => Self::named(instance, name),
            Self::Simple(_) | Self::Unset => Self::Unset,
            _ => Self::Fault,
        }
    }

    /// The number of items in an aggregate.
    #[inline]
    pub fn len(self) -> Option<usize> {
        match self {
            Self::List(list, _) => Some(list.len()),
            Self::Users(target, role) => Some(role.users_of(target).count()),
            _ => None,
        }
    }

    /// The item at `index`, counting from zero.
    #[inline]
    pub fn item(self, index: usize) -> Self {
        match self {
            Self::List(list, aggregate) => match list.get(index) {
                Some(value) => Self::admit(value, aggregate.item),
                None if index < aggregate.min => Self::Fault,
                None => Self::Unset,
            },
            Self::Users(target, role) => role.users_of(target).nth(index).map_or(Self::Unset, Self::from),
            Self::Unset => Self::Unset,
            _ => Self::Fault,
        }
    }

    /// The items of an aggregate, and none of anything else.
    #[inline]
    pub fn items(self) -> impl Iterator<Item = Self> {
        let (mut listed, mut users) = (None, None);
        match self {
            Self::List(list, aggregate) => listed = Some((list.iter(), aggregate)),
            Self::Users(target, role) => users = Some(role.users_of(target)),
            _ => {}
        }

        std::iter::from_fn(move || match &mut listed {
            Some((values, aggregate)) => Some(Self::admit(values.next()?, aggregate.item)),
            None => users.as_mut()?.next().map(Self::from),
        })
    }

    /// The items that are instances.
    pub fn instances(self) -> impl Iterator<Item = Instance<'a>> {
        self.items().filter_map(Self::instance)
    }

    /// The items, if all are numbers and the list is no longer than it may be.
    pub fn numbers(self) -> Option<Vec<f64>> {
        let Self::List(list, aggregate) = self else { return None };
        if aggregate.max.is_some_and(|max| list.len() > max) {
            return None;
        }
        self.items().map(Self::number).collect()
    }

    #[inline]
    pub fn value(self) -> Option<Value<'a>> {
        match self {
            Self::Simple(value) => Some(value),
            Self::List(list, _) => Some(Value::List(list)),
            _ => None,
        }
    }

    #[inline]
    pub fn instance(self) -> Option<Instance<'a>> {
        self.value()?.as_instance()
    }

    #[inline]
    pub fn number(self) -> Option<f64> {
        self.value()?.as_f64()
    }

    /// Text or an enumerator.
    pub fn text(self) -> Option<&'a str> {
        self.value()?.as_str()
    }

    pub fn is_unset(self) -> bool {
        matches!(self, Self::Unset)
    }
}

impl<'a> From<Instance<'a>> for Operand<'a> {
    fn from(instance: Instance<'a>) -> Self {
        Self::Simple(Value::Ref(instance))
    }
}

/// Whether the list, which is all of an attribute's value, is the empty one that XML exporters write for none.
#[inline]
pub(super) fn means_absent(instance: Instance<'_>, attribute: &Attribute, list: List<'_>) -> bool {
    list.is_empty()
        && attribute.is_optional()
        && attribute.ty().as_aggregate().is_some_and(|aggregate| aggregate.min > 0)
        && instance.model().source().format != Some(Format::Step)
}
