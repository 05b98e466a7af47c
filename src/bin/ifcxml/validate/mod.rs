//! `ifcxml validate`.

pub mod groups;

use super::{
    Status,
    args::Common,
    input::{Input, is_dash},
    overwrite::{is_same_file, names_model},
    progress::Progress,
    report::{self, BOLD, Report, counted},
    wildcards,
};
use clap::{Args, ValueEnum};
use ifcxml::{Code, Diagnostic, Model, Release, Severity, ValidateOptions};
use serde::Serialize;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

pub const EXAMPLES: &str = "\
Examples:
  ifcxml validate model.ifcxml
  ifcxml validate model.ifcxml --rules --ignore IfcProject.HasName,decimal-comma
  ifcxml validate model.ifc --format json | jq '.findings[]'
  ifcxml validate *.ifc --rules -o report.txt";

#[derive(Args)]
pub struct Validate {
    /// The files to read, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The report's format [default: from the extension of --output, else text]
    #[arg(long, alias = "to", ignore_case = true)]
    format: Option<VerdictFormat>,
    /// Write the report to this file [default: standard output]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Also check every WHERE rule, circular definitions and the form of a STEP header
    #[arg(long)]
    rules: bool,
    /// Leave out the findings of these codes or rules, such as decimal-comma or IfcProject.HasName
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = code_or_rule)]
    ignore: Vec<String>,
    /// List every finding as text, not only the first few of each group
    #[arg(long)]
    all: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum VerdictFormat {
    Text,
    Json,
    #[value(alias = "ndjson")]
    Jsonl,
}

#[derive(Serialize)]
struct Verdict {
    file: String,
    schema: &'static str,
    rules_checked: bool,
    errors: usize,
    warnings: usize,
    findings: Vec<Diagnostic>,
}

/// Refuses a misspelt name before any input is read.
fn code_or_rule(name: &str) -> ifcxml::Result<String> {
    let name = name.trim();
    ValidateOptions::new().ignore([name]).validate(&Model::new(Release::Ifc4Add2))?;
    Ok(name.into())
}

pub fn run(args: &Validate, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    let inputs = wildcards::expand(&args.inputs);
    let output = args.output.as_deref().filter(|path| !is_dash(path));

    if let Some(output) = output
        && (inputs.iter().any(|input| is_same_file(input, output))
            || (args.format.is_none() && names_model(output)))
    {
        let message = "the report would take the place of a model; name a .txt or .json";
        report.fail(Status::Failed, Code::InvalidArgument, message);
        return report.print();
    }

    let format = args.format.unwrap_or_else(|| format_of(output, &mut report));
    let mut job = Job { args, common, format, valid: 0, invalid: 0 };
    let written = match output {
        None => report::with_stdout(format == VerdictFormat::Text, |out| Ok(job.write(out, &inputs)?)),
        Some(path) => job.save(path, &inputs),
    };
    report.written(written.map(|()| Vec::new()), "", output);
    report.print().max(job.status(inputs.len()))
}

fn format_of(output: Option<&Path>, report: &mut Report) -> VerdictFormat {
    let extension = output.and_then(Path::extension).unwrap_or_default().to_string_lossy();
    VerdictFormat::from_str(&extension, true).unwrap_or_else(|_| {
        let unknown = output.filter(|_| !extension.eq_ignore_ascii_case("txt"));
        report.note_unknown_extension(unknown, "text", "--format");
        VerdictFormat::Text
    })
}

/// The inputs on their way through, one at a time. One that cannot be read does not stop the rest.
struct Job<'a> {
    args: &'a Validate,
    common: &'a Common,
    format: VerdictFormat,
    valid: usize,
    invalid: usize,
}

