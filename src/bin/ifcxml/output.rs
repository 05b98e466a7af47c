//! The flags and the steps that the subcommands share which write a model.

use super::{
    Status,
    args::Target,
    input::Input,
    policy,
    progress::Progress,
    report::{Report, counted},
};
use clap::Args;
use ifcxml::{Code, Diagnostic, Format, Model, WriteOptions, elements::LengthUnit};
use std::{
    io::{self, IsTerminal},
    path::Path,
};

#[derive(Args)]
pub struct OutputArgs {
    /// The output's format [default: from the extension of --output, else json]
    #[arg(long, alias = "format", value_name = "FORMAT", ignore_case = true)]
    pub to: Option<Target>,
    /// Indent JSON
    #[arg(long)]
    pub pretty: bool,
    /// Define each instance where it is first used, in ifcXML and JSON, and not in one flat list
    #[arg(long)]
    pub nested: bool,
    /// Write nothing, and exit with 1, if there is any warning but `migrated`
    #[arg(long)]
    pub strict: bool,
    /// Label ifcXML output with this namespace in place of the release's own
    #[arg(long, value_name = "URI")]
    pub namespace: Option<String>,
}

impl OutputArgs {
    /// Whether the output may be ifcXML in the form that the input has. `output` is `None` for standard output.
    pub fn may_keep_source(&self, output: Option<&Path>) -> bool {
        let is_xml = match self.to.map(Format::from).or_else(|| Format::from_path(output?)) {
            Some(format) => format == Format::Xml,
            None => output.is_some_and(Format::is_archive),
        };
        is_xml && !self.nested && self.namespace.is_none()
    }

    fn write_options(&self) -> WriteOptions {
        let options = WriteOptions::new().pretty(self.pretty).nested(self.nested).strict(self.strict);
        match &self.namespace {
            Some(namespace) => options.namespace(namespace),
            None => options,
        }
    }
}

/// Gives a model the unit of `--length-unit`. It returns the warnings, which it has reported.
pub fn rescale(
    model: &mut Model,
    unit: LengthUnit,
    input: &str,
    report: &mut Report,
) -> Option<Vec<Diagnostic>> {
    model.rescale(unit).inspect_err(|error| report.error(error, input, None)).ok()?;
    let warnings = model.take_edit_warnings();
    report.warn(&warnings, input);
    Some(warnings)
}

/// One model's way from its input to its output. A step that gives `None` has reported why.
pub struct Job<'a> {
    pub input: &'a Input<'a>,
    /// `None` for standard output.
    pub output: Option<&'a Path>,
    pub args: &'a OutputArgs,
    pub threads: usize,
    pub progress: &'a Progress,
}

impl Job<'_> {
    pub fn read(&self, report: &mut Report) -> Option<Model> {
        let model = self.input.read(self.progress, report)?;

        let warnings = policy::warnings_of_reading(&model, self.output);
        report.warn(&warnings, &self.input.name());
        self.refuse_if_strict(warnings.iter(), report)?;
        Some(model)
    }

    /// Under `--strict`, any of these warnings ends the job.
    pub fn refuse_if_strict<'w>(
        &self,
        warnings: impl Iterator<Item = &'w Diagnostic>,
        report: &mut Report,
    ) -> Option<()> {
        let refused: Vec<_> = warnings.collect();
        let Some(first) = refused.first().filter(|_| self.args.strict) else { return Some(()) };

        let (name, count) = (self.input.name(), counted(refused.len(), "warning"));
        let message = format!("{name} has {count}, the first `{}`; --strict writes nothing", first.code);
        report.fail(Status::Refused, Code::Strict, &message);
        None
    }

    pub fn write(&self, model: &Model, report: &mut Report) {
        let format = self.format(model).unwrap_or_else(|| {
            report.note_unknown_extension(self.output, "JSON", "--to");
            Format::Json
        });
        let options = self.args.write_options().format(format).threads(self.threads);

        if self.output.is_none() && io::stdout().is_terminal() {
            self.progress.clear();
        } else {
            self.progress.step("writing");
        }
        let written = match self.output {
            Some(path) => options.save(path, model),
            None => options.write(io::stdout().lock(), model),
        };
        report.written(written, &self.input.name(), self.output);
    }

    /// The format that `--to` or the output's extension names.
    pub fn format(&self, model: &Model) -> Option<Format> {
        self.args.to.map(Format::from).or_else(|| WriteOptions::new().format_for(self.output?, model))
    }
}
