//! `ifcxml validate`.

use crate::{
    Status,
    args::{Common, Inspect, ReportFormat},
    input::Input,
    progress::Progress,
    report::{self, BOLD, Report, counted},
};
use clap::Args;
use ifcxml::{Diagnostic, Severity};
use serde::Serialize;
use std::{
    cmp::Reverse,
    io::{self, Write},
};

/// How many findings of one code the text shows, unless asked for all.
const SHOWN: usize = 10;

pub const EXAMPLES: &str = "\
Examples:
  ifcxml validate model.ifcxml
  ifcxml validate model.ifc --format json | jq '.findings[]'";

#[derive(Args)]
pub struct Validate {
    #[command(flatten)]
    pub inspect: Inspect,
    /// List every finding as text, not only the first ten of each code
    #[arg(long)]
    pub all: bool,
}

#[derive(Serialize)]
struct Verdict<'a> {
    file: String,
    schema: &'static str,
    errors: usize,
    warnings: usize,
    findings: &'a [Diagnostic],
}

pub fn run(args: &Validate, common: &Common) -> Status {
    let (mut input, progress) =
        (Input::new(&args.inspect.input, common.read_options()), Progress::new(common.quiet));
    let (mut report, is_text) = (Report::new(common.quiet), args.inspect.format == ReportFormat::Text);
    if is_text && let Err(error) = input.keep() {
        report.error(&error, &input.name(), None);
        return report.print();
    }
    let checked = input.read(&progress, &mut report).map(|model| {
        progress.step("validating");
        (model.release(), ifcxml::validate(&model))
    });
    progress.clear();
    let Some((release, findings)) = checked else { return report.print() };
    let total = |severity| {
        findings.iter().filter(|finding| finding.severity == severity).map(|finding| finding.count).sum()
    };
    let verdict = Verdict {
        file: input.name(),
        schema: release.name(),
        errors: total(Severity::Error),
        warnings: total(Severity::Warning),
        findings: &findings,
    };
    let status = report::to_stdout(is_text, |out| {
        if !is_text {
            return report::json(out, &verdict);
        }
        grouped(out, &findings, &input, args.all)?;
        let outcome = if verdict.errors == 0 { "valid" } else { "not valid" };
        let (file, errors, warnings) = (
            ifcxml::inert(&verdict.file),
            counted(verdict.errors, "error"),
            counted(verdict.warnings, "warning"),
        );
        writeln!(out, "{file}: {BOLD}{outcome}{BOLD:#} as {release}, with {errors} and {warnings}")
    });
    status.max(if verdict.errors > 0 { Status::Refused } else { Status::Done })
}

/// Prints findings by code, errors first, with the input's text at each.
pub fn grouped(out: &mut dyn Write, findings: &[Diagnostic], input: &Input<'_>, all: bool) -> io::Result<()> {
    let mut sorted: Vec<_> = findings.iter().collect();
    sorted.sort_by_key(|finding| (Reverse(finding.severity), finding.code.as_str()));
    let groups = sorted.chunk_by(|a, b| (a.severity, a.code) == (b.severity, b.code));
    let groups: Vec<_> =
        groups.map(|group| group.split_at(if all { group.len() } else { group.len().min(SHOWN) })).collect();
    let mut excerpts = input
        .excerpts(&groups.iter().flat_map(|(shown, _)| shown.iter().copied()).collect::<Vec<_>>())
        .into_iter();
    for (shown, rest) in groups {
        for finding in shown {
            out.write_all(
                report::render(finding, &input.name(), excerpts.next().flatten().as_ref()).as_bytes(),
            )?;
        }
        if let Some(next) = rest.first() {
            writeln!(
                out,
                "… and {} more of {}; `validate --all` lists every one",
                rest.iter().map(|finding| finding.count).sum::<usize>(),
                next.code
            )?;
        }
        writeln!(out)?;
    }
    Ok(())
}
