//! `ifcxml info`.

use super::{
    Status,
    args::{Common, Inspect, ReportFormat},
    input::Input,
    progress::Progress,
    report::{self, BOLD, Report},
};
use ifcxml::{Diagnostic, Header, Model, inert};
use serde::Serialize;
use std::{
    collections::BTreeMap,
    io::{self, Write},
};

#[derive(Serialize)]
struct Info<'a> {
    file: String,
    format: Option<String>,
    schema: &'static str,
    layout: Option<String>,
    namespace: Option<&'a str>,
    exporter: Option<String>,
    header: &'a Header,
    instances: usize,
    types: BTreeMap<&'a str, usize>,
    warnings: &'a [Diagnostic],
}

pub fn run(args: &Inspect, common: &Common) -> Status {
    let (input, progress) = (Input::new(&args.input, common.read_options()), Progress::new(common.quiet));
    let mut report = Report::new(common.quiet);
    let model = input.read(&progress, &mut report);
    progress.clear();
    let Some(model) = model else { return report.print() };
    let mut types = foldhash::HashMap::default();
    model.instances().for_each(|instance| *types.entry(instance.type_name()).or_default() += 1);
    let source = model.source();
    let info = Info {
        file: input.name(),
        format: source.format.map(|format| format.to_string()),
        schema: model.release().name(),
        layout: source.layout.map(|layout| layout.to_string()),
        namespace: source.namespace.as_deref(),
        exporter: exporter(&model),
        header: model.header(),
        instances: model.len(),
        types: types.into_iter().collect(),
        warnings: model.warnings(),
    };
    let is_text = args.format == ReportFormat::Text;
    report::to_stdout(is_text, |out| if is_text { text(out, &info) } else { report::json(out, &info) })
}

/// The header often names the tool behind the model, and the `uos` element the one that wrote the XML.
fn exporter(model: &Model) -> Option<String> {
    let application = model
        .by_type("IfcApplication")
        .find_map(|application| application.get("ApplicationFullName")?.as_str());
    let Header { originating_system, preprocessor_version, .. } = model.header();
    let candidates = [
        model.source().description.as_deref(),
        application,
        originating_system.as_deref(),
        preprocessor_version.as_deref(),
    ];
    let mut names = Vec::new();
    for name in candidates.into_iter().flatten().map(str::trim).filter(|name| !name.is_empty()) {
        names.extend(Some(name).filter(|name| !names.contains(name)));
    }
    Some(names.join("; ")).filter(|joined| !joined.is_empty())
}

fn text(out: &mut dyn Write, info: &Info<'_>) -> io::Result<()> {
    let facts = [
        ("file", Some(&*info.file)),
        ("format", info.format.as_deref()),
        ("release", Some(info.schema)),
        ("layout", info.layout.as_deref()),
        ("namespace", info.namespace),
        ("exporter", info.exporter.as_deref()),
    ];
    let rows = |out: &mut dyn Write, rows: &[(&str, Option<&str>)], indent: &str| {
        let mut filled = rows.iter().filter_map(|(name, text)| {
            Some((format!("{indent}{name}"), text.filter(|text| !text.is_empty())?))
        });
        filled.try_for_each(|(name, text)| writeln!(out, "{name:23} {}", inert(text)))
    };
    rows(out, &facts, "")?;
    if *info.header != Header::default() {
        writeln!(out, "\n{BOLD}header{BOLD:#}")?;
        rows(out, &info.header.fields(), "  ")?;
    }
    writeln!(out, "\n{BOLD}{}{BOLD:#}", report::counted(info.instances, "instance"))?;
    let mut types: Vec<_> = info.types.iter().collect();
    types.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let width = 2 + types.first().map_or(0, |(_, count)| count.to_string().len());
    types.iter().try_for_each(|(name, count)| writeln!(out, "{count:width$} {}", inert(name)))?;
    writeln!(out, "\n{BOLD}{}{BOLD:#}", report::counted(info.warnings.len(), "warning"))?;
    info.warnings
        .iter()
        .try_for_each(|warning| out.write_all(report::render(warning, &info.file, None).as_bytes()))
}
