//! The flags and the steps that `convert` and `extract` share, since both write a model.

use super::{
    Status,
    args::Target,
    input::Input,
    progress::Progress,
    report::{Report, counted},
};
use clap::Args;
use ifcxml::{Code, Diagnostic, Format, Model, WriteOptions};
use std::{
    io::{self, IsTerminal},
    path::Path,
};

#[derive(Args)]
pub struct OutputArgs {
    /// The output's format [default: from the extension of --output, else json]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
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

        let mut warnings = model.warnings().to_vec();
        if self.writes_archive() {
            warnings.retain(|warning| warning.code != Code::AttachmentsIgnored);
        }
        self.warn(&warnings, report)?;
        Some(model)
    }

    /// Prints warnings. Under `--strict`, any ends the job, unless it tells of a change that loses nothing.
    pub fn warn(&self, warnings: &[Diagnostic], report: &mut Report) -> Option<()> {
        let name = self.input.name();
        report.warn(warnings, &name);

        let refused: Vec<_> = warnings.iter().filter(|warning| warning.code != Code::Migrated).collect();
        let Some(first) = refused.first().filter(|_| self.args.strict) else { return Some(()) };

        let count = counted(refused.len(), "warning");
        let message = format!("{name} has {count}, the first `{}`; --strict writes nothing", first.code);
        report.fail(Status::Refused, Code::Strict, &message);
        None
    }

    pub fn write(&self, model: &Model, report: &mut Report) {
        let OutputArgs { pretty, nested, strict, namespace, .. } = self.args;
        let mut options =
            WriteOptions::new().pretty(*pretty).nested(*nested).strict(*strict).threads(self.threads);

        if let Some(format) = self.named_format() {
            options = options.format(format);
        } else if !self.writes_archive() {
            report.note_unknown_extension(self.output, "JSON", "--to");
            options = options.format(Format::Json);
        }
        if let Some(namespace) = namespace {
            options = options.namespace(namespace);
        }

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

    pub fn writes_step(&self, model: &Model) -> bool {
        let keeps_format = self.writes_archive() && self.extension().as_deref() != Some("ifcxmlzip");
        self.named_format().or(model.source().format.filter(|_| keeps_format)) == Some(Format::Step)
    }

    /// The format that `--to` or the extension names.
    fn named_format(&self) -> Option<Format> {
        self.args.to.map(Format::from).or_else(|| Format::from_path(self.output?))
    }

    fn writes_archive(&self) -> bool {
        matches!(self.extension().as_deref(), Some("ifczip" | "ifcxmlzip" | "zip"))
    }

    fn extension(&self) -> Option<String> {
        Some(self.output?.extension()?.to_str()?.to_ascii_lowercase())
    }
}
