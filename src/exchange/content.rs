//! Tells which instances say the same, within one model or across several.

use crate::{
    Handle, Instance, Model, Value,
    semantics::ownership::{Kind, Role, dependents},
};
use foldhash::HashMap;
use std::{collections::hash_map::Entry, fmt::Write};

/// A number for all that an instance says, without ids: its values, what it refers to, and what describes any of
/// that. Two are equal if they come from one [`Dictionary`] and their instances say the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Content(usize);

/// The contents that have been met, by a text in which other instances stand as their numbers.
#[derive(Default)]
pub(super) struct Dictionary(HashMap<String, Content>);

/// An instance, as seen from a user or else from what it describes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct View {
    handle: Handle,
    /// Its anchor is then left out, since that is where one came from.
    is_from_subject: bool,
}

/// The contents of one model's instances. Each is worked out once, however many share it.
pub(super) struct Contents<'a> {
    model: &'a Model,
    /// `None` for what is being worked out, or leads in a circle.
    known: HashMap<View, Option<Content>>,
}

impl<'a> Contents<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, known: HashMap::default() }
    }

    /// `None` if it is defined in terms of itself, and so counts as different from everything.
    pub fn of(&mut self, instance: Instance<'_>, dictionary: &mut Dictionary) -> Option<Content> {
        let root = View { handle: instance.handle(), is_from_subject: false };

        // The stack is explicit, since a chain may be as long as the model.
        let mut stack = vec![(root, false)];
        while let Some((view, are_parts_done)) = stack.pop() {
            if are_parts_done {
                let content = self.text(view).map(|text| {
                    let next = Content(dictionary.0.len());
                    *dictionary.0.entry(text).or_insert(next)
                });
                self.known.insert(view, content);
            } else if let Entry::Vacant(unknown) = self.known.entry(view) {
                unknown.insert(None);
                stack.push((view, true));
                stack.extend(self.parts(view).into_iter().map(|part| (part, false)));
            }
        }
        self.known[&root]
    }

    /// What the content of a view depends on.
    fn parts(&self, view: View) -> Vec<View> {
        let instance = self.model.at(view.handle);
        if is_matched_otherwise(instance) {
            return Vec::new();
        }

        let mut parts: Vec<_> = descriptions(instance).collect();
        instance.visit_cells(|attribute, cell| {
            if let Some(handle) = cell.as_handle()
                && attribute.is_none_or(|attribute| counts(instance, attribute.index(), view))
            {
                parts.push(View { handle, is_from_subject: false });
            }
        });
        parts
    }

    fn text(&self, view: View) -> Option<String> {
        let instance = self.model.at(view.handle);
        let mut text = instance.type_name().to_owned();
        if is_matched_otherwise(instance) {
            write!(text, " {}", instance.global_id().unwrap_or_default()).ok()?;
            return Some(text);
        }

        for (attribute, value) in instance.attributes() {
            if counts(instance, attribute.index(), view) {
                self.write(&mut text, attribute.name(), value)?;
            }
        }
        for (key, value) in instance.extra().iter() {
            self.write(&mut text, key, value)?;
        }

        let mut described_by: Vec<_> = descriptions(instance).map(|view| self.known[&view]).collect();
        described_by.sort_unstable();
        for content in described_by {
            write!(text, " <{}", content?.0).ok()?;
        }
        Some(text)
    }

    fn write(&self, text: &mut String, name: &str, value: Value<'_>) -> Option<()> {
        write!(text, " {name:?}=").ok()?;
        match value {
            Value::Ref(target) => {
                let content = self.known[&View { handle: target.handle(), is_from_subject: false }]?;
                write!(text, "#{}", content.0).ok()?;
            }
            Value::Typed(typed) => self.write(text, typed.type_name(), typed.value())?,
            Value::List(items) => items.iter().try_for_each(|item| self.write(text, "", item))?,
            Value::Markup(extra) => extra.iter().try_for_each(|(key, value)| self.write(text, key, value))?,
            simple => write!(text, "{simple:?}").ok()?,
        }
        text.push(';');
        Some(())
    }
}

/// Contexts are matched on their own, and objects by GlobalId.
fn is_matched_otherwise(instance: Instance<'_>) -> bool {
    Role::of(instance).is_object() || instance.is_a("IfcRepresentationContext")
}

/// Whether an attribute is part of what the instance says.
fn counts(instance: Instance<'_>, attribute: usize, view: View) -> bool {
    let role = Role::of(instance);
    let skipped = if view.is_from_subject { role.anchor } else { role.anchor_list };
    Some(attribute) != skipped && instance.declared()[attribute].name() != "OwnerHistory"
}

/// What describes a resource, such as a material's properties and style. An owner, which lists it, is left out.
fn descriptions(subject: Instance<'_>) -> impl Iterator<Item = View> {
    let describes = move |dependent: &Instance<'_>| {
        let role = Role::of(*dependent);
        role.kind != Kind::Relationship && role.anchor.is_some()
    };
    dependents(subject).filter(describes).map(|found| View { handle: found.handle(), is_from_subject: true })
}
