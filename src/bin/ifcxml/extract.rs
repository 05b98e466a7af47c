//! `ifcxml extract`.

use super::{
    Status,
    args::Common,
    input::{Input, is_dash},
    output::{Job, OutputArgs},
    overwrite::is_same_file,
    progress::Progress,
    report::{Report, counted},
    selection::SelectionArgs,
};
use clap::Args;
use ifcxml::{Code, Error, Model, elements::Selection};
use std::path::PathBuf;

pub const EXAMPLES: &str = "\
Examples:
  ifcxml extract model.ifcxml --type IfcWall -o walls.ifcxml
  ifcxml extract model.ifc --within 'Ground floor' -o ground.ifc
  ifcxml extract catalogue.ifcxml --id '2O2Fr$t4X7Zf8NOew3FLOH' -o type.ifcxml

The elements come with their types, properties, materials, styles, openings and parts, their parents with the
openings of each, and the project. With no --type, --within or --id, only what nothing uses is left out.";

#[derive(Args)]
pub struct Extract {
    /// The file to read, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    selection: SelectionArgs,
    /// This element too: an id or a GlobalId; may be repeated
    #[arg(long = "id", value_name = "ID")]
    ids: Vec<String>,
    /// Write this file, such as a .json, .jsonl, .ifcxml, .ifc or .ifczip [default: standard output]
    #[arg(short, long)]
    output: Option<PathBuf>,
    #[command(flatten)]
    writing: OutputArgs,
}

pub fn run(args: &Extract, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    let job = Job {
        input: &Input::new(&args.input, common.read_options()),
        output: args.output.as_deref().filter(|path| !is_dash(path)),
        args: &args.writing,
        threads: common.threads,
        progress: &Progress::new(common.quiet),
    };

    if let Some(model) = job.read(&mut report) {
        job.progress.step("extracting");
        let selection = args.ids.iter().fold(args.selection.selection(), Selection::id);
        let replaces_input = job.output.is_some_and(|output| is_same_file(&args.input, output));

        match extract(&model, &selection, replaces_input) {
            Ok((part, summary)) => {
                drop(model);
                job.write(&part, &mut report);
                if report.status == Status::Done {
                    report.note(&summary);
                }
            }
            Err(error) => report.error(&error, &job.input.name(), None),
        }
    }

    job.progress.clear();
    report.print()
}

/// The extract, and a line that sums it up.
fn extract(model: &Model, selection: &Selection, replaces_input: bool) -> ifcxml::Result<(Model, String)> {
    let count = selection.select(model)?.len();
    if count == 0 && replaces_input && !selection.is_unrestricted() {
        let message = "no element is chosen, so the extract would replace the model with an empty one";
        return Err(Error::new(Code::InvalidArgument, message));
    }
    let elements = counted(count, "element");
    let part = model.extract_selection(selection)?;

    let summary = format!("extracted {elements}, in {} of {}", part.len(), counted(model.len(), "instance"));
    Ok((part, summary))
}
