//! Tells which instances say the same, within one model or across several.

use crate::{
    Extra, Handle, Instance, Model, Value,
    schema::{AggregateKind, Entity},
    semantics::{
        attributes::{is_missing, text},
        ownership::{Kind, Role, dependents},
    },
};
use foldhash::quality::FixedState;
use std::hash::BuildHasher;

/// A hash of all that an instance says, without ids: its values, what it refers to, and what describes any of that.
pub(super) type Content = u64;

/// The attributes of a rooted instance that say nothing: its GlobalId and its history.
pub(super) const BOOKKEEPING: usize = 2;

/// The bits of a real that a conversion of units may have changed. The rest are about ten digits.
const NOISY_BITS: u32 = 20;

const HASHER: FixedState = FixedState::with_seed(0);

#[inline]
pub(super) fn mix(hash: u64, next: u64) -> u64 {
    HASHER.hash_one((hash, next))
}

pub(super) fn of_text(text: &str) -> u64 {
    HASHER.hash_one(text)
}

/// An instance, as seen from a user or else from what it describes.
#[derive(Clone, Copy)]
struct View {
    handle: Handle,
    /// Its anchor is then left out, since that is where one came from.
    is_from_subject: bool,
}

impl View {
    fn from_user(handle: Handle) -> Self {
        Self { handle, is_from_subject: false }
    }

    fn slot(self) -> usize {
        2 * self.handle.index() + usize::from(self.is_from_subject)
    }
}

const UNSEEN: u64 = 0;
/// For what is being worked out, or leads in a circle.
const CIRCULAR: u64 = 1;

/// The contents of one model's instances. Each is worked out once, however many share it. `None` stands for what is
/// defined in terms of itself.
pub(super) struct Contents<'a> {
    model: &'a Model,
    /// By the slot of a view.
    known: Vec<u64>,
    /// By handle, whether a style, a layer or the like describes it.
    is_described: Vec<bool>,
    ignores_noise: bool,
    root: Option<&'static Entity>,
    context: Option<&'static Entity>,
    stack: Vec<(View, bool)>,
}

impl<'a> Contents<'a> {
    /// With `ignores_noise`, reals that agree to about ten digits are the same.
    pub fn new(model: &'a Model, ignores_noise: bool) -> Self {
        let mut is_described = vec![false; model.handle_count()];
        for instance in model.instances() {
            if let Some(anchor) = anchor_of_description(instance) {
                instance.visit_targets(anchor, |subject| is_described[subject.index()] = true);
            }
        }

        Self {
            model,
            known: vec![UNSEEN; 2 * model.handle_count()],
            is_described,
            ignores_noise,
            root: model.schema().entity("IfcRoot"),
            context: model.schema().entity("IfcRepresentationContext"),
            stack: Vec::new(),
        }
    }

    /// An object stands for itself, so its content is just its identity.
    pub fn of(&mut self, instance: Instance<'_>) -> Option<Content> {
        self.work_out(instance.handle());
        self.get(View::from_user(instance.handle()))
    }

    pub fn of_attribute(&mut self, instance: Instance<'_>, attribute: usize) -> Option<Content> {
        instance.visit_targets(attribute, |target| self.work_out(target));
        self.attribute(instance, attribute)
    }

    pub fn of_extra(&mut self, instance: Instance<'_>) -> Option<Content> {
        if let Some(extra) = instance.extra_cell() {
            instance.model().store.visit_targets(extra, |target| self.work_out(target));
        }
        self.extra(instance.extra())
    }

    fn get(&self, view: View) -> Option<Content> {
        Some(self.known[view.slot()]).filter(|content| *content > CIRCULAR)
    }

    /// The stack is explicit, since a chain may be as long as the model.
    fn work_out(&mut self, handle: Handle) {
        let mut stack = std::mem::take(&mut self.stack);
        stack.push((View::from_user(handle), false));

        while let Some((view, are_parts_done)) = stack.pop() {
            if are_parts_done {
                self.known[view.slot()] = self.hash(view).map_or(CIRCULAR, |hash| hash.max(CIRCULAR + 1));
            } else if self.known[view.slot()] == UNSEEN {
                self.known[view.slot()] = CIRCULAR;
                stack.push((view, true));
                self.push_parts(view, &mut stack);
            }
        }
        self.stack = stack;
    }

    /// Adds what the content of a view depends on.
    fn push_parts(&self, view: View, stack: &mut Vec<(View, bool)>) {
        let instance = self.model.at(view.handle);
        if self.is_matched_otherwise(instance) {
            return;
        }

        let mut push = |part: View| {
            if self.known[part.slot()] == UNSEEN {
                stack.push((part, false));
            }
        };
        for attribute in self.attributes_that_count(instance, view) {
            instance.visit_targets(attribute, |target| push(View::from_user(target)));
        }
        if let Some(extra) = instance.extra_cell() {
            self.model.store.visit_targets(extra, |target| push(View::from_user(target)));
        }
        if self.is_described[view.handle.index()] {
            descriptions(instance).for_each(push);
        }
    }

