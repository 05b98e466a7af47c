//! The command line's grammar and help.

use super::{
    apply::{self, Apply},
    convert::{self, Convert},
    diff::{self, Compare},
    elements::{self, Elements},
    extract::{self, Extract},
    merge::{self, Merge},
    topology::{self, Picture},
    validate::{self, Validate},
};
use clap::{
    Args, Parser, Subcommand, ValueEnum,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};
use ifcxml::{Format, Limits, ReadOptions, Release, elements::LengthUnit};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  ifcxml convert model.ifcxml > model.json
  ifcxml convert model.ifc -o model.ifcxml
  ifcxml diff first.ifc second.ifcxml
  ifcxml elements model.ifcxml --type IfcSpace -o rooms.xlsx
  ifcxml apply model.ifcxml rooms.xlsx -o model.ifcxml
  ifcxml info model.ifczip
  ifcxml merge architecture.ifc services.ifc -o all.ifc
  ifcxml validate model.ifcxml --rules
  ifcxml topology model.ifcxml --solids -o model.svg

Exit status: 0 done, warnings or not; 1 `validate` found an error, `diff` a difference, `apply` a cell
that it cannot apply, or --strict a warning; 2 the input could not be read, the output could not be
written, or the call was wrong.";

/// Convert, inspect and validate ifcXML, the XML form of the IFC building standard.
///
/// It reads ifcXML of any release and exporter, its own JSON and JSON Lines, and STEP (.ifc), also inside
/// ifcZIP or gzip. The content tells which.
#[derive(Parser)]
#[command(name = "ifcxml", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Convert between ifcXML, JSON and STEP
    #[command(after_help = convert::EXAMPLES)]
    Convert(Convert),
    /// Show what changed between two models, for a person, as JSON or as a spreadsheet
    #[command(after_help = diff::EXAMPLES)]
    Diff(Compare),
    /// List elements with their place, type, properties and quantities, as JSON or a spreadsheet
    #[command(after_help = elements::EXAMPLES)]
    Elements(Elements),
    /// Put the edits of a spreadsheet that `elements` wrote back into the model
    #[command(after_help = apply::EXAMPLES)]
    Apply(Apply),
    /// Make a whole model of some of a file's elements
    #[command(after_help = extract::EXAMPLES)]
    Extract(Extract),
    /// Show a file's release, layout, exporter, header, counts by type and warnings
    #[command(
        after_help = "Examples:\n  ifcxml info model.ifcxml\n  ifcxml info model.ifcxml --format json | jq .types"
    )]
    Info(Inspect),
    /// Make one model of several, across units, storeys and origins
    #[command(after_help = merge::EXAMPLES)]
    Merge(Merge),
    /// Check a file against its EXPRESS schema and the rules of topology
    #[command(after_help = validate::EXAMPLES)]
    Validate(Validate),
    /// Show a file's vertices, edges, faces and shells, or draw them
    #[command(after_help = topology::EXAMPLES)]
    Topology(Picture),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  ifcxml completions bash > ~/.local/share/bash-completion/completions/ifcxml"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    Json,
    Jsonl,
    Ifcjson,
    #[value(alias = "ifcxml")]
    Xml,
    #[value(alias = "ifc")]
    Step,
}

impl From<Target> for Format {
    fn from(target: Target) -> Self {
        match target {
            Target::Json => Format::Json,
            Target::Jsonl => Format::JsonLines,
            Target::Ifcjson => Format::IfcJson,
            Target::Xml => Format::Xml,
            Target::Step => Format::Step,
        }
    }
}

#[derive(Args)]
pub struct Inspect {
    /// The file to read, or - for standard input
    pub input: PathBuf,
    /// The report's format
    #[arg(long, default_value = "text", ignore_case = true)]
    pub format: ReportFormat,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ReportFormat {
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Read the input as this release, whatever it says
    #[arg(long, global = true, value_name = "RELEASE", ignore_case = true, value_parser = release_parser())]
    schema: Option<Release>,
    /// Read the input in this encoding, whatever it declares, such as windows-1252, gbk or shift_jis
    #[arg(long, global = true, value_name = "LABEL")]
    encoding: Option<String>,
    /// Read the ifcXML that stands inside another XML document, such as a SOAP message
    #[arg(long, global = true)]
    embedded: bool,
    /// Print no warnings, progress or summary on standard error
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// How many threads to use; 0 is one for each core
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// How deeply XML elements may nest
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().max_depth)]
    max_depth: usize,
    /// The size of one XML tag or text, or one STEP or JSON instance: bytes, or with K, M or G
    #[arg(long, global = true, help_heading = "Limits", value_name = "SIZE", value_parser = size, default_value_t = Limits::default().max_value_size as u64)]
    max_value_size: u64,
    /// The size that an archive may unpack to
    #[arg(long, global = true, help_heading = "Limits", value_name = "SIZE", value_parser = size, default_value_t = Limits::default().max_unpacked_size)]
    max_unpacked_size: u64,
    /// How many times its packed size an archive may unpack to, past 32M
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().max_unpack_ratio)]
    max_unpack_ratio: u64,
    /// How many groups of warnings are kept
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().max_warnings)]
    max_warnings: usize,
    /// How many findings of validation are listed
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().max_findings)]
    max_findings: usize,
    /// How many points, faces or rows a job may multiply out of a model, beyond 16 for each of its values
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", default_value_t = Limits::default().max_expansion)]
    max_expansion: u64,
}

impl Common {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.max_depth = self.max_depth;
        limits.max_value_size = self.max_value_size.try_into().unwrap_or(usize::MAX);
        limits.max_unpacked_size = self.max_unpacked_size;
        limits.max_unpack_ratio = self.max_unpack_ratio;
        limits.max_warnings = self.max_warnings;
        limits.max_findings = self.max_findings;
        limits.max_expansion = self.max_expansion;
        limits
    }

    pub fn read_options(&self) -> ReadOptions {
        let mut options =
            ReadOptions::new().limits(self.limits()).threads(self.threads).embedded(self.embedded);
        if let Some(release) = self.schema {
            options = options.release(release);
        }
        if let Some(label) = &self.encoding {
            options = options.encoding(label);
        }
        options
    }
}

/// Clap lists the names in the help, and takes no other, so it has to be told of the short one too.
pub fn release_parser() -> impl TypedValueParser<Value = Release> {
    let names = Release::ALL.iter().map(|release| PossibleValue::new(release.name()));
    let short_name = PossibleValue::new("IFC4X3").hide(true);
    PossibleValuesParser::new(names.chain([short_name])).try_map(|name| name.parse::<Release>())
}

pub fn length_unit_parser() -> impl TypedValueParser<Value = LengthUnit> {
    PossibleValuesParser::new(["m", "cm", "mm", "ft", "in"]).try_map(|symbol| symbol.parse::<LengthUnit>())
}

fn size(text: &str) -> Result<u64, &'static str> {
    let upper = text.to_ascii_uppercase();
    let (digits, unit) = upper.split_at(upper.find(|c: char| !c.is_ascii_digit()).unwrap_or(upper.len()));
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit.trim_end_matches(['B', 'I']));
    let bytes = power
        .zip(digits.parse::<u64>().ok())
        .and_then(|(power, number)| number.checked_mul(1 << (10 * power)));
    bytes.ok_or("expected a number of bytes, such as 500000 or 64M")
}
