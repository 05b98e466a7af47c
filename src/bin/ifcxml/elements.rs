//! `ifcxml elements`.

use super::{
    Status,
    args::{Common, length_unit_parser},
    input::{Input, is_dash},
    output::rescale,
    overwrite::{is_same_file, names_model},
    report::{Report, counted, show_csv},
    selection::{SelectionArgs, note_nothing_chosen},
};
use clap::{Args, ValueEnum};
use ifcxml::{
    Code, Model,
    elements::{self, LengthUnit, ListFormat, Listing},
};
use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

pub const EXAMPLES: &str = "\
Examples:
  ifcxml elements model.ifcxml --type IfcWall                    walls with their properties, as JSON
  ifcxml elements model.ifc --type IfcSpace -o rooms.xlsx        a room list
  ifcxml elements model.ifc --within 'Level 1' --format tree     what a storey holds
  ifcxml elements model.ifc --columns 'id,Name,room,Pset_*' -o a.csv    chosen columns
  ifcxml elements *.ifc --type IfcDoor -o doors.csv              one table from many files
  ifcxml elements catalogue.ifcxml --type IfcPropertyTemplate    a catalogue's templates";

/// What catalogues hold that is no object, and so is not listed unless `--type` asks for it.
const CATALOGUE_ENTITIES: [(&str, &str); 2] = [
    ("IfcPropertyTemplate", "property template"),
    ("IfcClassificationReference", "classification reference"),
];

#[derive(Args)]
pub struct Elements {
    /// The files to read, or - for standard input. Several give one list, with a `file` column
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    /// List lengths in this unit
    #[arg(long, value_name = "UNIT", ignore_case = true, value_parser = length_unit_parser())]
    length_unit: Option<LengthUnit>,
    /// The columns of a table, in this order: headings, with * for any text and \, for a comma. They may also
    /// name building, room, or an attribute such as room.LongName or type_object.Tag
    #[arg(long, value_name = "PATTERN,...")]
    columns: Vec<String>,
    /// Leave out the columns of a table in which no row has a value
    #[arg(long)]
    drop_empty: bool,
    /// The output's format [default: from the extension of --output, else json]
    #[arg(long, alias = "to", ignore_case = true)]
    format: Option<ElementsFormat>,
    /// Write this file, such as a .json, .jsonl, .csv or .xlsx [default: standard output]
    #[arg(short, long)]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum ElementsFormat {
    Json,
    Jsonl,
    Csv,
    Xlsx,
    Tree,
}

impl From<ElementsFormat> for ListFormat {
    fn from(format: ElementsFormat) -> Self {
        match format {
            ElementsFormat::Json => Self::Json,
            ElementsFormat::Jsonl => Self::JsonLines,
            ElementsFormat::Csv => Self::Csv,
            ElementsFormat::Xlsx => Self::Xlsx,
            ElementsFormat::Tree => Self::Tree,
        }
    }
}

pub fn run(args: &Elements, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    list(args, common, &mut report);
    report.print()
}

