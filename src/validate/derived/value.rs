//! The value of a derived attribute.

use super::axes::Direction;
use crate::{
    Instance, Value,
    schema::{Entity, Schema},
    semantics::units::dimensions::Exponents,
};
use std::fmt;

/// What [`Instance::derived`] gives.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Derived<'a> {
    /// A number, a logical, or an instance or aggregate that the model holds.
    Value(Value<'a>),
    /// An aggregate that the model does not hold, such as a placement's axes `P`.
    List(Vec<Derived<'a>>),
    /// An instance that the model does not hold, such as an SI unit's `Dimensions`: its entity, and a value for
    /// each of [`Entity::attributes`].
    Constructed(&'static Entity, Vec<Derived<'a>>),
}

impl<'a> Derived<'a> {
    fn value(&self) -> Option<Value<'a>> {
        if let Self::Value(value) = self { Some(*value) } else { None }
    }

    /// A boolean.
    pub fn as_bool(&self) -> Option<bool> {
        self.value()?.as_bool()
    }

    /// An integer.
    pub fn as_i64(&self) -> Option<i64> {
        self.value()?.as_i64()
    }

    /// A real or an integer.
    pub fn as_f64(&self) -> Option<f64> {
        self.value()?.as_f64()
    }

    /// An instance of the model.
    pub fn as_instance(&self) -> Option<Instance<'a>> {
        self.value()?.as_instance()
    }

    /// The items of an aggregate, whether or not the model holds it.
    pub fn items(&self) -> Option<Vec<Self>> {
        match self {
            Self::List(items) => Some(items.clone()),
            _ => Some(self.value()?.as_list()?.iter().map(Self::Value).collect()),
        }
    }

    /// An explicit attribute of an instance, whether or not the model holds it.
    pub fn get(&self, attribute: &str) -> Option<Self> {
        match self {
            Self::Constructed(entity, values) => values.get(entity.attribute(attribute)?.index()).cloned(),
            _ => self.as_instance()?.get(attribute).map(Self::Value),
        }
    }
}

/// The value for a person to read, like a [`Value`].
impl fmt::Display for Derived<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |parts: &[Self]| parts.iter().map(Self::to_string).collect::<Vec<_>>().join(", ");

        match self {
            Self::Value(value) => value.fmt(f),
            Self::List(items) => write!(f, "[{}]", joined(items)),
            Self::Constructed(entity, values) => write!(f, "{}({})", entity.name(), joined(values)),
        }
    }
}

/// Makes the instances that derived attributes consist of.
#[derive(Clone, Copy)]
pub(super) struct Builder(pub &'static Schema);

impl Builder {
    pub fn entity<'a, const N: usize>(self, name: &str, values: [Derived<'a>; N]) -> Derived<'a> {
        Derived::Constructed(self.0.entity(name).expect("every release has the entity"), values.into())
    }

    pub fn direction<'a>(self, direction: Direction) -> Derived<'a> {
        self.entity("IfcDirection", [reals(&direction.ratios())])
    }

    pub fn exponents<'a>(self, exponents: Exponents) -> Derived<'a> {
        self.entity(
            "IfcDimensionalExponents",
            exponents.map(|exponent| Derived::Value(Value::Integer(exponent))),
        )
    }

    /// The operator that mirrors a profile about its y axis.
    pub fn mirror<'a>(self) -> Derived<'a> {
        let x_axis = self.entity("IfcDirection", [reals(&[-1.0, 0.0])]);
        let y_axis = self.entity("IfcDirection", [reals(&[0.0, 1.0])]);
        let origin = self.entity("IfcCartesianPoint", [reals(&[0.0, 0.0])]);

        self.entity("IfcCartesianTransformationOperator2D", [x_axis, y_axis, origin, real(1.0)])
    }
}

pub(super) fn real<'a>(number: f64) -> Derived<'a> {
    // Adding zero turns a negative zero into a plain one.
    Derived::Value(Value::Real(number + 0.0))
}

fn reals<'a>(numbers: &[f64]) -> Derived<'a> {
    Derived::List(numbers.iter().copied().map(real).collect())
}
