//! Tests a condition on an instance, in three-valued logic.

use super::{
    condition::{Comparison, Condition, Operator, Path, Query, Start, Step, Term},
    equality,
    functions::{Call, Function, Indexes},
};
use crate::{
    Instance, List, Value,
    schema::{Definition, Type},
    validate::{
        derived::{self, Dims},
        operand::Operand,
    },
};
use std::{cell::RefCell, cmp::Ordering, ptr};

/// The answers about a list of this length are remembered, if many instances can share it.
pub const LONG_LIST: usize = 32;

/// In this order, "and" is the least of its parts and "or" the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Unknown,
    True,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl From<Option<bool>> for Truth {
    fn from(holds: Option<bool>) -> Self {
        holds.map_or(Self::Unknown, Self::from)
    }
}

/// Where the paths of a condition start.
pub struct Scope<'a> {
    pub own: Instance<'a>,
    pub item: Operand<'a>,
}

impl<'a> Scope<'a> {
    pub fn new(own: Instance<'a>) -> Self {
        Self { own, item: Operand::Unset }
    }

    pub fn at(&self, item: Operand<'a>) -> Self {
        Self { own: self.own, item }
    }
}

/// How the items of a list fared in a test.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub passed: usize,
    pub unknown: usize,
    pub first_failed: Option<usize>,
}

pub struct Evaluator<'a> {
    pub dims: &'a Dims<'a>,
    pub indexes: Indexes<'a>,
    /// By the addresses of a query and of a long list.
    tallies: RefCell<foldhash::HashMap<[usize; 2], Tally>>,
    equal: equality::Memory,
}

/// What tells one list of a model from every other.
pub fn address(list: List<'_>) -> usize {
    list.packed().0.as_ptr().addr()
}

impl<'a> Evaluator<'a> {
    pub fn new(dims: &'a Dims<'a>) -> Self {
        Self { dims, indexes: Indexes::default(), tallies: RefCell::default(), equal: Default::default() }
    }

    pub fn test(&self, condition: &Condition, scope: &Scope<'a>) -> Truth {
        match condition {
            Condition::All(parts) => self.until(Truth::False, parts, scope).unwrap_or(Truth::True),
            Condition::Any(parts) => self.until(Truth::True, parts, scope).unwrap_or(Truth::False),
            Condition::Odd(parts) => {
                let flip = |is_odd, part| match self.test(part, scope) {
                    Truth::Unknown => None,
                    known => Some(is_odd != (known == Truth::True)),
                };
                parts.iter().try_fold(false, flip).into()
            }
            Condition::Has { wanted, term } => match self.value(term, scope) {
                Operand::Fault => Truth::Unknown,
                value => (value.is_unset() != *wanted).into(),
            },
            Condition::Is { wanted, term, types } => match self.value(term, scope) {
                Operand::Fault => Truth::Unknown,
                Operand::Simple(value) => (types.iter().any(|&ty| is_of(value, ty)) == *wanted).into(),
                _ => (!wanted).into(),
            },
            Condition::Compare(comparison, left, right) => {
                self.compare(*comparison, self.value(left, scope), self.value(right, scope)).into()
            }
            Condition::Every(query) => match self.tally(query, scope) {
                Some(Tally { first_failed: Some(_), .. }) => Truth::False,
                Some(Tally { unknown: 0, .. }) => Truth::True,
                _ => Truth::Unknown,
            },
            Condition::Count(range, query) => {
                let Some(Tally { passed, unknown, .. }) = self.tally(query, scope) else {
                    return Truth::Unknown;
                };

                if passed > *range.end() || passed + unknown < *range.start() {
                    Truth::False
                } else if range.contains(&passed) && range.contains(&(passed + unknown)) {
                    Truth::True
                } else {
                    Truth::Unknown
                }
            }
            // These two stand only where FALSE alone counts.
            Condition::Alike { list, feature } => self.first_unlike(list, feature, scope).is_none().into(),
            Condition::Call(function, arguments) => self.call(*function, arguments, scope).is_none().into(),
        }
    }

    /// `decisive` if a part is, or else UNKNOWN if a part is.
    fn until(&self, decisive: Truth, parts: &[Condition], scope: &Scope<'a>) -> Option<Truth> {
        let mut outcome = None;
        for part in parts {
            match self.test(part, scope) {
                truth if truth == decisive => return Some(decisive),
                Truth::Unknown => outcome = Some(Truth::Unknown),
                _ => {}
            }
        }
        outcome
    }

    pub fn tally(&self, query: &Query, scope: &Scope<'a>) -> Option<Tally> {
        let list = self.value(&query.list, scope);
        let key = match list {
            Operand::List(list, _) if query.is_shared && list.len() >= LONG_LIST => {
                Some([ptr::from_ref(query).addr(), address(list)])
            }
            Operand::List(..) | Operand::Users(..) => None,
            _ => return None,
        };
        if let Some(known) = key.and_then(|key| self.tallies.borrow().get(&key).copied()) {
            return Some(known);
        }

        let mut tally = Tally::default();
        for (index, item) in list.items().enumerate() {
            match self.test(&query.test, &scope.at(item)) {
                Truth::True => tally.passed += 1,
                Truth::Unknown => tally.unknown += 1,
                Truth::False => tally.first_failed = tally.first_failed.or(Some(index)),
            }
        }

        if let Some(key) = key {
            self.tallies.borrow_mut().insert(key, tally);
        }
        Some(tally)
    }

