//! `ifcxml convert`, for one input.

use super::{
    Status,
    args::{Common, length_unit_parser, release_parser},
    batch,
    input::{Input, is_dash},
    output::{Job, OutputArgs, rescale},
    policy,
    progress::Progress,
    report::Report,
};
use clap::Args;
use ifcxml::{Code, Model, Release, elements::LengthUnit};
use std::path::{Path, PathBuf};

pub const EXAMPLES: &str = "\
Examples:
  ifcxml convert model.ifcxml --pretty                JSON on standard output
  ifcxml convert model.ifcxml -o model.ifc            STEP, for most IFC software
  ifcxml convert edited.json -o model.ifcxml          back to ifcXML
  ifcxml convert - --to jsonl < model.ifczip          from a pipe, one instance a line
  ifcxml convert *.ifcxml --out-dir out --to json     many files, in parallel
  ifcxml convert a.ifc --migrate IFC4X3 -o b.ifc      another release
  ifcxml convert a.ifc --length-unit mm -o b.ifc      another unit of length";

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
    /// Change the model to this release: any later one, or an edition of IFC4. Most programs expect IFC4_ADD2;
    /// plain IFC4 means that in STEP, and the edition of 2013 in any other format
    #[arg(long, value_name = "RELEASE", ignore_case = true, value_parser = release_parser())]
    pub migrate: Option<Release>,
    /// Convert all lengths to this unit
    #[arg(long, value_name = "UNIT", ignore_case = true, value_parser = length_unit_parser())]
    pub length_unit: Option<LengthUnit>,
}

pub fn run(args: &Convert, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    match (&args.inputs[..], &args.out_dir) {
        (_, Some(folder)) => return batch::run(args, folder, common),
        ([input], None) => {
            let input = Input::new(input, common.read_options());
            let output = args.output.as_deref().filter(|path| !is_dash(path));
            let progress = Progress::new(common.quiet);
            convert(&input, output, args, common.threads, &progress, &mut report);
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

    if let Some(model) = prepare(&job, args, report) {
        job.write(&model, report);
    }
}

/// The model to write.
fn prepare(job: &Job<'_>, args: &Convert, report: &mut Report) -> Option<Model> {
    let mut model = job.read(report)?;
    if let Some(release) = args.migrate {
        model = migrate(job, &model, release, report)?;
    }
    if let Some(unit) = args.length_unit {
        job.progress.step("rescaling");
        let warnings = rescale(&mut model, unit, &job.input.name(), report)?;
        job.refuse_if_strict(warnings.iter(), report)?;
    }
    Some(model)
}

fn migrate(job: &Job<'_>, model: &Model, named: Release, report: &mut Report) -> Option<Model> {
    let release = policy::release_to_write(named, job.format(model));

    job.progress.step("migrating");
    let name = job.input.name();
    let migration = model.migrate(release).inspect_err(|error| report.error(error, &name, None)).ok()?;
    report.warn(&migration.warnings, &name);
    job.refuse_if_strict(migration.losses(), report)?;

    let (from, changed, lost) = (model.release(), migration.changed, migration.lost);
    report.note(&format!("migrated {name} from {from} to {release}: {changed} changed, {lost} lost"));
    if release == Release::Ifc4 && from != release {
        report.note("note: IFC4 is the edition of 2013; most programs expect IFC4_ADD2");
    }
    Some(migration.model)
}
