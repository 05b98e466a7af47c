//! An edit changes what was asked, and nothing else.
//!
//! Each kind of edit is made on generated buildings and on the corpus. The difference must be exactly the edit,
//! validation must find nothing new, and a second run and a kept source must give the same model.

mod building;
mod edits;

use crate::support::{generate::Generator, *};
use building::building;
use edits::{EDITS, Edit};
use ifcxml::{
    Code, Format, Handle, Instance, Model, ReadOptions, Release, ValidateOptions,
    diff::{Change, ChangeKind},
    topology::{Point, TopologyOptions},
};
use std::collections::{BTreeMap, BTreeSet};

/// How many buildings each edit is made on, unless `IFCXML_SEEDS` says.
const SEEDS: u64 = 12;

/// Larger files of the corpus would take a debug build minutes.
const MAX_CORPUS_BYTES: u64 = 60_000;

/// What an edit is made on.
pub struct Trial<'a> {
    pub model: &'a mut Model,
    pub element: Handle,
    pub seed: u64,
    pub random: Generator,
}

/// What an edit is meant to change. Instances are given by their ids.
#[derive(Default, Debug)]
pub struct Expected {
    /// Each instance that differs, with the start of the path of a difference.
    changed: Vec<(String, Vec<String>)>,
    /// Further differences, which there need not be.
    tolerated: Vec<(String, Vec<String>)>,
    /// The elements that come or go. `None` stands for no entry of that kind, not even for a material or a type.
    added: Option<Vec<String>>,
    removed: Option<Vec<String>>,
    /// The products whose bounds are to change, with how far they move if their shapes stay.
    moved: Vec<(String, Option<Point>)>,
}

impl Expected {
    fn check(&self, before: &Model, after: &Model) -> Result<(), String> {
        let diff = ifcxml::diff(before, after).unwrap();
        let fail = |problem: String| Err(format!("{problem}\nexpected {self:?}\nfound {diff}"));

        let mut differences = Vec::new();
        for change in &diff.changes {
            differences
                .extend(change.differences.iter().map(|each| (change.old_id.clone().unwrap(), &each.path)));
        }
        let matches = |(id, start): &(String, Vec<String>), (found, path): &(String, &Vec<String>)| {
            id == found && path.starts_with(start)
        };
        for difference in &differences {
            if !self.changed.iter().chain(&self.tolerated).any(|expected| matches(expected, difference)) {
                return fail(format!("{difference:?} was not asked for"));
            }
        }
        for expected in &self.changed {
            if !differences.iter().any(|difference| matches(expected, difference)) {
                return fail(format!("{expected:?} is missing"));
            }
        }

        for (kind, model, expected) in
            [(ChangeKind::Added, after, &self.added), (ChangeKind::Removed, before, &self.removed)]
        {
            let id = |change: &Change| change.new_id.clone().or(change.old_id.clone()).unwrap();
            let mut found: BTreeSet<_> =
                diff.changes.iter().filter(|change| change.kind == kind).map(id).collect();
            // A unit outlasts its last property, and then has an entry as all unused instances do.
            found.retain(|id| kind != ChangeKind::Added || !before.by_id(id).is_some_and(is_unit));
            if expected.is_some() {
                found.retain(|id| model.by_id(id).unwrap().is_a("IfcElement"));
            }
            if found != expected.iter().flatten().cloned().collect() {
                return fail(format!("{kind:?}: {found:?}"));
            }
        }
        Ok(())
    }

    /// The comparison speaks of placements relative to their parents, so this is what sees a door left behind.
    fn check_bounds(&self, old_bounds: &BTreeMap<String, [Point; 2]>, after: &Model) -> Result<(), String> {
        let new_bounds = bounds(after);
        for (id, old) in old_bounds {
            let offset =
                self.moved.iter().find(|(moved, _)| moved == id).map_or(Some([0.0; 3]), |moved| moved.1);
            let (Some(offset), Some(new)) = (offset, new_bounds.get(id)) else { continue };

            let is_near = |corner: usize, axis: usize| {
                (old[corner][axis] + offset[axis] - new[corner][axis]).abs() < 1e-6
            };
            if !(0..3).all(|axis| is_near(0, axis) && is_near(1, axis)) {
                return Err(format!("{id} was to move by {offset:?}, but went from {old:?} to {new:?}"));
            }
        }
        Ok(())
    }
}

fn is_unit(instance: Instance<'_>) -> bool {
    instance.is_a("IfcNamedUnit") || instance.is_a("IfcDerivedUnit")
}

/// The box around each product in the world, by its id.
pub fn bounds(model: &Model) -> BTreeMap<String, [Point; 2]> {
    let products = TopologyOptions::new().solids(true).read(model).unwrap().products(model).unwrap();
    products.iter().filter_map(|product| Some((product.instance.id().to_string(), product.bounds?))).collect()
}

/// The kinds of findings. A copy of a faulty instance has its faults, so their number may grow.
pub fn findings(model: &Model) -> BTreeSet<String> {
    let findings = ValidateOptions::new().rules(true).validate(model).unwrap().into_iter();
    findings
        .map(|each| format!("{} {:?} {:?} {:?}", each.code, each.rule, each.type_name, each.attribute))
        .collect()
}

