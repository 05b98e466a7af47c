//! What every migration has to tell, worked out from the two models.

use ifcxml::{Code, Diagnostic, Model, Severity, ValidateOptions, exchange::Migration};
use std::collections::{BTreeMap, BTreeSet};

/// The errors under `--rules`.
pub fn errors(model: &Model) -> Vec<Diagnostic> {
    let mut findings = ValidateOptions::new().rules(true).ignore(["header"]).validate(model).unwrap();
    findings.retain(|finding| finding.severity == Severity::Error);
    findings
}

/// The rule, or else the code with the entity and the attribute.
fn fault(finding: &Diagnostic) -> String {
    let [entity, attribute] =
        [&finding.type_name, &finding.attribute].map(|name| name.as_deref().unwrap_or("-"));
    finding.rule.clone().unwrap_or_else(|| format!("{} in {entity}.{attribute}", finding.code))
}

/// The faults that the warnings say the result has gained.
pub fn announced_faults(migration: &Migration) -> impl Iterator<Item = String> {
    migration.losses().filter(|warning| warning.code != Code::Lost).map(fault)
}

/// The errors of the result that no warning names, and that the same instance did not have. Rules and attributes
/// change their names, so one old error excuses one new one of its code.
pub fn unannounced_faults(old_errors: &[Diagnostic], migration: &Migration) -> Vec<String> {
    let key =
        |finding: &Diagnostic| (finding.id.clone(), finding.rule.is_none().then(|| finding.code.as_str()));
    let mut known = BTreeMap::<_, usize>::new();
    for old in old_errors {
        *known.entry(key(old)).or_default() += 1;
    }

    let announced: BTreeSet<_> = announced_faults(migration).collect();
    let mut unannounced = Vec::new();
    for new in errors(&migration.model).iter().filter(|new| !announced.contains(&fault(new))) {
        match known.get_mut(&key(new)) {
            Some(count) if *count > 0 => *count -= 1,
            _ => unannounced.push(new.to_string()),
        }
    }
    unannounced
}

/// The entities of which more instances have gone than the warnings count.
pub fn unnamed_departures<'a>(original: &'a Model, migration: &Migration) -> Vec<&'a str> {
    let is_gone = |id: &str| migration.model.by_id(id).is_none();

    let mut unnamed = BTreeMap::<_, usize>::new();
    for gone in original.instances().filter(|old| is_gone(&old.id().to_string())) {
        *unnamed.entry(gone.type_name()).or_default() += 1;
    }
    for warning in migration.warnings.iter().filter(|warning| warning.id.as_deref().is_some_and(is_gone)) {
        if let Some(count) = warning.type_name.as_deref().and_then(|entity| unnamed.get_mut(entity)) {
            *count = count.saturating_sub(warning.count);
        }
    }

    unnamed.retain(|_, count| *count > 0);
    unnamed.into_keys().collect()
}
