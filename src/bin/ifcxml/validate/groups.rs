//! Findings as text for a reader: in groups, the largest first.

use super::super::{
    input::Input,
    report::{self, BOLD},
};
use ifcxml::{Code, Diagnostic, Severity, inert};
use std::{
    cmp::Reverse,
    io::{self, Write},
};

/// How many findings of one group the text shows, unless asked for all.
const SHOWN: usize = 10;
/// How many of those may have the same message.
const SHOWN_ALIKE: usize = 3;
/// How many attributes get a group of their own under one code or rule. A faulty file may name any number.
const GROUPS_OF_A_KIND: usize = 10;
/// How many entities the overview names for a group.
const NAMED_ENTITIES: usize = 3;

/// The findings of one code or rule about one attribute.
struct Group<'a> {
    severity: Severity,
    kind: &'a str,
    attribute: Option<&'a str>,
    findings: Vec<&'a Diagnostic>,
    count: usize,
}

/// Prints findings in groups, with the input's text at each. Errors come first, and then the larger group.
///
/// With a `lister`, which is the call that lists them all, it prints only the first few of each group.
pub fn write(
    out: &mut dyn Write,
    findings: &[Diagnostic],
    input: &Input<'_>,
    lister: Option<&str>,
) -> io::Result<()> {
    let groups = groups(findings);
    if groups.len() > 1 && findings.len() > SHOWN {
        overview(out, &groups)?;
    }

    let mut samples = Vec::new();
    for group in &groups {
        samples.push(if lister.is_some() { group.sample() } else { group.findings.clone() });
    }
    let mut excerpts = input.excerpts(&samples.concat()).into_iter();

    for (group, sample) in groups.iter().zip(samples) {
        for finding in &sample {
            let excerpt = excerpts.next().flatten();
            out.write_all(report::render(finding, &input.name(), excerpt.as_ref()).as_bytes())?;
        }

        let hidden = group.count - total(&sample);
        if let Some(lister) = lister.filter(|_| hidden > 0) {
            let attribute = group.attribute.map(|name| format!(" in {}", inert(name))).unwrap_or_default();
            writeln!(out, "… and {hidden} more of {}{attribute}; {lister} lists every one", group.kind)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// What a finding is counted under: its code, or its rule where the code says nothing more.
fn kind(finding: &Diagnostic) -> &str {
    finding.rule.as_deref().filter(|_| finding.code == Code::WhereRule).unwrap_or(finding.code.as_str())
}

fn total(findings: &[&Diagnostic]) -> usize {
    findings.iter().map(|finding| finding.count).sum()
}

fn groups(findings: &[Diagnostic]) -> Vec<Group<'_>> {
    let mut sorted: Vec<_> = findings.iter().collect();
    sorted.sort_by_key(|&finding| (finding.severity, kind(finding), finding.attribute.as_deref()));

    let mut all = Vec::new();
    for of_kind in sorted.chunk_by(|a, b| (a.severity, kind(a)) == (b.severity, kind(b))) {
        let mut groups: Vec<_> = of_kind.chunk_by(|a, b| a.attribute == b.attribute).map(Group::of).collect();
        sort_by_size(&mut groups);

        if groups.len() > GROUPS_OF_A_KIND + 1 {
            let mut rest = Vec::new();
            for group in groups.drain(GROUPS_OF_A_KIND..) {
                rest.extend(group.findings);
            }
            groups.push(Group { attribute: None, ..Group::of(&rest) });
        }
        all.append(&mut groups);
    }
    sort_by_size(&mut all);
    all
}

fn sort_by_size(groups: &mut [Group<'_>]) {
    groups.sort_by_key(|group| Reverse((group.severity, group.count)));
}

impl<'a> Group<'a> {
    fn of(findings: &[&'a Diagnostic]) -> Self {
        let first = findings[0];
        Self {
            severity: first.severity,
            kind: kind(first),
            attribute: first.attribute.as_deref(),
            findings: findings.to_vec(),
            count: total(findings),
        }
    }

    /// All of a small group, and of a large one the first findings, without many that say the same.
    fn sample(&self) -> Vec<&'a Diagnostic> {
        if self.findings.len() <= SHOWN {
            return self.findings.clone();
        }

        let mut sample: Vec<&Diagnostic> = Vec::new();
        for &finding in &self.findings {
            let alike = sample.iter().filter(|shown| shown.message == finding.message).count();
            if alike < SHOWN_ALIKE {
                sample.push(finding);
            }
            if sample.len() == SHOWN {
                break;
            }
        }
        sample
    }

    /// The attribute, and the entities that have the most findings.
    fn subject(&self) -> String {
        let mut counts = foldhash::HashMap::<&str, usize>::default();
        for finding in &self.findings {
            if let Some(entity) = &finding.type_name {
                *counts.entry(entity).or_default() += finding.count;
            }
        }
        let mut entities: Vec<_> = counts.into_iter().collect();
        entities.sort_unstable_by_key(|&(entity, count)| (Reverse(count), entity));

        let named: Vec<_> = entities.iter().take(NAMED_ENTITIES).map(|(entity, _)| *entity).collect();
        let mut subject = named.join(", ");
        if entities.len() > named.len() {
            subject += &format!(" and {} more", entities.len() - named.len());
        }
        match self.attribute {
            Some(attribute) if subject.is_empty() => attribute.into(),
            Some(attribute) => format!("{attribute} in {subject}"),
            None => subject,
        }
    }
}

/// A line for each group.
fn overview(out: &mut dyn Write, groups: &[Group<'_>]) -> io::Result<()> {
    let count_width =
        groups.iter().map(|group| group.count.to_string().len()).fold("count".len(), usize::max);
    let kind_width = groups.iter().map(|group| group.kind.len()).fold("finding".len(), usize::max);

    writeln!(out, "{BOLD}{:>count_width$}  severity  {:kind_width$}  where{BOLD:#}", "count", "finding")?;
    for group in groups {
        let (count, severity, kind) = (group.count, group.severity.to_string(), group.kind);
        let line = format!("{count:count_width$}  {severity:8}  {kind:kind_width$}  {}", group.subject());
        writeln!(out, "{}", inert(line.trim_end()))?;
    }
    writeln!(out)
}
