//! Brings two models to one release.

use super::{Change, ChangeKind, Difference, NEW, OLD};
use crate::{Code, Diagnostic, Instance, Model, Release, Result};

/// A model as it is compared.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub model: &'a Model,
    /// The model before any migration.
    original: &'a Model,
}

impl Input<'_> {
    /// Whether a migration made the instance, and with it its GlobalId.
    pub fn is_made_up(self, instance: Instance<'_>) -> bool {
        instance.handle().index() >= self.original.handle_count()
    }

    /// Whether the order of nested objects is the file's own. IFC2X3 has them in a set.
    pub fn orders_nested_objects(self) -> bool {
        self.original.release() != Release::Ifc2x3
    }
}

/// Runs `changes` with the model of the earlier release migrated to the later one.
pub(super) fn compare(
    models: [&Model; 2],
    changes: impl Fn([Input<'_>; 2]) -> Result<Vec<Change>>,
) -> Result<Vec<Change>> {
    let inputs = models.map(|model| Input { model, original: model });
    let releases = models.map(Model::release);
    if releases[OLD] == releases[NEW] {
        return changes(inputs);
    }

    let with_migrated = |side: usize, model: &Model| {
        let mut inputs = inputs;
        inputs[side].model = model;
        changes(inputs)
    };
    let (earlier, later) =
        if (releases[OLD] as usize) < releases[NEW] as usize { (OLD, NEW) } else { (NEW, OLD) };

    let mut upward = {
        let migration = models[earlier].migrate(releases[later])?;
        let mut found = with_migrated(earlier, &migration.model)?;
        let losses = migration.warnings.iter().filter(|warning| warning.code == Code::Lost);
        found.extend(losses.map(|warning| loss(warning, earlier, releases[later])));
        found
    };
    upward.sort_by_key(|change| change.kind);

    // The earlier model may itself be the later one migrated down, and the way back up does not undo that.
    if !upward.is_empty()
        && let Ok(migration) = models[later].migrate(releases[earlier])
        && migration.lost == 0
    {
        let downward = with_migrated(later, &migration.model)?;
        if downward.len() < upward.len() {
            return Ok(downward);
        }
    }
    Ok(upward)
}

/// What one model has and the other's release cannot hold.
fn loss(warning: &Diagnostic, side: usize, release: Release) -> Change {
    let more = if warning.count > 1 { format!(" (and {} more)", warning.count - 1) } else { String::new() };
    let difference = Difference {
        path: vec![warning.attribute.clone().unwrap_or_else(|| "type".into())],
        note: Some(format!("no place in {release}: {}{more}", warning.message)),
        ..Difference::default()
    };

    Change {
        old_id: warning.id.clone().filter(|_| side == OLD),
        new_id: warning.id.clone().filter(|_| side == NEW),
        differences: vec![difference],
        ..Change::new(ChangeKind::Changed, warning.type_name.as_deref().unwrap_or_default())
    }
}
