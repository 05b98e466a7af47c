//! `ifcxml diff`.

use super::{
    Status,
    args::Common,
    input::{Input, is_dash},
    overwrite::{is_same_file, names_model},
    report::{Report, show_csv, with_stdout},
    selection::SelectionArgs,
};
use clap::{Args, ValueEnum};
use ifcxml::{
    Code, Model, Release,
    diff::{Diff, DiffFormat, DiffOptions},
    inert,
};
use std::{
    env,
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
};

pub const EXAMPLES: &str = "\
Examples:
  ifcxml diff first.ifc second.ifcxml                     what changed, for a person
  ifcxml diff first.ifc second.ifc --type IfcDoor         doors only
  ifcxml diff first.ifc second.ifc -o changes.xlsx        a row for each difference
  git config diff.ifcxml.command 'ifcxml diff --git --'   with `*.ifcxml diff=ifcxml` in .gitattributes

Exit status: 0 the models are equal; 1 they differ; 2 there was trouble.";

/// What git gives for the side of a file that was added or deleted, on any system.
const NO_FILE: &str = "/dev/null";

#[derive(Args)]
#[command(override_usage = "ifcxml diff [OPTIONS] <OLD> <NEW>")]
pub struct Compare {
    /// The old and the new model, of any format and release. One of them may be - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    /// The report's format [default: from the extension of --output, else text]
    #[arg(long, alias = "to", ignore_case = true)]
    format: Option<ReportFormat>,
    /// Write this file, such as a .txt, .json, .csv or .xlsx [default: standard output]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Take the arguments that git gives an external diff, and exit with 0 so that git goes on
    #[arg(long, conflicts_with_all = ["format", "output"])]
    git: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum ReportFormat {
    Text,
    Json,
    Csv,
    Xlsx,
}

impl From<ReportFormat> for DiffFormat {
    fn from(format: ReportFormat) -> Self {
        match format {
            ReportFormat::Text => Self::Text,
            ReportFormat::Json => Self::Json,
            ReportFormat::Csv => Self::Csv,
            ReportFormat::Xlsx => Self::Xlsx,
        }
    }
}

pub fn run(args: &Compare, common: &Common) -> Status {
    if args.git {
        return run_for_git(args, common);
    }

    let mut report = Report::new(common.quiet);
    let output = args.output.as_deref().filter(|path| !is_dash(path));
    if let Some(message) = refusal(args, output) {
        report.fail(Status::Failed, Code::InvalidArgument, message);
        return report.print();
    }

    let format = args.format.map(DiffFormat::from).or_else(|| DiffFormat::from_path(output?));
    let format = format.unwrap_or_else(|| {
        report.note_unknown_extension(output, "text", "--format");
        DiffFormat::Text
    });

    let Some(diff) = compare([&args.files[0], &args.files[1]], args, common, &mut report) else {
        return report.print();
    };
    let outcome = match output {
        Some(path) => ifcxml::save_with(path, |out| diff.write(out, format)),
        None => show(&diff, format),
    };
    report.written(outcome.map(|()| Vec::new()), &name_of(&args.files[1]), output);

    report.print().max(if diff.is_empty() { Status::Done } else { Status::Refused })
}

/// Why the call cannot be carried out, if it cannot.
fn refusal(args: &Compare, output: Option<&Path>) -> Option<&'static str> {
    if args.files.len() != 2 {
        return Some("name two models, the old one and the new one");
    }
    if args.files.iter().all(|path| is_dash(path)) {
        return Some("only one of the models can come from standard input");
    }

    let Some(output) = output else {
        let is_workbook = matches!(args.format, Some(ReportFormat::Xlsx));
        return (is_workbook && io::stdout().is_terminal())
            .then_some("a workbook is not text; name a file with -o");
    };
    if args.files.iter().any(|input| is_same_file(input, output)) {
        Some("the report would replace the model; name another file")
    } else if args.format.is_none() && names_model(output) {
        Some("the output has a model's extension; name a .txt, .json, .csv or .xlsx, or give --format")
    } else {
        None
    }
}

/// Git gives the path, and then the file, hash and mode of each side. A renamed file has its new path and a
/// message after those, and one with a conflict has the path alone.
fn run_for_git(args: &Compare, common: &Common) -> Status {
    // Git's files are temporary ones, and their warnings would come again with every commit of a log.
    let mut report = Report::new(true);
    let (title, files) = match &args.files[..] {
        [path] => (format!("{}: unmerged", name_of(path)), None),
        [path, old, _, _, new, _, _] => (name_of(path), Some([old.as_path(), new])),
        [path, old, _, _, new, _, _, new_path, ..] => {
            (format!("{} → {}", name_of(path), name_of(new_path)), Some([old.as_path(), new]))
        }
        _ => {
            report.fail(
                Status::Failed,
                Code::InvalidArgument,
                "--git expects the seven arguments that git gives",
            );
            return report.print();
        }
    };

    let diff = files.and_then(|files| compare(files, args, common, &mut report));
    let write = |out: &mut dyn Write, format| {
        writeln!(out, "ifcxml diff {}", inert(&title))?;
        diff.as_ref().map_or(Ok(()), |diff| diff.write(&mut *out, format))?;
        Ok(writeln!(out)?)
    };

    // Git's pager shows colours, though it is no terminal.
    let is_paged = env::var_os("GIT_PAGER_IN_USE").is_some() && env::var_os("NO_COLOR").is_none();
    let outcome = with_stdout(!is_paged, |out| write(out, DiffFormat::ColouredText));
    report.written(outcome.map(|()| Vec::new()), "", None);

    // One revision that cannot be read must not end a whole log.
    report.print();
    Status::Done
}

fn compare(files: [&Path; 2], args: &Compare, common: &Common, report: &mut Report) -> Option<Diff> {
    let mut models = [None, None];
    for (model, path) in models.iter_mut().zip(files) {
        if path != Path::new(NO_FILE) {
            *model = Some(Input::new(path, common.read_options()).read_and_warn(common.quiet, report)?);
        }
    }

    let release = models.iter().flatten().next().map_or(Release::Ifc4Add2, Model::release);
    let [old, new] = models.map(|model| model.unwrap_or_else(|| Model::new(release)));

    let options = args.selection.types.iter().fold(DiffOptions::new(), DiffOptions::entity);
    let options = args.selection.within.iter().fold(options, DiffOptions::within).threads(common.threads);
    options.compare(&old, &new).inspect_err(|error| report.error(error, &name_of(files[1]), None)).ok()
}

fn name_of(path: &Path) -> String {
    if is_dash(path) { "<stdin>".into() } else { path.display().to_string() }
}

fn show(diff: &Diff, format: DiffFormat) -> ifcxml::Result<()> {
    match format {
        DiffFormat::Text => with_stdout(true, |out| diff.write(out, DiffFormat::ColouredText)),
        DiffFormat::Csv if io::stdout().is_terminal() => show_csv(|out| diff.write(out, format)),
        _ => diff.write(io::stdout().lock(), format),
    }
}
