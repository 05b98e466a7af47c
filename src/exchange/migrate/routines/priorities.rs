//! A priority is any integer in IFC2X3, a ratio in the IFC4 of 2013, and a percentage later.

use super::{super::twin, Migrator};
use crate::{
    Instance, Release,
    semantics::attributes::{items, number},
};

/// The priority of a layer or a profile.
pub fn priority<'a>(migrator: &mut Migrator<'a>, part: Instance<'a>) -> Option<()> {
    let old = number(part, "Priority")?;
    let new = rescaled(migrator, old);

    migrator.put(twin(part), "Priority", new.value)?;
    report_rescaled(migrator, part, "Priority", new.is_exact);
    Some(())
}

pub fn relating_priorities<'a>(migrator: &mut Migrator<'a>, connection: Instance<'a>) -> Option<()> {
    path_priorities(migrator, connection, "RelatingPriorities")
}

pub fn related_priorities<'a>(migrator: &mut Migrator<'a>, connection: Instance<'a>) -> Option<()> {
    path_priorities(migrator, connection, "RelatedPriorities")
}

/// The priorities of the layers on one side of a joint between two walls.
fn path_priorities<'a>(migrator: &mut Migrator<'a>, connection: Instance<'a>, attribute: &str) -> Option<()> {
    let own = numbers(connection, attribute).unwrap_or_default();
    if own.is_empty() {
        return migrator.carry(connection, attribute);
    }

    let (from, to) = (migrator.source.release(), migrator.target.release());
    let sides = ["RelatingPriorities", "RelatedPriorities"].map(|name| numbers(connection, name));
    let mut all: Vec<f64> = sides.into_iter().flatten().flatten().collect();

    if from == Release::Ifc2x3 && all.iter().any(|priority| !(0.0..=100.0).contains(priority)) {
        all.sort_by(f64::total_cmp);
        all.dedup();
        return put_ranks(migrator, connection, attribute, &own, &all);
    }
    if highest(from) == highest(to) {
        return migrator.carry(connection, attribute);
    }

    let new: Vec<_> = own.iter().map(|old| rescaled(migrator, *old)).collect();
    let values: Vec<_> = new.iter().map(|priority| priority.value).collect();
    migrator.put(twin(connection), attribute, values)?;
    report_rescaled(migrator, connection, attribute, new.iter().all(|priority| priority.is_exact));
    Some(())
}

/// Only their order decides which layer runs through a joint. So its `distinct` priorities, which ascend, are spread
/// evenly over the range.
fn put_ranks<'a>(
    migrator: &mut Migrator<'a>,
    connection: Instance<'a>,
    attribute: &str,
    own: &[f64],
    distinct: &[f64],
) -> Option<()> {
    let top = highest(migrator.target.release());
    let spread = |old: &f64| {
        let rank = distinct.partition_point(|other| other < old) + 1;
        let percentage = (rank * 101 - 1) / distinct.len();
        percentage as f64 * top / 100.0
    };
    migrator.put(twin(connection), attribute, own.iter().map(spread).collect::<Vec<_>>())?;

    if distinct.len() <= 101 {
        let message = format_args!("the priorities of the joint are spread from 0 to {top}, in their order");
        migrator.report.changed(connection, Some(attribute), message);
    } else {
        let message = "the joint has more priorities than there are percentages, so some become equal";
        migrator.report.lost(connection, Some(attribute), message);
    }
    Some(())
}

fn numbers(instance: Instance<'_>, attribute: &str) -> Option<Vec<f64>> {
    items(instance, attribute).into_iter().map(|item| item.as_f64()).collect()
}

fn highest(release: Release) -> f64 {
    if release == Release::Ifc4 { 1.0 } else { 100.0 }
}

struct Rescaled {
    value: f64,
    is_exact: bool,
}

/// A percentage as a ratio for the IFC4 of 2013, or else a ratio as a whole percentage.
fn rescaled(migrator: &Migrator<'_>, old: f64) -> Rescaled {
    if migrator.target.release() == Release::Ifc4 {
        return Rescaled { value: old / 100.0, is_exact: true };
    }
    let value = (old * 100.0).round();
    Rescaled { value, is_exact: (value - old * 100.0).abs() <= 1e-9 }
}

fn report_rescaled<'a>(migrator: &mut Migrator<'a>, instance: Instance<'a>, attribute: &str, is_exact: bool) {
    if !is_exact {
        migrator.report.lost(instance, Some(attribute), "the ratio is rounded to a whole percentage");
    } else if migrator.target.release() == Release::Ifc4 {
        migrator.report.changed(instance, Some(attribute), "the percentage becomes a ratio");
    } else {
        migrator.report.changed(instance, Some(attribute), "the ratio becomes a percentage");
    }
}
