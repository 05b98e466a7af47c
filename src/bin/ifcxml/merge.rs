//! `ifcxml merge`.

use super::{
    Status,
    args::Common,
    input::{Input, is_dash},
    output::{Job, OutputArgs},
    progress::Progress,
    report::{Report, counted},
    selection::SelectionArgs,
};
use clap::Args;
use ifcxml::{Code, Model, elements::Selection, exchange::MergeOptions};
use std::path::PathBuf;

pub const EXAMPLES: &str = "\
Examples:
  ifcxml merge architecture.ifc services.ifc structure.ifcxml -o all.ifc
  ifcxml merge model.ifcxml catalogue.ifcxml --id '2O2Fr$t4X7Zf8NOew3FLOH' -o model.ifcxml
  ifcxml merge model.ifc annex.ifc --within 'Level 1' --keep-apart -o both.ifc

The result has the target's project, release, units and origin. Sites, buildings and storeys are joined by
GlobalId, name and elevation. Where the models disagree the target wins, and each conflict is a warning.
--type, --within and --id choose from the sources.";

#[derive(Args)]
pub struct Merge {
    /// The model to add to, or - for standard input. Its file stays as it is unless -o names it
    target: PathBuf,
    /// The models to add, in this order
    #[arg(required = true, value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    /// This element too: an id or a GlobalId; may be repeated
    #[arg(long = "id", value_name = "ID")]
    ids: Vec<String>,
    /// Join no site, building or storey
    #[arg(long)]
    keep_apart: bool,
    /// Write this file, such as a .json, .jsonl, .ifcxml, .ifc or .ifczip [default: standard output]
    #[arg(short, long)]
    output: Option<PathBuf>,
    #[command(flatten)]
    writing: OutputArgs,
}

pub fn run(args: &Merge, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    let output = args.output.as_deref().filter(|path| !is_dash(path));

    let mut input = Input::new(&args.target, common.read_options());
    if args.writing.may_keep_source(output)
        && let Err(error) = input.keep_source()
    {
        report.error(&error, &input.name(), None);
        return report.print();
    }

    let progress = Progress::new(common.quiet);
    let job =
        Job { input: &input, output, args: &args.writing, threads: common.threads, progress: &progress };
    if let Some((model, summaries)) = merge(&job, args, common, &mut report) {
        job.write(&model, &mut report);
        if report.status == Status::Done {
            summaries.iter().for_each(|summary| report.note(summary));
        }
    }
    progress.clear();
    report.print()
}

/// The merged model, and a line for each source that sums it up.
fn merge(job: &Job<'_>, args: &Merge, common: &Common, report: &mut Report) -> Option<(Model, Vec<String>)> {
    let mut target = job.read(report)?;

    let inputs: Vec<_> = args.sources.iter().map(|path| Input::new(path, common.read_options())).collect();
    let mut sources = Vec::new();
    for input in &inputs {
        // No source's attachments reach the output.
        sources.push(Job { input, output: None, ..*job }.read(report)?);
    }
    let selections = selections(args, &sources.iter().collect::<Vec<_>>());

    let mut summaries = Vec::new();
    for ((input, source), selection) in inputs.iter().zip(sources).zip(selections) {
        let name = input.name();
        let chooses_nothing = |selection: &Selection| {
            !selection.is_unrestricted() && selection.select(&source).is_ok_and(|chosen| chosen.is_empty())
        };
        let Some(selection) = selection.filter(|selection| !chooses_nothing(selection)) else {
            report.note(&format!("note: no element of {name} is chosen"));
            continue;
        };

        job.progress.step("merging");
        let options = MergeOptions::new().selection(selection).keep_apart(args.keep_apart);
        let merged =
            options.merge(&mut target, &source).inspect_err(|error| report.error(error, &name, None)).ok()?;

        let warnings = target.take_edit_warnings();
        report.warn(&warnings, &name);
        Job { input, ..*job }
            .refuse_if_strict(warnings.iter().filter(|found| found.code != Code::Migrated), report)?;

        let (added, joined) = (counted(merged.added(), "instance"), counted(merged.joined(), "object"));
        let conflicts = counted(merged.conflicts(), "conflict");
        summaries.push(format!("merged {name}: {added} added, {joined} joined, {conflicts}"));
    }
    Some((target, summaries))
}

/// What to take from each source, if anything. An id need only be known to one of them. One that none has stays, so
/// that it fails.
fn selections(args: &Merge, sources: &[&Model]) -> Vec<Option<Selection>> {
    let has = |source: &Model, id: &str| Selection::new().id(id).select(source).is_ok();
    let mut all = Vec::new();

    for (source, chosen) in sources.iter().zip(args.selection.for_each_of(sources)) {
        let mut selection = chosen.filter(|chosen| args.ids.is_empty() || !chosen.is_unrestricted());
        for id in &args.ids {
            if has(source, id) || !sources.iter().any(|other| has(other, id)) {
                selection = Some(selection.unwrap_or_default().id(id));
            }
        }
        all.push(selection);
    }
    all
}
