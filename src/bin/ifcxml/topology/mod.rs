//! `ifcxml topology`.

mod rows;
mod text;

use super::{
    Status,
    args::Common,
    input::{Input, is_dash},
    progress::Progress,
    report::{self, Report, counted},
    selection::SelectionArgs,
};
use clap::{Args, ValueEnum};
use ifcxml::{
    Diagnostic, Model, Result,
    topology::{Topology, TopologyOptions, edge_features},
};
use rows::{EdgeRow, FeatureRow, ProductRow, ShellRow, Totals};
use serde::{Serialize, Serializer};
use std::{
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
    #[arg(long, ignore_case = true)]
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

pub fn run(args: &Picture, common: &Common) -> Status {
    let (input, progress) = (Input::new(&args.input, common.read_options()), Progress::new(common.quiet));
    let mut report = Report::new(common.quiet);
    if let Some(model) = input.read(&progress, &mut report) {
        progress.step("building the topology");
        report.warn(model.warnings(), &input.name());

        let output = args.output.as_deref().filter(|path| !is_dash(path));
        let by_extension = || TopologyFormat::from_str(output?.extension()?.to_str()?, true).ok();
        let format = args.format.or_else(by_extension).unwrap_or_else(|| {
            report.note_unknown_extension(
                output.filter(|path| path.extension().is_some_and(|end| end != "txt")),
                "text",
                "--format",
            );
            TopologyFormat::Text
        });

        let topology = read(args, format, &model);
        progress.clear();
        let written = topology.and_then(|topology| {
            if let (false, count @ 1..) = (args.solids, topology.solids_left_out(&model)) {
                let solids = counted(count, "solid");
                report.note(&format!(
                    "note: left out {solids} without faces, such as extrusions; --solids builds them"
                ));
            }
            let subject =
                Subject { topology: &topology, model: &model, input: &input, has_solids: args.solids };
            subject.save(format, output)
        });
        report.written(written, &input.name(), output);
    }
    progress.clear();
    report.print()
}

fn read(args: &Picture, format: TopologyFormat, model: &Model) -> Result<Topology> {
    let (options, selection) = (TopologyOptions::new().solids(args.solids), args.selection.selection());
    if selection.is_unrestricted() {
        return options.read(model);
    }

    let mut products: Vec<_> =
        selection.select(model)?.into_iter().map(|element| element.instance()).collect();
    if args.solids && format == TopologyFormat::Svg {
        // Openings are not cut, so a wall would look blind without them.
        let voids = products.iter().flat_map(|product| product.inverse("HasOpenings"));
        let openings: Vec<_> = voids.filter_map(|voids| voids.follow("RelatedOpeningElement")).collect();
        products.extend(openings);
    }
    options.products(products.iter().map(|product| product.handle())).read(model)
}

/// What a report or picture is about.
struct Subject<'a> {
    topology: &'a Topology,
    model: &'a Model,
    input: &'a Input<'a>,
    has_solids: bool,
}

impl<'a> Subject<'a> {
    fn save(&self, format: TopologyFormat, output: Option<&Path>) -> Result<Vec<Diagnostic>> {
        let write = |out: &mut dyn Write| match format {
            TopologyFormat::Text => text::write(out, self).map(|()| Vec::new()),
            TopologyFormat::Json => json(out, self).map(|()| Vec::new()),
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

    /// Products are listed only with their solids.
    fn products(&self) -> Result<Option<Vec<ProductRow<'a>>>> {
        let products = self.has_solids.then(|| self.topology.products(self.model)).transpose()?;
        Ok(products.map(|products| products.into_iter().map(ProductRow::from).collect()))
    }
}

/// A sequence that is worked out as it is written.
struct Streamed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

fn json(out: &mut dyn Write, subject: &Subject<'_>) -> Result<()> {
    #[derive(Serialize)]
    struct Document<'a, S, E> {
        totals: Totals,
        shells: S,
        edges: E,
        edge_features: Vec<FeatureRow<'a>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        products: Option<Vec<ProductRow<'a>>>,
        findings: Vec<Diagnostic>,
    }

    let Subject { topology, model, .. } = *subject;
    let shells = Streamed(topology.shells().map(|shell| ShellRow::of(shell, model)));
    let edges = Streamed(topology.edges().map(|edge| EdgeRow::of(edge, model)));
    let edge_features = edge_features(model).map(FeatureRow::from).collect();
    let (products, findings) = (subject.products()?, topology.validate(model)?);
    Ok(report::json(
        out,
        &Document { totals: Totals::of(topology), shells, edges, edge_features, products, findings },
    )?)
}
