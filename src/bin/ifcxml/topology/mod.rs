//! `ifcxml topology`.

mod json;
mod rows;
mod text;

use super::{
    Status,
    args::Common,
    input::{Input, is_dash},
    overwrite::{is_same_file, names_model},
    progress::Progress,
    report::{self, Report, counted},
    selection::{SelectionArgs, note_nothing_chosen},
};
use clap::{Args, ValueEnum};
use ifcxml::{
    Code, Diagnostic, Handle, Instance, Model, Result,
    topology::{EdgeFeature, Topology, TopologyOptions, edge_features},
};
use rows::{FeatureRow, ProductRow};
use std::{
    collections::BTreeSet,
    io::Write,
    path::{Path, PathBuf},
};

pub const EXAMPLES: &str = "\
Examples:
  ifcxml topology model.ifcxml
  ifcxml topology model.ifcxml -o wireframe.svg
  ifcxml topology model.ifc --solids -o building.svg                    a shaded picture
  ifcxml topology model.ifc --solids --within 'Level 1' -o storey.svg
  ifcxml topology model.ifc --solids --type IfcWall --format json       bounds and volumes";

#[derive(Args)]
pub struct Picture {
    /// The file to read, or - for standard input
    pub input: PathBuf,
    /// Add the shells of extrusions and blocks, clipped by their half-spaces
    #[arg(long)]
    pub solids: bool,
    #[command(flatten)]
    pub selection: SelectionArgs,
    /// The output's format [default: from the extension of --output, else text]
    #[arg(long, alias = "to", ignore_case = true)]
    pub format: Option<TopologyFormat>,
    /// Write this file [default: standard output]
    #[arg(short, long)]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum TopologyFormat {
    Text,
    Json,
    Svg,
    Obj,
}

impl Picture {
    /// The file to write, or none for standard output.
    fn output(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_dash(path))
    }

    fn would_replace_a_model(&self) -> bool {
        self.output().is_some_and(|output| {
            is_same_file(&self.input, output)
                || (self.format.is_none() && names_model(output) && output.is_file())
        })
    }

    fn format(&self, report: &mut Report) -> TopologyFormat {
        let by_extension = || TopologyFormat::from_str(self.output()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_extension).unwrap_or_else(|| {
            let unknown = self.output().filter(|path| path.extension().is_some_and(|end| end != "txt"));
            report.note_unknown_extension(unknown, "text", "--format");
            TopologyFormat::Text
        })
    }
}

pub fn run(args: &Picture, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    if args.would_replace_a_model() {
        report.fail(
            Status::Failed,
            Code::InvalidArgument,
            "the output would replace the model; name another file",
        );
        return report.print();
    }

    let input = Input::new(&args.input, common.read_options());
    let progress = Progress::new(common.quiet);
    if let Some(model) = input.read(&progress, &mut report) {
        report.warn(model.warnings(), &input.name());
        let written = describe(args, &input, &model, &progress, &mut report);
        report.written(written, &input.name(), args.output());
    }
    progress.clear();
    report.print()
}

/// Writes the report or the picture, and returns its warnings.
fn describe(
    args: &Picture,
    input: &Input<'_>,
    model: &Model,
    progress: &Progress,
    report: &mut Report,
) -> Result<Vec<Diagnostic>> {
    progress.step("building the topology");
    let format = args.format(report);
    let chosen = choose(args, format, model)?;

    let mut options = TopologyOptions::new().solids(args.solids);
    if let Some(chosen) = &chosen {
        options = options.products(chosen.iter().copied());
    }
    let topology = options.read(model)?;
    progress.clear();

    if chosen.as_ref().is_some_and(BTreeSet::is_empty) {
        note_nothing_chosen(&input.name(), "product", report);
    }
    if !args.solids
        && let count @ 1.. = topology.solids_left_out(model)
    {
        let solids = counted(count, "solid");
        report.note(&format!(
            "note: left out {solids} without faces, such as extrusions; --solids builds them"
        ));
    }

    let subject = Subject { topology: &topology, model, input, chosen, has_solids: args.solids };
    subject.save(format, args.output())
}

/// The products that `--type` and `--within` choose, if either is given.
fn choose(args: &Picture, format: TopologyFormat, model: &Model) -> Result<Option<BTreeSet<Handle>>> {
    let selection = args.selection.selection();
    if selection.is_unrestricted() {
        return Ok(None);
    }

    let elements = selection.select(model)?.into_iter().map(|element| element.instance());
    let mut products: Vec<_> = elements.filter(|element| element.is_a("IfcProduct")).collect();
    if args.solids && format == TopologyFormat::Svg {
        // Openings are not cut, so a wall would look blind without them.
        let voids = products.iter().flat_map(|product| product.inverse("HasOpenings"));
        let openings: Vec<_> = voids.filter_map(|voids| voids.follow("RelatedOpeningElement")).collect();
        products.extend(openings);
    }
    Ok(Some(products.into_iter().map(Instance::handle).collect()))
}

/// What a report or picture is about.
struct Subject<'a> {
    topology: &'a Topology,
    model: &'a Model,
    input: &'a Input<'a>,
    chosen: Option<BTreeSet<Handle>>,
    has_solids: bool,
}

impl<'a> Subject<'a> {
    fn save(&self, format: TopologyFormat, output: Option<&Path>) -> Result<Vec<Diagnostic>> {
        let write = |out: &mut dyn Write| match format {
            TopologyFormat::Text => text::write(out, self).map(|()| Vec::new()),
            TopologyFormat::Json => json::write(out, self).map(|()| Vec::new()),
            TopologyFormat::Svg => self.topology.write_svg(self.model, out),
            TopologyFormat::Obj => self.topology.write_obj(self.model, out),
        };
        match output {
            Some(path) if format == TopologyFormat::Text => ifcxml::save_with(path, |out| {
                let mut styled = Vec::new();
                let warnings = write(&mut styled)?;
                out.write_all(&anstream::adapter::strip_bytes(&styled).into_vec())?;
                Ok(warnings)
            }),
            Some(path) => ifcxml::save_with(path, write),
            None => report::with_stdout(format == TopologyFormat::Text, write),
        }
    }

    /// The edge features that are chosen, or that cut a chosen product.
    fn features(&self) -> Vec<FeatureRow<'a>> {
        let is_chosen = |product: Instance<'_>| {
            self.chosen.as_ref().is_none_or(|chosen| chosen.contains(&product.handle()))
        };
        let is_wanted =
            |feature: &EdgeFeature<'_>| is_chosen(feature.instance) || feature.host.is_some_and(is_chosen);
        edge_features(self.model).filter(is_wanted).map(FeatureRow::from).collect()
    }

    /// Products are listed only with their solids.
    fn products(&self) -> Result<Option<Vec<ProductRow<'a>>>> {
        let products = self.has_solids.then(|| self.topology.products(self.model)).transpose()?;
        Ok(products.map(|products| products.into_iter().map(ProductRow::from).collect()))
    }
}