    /// The place of the first item that differs from the list's first.
    pub fn first_unlike(&self, list: &Term, feature: &Term, scope: &Scope<'a>) -> Option<usize> {
        let mut features = self.value(list, scope).items().map(|item| self.value(feature, &scope.at(item)));
        let first = features.next()?;

        let unlike =
            features.position(|other| self.compare(Comparison::Equal, first, other) == Some(false))?;
        Some(unlike + 1)
    }

    /// What a function finds wrong.
    pub fn call(&self, function: Function, terms: &[Term], scope: &Scope<'a>) -> Option<String> {
        function(&Call { evaluator: self, terms, scope })
    }

    #[inline]
    fn compare(&self, comparison: Comparison, left: Operand<'a>, right: Operand<'a>) -> Option<bool> {
        let (Operand::Simple(left), Operand::Simple(right)) = (left, right) else { return None };
        let order = || Some(left.as_f64()?.partial_cmp(&right.as_f64()?));

        // NaN is in no order with anything, so it fails each of those tests.
        Some(match comparison {
            Comparison::Equal => self.equal.values(left, right)?,
            Comparison::Unequal => !self.equal.values(left, right)?,
            Comparison::Below => order()?.is_some_and(Ordering::is_lt),
            Comparison::AtMost => order()?.is_some_and(Ordering::is_le),
            Comparison::Above => order()?.is_some_and(Ordering::is_gt),
            Comparison::AtLeast => order()?.is_some_and(Ordering::is_ge),
            Comparison::SameInstance => left.as_instance()? == right.as_instance()?,
            Comparison::OtherInstance => left.as_instance()? != right.as_instance()?,
        })
    }

    #[inline]
    pub fn value(&self, term: &Term, scope: &Scope<'a>) -> Operand<'a> {
        match term {
            Term::Literal(value) => Operand::Simple(*value),
            Term::Path(path) => self.follow(path, path.steps.len(), scope),
            _ => self.computed(term, scope).map_or(Operand::Fault, Operand::Simple),
        }
    }

    fn computed(&self, term: &Term, scope: &Scope<'a>) -> Option<Value<'a>> {
        match term {
            Term::Literal(_) | Term::Path(_) => self.value(term, scope).value(),
            Term::Size(list) => Some(Value::Integer(self.value(list, scope).len()? as i64)),
            Term::Bits(binary) => match self.value(binary, scope).value()? {
                Value::Binary(digits) => {
                    Some(Value::Integer(crate::validate::values::bit_count(digits) as i64))
                }
                _ => None,
            },
            Term::TypeOf(inner) => match self.value(inner, scope).value()? {
                Value::Ref(instance) => Some(Value::Enum(instance.entity()?.name())),
                Value::Typed(typed) => Some(Value::Enum(typed.named_type()?.name())),
                _ => None,
            },
            Term::Arithmetic(operator, operands) => {
                let left = self.value(&operands[0], scope).number()?;
                let right = self.value(&operands[1], scope).number()?;

                Some(Value::Real(match operator {
                    Operator::Add => left + right,
                    Operator::Subtract => left - right,
                    Operator::Multiply => left * right,
                    Operator::Divide => left / right,
                    Operator::Remainder => left % right,
                }))
            }
        }
    }

    /// Where the first `count` steps of a path lead.
    pub fn follow(&self, path: &Path, count: usize, scope: &Scope<'a>) -> Operand<'a> {
        let mut value = match path.start {
            Start::Own => scope.own.into(),
            Start::Item => scope.item,
            Start::Attribute(attribute) => Operand::read(scope.own, attribute),
            Start::Users(_, role) => Operand::Users(scope.own, role),
        };

        for step in &path.steps[..count] {
            value = match (*step, value) {
                (_, Operand::Unset | Operand::Fault) => break,
                (Step::Item(index), _) => value.item(index),
                (Step::LastItem, _) => value.item(value.len().unwrap_or(0).saturating_sub(1)),
                (Step::Dim, Operand::Simple(Value::Ref(instance))) => match self.dims.of(instance) {
                    Some(dim) => Operand::Simple(Value::Integer(dim.into())),
                    None => Operand::Fault,
                },
                (Step::Attribute(name), Operand::Simple(Value::Ref(instance))) => member(instance, name),
                // An inverse attribute that is no aggregate.
                (Step::Attribute(name), Operand::Users(..)) if value.len() == Some(1) => {
                    value.item(0).get(name)
                }
                _ => Operand::Fault,
            };
        }
        value
    }
}

/// An explicit or derived attribute.
pub fn member<'a>(instance: Instance<'a>, name: &str) -> Operand<'a> {
    let Some(entity) = instance.entity() else { return Operand::Fault };

    match entity.attributes().iter().find(|attribute| attribute.name() == name) {
        Some(attribute) if !attribute.is_derived() => Operand::read(instance, attribute),
        _ if entity.derived_names().contains(&name) => {
            derived::simple(instance, name).map_or(Operand::Fault, Operand::Simple)
        }
        _ => Operand::Unset,
    }
}

/// Whether a value is of an entity, of a defined type, or of one of a select's alternatives.
fn is_of(value: Value<'_>, ty: Type) -> bool {
    match (value, ty) {
        (Value::Ref(instance), Type::Entity(entity)) => instance.is(entity),
        (Value::Ref(instance), _) => instance.entity().is_some_and(|entity| ty.admits_entity(entity)),
        (Value::Typed(typed), Type::Named(wanted)) => {
            let mut downwards = std::iter::successors(typed.named_type(), |named| match named.definition() {
                Definition::Defined(Type::Named(under)) => Some(under),
                _ => None,
            });
            downwards.any(|named| named == wanted)
        }
        _ => false,
    }
}
