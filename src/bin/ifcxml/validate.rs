//! `ifcxml validate`.

use super::{
    Status,
    args::{Common, Inspect, ReportFormat},
    input::Input,
    progress::Progress,
    report::{self, BOLD, Report, counted},
};
use clap::Args;
use ifcxml::{Code, Diagnostic, Model, Release, Severity, ValidateOptions};
use serde::Serialize;
use std::{
    cmp::Reverse,
    io::{self, Write},
};

/// How many findings of one code or rule the text shows, unless asked for all.
const SHOWN: usize = 10;

pub const EXAMPLES: &str = "\
Examples:
  ifcxml validate model.ifcxml
  ifcxml validate model.ifcxml --rules --ignore IfcProject.HasName,decimal-comma
  ifcxml validate model.ifc --format json | jq '.findings[]'";

#[derive(Args)]
pub struct Validate {
    #[command(flatten)]
    pub inspect: Inspect,
    /// Also check every WHERE rule, circular definitions and the form of a STEP header
    #[arg(long)]
    pub rules: bool,
    /// Leave out the findings of these codes or rules, such as decimal-comma or IfcProject.HasName
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = code_or_rule)]
    pub ignore: Vec<String>,
    /// List every finding as text, not only the first ten of each code or rule
    #[arg(long)]
    pub all: bool,
}

#[derive(Serialize)]
struct Verdict<'a> {
    file: String,
    schema: &'static str,
    rules_checked: bool,
    errors: usize,
    warnings: usize,
    findings: &'a [Diagnostic],
}

/// Refuses a misspelt name before any input is read.
fn code_or_rule(name: &str) -> ifcxml::Result<String> {
    let name = name.trim();
    ValidateOptions::new().ignore([name]).validate(&Model::new(Release::Ifc4Add2))?;
    Ok(name.into())
}

pub fn run(args: &Validate, common: &Common) -> Status {
    let mut input = Input::new(&args.inspect.input, common.read_options());
    let (progress, mut report) = (Progress::new(common.quiet), Report::new(common.quiet));
    let is_text = args.inspect.format == ReportFormat::Text;

    if is_text && let Err(error) = input.keep() {
        report.error(&error, &input.name(), None);
        return report.print();
    }

    let options = ValidateOptions::new().rules(args.rules).ignore(&args.ignore).threads(common.threads);
    let checked = input.read(&progress, &mut report).and_then(|model| {
        progress.step("validating");
        let findings = options.validate(&model).map_err(|error| report.error(&error, &input.name(), None));
        Some((model.release(), findings.ok()?))
    });
    progress.clear();
    let Some((release, findings)) = checked else { return report.print() };

    let total = |severity| {
        findings.iter().filter(|finding| finding.severity == severity).map(|finding| finding.count).sum()
    };
    let verdict = Verdict {
        file: input.name(),
        schema: release.name(),
        rules_checked: args.rules,
        errors: total(Severity::Error),
        warnings: total(Severity::Warning),
        findings: &findings,
    };

    let status = report::to_stdout(is_text, |out| {
        if !is_text {
            return report::json(out, &verdict);
        }
        grouped(out, &findings, &input, (!args.all).then_some("`validate --all`"))?;
        summary(out, &verdict)
    });
    status.max(if verdict.errors > 0 { Status::Refused } else { Status::Done })
}

fn summary(out: &mut dyn Write, verdict: &Verdict<'_>) -> io::Result<()> {
    let (file, schema) = (ifcxml::inert(&verdict.file), verdict.schema);
    let outcome = if verdict.errors == 0 { "valid" } else { "not valid" };
    let (errors, warnings) = (counted(verdict.errors, "error"), counted(verdict.warnings, "warning"));
    let scope =
        if verdict.rules_checked { "" } else { "; WHERE rules were not checked (--rules checks them)" };

    writeln!(out, "{file}: {BOLD}{outcome}{BOLD:#} as {schema}, with {errors} and {warnings}{scope}")
}

/// What a finding is counted under: its code, or its rule where the code says nothing more.
fn kind(finding: &Diagnostic) -> &str {
    finding.rule.as_deref().filter(|_| finding.code == Code::WhereRule).unwrap_or(finding.code.as_str())
}

/// Prints findings by code and rule, errors first, with the input's text at each.
///
/// With a `lister`, which is the call that lists them all, it prints only the first few of each kind.
pub fn grouped(
    out: &mut dyn Write,
    findings: &[Diagnostic],
    input: &Input<'_>,
    lister: Option<&str>,
) -> io::Result<()> {
    let mut sorted: Vec<_> = findings.iter().collect();
    sorted.sort_by_key(|&finding| (Reverse(finding.severity), finding.code.as_str(), kind(finding)));

    let groups = sorted.chunk_by(|a, b| (a.severity, kind(a)) == (b.severity, kind(b)));
    let limit = if lister.is_some() { SHOWN } else { usize::MAX };
    let groups: Vec<_> = groups.map(|group| group.split_at(group.len().min(limit))).collect();

    let listed: Vec<_> = groups.iter().flat_map(|(shown, _)| shown.iter().copied()).collect();
    let mut excerpts = input.excerpts(&listed).into_iter();

    for (shown, rest) in groups {
        for finding in shown {
            let excerpt = excerpts.next().flatten();
            out.write_all(report::render(finding, &input.name(), excerpt.as_ref()).as_bytes())?;
        }
        if let Some((next, lister)) = rest.first().zip(lister) {
            let count: usize = rest.iter().map(|finding| finding.count).sum();
            writeln!(out, "… and {count} more of {}; {lister} lists every one", kind(next))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
