//! Where a draft differs from the model to save.

use super::{super::Plan, draft::Draft};
use crate::{
    Extra, Instance, List, Value,
    codec::parallel,
    model::markup::TEXT_KEY,
    schema::{Attribute, Entity},
    xml::{is_xml_char, write::escape::STAND_IN},
};
use std::{collections::BTreeMap, ops::Range};

/// The members of a set that inverses carry come back in the order of the text, whatever an edit does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SetOrder {
    Counts,
    IsFree,
}

#[derive(Default)]
pub(super) struct Changes<'a> {
    /// Old instances.
    pub removed: Vec<Instance<'a>>,
    /// New instances.
    pub added: Vec<Instance<'a>>,
    pub changed: Vec<Change<'a>>,
    /// Names in the model's own extra.
    pub extra: Vec<&'a str>,
    pub header_fields: Vec<&'static str>,
}

pub(super) struct Change<'a> {
    pub old: Instance<'a>,
    pub new: Instance<'a>,
    pub has_other_id: bool,
    /// Of the new entity, or of the old where the new lacks the name.
    pub attributes: Vec<&'static Attribute>,
    /// Names in its extra.
    pub extra: Vec<&'a str>,
}

impl Changes<'_> {
    pub fn is_empty(&self) -> bool {
        let Self { removed, added, changed, extra, header_fields } = self;
        removed.is_empty()
            && added.is_empty()
            && changed.is_empty()
            && extra.is_empty()
            && header_fields.is_empty()
    }
}

impl Change<'_> {
    pub fn has_other_entity(&self) -> bool {
        self.old.entity() != self.new.entity()
    }
}