/// A model that was read with its source kept, and what is known of it.
struct Subject {
    model: Model,
    findings: BTreeSet<String>,
    /// Only a generated model has them, since in others anything may be placed relative to what moves.
    bounds: BTreeMap<String, [Point; 2]>,
    is_generated: bool,
}

impl Subject {
    fn new(model: &Model, is_generated: bool) -> Self {
        let model = ReadOptions::new().keep_source(true).read_str(&write(model, Format::Xml).0).unwrap();
        let bounds = if is_generated { bounds(&model) } else { BTreeMap::new() };
        Self { findings: findings(&model), bounds, model, is_generated }
    }

    fn edited(&self, edit: Edit, seed: u64) -> Option<(Model, Expected)> {
        let mut model = self.model.clone();
        let mut random = Generator::new(model.release(), seed, false);
        let entity = if self.is_generated { "IfcWall" } else { "IfcElement" };
        let mut elements: Vec<_> = model.by_type(entity).map(|element| element.handle()).collect();

        // Not every edit applies to every element.
        while !elements.is_empty() {
            let element = elements.swap_remove(random.below(elements.len()));
            let random = Generator::new(model.release(), seed, false);
            if let Some(expected) = edit(Trial { model: &mut model, element, seed, random }) {
                return Some((model, expected));
            }
        }
        None
    }

    /// Returns whether the edit applies to the model.
    fn check(&self, edit: Edit, seed: u64) -> Result<bool, String> {
        let Some((edited, expected)) = self.edited(edit, seed) else { return Ok(false) };
        expected.check(&self.model, &edited)?;
        if self.is_generated {
            expected.check_bounds(&self.bounds, &edited)?;
        }

        let new_findings = &findings(&edited) - &self.findings;
        if !new_findings.is_empty() {
            return Err(format!("new findings: {new_findings:?}"));
        }

        let (again, _) = self.edited(edit, seed).unwrap();
        if write(&again, Format::Json).0 != write(&edited, Format::Json).0 {
            return Err("a second run gives other bytes".into());
        }

        let (saved, warnings) = write(&edited, Format::Xml);
        if warnings.iter().any(|warning| warning.code == Code::SourceNotKept) {
            return Err("the source was not kept".into());
        }
        if self.is_generated && saved != write(&again, Format::Xml).0 {
            return Err("a second run gives other bytes in the kept source".into());
        }
        let lost = ifcxml::diff(&edited, &ifcxml::from_str(&saved).unwrap()).unwrap();
        if !lost.is_empty() {
            return Err(format!("the kept source differs from the model: {lost}"));
        }
        Ok(true)
    }
}

/// Makes every edit on every subject. Each edit must apply to at least one in `share` of them.
fn check_all(subjects: impl Iterator<Item = (String, u64, Subject)>, share: usize) {
    let (mut failures, mut applied, mut count) = (Vec::new(), [0; EDITS.len()], 0);
    for (name, seed, subject) in subjects {
        count += 1;
        for (index, (edit_name, edit)) in EDITS.iter().enumerate() {
            let outcome =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| subject.check(*edit, seed)));
            match outcome.unwrap_or_else(|_| Err("it panicked".into())) {
                Ok(applies) => applied[index] += usize::from(applies),
                Err(failure) => failures.push(format!("=== {edit_name} on {name}: {failure}")),
            }
        }
    }

    assert!(failures.is_empty(), "{}", failures.join("\n"));
    for ((name, _), applied) in EDITS.iter().zip(applied) {
        println!("{name}: {applied} of {count}");
        assert!(applied * share >= count, "{name} applies to only {applied} of {count} models");
    }
}

#[test]
fn every_edit_of_a_generated_building_keeps_the_rule() {
    let seeds = std::env::var("IFCXML_SEEDS").map_or(SEEDS, |count| count.parse().unwrap());
    let subjects = (0..seeds).map(|seed| {
        let release = [Release::Ifc4Add2, Release::Ifc2x3, Release::Ifc4x3Add2][seed as usize % 3];
        let subject = Subject::new(&building(release, seed), true);
        assert_eq!(subject.findings, BTreeSet::new(), "seed {seed}");
        (format!("seed {seed}"), seed, subject)
    });
    check_all(subjects, 4);
}

#[test]
#[ignore = "needs the public corpus"]
fn every_edit_of_a_corpus_model_keeps_the_rule() {
    let mut subjects = Vec::new();
    for path in corpus_paths() {
        // The files for topology are broken on purpose.
        if path.metadata().unwrap().len() > MAX_CORPUS_BYTES
            || path.starts_with(shared().join("corpus/topology"))
        {
            continue;
        }
        // An excerpt lacks the owner histories and the placements that an edit would need to stay valid.
        let model = ifcxml::open(&path).unwrap();
        let is_excerpt = model.warnings().iter().any(|warning| warning.code == Code::DanglingReference);

        if !is_excerpt && model.by_type("IfcElement").next().is_some() {
            subjects.push((path.display().to_string(), subjects.len() as u64, Subject::new(&model, false)));
        }
    }
    check_all(subjects.into_iter(), 20);
}