impl Job<'_> {
    fn status(&self, inputs: usize) -> Status {
        if self.valid + self.invalid < inputs {
            Status::Failed
        } else if self.invalid > 0 {
            Status::Refused
        } else {
            Status::Done
        }
    }

    fn save(&mut self, path: &Path, inputs: &[PathBuf]) -> ifcxml::Result<()> {
        let mut bytes = Vec::new();
        self.write(&mut bytes, inputs)?;
        if self.valid + self.invalid == 0 {
            return Ok(());
        }

        if self.format == VerdictFormat::Text {
            bytes = anstream::adapter::strip_bytes(&bytes).into_vec();
        }
        ifcxml::save_with(path, |out| Ok(out.write_all(&bytes)?))
    }

    fn write(&mut self, out: &mut dyn Write, inputs: &[PathBuf]) -> io::Result<()> {
        let is_array = self.format == VerdictFormat::Json && inputs.len() > 1;
        let mut outcome = if is_array { writeln!(out, "[") } else { Ok(()) };

        // The status is about all inputs, so they are checked even if the reader of a pipe has left.
        for path in inputs {
            let is_first = self.valid + self.invalid == 0;
            let mut input = Input::new(path, self.common.read_options());
            let Some(verdict) = self.check(&mut input) else { continue };

            if is_array && !is_first {
                outcome = outcome.and_then(|()| write!(out, ","));
            }
            outcome = outcome.and_then(|()| self.write_verdict(out, &verdict, &input));
        }
        outcome?;

        if is_array {
            writeln!(out, "]")?;
        } else if self.format == VerdictFormat::Text && inputs.len() > 1 {
            let (files, valid, invalid) = (inputs.len(), self.valid, self.invalid);
            writeln!(
                out,
                "\n{files} files: {valid} valid, {invalid} not valid, {} not read",
                files - valid - invalid
            )?;
        }
        Ok(())
    }

    /// The verdict on one input. If there is none, the reason has been printed.
    fn check(&mut self, input: &mut Input<'_>) -> Option<Verdict> {
        let (progress, mut report) = (Progress::new(self.common.quiet), Report::new(self.common.quiet));
        let checked = self.findings(input, &progress, &mut report);
        progress.clear();
        report.print();

        let (release, findings) = checked?;
        let total = |severity| {
            findings.iter().filter(|finding| finding.severity == severity).map(|finding| finding.count).sum()
        };
        let (errors, warnings) = (total(Severity::Error), total(Severity::Warning));
        if errors == 0 {
            self.valid += 1;
        } else {
            self.invalid += 1;
        }

        let (file, schema, rules_checked) = (input.name(), release.name(), self.args.rules);
        Some(Verdict { file, schema, rules_checked, errors, warnings, findings })
    }

    fn findings(
        &self,
        input: &mut Input<'_>,
        progress: &Progress,
        report: &mut Report,
    ) -> Option<(Release, Vec<Diagnostic>)> {
        if self.format == VerdictFormat::Text {
            input.keep().inspect_err(|error| report.error(error, &input.name(), None)).ok()?;
        }
        let model = input.read(progress, report)?;

        progress.step("validating");
        let options = ValidateOptions::new().rules(self.args.rules).ignore(&self.args.ignore);
        let findings = options.threads(self.common.threads).validate(&model);
        Some((model.release(), findings.inspect_err(|error| report.error(error, &input.name(), None)).ok()?))
    }

    fn write_verdict(&self, out: &mut dyn Write, verdict: &Verdict, input: &Input<'_>) -> io::Result<()> {
        if self.format != VerdictFormat::Text {
            return report::json(out, verdict);
        }
        groups::write(out, &verdict.findings, input, (!self.args.all).then_some("`validate --all`"))?;
        summary(out, verdict)?;
        out.flush()
    }
}

fn summary(out: &mut dyn Write, verdict: &Verdict) -> io::Result<()> {
    let (file, schema) = (ifcxml::inert(&verdict.file), verdict.schema);
    let outcome = if verdict.errors == 0 { "valid" } else { "not valid" };
    let (errors, warnings) = (counted(verdict.errors, "error"), counted(verdict.warnings, "warning"));
    let scope =
        if verdict.rules_checked { "" } else { "; WHERE rules were not checked (--rules checks them)" };

    writeln!(out, "{file}: {BOLD}{outcome}{BOLD:#} as {schema}, with {errors} and {warnings}{scope}")
}