impl Draft<'_> {
    pub fn changes<'a>(&'a self, plan: &Plan<'a>, order: SetOrder, threads: usize) -> Option<Changes<'a>> {
        let counterpart = |old: Instance<'_>| {
            let new = plan.model.at(self.counterpart(old)?);
            (new.entity().is_some() == old.entity().is_some()).then_some(new)
        };

        let mut changes = Changes::default();
        let compare = |batch: Range<usize>| {
            let mut changed = Vec::new();
            for old in self.model.instances_in(batch) {
                changed.extend(counterpart(old).and_then(|new| self.change(old, new, plan, order)));
            }
            changed
        };
        parallel::ordered(threads, self.model.batches(), compare, |changed| {
            changes.changed.extend(changed);
            Ok(())
        })
        .ok()?;

        let mut is_present = vec![false; plan.model.handle_count()];
        for old in self.model.instances() {
            match counterpart(old) {
                Some(new) => is_present[new.handle().index()] = true,
                None => changes.removed.push(old),
            }
        }
        changes.added = plan.model.instances().filter(|new| !is_present[new.handle().index()]).collect();
        changes.extra = self.changed_names(self.model.extra(), plan.model.extra(), None);

        let fields = self.model.header().fields().into_iter().zip(plan.model.header().fields());
        for ((name, old), (_, new)) in fields {
            if !both_or_neither(old, new, is_same_text) {
                changes.header_fields.push(name);
            }
        }
        Some(changes)
    }

    fn change<'a>(
        &self,
        old: Instance<'a>,
        new: Instance<'a>,
        plan: &Plan<'_>,
        order: SetOrder,
    ) -> Option<Change<'a>> {
        // An instance needs no id in the text until something refers to it.
        let has_other_id =
            if old.has_made_up_id() { !new.has_made_up_id() } else { old.id() != plan.ids.written(new) };

        let is_same_entity = old.entity() == new.entity();
        let differs = |attribute: &&Attribute| {
            let values = match is_same_entity {
                true => (old.at(attribute.index()), new.at(attribute.index())),
                false => (old.get(attribute.name()), new.get(attribute.name())),
            };
            !both_or_neither(values.0, values.1, |old, new| self.is_same_in(attribute, old, new, order))
        };
        let is_gone = |attribute: &&Attribute| {
            !is_same_entity && new.entity().is_some_and(|entity| entity.attribute(attribute.name()).is_none())
        };
        let attributes = new.declared().iter().chain(old.declared().iter().filter(is_gone));

        let change = Change {
            old,
            new,
            has_other_id,
            attributes: attributes.filter(differs).collect(),
            extra: self.changed_names(old.extra(), new.extra(), Some(new)),
        };
        let is_same =
            !has_other_id && is_same_entity && change.attributes.is_empty() && change.extra.is_empty();
        (!is_same).then_some(change)
    }

    fn is_same_in(&self, attribute: &Attribute, old: Value<'_>, new: Value<'_>, order: SetOrder) -> bool {
        let has_free_order = || order == SetOrder::IsFree && attribute.ty().is_set();
        match (old, new) {
            _ if self.is_same(old, new) => true,
            (Value::List(old), Value::List(new)) => has_free_order() && self.has_same_targets(old, new),
            _ => false,
        }
    }

    fn has_same_targets(&self, old: List<'_>, new: List<'_>) -> bool {
        let old = old.iter().map(|item| self.counterpart(item.as_instance()?));
        let new = new.iter().map(|item| Some(item.as_instance()?.handle()));
        let (Some(mut old), Some(mut new)) =
            (old.collect::<Option<Vec<_>>>(), new.collect::<Option<Vec<_>>>())
        else {
            return false;
        };

        old.sort_unstable();
        new.sort_unstable();
        old == new
    }

    /// Whether the old value is what the new one reads back as.
    pub fn is_same(&self, old: Value<'_>, new: Value<'_>) -> bool {
        match (old, new) {
            (Value::Ref(old), Value::Ref(new)) => self.counterpart(old) == Some(new.handle()),
            // The target gets that id in the same round.
            (Value::Dangling(id), Value::Ref(new)) => {
                id == new.id() && !new.has_made_up_id() && id_is_plain(new)
            }
            (Value::Text(old), Value::Text(new)) | (Value::Raw(old), Value::Raw(new)) => {
                is_same_text(old, new)
            }
            (Value::Typed(old), Value::Typed(new)) => {
                old.type_name() == new.type_name() && self.is_same(old.value(), new.value())
            }
            (Value::List(old), Value::List(new)) => {
                old.len() == new.len() && old.iter().zip(new).all(|(old, new)| self.is_same(old, new))
            }
            (Value::Markup(old), Value::Markup(new)) => self.changed_names(old, new, None).is_empty(),
            // An element that has lost all its children reads as text.
            (Value::Text(old), Value::Markup(new)) => match entries(new, None).collect::<Vec<_>>()[..] {
                [] => old.is_empty(),
                [Entry { name: TEXT_KEY, value: Value::Text(new), is_element: false, .. }] => {
                    is_same_text(old, new)
                }
                _ => false,
            },
            _ => old == new,
        }
    }

    /// The names under which two extras hold different things.
    fn changed_names<'a>(&self, old: Extra<'a>, new: Extra<'a>, owner: Option<Instance<'a>>) -> Vec<&'a str> {
        if old.is_empty() && new.is_empty() {
            return Vec::new();
        }

        // References to a removed instance go with that instance.
        let stays =
            |entry: &Entry<'_>| !matches!(entry.value, Value::Ref(old) if self.counterpart(old).is_none());
        // A reader drops a second value that repeats the first.
        let first_value = |entry: &Entry<'_>| owner?.get(entry.name);
        let entity = owner.and_then(Instance::entity);

        let mut by_name = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
        for entry in entries(old, entity).filter(stays) {
            if !first_value(&entry).is_some_and(|first| self.is_same(entry.value, first)) {
                by_name.entry((entry.name, entry.is_element)).or_default().0.push(entry.value);
            }
        }
        for entry in entries(new, entity).filter(|entry| first_value(entry) != Some(entry.value)) {
            by_name.entry((entry.name, entry.is_element)).or_default().1.push(entry.value);
        }

        by_name.retain(|_, (old, new)| {
            old.len() != new.len() || old.iter().zip(new).any(|(old, new)| !self.is_same(*old, *new))
        });
        let mut names: Vec<_> = by_name.into_keys().map(|(name, _)| name).collect();
        names.dedup();
        names
    }
}

/// One XML attribute, child element, run of text or further value in an extra.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub key: &'a str,
    /// The key without the number that tells repeats apart.
    pub name: &'a str,
    pub value: Value<'a>,
    pub is_element: bool,
}

/// `entity` is that of the extra's owner.
pub(super) fn entries<'a>(
    extra: Extra<'a>,
    entity: Option<&'static Entity>,
) -> impl Iterator<Item = Entry<'a>> {
    let name_of = extra.names();
    extra.iter().flat_map(move |(key, value)| {
        let name = name_of(key);
        let is_value = entity.is_some_and(|entity| entity.attribute(name).is_some());
        let elements = if let (Value::List(list), false) = (value, is_value) { Some(list) } else { None };

        let values = elements.into_iter().flatten().chain(elements.is_none().then_some(value));
        values.map(move |value| Entry { key, name, value, is_element: elements.is_some() })
    })
}

fn id_is_plain(instance: Instance<'_>) -> bool {
    crate::xml::is_name(&instance.id().to_string())
}

fn is_same_text(old: &str, new: &str) -> bool {
    old == new || old.chars().eq(new.chars().map(|c| if is_xml_char(c) { c } else { STAND_IN }))
}

fn both_or_neither<T>(old: Option<T>, new: Option<T>, is_same: impl FnOnce(T, T) -> bool) -> bool {
    match (old, new) {
        (Some(old), Some(new)) => is_same(old, new),
        (old, new) => old.is_none() && new.is_none(),
    }
}
