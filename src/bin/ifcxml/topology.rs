//! `ifcxml topology`.

use super::{
    Status,
    args::Common,
    input::{Input, is_dash},
    progress::Progress,
    report::{self, BOLD, Report, counted},
    validate,
};
use clap::{Args, ValueEnum};
use ifcxml::{
    Diagnostic, Handle, Id, Model, Result, inert,
    topology::{Edge, EdgeFeature, EdgeProfile, Shell, ShellKind, Topology, Vertex, edge_features},
};
use serde::{Serialize, Serializer};
use std::{
    io::{self, Write},
    path::PathBuf,
};

/// How many rows of a table the text shows.
const SHOWN: usize = 20;

pub const EXAMPLES: &str = "\
Examples:
  ifcxml topology model.ifcxml
  ifcxml topology model.ifcxml -o wireframe.svg";

#[derive(Args)]
pub struct Picture {
    /// The file to read, or - for standard input
    pub input: PathBuf,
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
        let (topology, output) =
            (Topology::from_model(&model), args.output.as_deref().filter(|path| !is_dash(path)));
        let by_extension = || TopologyFormat::from_str(output?.extension()?.to_str()?, true).ok();
        let format = args.format.or_else(by_extension).unwrap_or_else(|| {
            report.note_unknown_extension(
                output.filter(|path| path.extension().is_some_and(|end| end != "txt")),
                "text",
                "--format",
            );
            TopologyFormat::Text
        });
        let write = |out: &mut dyn Write| match format {
            TopologyFormat::Text => text(out, &topology, &model, &input).map(|()| Vec::new()),
            TopologyFormat::Json => json(out, &topology, &model).map(|()| Vec::new()),
            TopologyFormat::Svg => topology.write_svg(&model, out),
            TopologyFormat::Obj => topology.write_obj(&model, out),
        };
        progress.clear();
        let written: Result<Vec<Diagnostic>> = match output {
            Some(path) if format == TopologyFormat::Text => ifcxml::save_with(path, |out| {
                let mut styled = Vec::new();
                let warnings = write(&mut styled)?;
                out.write_all(&anstream::adapter::strip_bytes(&styled).into_vec())?;
                Ok(warnings)
            }),
            Some(path) => ifcxml::save_with(path, write),
            None => report::with_stdout(format == TopologyFormat::Text, write),
        };
        report.written(written, &input.name(), output);
    }
    progress.clear();
    report.print()
}

fn id(model: &Model, handle: Option<Handle>) -> Option<Id<'_>> {
    Some(model.instance(handle?)?.id())
}

#[derive(Serialize)]
struct Totals {
    vertices: usize,
    edges: usize,
    loops: usize,
    faces: usize,
    shells: usize,
    components: usize,
    graph_genus: usize,
    euler_characteristic: i64,
}

impl Totals {
    fn of(topology: &Topology) -> Self {
        Self {
            vertices: topology.vertices().len(),
            edges: topology.edges().len(),
            loops: topology.loops().len(),
            faces: topology.faces().len(),
            shells: topology.shells().len(),
            components: topology.components().len(),
            graph_genus: topology.graph_genus(),
            euler_characteristic: topology.euler_characteristic(),
        }
    }
}

#[derive(Serialize)]
struct ShellRow<'a> {
    id: Option<Id<'a>>,
    r#type: Option<&'a str>,
    vertices: usize,
    edges: usize,
    loops: usize,
    faces: usize,
    components: usize,
    declared_closed: bool,
    closed: bool,
    euler_characteristic: i64,
    genus: Option<usize>,
}

impl<'a> ShellRow<'a> {
    fn of(shell: Shell<'_>, model: &'a Model) -> Self {
        let (summary, instance) = (shell.summary(), shell.handle().and_then(|handle| model.instance(handle)));
        Self {
            id: instance.map(|instance| instance.id()),
            r#type: instance.map(|instance| instance.type_name()),
            vertices: summary.vertices,
            edges: summary.edges,
            loops: summary.loops,
            faces: summary.faces,
            components: summary.components,
            declared_closed: shell.kind() == ShellKind::Closed,
            closed: summary.is_closed,
            euler_characteristic: summary.euler_characteristic(),
            genus: summary.genus(),
        }
    }
}

#[derive(Serialize)]
struct EdgeRow<'a> {
    id: Option<Id<'a>>,
    start: Option<String>,
    end: Option<String>,
    length: Option<f64>,
    self_loop: bool,
}

impl<'a> EdgeRow<'a> {
    fn of(edge: Edge<'_>, model: &'a Model) -> Self {
        let name = |vertex: Vertex<'_>| {
            let id = id(model, vertex.handle())?;
            Some(vertex.mesh_index().map_or_else(|| id.to_string(), |index| format!("{id}[{index}]")))
        };
        let (start, end) = (edge.start().and_then(name), edge.end().and_then(name));
        Self {
            id: id(model, edge.handle()),
            start,
            end,
            length: edge.length(),
            self_loop: edge.is_self_loop(),
        }
    }
}

