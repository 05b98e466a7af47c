//! `ifcxml convert`, for one input.

use super::{
    Status,
    args::{Common, Target},
    batch,
    input::{Input, is_dash},
    progress::Progress,
    report::{Report, counted},
};
use clap::Args;
use ifcxml::{Code, Format, WriteOptions};
use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

pub const EXAMPLES: &str = "\
Examples:
  ifcxml convert model.ifcxml --pretty            JSON on standard output
  ifcxml convert model.ifcxml -o model.ifc        STEP, for most IFC software
  ifcxml convert edited.json -o model.ifcxml      back to ifcXML
  ifcxml convert - --to jsonl < model.ifczip      from a pipe, one instance a line
  ifcxml convert *.ifcxml --out-dir out --to json many files, in parallel";

#[derive(Args)]
pub struct Convert {
    /// The files to read, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Write this file, such as a .json, .jsonl, .ifcxml, .ifc or .ifczip [default: standard output]
    #[arg(short, long)]
    pub output: Option<PathBuf>,
    /// Write one file for each input into this folder
    #[arg(long, value_name = "DIR", conflicts_with = "output", requires = "to")]
    pub out_dir: Option<PathBuf>,
    /// The output's format [default: from the extension of --output, else json]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    pub to: Option<Target>,
    /// Indent JSON
    #[arg(long)]
    pub pretty: bool,
    /// Define each instance where it is first used, in ifcXML and JSON, and not in one flat list
    #[arg(long)]
    pub nested: bool,
    /// Write nothing, and exit with 1, if there is any warning
    #[arg(long)]
    pub strict: bool,
    /// Label ifcXML output with this namespace in place of the release's own
    #[arg(long, value_name = "URI")]
    pub namespace: Option<String>,
}

pub fn run(args: &Convert, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    match (&args.inputs[..], &args.out_dir) {
        (_, Some(folder)) => return batch::run(args, folder, common),
        ([input], None) => {
            let (output, progress) =
                (args.output.as_deref().filter(|path| !is_dash(path)), Progress::new(common.quiet));
            convert(
                &Input::new(input, common.read_options()),
                output,
                args,
                common.threads,
                &progress,
                &mut report,
            );
            progress.clear();
        }
        _ => {
            let message = "several inputs need --out-dir and --to; to name the output of one input, use -o";
            report.fail(Status::Failed, Code::InvalidArgument, message);
        }
    }
    report.print()
}

pub fn convert(
    input: &Input<'_>,
    output: Option<&Path>,
    args: &Convert,
    threads: usize,
    progress: &Progress,
    report: &mut Report,
) {
    let Some(model) = input.read(progress, report) else { return };
    report.warn(model.warnings(), &input.name());
    if let Some(first) = model.warnings().first().filter(|_| args.strict) {
        let warnings = counted(model.warnings().len(), "warning");
        let message =
            format!("{} has {warnings}, the first `{}`; --strict writes nothing", input.name(), first.code);
        return report.fail(Status::Refused, Code::Strict, &message);
    }
    let is_archive = |path: &Path| {
        path.extension().is_some_and(|end| end.to_ascii_lowercase().as_encoded_bytes().ends_with(b"zip"))
    };
    let by_extension = || {
        output.is_none_or(|path| !is_archive(path)).then(|| {
            output.and_then(Format::from_path).unwrap_or_else(|| {
                report.note_unknown_extension(output, "JSON", "--to");
                Format::Json
            })
        })
    };
    let mut options =
        WriteOptions::new().pretty(args.pretty).nested(args.nested).strict(args.strict).threads(threads);
    options = args.to.map(Format::from).or_else(by_extension).into_iter().fold(options, WriteOptions::format);
    options = args.namespace.iter().fold(options, WriteOptions::namespace);
    if output.is_none() && io::stdout().is_terminal() {
        progress.clear()
    } else {
        progress.step("writing")
    }
    let written = match output {
        Some(path) => options.save(path, &model),
        None => options.write(io::stdout().lock(), &model),
    };
    report.written(written, &input.name(), output);
}
