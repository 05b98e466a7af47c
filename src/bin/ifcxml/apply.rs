//! `ifcxml apply`.

use super::{
    Status,
    args::Common,
    input::{Input, is_dash},
    output::{Job, OutputArgs},
    overwrite::is_same_file,
    progress::Progress,
    report::{Report, counted, with_stdout},
};
use clap::{ArgGroup, Args};
use ifcxml::{
    Code,
    diff::DiffFormat,
    elements::{ApplyError, ApplyOptions, Spreadsheet},
};
use std::{
    collections::HashMap,
    fs::File,
    io, panic,
    path::{Path, PathBuf},
    thread,
};

pub const EXAMPLES: &str = "\
Examples:
  ifcxml elements model.ifcxml --type IfcDoor -o doors.xlsx    the sheet to edit
  ifcxml apply model.ifcxml doors.xlsx --dry-run               what its edits would change
  ifcxml apply model.ifcxml doors.xlsx -o model.ifcxml         only the edited lines of ifcXML change
  ifcxml apply model.ifc assets.csv --key Tag -o filled.ifc    rows that name their element by its tag

A cell that differs from the model edits an attribute, a property, a quantity or a class. A new heading
Set.Property adds a property, and an emptied cell takes the value away. Absent rows and columns are left alone.

Exit status: 0 done; 1 a cell cannot be applied, and nothing is written; 2 there was other trouble.";

#[derive(Args)]
#[command(group(ArgGroup::new("result").required(true).multiple(true)))]
pub struct Apply {
    /// The model to edit, or - for standard input
    model: PathBuf,
    /// The edited sheet, as xlsx, ods or CSV, or - for standard input
    table: PathBuf,
    /// Write the edited model to this file, which may be the model itself
    #[arg(short, long, group = "result")]
    output: Option<PathBuf>,
    /// Only print what would change
    #[arg(long, group = "result")]
    dry_run: bool,
    /// Find each row's element by this column, such as Tag [default: GlobalId, else id]
    #[arg(long, value_name = "COLUMN")]
    key: Option<String>,
    #[command(flatten)]
    writing: OutputArgs,
}

pub fn run(args: &Apply, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    let output = args.output.as_deref().filter(|path| !is_dash(path));
    if let Some(message) = refusal(args, output) {
        report.fail(Status::Failed, Code::InvalidArgument, message);
        return report.print();
    }

    let mut input = Input::new(&args.model, common.read_options());
    if !args.dry_run
        && args.writing.may_keep_source(output)
        && let Err(error) = input.keep_source()
    {
        report.error(&error, &input.name(), None);
        return report.print();
    }

    let job = Job {
        input: &input,
        output,
        args: &args.writing,
        threads: common.threads,
        progress: &Progress::new(common.quiet),
    };
    let changes = apply(&job, args, common, &mut report);
    job.progress.clear();

    match changes {
        // The model has gone to standard output.
        Some(changes) if output.is_none() && !args.dry_run => {
            anstream::adapter::strip_str(&changes).to_string().lines().for_each(|line| report.note(line));
        }
        Some(changes) => {
            let shown = with_stdout(true, |out| Ok(out.write_all(changes.as_bytes())?));
            report.written(shown.map(|()| Vec::new()), "", None);
        }
        None => {}
    }
    report.print()
}

/// Why the call cannot be carried out, if it cannot.
fn refusal(args: &Apply, output: Option<&Path>) -> Option<&'static str> {
    if is_dash(&args.model) && is_dash(&args.table) {
        Some("only one of the model and the table can come from standard input")
    } else if output.is_some_and(|output| is_same_file(&args.table, output)) {
        Some("the model would replace the table; name another file")
    } else {
        None
    }
}

/// The report of what has changed, unless something has failed.
fn apply(job: &Job<'_>, args: &Apply, common: &Common, report: &mut Report) -> Option<String> {
    let table_name = if is_dash(&args.table) { "<stdin>".into() } else { args.table.display().to_string() };
    let (spreadsheet, model) = side_by_side(common, || read_table(&args.table, common), || job.read(report));
    let spreadsheet = spreadsheet.inspect_err(|error| report.error(error, &table_name, None)).ok()?;
    let mut model = model?;

    job.progress.step("applying");
    let options = args.key.iter().fold(ApplyOptions::new(), ApplyOptions::key).threads(common.threads);
    let applied =
        options.apply(&mut model, &spreadsheet).map_err(|error| refuse(error, &table_name, report)).ok()?;

    let edit_warnings = model.take_edit_warnings();
    report.warn(&applied.warnings, &table_name);
    report.warn(&edit_warnings, &job.input.name());
    job.refuse_if_strict(applied.warnings.iter().chain(&edit_warnings), report)?;

    // STEP and JSON are written anew, which a file that nothing has changed in is spared.
    let is_in_place =
        job.output.is_some_and(|output| is_same_file(&args.model, output)) && args.writing.to.is_none();
    let is_spared = is_in_place && applied.is_empty();
    let writes = !args.dry_run && !is_spared;

    let describe = || {
        let mut text = Vec::new();
        applied
            .diff()
            .write(&mut text, DiffFormat::ColouredText)
            .map(|()| String::from_utf8_lossy(&text).into_owned())
    };
    let (changes, _) = side_by_side(common, describe, || writes.then(|| job.write(&model, report)));
    changes.ok().filter(|_| report.status == Status::Done)
}

/// Does both at once if there may be a second thread. Reading and writing a kept source leave a core idle.
fn side_by_side<A: Send, B>(
    common: &Common,
    aside: impl Fn() -> A + Sync,
    main: impl FnOnce() -> B,
) -> (A, B) {
    thread::scope(|scope| {
        let spawned = (common.threads != 1).then(|| thread::Builder::new().spawn_scoped(scope, &aside));
        let result = main();
        match spawned {
            Some(Ok(thread)) => (thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)), result),
            _ => (aside(), result),
        }
    })
}

fn read_table(path: &Path, common: &Common) -> ifcxml::Result<Spreadsheet> {
    if is_dash(path) {
        return Spreadsheet::read(io::stdin().lock(), "stdin", common.limits());
    }
    Spreadsheet::read(
        File::open(path)?,
        &path.file_stem().unwrap_or_default().to_string_lossy(),
        common.limits(),
    )
}

/// Names every refused cell, with those of one reason together.
fn refuse(error: ApplyError, table_name: &str, report: &mut Report) {
    if error.cells().is_empty() {
        return report.error(&error.into(), table_name, None);
    }

    let mut reasons = Vec::new();
    let mut indexes = HashMap::new();
    for refused in error.cells() {
        let index = *indexes.entry(&refused.message).or_insert(reasons.len());
        if index == reasons.len() {
            reasons.push((refused, Vec::new()));
        }
        reasons[index].1.push(refused.cell.as_str());
    }

    for (first, cells) in reasons {
        report.fail(Status::Refused, first.code, &format!("{}: {}", cells.join(", "), first.message));
    }
    report.note(&format!(
        "{} of {table_name} cannot be applied, so nothing is written",
        counted(error.cells().len(), "cell")
    ));
}