fn list(args: &Elements, common: &Common, report: &mut Report) {
    let output = args.output.as_deref().filter(|path| !is_dash(path));
    if let Some(message) = refusal(args, output) {
        return report.fail(Status::Failed, Code::InvalidArgument, message);
    }

    let format = args.format.map(ListFormat::from).or_else(|| ListFormat::from_path(output?));
    let format = format.unwrap_or_else(|| {
        report.note_unknown_extension(output, "JSON", "--format");
        ListFormat::Json
    });

    if !matches!(format, ListFormat::Csv | ListFormat::Xlsx) && (args.drop_empty || !args.columns.is_empty())
    {
        let message = "--columns and --drop-empty are for tables; name a .csv or .xlsx, or give --format";
        return report.fail(Status::Failed, Code::InvalidArgument, message);
    }

    let models: Vec<_> =
        args.inputs.iter().filter_map(|path| read(path, args.length_unit, common, report)).collect();
    if models.len() < args.inputs.len() {
        return;
    }

    let selections = args.selection.for_each_of(&models.iter().map(|(_, model)| model).collect::<Vec<_>>());
    let mut names = Vec::new();
    let mut listings = Vec::new();
    for ((name, model), selection) in models.iter().zip(selections) {
        let Some(selection) = selection else {
            note_nothing_chosen(name, "element", report);
            continue;
        };
        let listing = match Listing::new(model, &selection) {
            Ok(listing) => {
                listing.columns(patterns(args)).drop_empty(args.drop_empty).threads(common.threads)
            }
            Err(error) => return report.error(&error, name, None),
        };

        args.selection.note_unknown_entities(name, model, report);
        if selection.is_unrestricted() {
            note_catalogue(name, model, report);
        } else if listing.entries().len() == 0 {
            note_nothing_chosen(name, "element", report);
        }
        names.push(name);
        listings.push(if models.len() > 1 { listing.file(name) } else { listing });
    }

    let outcome = match output {
        Some(path) => ifcxml::save_with(path, |out| elements::write(out, &listings, format)),
        None if format == ListFormat::Csv && io::stdout().is_terminal() => {
            show_csv(|csv| elements::write(csv, &listings, format))
        }
        None => elements::write(io::stdout().lock(), &listings, format),
    };

    match outcome {
        Ok(()) => {
            listings.iter().zip(names).for_each(|(listing, name)| report.warn(listing.warnings(), name))
        }
        Err(error) => match models.iter().find(|(_, model)| is_about(&error, model)) {
            Some((input, _)) => report.error(&error, input, None),
            None => report.error(&error, &output.map_or("<stdout>".into(), Path::to_string_lossy), None),
        },
    }
}

/// Some catalogues have commas in the names of their sets, so `\,` does not end a pattern.
fn patterns(args: &Elements) -> Vec<String> {
    let mut patterns: Vec<String> = Vec::new();
    for piece in args.columns.iter().flat_map(|list| list.split(',')) {
        match patterns.last_mut() {
            Some(last) if last.ends_with('\\') => {
                last.pop();
                last.extend([",", piece]);
            }
            _ => patterns.push(piece.to_owned()),
        }
    }
    patterns
}

/// Whether an error points at an instance of this input, and so is not one of the output.
fn is_about(error: &ifcxml::Error, model: &Model) -> bool {
    let diagnostic = error.diagnostic();
    let instance = diagnostic.id.as_deref().and_then(|id| model.by_id(id));
    instance.is_some_and(|instance| instance.position() == diagnostic.position)
}

/// Why the list may not be written there, if it may not.
fn refusal(args: &Elements, output: Option<&Path>) -> Option<&'static str> {
    let Some(output) = output else {
        let is_workbook = matches!(args.format, Some(ElementsFormat::Xlsx));
        return (is_workbook && io::stdout().is_terminal())
            .then_some("a workbook is not text; name a file with -o");
    };

    if args.inputs.iter().any(|input| is_same_file(input, output)) {
        Some("the list would replace the model; name another file")
    } else if args.format.is_none() && names_model(output) {
        Some("the output has a model's extension; name a .json, .jsonl, .csv or .xlsx, or give --format")
    } else {
        None
    }
}

fn read(
    path: &Path,
    length_unit: Option<LengthUnit>,
    common: &Common,
    report: &mut Report,
) -> Option<(String, Model)> {
    let input = Input::new(path, common.read_options());
    let mut model = input.read_and_warn(common.quiet, report)?;
    if let Some(unit) = length_unit {
        rescale(&mut model, unit, &input.name(), report)?;
    }
    Some((input.name(), model))
}

/// A catalogue may have one object and a thousand templates, and must not seem empty.
fn note_catalogue(name: &str, model: &Model, report: &mut Report) {
    // A building has a few classes as a matter of course.
    if model.by_type("IfcPropertyTemplate").next().is_none() && model.by_type("IfcProduct").next().is_some() {
        return;
    }

    for (entity, noun) in CATALOGUE_ENTITIES {
        let count = model.by_type(entity).count();
        if count > 0 {
            report
                .note(&format!("note: {name} also has {}; --type {entity} lists them", counted(count, noun)));
        }
    }
}
