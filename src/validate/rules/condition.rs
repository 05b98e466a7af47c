//! A rule as it is tested, with its names resolved for one entity.

use super::functions::Function;
use crate::{
    Code, Value,
    schema::{Attribute, Entity, Type},
    validate::operand::Role,
};
use std::ops::RangeInclusive;

pub struct Rule {
    /// Such as `IfcShapeModel.WR11`.
    pub name: &'static str,
    pub condition: Condition,
    /// The findings, by code and attribute, that would be about the same fault.
    pub same_faults: Vec<(Code, &'static str)>,
    /// The entities whose references to the instance it looks at.
    pub users: Vec<&'static Entity>,
}

/// There is no negation: a test says which outcome it wants.
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Odd(Vec<Condition>),
    Has {
        wanted: bool,
        term: Term,
    },
    Is {
        wanted: bool,
        term: Term,
        types: Vec<Type>,
    },
    Compare(Comparison, Term, Term),
    Every(Query),
    Count(RangeInclusive<usize>, Query),
    /// Each item has the same `feature` as the first.
    Alike {
        list: Term,
        feature: Term,
    },
    Call(Function, Vec<Term>),
}

/// A test of each item in a list.
pub struct Query {
    pub list: Term,
    pub test: Box<Condition>,
    /// Whether other instances may reach the same list, and would get the same answers.
    pub is_shared: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Equal,
    Unequal,
    Below,
    AtMost,
    Above,
    AtLeast,
    SameInstance,
    OtherInstance,
}

pub enum Term {
    Literal(Value<'static>),
    Path(Path),
    Size(Box<Term>),
    Bits(Box<Term>),
    TypeOf(Box<Term>),
    Arithmetic(Operator, Box<[Term; 2]>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

pub struct Path {
    pub start: Start,
    pub steps: Vec<Step>,
}

pub enum Start {
    /// The instance that the rule is about.
    Own,
    /// The item that a query is at.
    Item,
    Attribute(&'static Attribute),
    /// An inverse attribute, which has a name, or the users in some other role.
    Users(Option<&'static str>, Role),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Attribute(&'static str),
    Dim,
    /// Counting from zero.
    Item(usize),
    LastItem,
}

impl Term {
    /// The explicit or inverse attribute of the rule's instance that this is about.
    pub fn attribute(&self) -> Option<&'static str> {
        match self {
            Self::Path(Path { start: Start::Attribute(attribute), .. }) => Some(attribute.name()),
            Self::Path(Path { start: Start::Users(name, _), .. }) => *name,
            Self::Path(_) | Self::Literal(_) => None,
            Self::Size(inner) | Self::Bits(inner) | Self::TypeOf(inner) => inner.attribute(),
            Self::Arithmetic(_, operands) => operands.iter().find_map(Self::attribute),
        }
    }

    /// The attribute, if this is all of one.
    pub fn whole_attribute(&self) -> Option<&'static str> {
        self.attribute().filter(|_| matches!(self, Self::Path(path) if path.steps.is_empty()))
    }
}
