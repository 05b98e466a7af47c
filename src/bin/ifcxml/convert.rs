//! `ifcxml convert`, for one input.

use super::{
    Status,
    args::Common,
    batch,
    input::{Input, is_dash},
    output::{Job, OutputArgs},
    progress::Progress,
    report::Report,
};
use clap::{
    Args,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};
use ifcxml::{Code, Model, Release};
use std::path::{Path, PathBuf};

pub const EXAMPLES: &str = "\
Examples:
  ifcxml convert model.ifcxml --pretty                JSON on standard output
  ifcxml convert model.ifcxml -o model.ifc            STEP, for most IFC software
  ifcxml convert edited.json -o model.ifcxml          back to ifcXML
  ifcxml convert - --to jsonl < model.ifczip          from a pipe, one instance a line
  ifcxml convert *.ifcxml --out-dir out --to json     many files, in parallel
  ifcxml convert old.ifc --migrate IFC4 -o new.ifc    another release";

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
    #[command(flatten)]
    pub writing: OutputArgs,
    /// Change the model to this release: any later one, or an edition of IFC4. In STEP, IFC4 means IFC4_ADD2
    #[arg(long, value_name = "RELEASE", ignore_case = true, value_parser = target_parser())]
    pub migrate: Option<Release>,
}

/// The name of a release. IFC4X3 has only one edition here, so its short name is clear.
fn target_parser() -> impl TypedValueParser<Value = Release> {
    const SHORT_NAME: &str = "IFC4X3";

    let names = Release::ALL.iter().map(|release| {
        PossibleValue::new(release.name()).aliases((*release == Release::Ifc4x3Add2).then_some(SHORT_NAME))
    });
    PossibleValuesParser::new(names).try_map(|name| {
        if name.eq_ignore_ascii_case(SHORT_NAME) { Ok(Release::Ifc4x3Add2) } else { name.parse::<Release>() }
    })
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
    let job = Job { input, output, args: &args.writing, threads, progress };

    let model = job.read(report).and_then(|model| match args.migrate {
        Some(release) => migrate(&job, &model, release, report),
        None => Some(model),
    });
    if let Some(model) = model {
        job.write(&model, report);
    }
}

fn migrate(job: &Job<'_>, model: &Model, mut release: Release, report: &mut Report) -> Option<Model> {
    // STEP has one label for all editions of IFC4, and every reader takes it for ADD2.
    if release == Release::Ifc4 && job.writes_step(model) {
        release = Release::Ifc4Add2;
    }

    job.progress.step("migrating");
    let name = job.input.name();
    let migration = model.migrate(release).inspect_err(|error| report.error(error, &name, None)).ok()?;
    job.warn(&migration.warnings, report)?;

    let (from, changed, lost) = (model.release(), migration.changed, migration.lost);
    report.note(&format!("migrated {name} from {from} to {release}: {changed} changed, {lost} lost"));
    if release == Release::Ifc4 && from != release {
        report.note("note: IFC4 is the edition of 2013; most programs expect IFC4_ADD2");
    }
    Some(migration.model)
}
