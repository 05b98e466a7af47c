//! `ifcxml topology`'s report as text.

use super::super::{
    report::{BOLD, counted},
    validate,
};
use super::{
    Subject,
    rows::{EdgeRow, FeatureRow, ProductRow, ShellRow, Totals},
};
use ifcxml::{Model, Result, Value, inert, topology::Topology};
use std::io::{self, Write};

/// How many rows of a table the text shows.
const SHOWN: usize = 20;

fn shown(value: Option<impl ToString>, otherwise: &str) -> String {
    value.map_or(otherwise.into(), |value| value.to_string())
}

pub(super) fn write(out: &mut dyn Write, subject: &Subject<'_>) -> Result<()> {
    let Subject { topology, model, input, .. } = *subject;
    let products = subject.products()?;
    let findings = topology.validate(model)?;

    totals(out, &Totals::of(topology))?;
    shell_table(out, topology, model)?;
    edge_table(out, topology, model)?;
    feature_table(out, &subject.features())?;
    if let Some(products) = products {
        product_table(out, &products)?;
    }

    if !findings.is_empty() {
        writeln!(out)?;
    }
    Ok(validate::grouped(out, &findings, input, Some("--format json"))?)
}

fn totals(out: &mut dyn Write, totals: &Totals) -> io::Result<()> {
    let Totals { vertices, edges, loops, faces, shells, components, graph_genus, euler_characteristic } =
        *totals;
    let vertices = if vertices == 1 { "1 vertex".into() } else { format!("{vertices} vertices") };
    let others = [(edges, "edge"), (loops, "loop"), (faces, "face"), (shells, "shell")];
    writeln!(out, "{vertices}, {}", others.map(|(count, noun)| counted(count, noun)).join(", "))?;

    let components = counted(components, "connected component");
    writeln!(out, "{components}, graph genus {graph_genus}, Euler characteristic {euler_characteristic}")
}

fn shell_table(out: &mut dyn Write, topology: &Topology, model: &Model) -> io::Result<()> {
    let rows = topology.shells().map(|shell| ShellRow::of(shell, model)).map(|row| {
        let [vertices, edges, faces] = [row.vertices, row.edges, row.faces].map(|count| count.to_string());
        let closed = if row.closed { "yes" } else { "no" }.into();
        [shown(row.id, "-"), shown(row.r#type, "-"), vertices, edges, faces, closed, shown(row.genus, "-")]
    });
    table(out, ["shell", "type", "vertices", "edges", "faces", "closed", "genus"], rows.len(), rows)
}

/// Only the edges that have an instance.
fn edge_table(out: &mut dyn Write, topology: &Topology, model: &Model) -> io::Result<()> {
    let explicit = topology.edges().filter(|edge| edge.handle().is_some());
    let rows = explicit.clone().map(|edge| EdgeRow::of(edge, model)).map(|row| {
        let length = row.length.map(rounded);
        [shown(row.id, "-"), shown(row.start, "-"), shown(row.end, "-"), shown(length, "unknown")]
    });
    table(out, ["edge", "start", "end", "length"], explicit.count(), rows)
}

fn feature_table(out: &mut dyn Write, features: &[FeatureRow<'_>]) -> io::Result<()> {
    let rows = features.iter().map(|row| {
        let [length, width, height, radius] =
            [row.length, row.width, row.height, row.radius].map(|size| shown(size, "-"));
        [row.id.to_string(), row.r#type.into(), shown(row.host, "-"), length, width, height, radius]
    });
    table(out, ["edge feature", "type", "host", "length", "width", "height", "radius"], features.len(), rows)
}

fn rounded(number: f64) -> Value<'static> {
    Value::Real(format!("{number:.9e}").parse().unwrap_or(number))
}

fn product_table(out: &mut dyn Write, products: &[ProductRow<'_>]) -> io::Result<()> {
    let rows = products.iter().map(|row| {
        let size =
            row.bounds.map(|[low, high]| [0, 1, 2].map(|axis| rounded(high[axis] - low[axis]).to_string()));
        let (size, volume) = (size.map(|sides| sides.join(" × ")), row.volume.map(rounded));
        [
            row.id.to_string(),
            row.r#type.into(),
            shown(size, "-"),
            shown(volume, "-"),
            row.left_out.to_string(),
        ]
    });
    table(out, ["product", "type", "size", "volume", "left out"], products.len(), rows)?;

    let incomplete = products.iter().filter(|row| row.left_out > 0).count();
    writeln!(out, "\n{} with a body, {incomplete} incomplete", counted(products.len(), "product"))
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
