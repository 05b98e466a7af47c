//! Writes the one table of WHERE rules for all releases. `src/validate/rules/table.rs` describes the format.

use super::{BANNER, GeneratedFile};
use crate::{release::Release, rules};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;

/// The rules over a whole model that the library has code for.
const GLOBAL_RULES: [&str; 2] = ["IfcRepresentationContextSameWCS", "IfcSingleProjectInstance"];

/// The names of the rules that share a condition, each with the places of its releases.
type Names = BTreeMap<String, Vec<usize>>;

pub fn emit(releases: &[Release]) -> Result<GeneratedFile> {
    let mut by_condition = BTreeMap::<String, Names>::new();
    for (place, release) in releases.iter().enumerate() {
        for (name, condition) in conditions(release).with_context(|| format!("in {}", release.name))? {
            by_condition.entry(condition).or_default().entry(name).or_default().push(place);
        }
    }

    let mut lines: Vec<_> = by_condition.iter().map(|(condition, names)| line(names, condition)).collect();
    lines.sort();

    let text = format!("# {BANNER}\n{}\n", lines.join("\n"));
    Ok(GeneratedFile { path: "src/schema/tables/rules.txt".into(), text })
}

/// The name and the condition of every rule.
fn conditions(release: &Release) -> Result<Vec<(String, String)>> {
    let mut all = Vec::new();

    for name in &release.global_rules {
        ensure!(GLOBAL_RULES.contains(&name.as_str()), "the global rule {name} has no counterpart");
        all.push((name.clone(), "global".into()));
    }
    for ty in &release.types {
        for (place, (label, _)) in ty.rules.iter().enumerate() {
            all.push((format!("{}.{label}", ty.name), format!("of-type {place}")));
        }
    }
    for entity in &release.entities {
        for (label, rule) in &entity.rules {
            let name = format!("{}.{label}", entity.name);
            let condition =
                rules::lower(release, entity, label, rule).with_context(|| format!("in {name}"))?;
            all.push((name, condition));
        }
    }
    Ok(all)
}

fn line(names: &Names, condition: &str) -> String {
    let mut words = Vec::new();
    for (name, places) in names {
        for run in places.chunk_by(|place, next| place + 1 == *next) {
            words.push(format!("{name}:{}{}", run[0], run[run.len() - 1]));
        }
    }
    format!("{}|{condition}", words.join(" "))
}
