//! Counts and words what a migration does.

use super::{Migration, twin};
use crate::{Code, Diagnostic, Handle, Instance, Model, Release, Severity, diagnostic::Groups};
use foldhash::{HashMap, HashSet};
use std::fmt::{self, Write};

/// The messages come from the schemas and the mappings, so no input can make many more groups than this.
const MAX_GROUPS: usize = 10_000;

/// Why an instance of the source is not in the target.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Departure {
    /// What it said is there in another form.
    Superseded,
    Lost,
}

pub(super) struct Report<'a> {
    source: &'a Model,
    /// Each instance with the index of a wording. They wait for the end, since an instance may yet be lost, and
    /// then nothing about it has taken another form.
    changes: Vec<(Handle, usize)>,
    wordings: Vec<Wording>,
    wording_indexes: HashMap<String, usize>,
    losses: Groups<Diagnostic>,
    lost: usize,
    /// The instances that a warning says are gone.
    departures: HashMap<Handle, Departure>,
    /// The attributes of the source, by index, that a warning says are lost.
    lost_values: HashSet<(Handle, usize)>,
}

struct Wording {
    attribute: Option<String>,
    message: String,
}

impl<'a> Report<'a> {
    pub fn new(source: &'a Model) -> Self {
        Self {
            source,
            changes: Vec::new(),
            wordings: Vec::new(),
            wording_indexes: HashMap::default(),
            losses: Groups::new(MAX_GROUPS),
            lost: 0,
            departures: HashMap::default(),
            lost_values: HashSet::default(),
        }
    }

    /// Tells that an instance of the source, or a value of it, has another form.
    pub fn changed(&mut self, instance: Instance<'_>, attribute: Option<&str>, message: impl fmt::Display) {
        let next = self.wordings.len();
        let index = *self.wording_indexes.entry(topic("", attribute, &message)).or_insert(next);
        if index == next {
            self.wordings
                .push(Wording { attribute: attribute.map(Into::into), message: message.to_string() });
        }
        self.changes.push((twin(instance), index));
    }

    /// Tells of a loss. An instance of the target is named as its original, if it has one.
    pub fn lost(&mut self, instance: Instance<'_>, attribute: Option<&str>, message: impl fmt::Display) {
        let instance = self.source.instance(twin(instance)).unwrap_or(instance);
        if let Some(declared) = attribute.and_then(|name| instance.entity()?.attribute(name)) {
            self.lost_values.insert((twin(instance), declared.index()));
        }

        self.lost += 1;
        self.losses.add(Code::Lost, topic(instance.type_name(), attribute, &message), 1, || {
            Diagnostic::warning(Code::Lost, message.to_string()).about(instance, attribute)
        });
    }

    /// Tells that an instance goes, unless that has been told. `attribute` is the cause, if one is.
    pub fn departs(
        &mut self,
        instance: Instance<'_>,
        attribute: Option<&str>,
        departure: Departure,
        message: impl fmt::Display,
    ) {
        if self.has_departed(instance) {
            return;
        }
        self.departures.insert(twin(instance), departure);

        match departure {
            Departure::Superseded => self.changed(instance, attribute, message),
            Departure::Lost => self.lost(instance, attribute, message),
        }
    }

    pub fn has_departed(&self, instance: Instance<'_>) -> bool {
        self.departures.contains_key(&twin(instance))
    }

    pub fn has_lost_a_value(&self, original: Instance<'_>) -> bool {
        (0..original.declared().len()).any(|index| self.lost_values.contains(&(twin(original), index)))
    }

    /// What the lost instances and values of the source refer to, in no order.
    pub fn targets_of_losses(&self) -> Vec<Handle> {
        let mut targets = Vec::new();

        for (&handle, &departure) in &self.departures {
            if let (Departure::Lost, Some(original)) = (departure, self.source.instance(handle)) {
                original.visit_cells(|_, cell| targets.extend(cell.as_handle()));
            }
        }
        for &(handle, attribute) in &self.lost_values {
            if let Some(original) = self.source.instance(handle) {
                targets.extend(original.targets(attribute).map(twin));
            }
        }
        targets
    }

    /// Announces a finding that the new model will have, and the original did not.
    pub fn invalid(&mut self, finding: Diagnostic, release: Release) {
        let topic = format!("{:?} {:?} {:?}", finding.type_name, finding.attribute, finding.rule);

        self.losses.add(finding.code, topic, 1, || {
            let message = format!("the result is not valid in {release}: {}", finding.message);
            Diagnostic { severity: Severity::Warning, message, ..finding }
        });
    }

    pub fn finish(self, model: Model) -> Migration {
        let mut changes = Groups::new(MAX_GROUPS);
        let mut changed = 0;

        for &(handle, index) in &self.changes {
            if self.departures.get(&handle) == Some(&Departure::Lost) {
                continue;
            }
            let Some(instance) = self.source.instance(handle).or_else(|| model.instance(handle)) else {
                continue;
            };

            changed += 1;
            changes.add(Code::Migrated, topic(instance.type_name(), None, &index), 1, || {
                let Wording { attribute, message } = &self.wordings[index];
                Diagnostic::warning(Code::Migrated, message).about(instance, attribute.as_deref())
            });
        }

        let mut warnings = changes.finish(|warning| warning);
        warnings.extend(self.losses.finish(|warning| warning));
        Migration { model, warnings, changed, lost: self.lost }
    }
}

/// What the warnings of one group share. Each entity has groups of its own, so that a warning names every kind of
/// element that is affected.
fn topic(entity: &str, attribute: Option<&str>, message: &dyn fmt::Display) -> String {
    let mut topic = String::with_capacity(160);
    // Writing to a String cannot fail.
    let _ = write!(topic, "{entity} {} {message}", attribute.unwrap_or_default());
    topic
}