#[derive(Serialize)]
struct FeatureRow<'a> {
    id: Id<'a>,
    r#type: &'a str,
    host: Option<Id<'a>>,
    length: Option<f64>,
    width: Option<f64>,
    height: Option<f64>,
    radius: Option<f64>,
}

impl<'a> From<EdgeFeature<'a>> for FeatureRow<'a> {
    fn from(EdgeFeature { instance, host, length, profile, .. }: EdgeFeature<'a>) -> Self {
        let (width, height, radius) = match profile {
            EdgeProfile::Chamfer { width, height } => (width, height, None),
            EdgeProfile::Rounded { radius } => (None, None, radius),
            _ => (None, None, None),
        };
        Self {
            id: instance.id(),
            r#type: instance.type_name(),
            host: host.map(|host| host.id()),
            length,
            width,
            height,
            radius,
        }
    }
}

/// A sequence that is worked out as it is written.
struct Streamed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

fn json(out: &mut dyn Write, topology: &Topology, model: &Model) -> Result<()> {
    #[derive(Serialize)]
    struct Document<'a, S, E> {
        totals: Totals,
        shells: S,
        edges: E,
        edge_features: Vec<FeatureRow<'a>>,
        findings: Vec<Diagnostic>,
    }
    let shells = Streamed(topology.shells().map(|shell| ShellRow::of(shell, model)));
    let edges = Streamed(topology.edges().map(|edge| EdgeRow::of(edge, model)));
    let edge_features = edge_features(model).map(FeatureRow::from).collect();
    let findings = topology.validate(model)?;
    Ok(report::json(out, &Document { totals: Totals::of(topology), shells, edges, edge_features, findings })?)
}

fn shown(value: Option<impl ToString>, otherwise: &str) -> String {
    value.map_or(otherwise.into(), |value| value.to_string())
}

fn text(out: &mut dyn Write, topology: &Topology, model: &Model, input: &Input<'_>) -> Result<()> {
    let Totals { vertices, edges, loops, faces, shells, components, graph_genus, euler_characteristic } =
        Totals::of(topology);
    let vertices = if vertices == 1 { "1 vertex".into() } else { format!("{vertices} vertices") };
    writeln!(
        out,
        "{vertices}, {}, {}, {}, {}",
        counted(edges, "edge"),
        counted(loops, "loop"),
        counted(faces, "face"),
        counted(shells, "shell")
    )?;
    writeln!(
        out,
        "{}, graph genus {graph_genus}, Euler characteristic {euler_characteristic}",
        counted(components, "connected component")
    )?;

    let shell_rows = topology.shells().map(|shell| ShellRow::of(shell, model)).map(|row| {
        let [vertices, edges, faces] = [row.vertices, row.edges, row.faces].map(|count| count.to_string());
        [
            shown(row.id, "-"),
            shown(row.r#type, "-"),
            vertices,
            edges,
            faces,
            if row.closed { "yes" } else { "no" }.into(),
            shown(row.genus, "-"),
        ]
    });
    table(out, ["shell", "type", "vertices", "edges", "faces", "closed", "genus"], shells, shell_rows)?;
    let explicit = topology.edges().filter(|edge| edge.handle().is_some());
    let edge_rows = explicit.clone().map(|edge| EdgeRow::of(edge, model)).map(|row| {
        let length = row
            .length
            .map(|length| format!("{length:.9e}").parse().unwrap_or(length))
            .map(ifcxml::Value::Real);
        [shown(row.id, "-"), shown(row.start, "-"), shown(row.end, "-"), shown(length, "unknown")]
    });
    table(out, ["edge", "start", "end", "length"], explicit.count(), edge_rows)?;
    let feature_rows = edge_features(model).map(FeatureRow::from).map(|row| {
        let [length, width, height, radius] =
            [row.length, row.width, row.height, row.radius].map(|size| shown(size, "-"));
        [row.id.to_string(), row.r#type.into(), shown(row.host, "-"), length, width, height, radius]
    });
    table(
        out,
        ["edge feature", "type", "host", "length", "width", "height", "radius"],
        edge_features(model).count(),
        feature_rows,
    )?;

    let findings = topology.validate(model)?;
    write!(out, "{}", if findings.is_empty() { "" } else { "\n" })?;
    Ok(validate::grouped(out, &findings, input, false)?)
}

fn table<const N: usize>(
    out: &mut dyn Write,
    heads: [&str; N],
    total: usize,
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    if total == 0 {
        return Ok(());
    }
    let rows = rows.take(SHOWN).map(|row| row.map(|cell| inert(&cell).into_owned()));
    let rows: Vec<_> = std::iter::once(heads.map(String::from)).chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(80)
    });
    let line = |row: &[String; N]| {
        row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect::<Vec<_>>().join("  ")
    };
    writeln!(out, "\n{BOLD}{}{BOLD:#}", line(&rows[0]).trim_end())?;
    rows[1..].iter().try_for_each(|row| writeln!(out, "{}", line(row).trim_end()))?;
    if total > SHOWN {
        writeln!(out, "… and {} more; --format json lists every one", total - SHOWN)
    } else {
        Ok(())
    }
}