    fn hash(&self, view: View) -> Option<Content> {
        let instance = self.model.at(view.handle);
        let mut hash = match instance.entity() {
            Some(entity) => entity.index().into(),
            None => of_text(instance.type_name()),
        };
        if self.is_matched_otherwise(instance) {
            let identity = text(instance, "GlobalId").or_else(|| text(instance, "Name"));
            return Some(mix(hash, of_text(identity.unwrap_or_default())));
        }

        for attribute in self.attributes_that_count(instance, view) {
            hash = mix(hash, self.attribute(instance, attribute)?);
        }
        hash = mix(hash, self.extra(instance.extra())?);

        if self.is_described[view.handle.index()] {
            for description in descriptions(instance) {
                hash = hash.wrapping_add(self.get(description)?);
            }
        }
        Some(hash)
    }

    /// Contexts are matched on their own, and objects by GlobalId.
    fn is_matched_otherwise(&self, instance: Instance<'_>) -> bool {
        Role::of(instance).is_object() || self.context.is_some_and(|context| instance.is(context))
    }

    fn attributes_that_count(
        &self,
        instance: Instance<'_>,
        view: View,
    ) -> impl Iterator<Item = usize> + use<> {
        let role = Role::of(instance);
        let skipped = if view.is_from_subject { role.anchor } else { role.anchor_list };
        let first = if self.root.is_some_and(|root| instance.is(root)) { BOOKKEEPING } else { 0 };
        (first..instance.declared().len()).filter(move |attribute| Some(*attribute) != skipped)
    }

    fn attribute(&self, instance: Instance<'_>, attribute: usize) -> Option<Content> {
        let Some(value) = instance.at(attribute).filter(|value| says_something(*value)) else {
            return Some(0);
        };
        let Value::List(list) = value else { return self.value(value) };

        let kind = instance.declared()[attribute].ty().as_aggregate().map(|aggregate| aggregate.kind);
        if !matches!(kind, Some(AggregateKind::Set | AggregateKind::Bag)) {
            return self.value(value);
        }
        let mut sum = 0u64;
        for item in list {
            sum = sum.wrapping_add(mix(0, self.value(item)?));
        }
        Some(sum)
    }

    fn extra(&self, extra: Extra<'_>) -> Option<Content> {
        let mut sum = 0u64;
        for (key, value) in extra.iter() {
            sum = sum.wrapping_add(mix(of_text(key), self.value(value)?));
        }
        Some(sum)
    }

    fn value(&self, value: Value<'_>) -> Option<Content> {
        Some(match value {
            Value::Real(real) => self.real(real),
            Value::Integer(integer) => mix(1, integer.cast_unsigned()),
            Value::Boolean(flag) => mix(2, flag.into()),
            Value::Nil => 3,
            Value::Unknown => 4,
            // Its id means nothing in another model.
            Value::Dangling(_) => 5,
            Value::Text(text) | Value::Enum(text) | Value::Binary(text) | Value::Raw(text) => of_text(text),
            Value::Ref(target) => self.get(View::from_user(target.handle()))?,
            Value::Typed(typed) => mix(of_text(typed.type_name()), self.value(typed.value())?),
            Value::Markup(extra) => self.extra(extra)?,
            Value::List(list) => {
                let mut hash = 6;
                for item in list {
                    hash = mix(
                        hash,
                        if let Value::Real(real) = item { self.real(real) } else { self.value(item)? },
                    );
                }
                hash
            }
        })
    }

    #[inline]
    fn real(&self, real: f64) -> Content {
        // Adding zero makes a negative zero positive.
        let bits = (real + 0.0).to_bits();
        let kept =
            if self.ignores_noise { bits.wrapping_add(1 << (NOISY_BITS - 1)) >> NOISY_BITS } else { bits };
        !kept
    }
}

/// Whether a value is more than nil, NaN, an empty text or an empty list.
pub(super) fn says_something(value: Value<'_>) -> bool {
    match value {
        Value::Text(text) => !text.is_empty(),
        Value::List(list) => !list.is_empty(),
        _ => !is_missing(value),
    }
}

/// The anchor of what describes a resource, such as a material's properties and style.
#[inline]
fn anchor_of_description(instance: Instance<'_>) -> Option<usize> {
    let role = Role::of(instance);
    role.anchor.filter(|_| role.kind != Kind::Relationship)
}

/// An owner, which lists the subject, is left out.
fn descriptions(subject: Instance<'_>) -> impl Iterator<Item = View> {
    let describing = dependents(subject).filter(|dependent| anchor_of_description(*dependent).is_some());
    describing.map(|found| View { handle: found.handle(), is_from_subject: true })
}
