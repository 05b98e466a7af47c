//! `ifcxml topology`'s report as text.

use super::super::{
    report::{BOLD, counted},
    validate,
};
use super::{
    Subject,
    rows::{EdgeRow, FeatureRow, ShellRow, Totals},
};
use foldhash::{HashMap, HashSet};
use ifcxml::{
    Diagnostic, Instance, Model, Result, Value,
    elements::{Element, Units},
    inert,
    topology::{Product, Topology},
};
use std::io::{self, Write};

/// How many rows of a table the text shows.
const SHOWN: usize = 20;

fn shown(value: Option<impl ToString>, otherwise: &str) -> String {
    value.map_or(otherwise.into(), |value| value.to_string())
}

pub(super) fn write(out: &mut dyn Write, subject: &Subject<'_>) -> Result<()> {
    let Subject { topology, model, input, .. } = *subject;
    let findings = topology.validate(model)?;
    let products = match topology.products(model) {
        // Without solids, they only lend the shells their names.
        Err(_) if !subject.has_solids => Vec::new(),
        products => products?,
    };
    let unit = Units::of(model).get("LENGTHUNIT").map(ToString::to_string);
    let unit = unit.as_deref();

    totals(out, &Totals::of(topology))?;
    shell_table(out, subject, &products, &findings)?;
    edge_table(out, topology, model, unit)?;
    feature_table(out, &subject.features(), unit)?;
    if subject.has_solids {
        product_table(out, &products, unit)?;
    }

    if !findings.is_empty() {
        writeln!(out)?;
    }
    Ok(validate::groups::write(out, &findings, input, Some("--format json"))?)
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

/// A column's heading with the unit of length, to the power that `exponent` spells.
fn heading(name: &str, unit: Option<&str>, exponent: &str) -> String {
    unit.map_or(name.into(), |unit| format!("{name} [{unit}{exponent}]"))
}

fn name_of(product: Instance<'_>) -> &str {
    Element::new(product).name().unwrap_or("-")
}

/// Shells that have a finding, or that are open though they should be closed, come first.
fn shell_table(
    out: &mut dyn Write,
    subject: &Subject<'_>,
    products: &[Product<'_>],
    findings: &[Diagnostic],
) -> io::Result<()> {
    let mut first_users = HashMap::default();
    for product in products {
        for &shell in &product.shells {
            first_users.entry(shell).or_insert(product.instance);
        }
    }
    let faulty_ids: HashSet<_> = findings.iter().filter_map(|finding| finding.id.as_deref()).collect();

    let (mut faulty, mut sound) = (Vec::new(), Vec::new());
    for shell in subject.topology.shells() {
        let row = ShellRow::of(shell, subject.model);
        let id = shown(row.id, "-");
        let is_faulty = (row.declared_closed && !row.closed) || faulty_ids.contains(id.as_str());

        let rows = if is_faulty { &mut faulty } else { &mut sound };
        if rows.len() < SHOWN {
            let [vertices, edges, faces] =
                [row.vertices, row.edges, row.faces].map(|count| count.to_string());
            let closed = if row.closed { "yes" } else { "no" }.into();
            let user = first_users.get(&shell.id());
            let product = shown(user.map(|user| user.id()), "-");
            let name = user.map_or("-", |user| name_of(*user)).into();
            rows.push([
                id,
                shown(row.r#type, "-"),
                vertices,
                edges,
                faces,
                closed,
                shown(row.genus, "-"),
                product,
                name,
            ]);
        }
    }

    faulty.append(&mut sound);
    let heads = ["shell", "type", "vertices", "edges", "faces", "closed", "genus", "product", "name"];
    table(out, heads, subject.topology.shells().len(), faulty.into_iter())
}

/// Only the edges that have an instance.
fn edge_table(out: &mut dyn Write, topology: &Topology, model: &Model, unit: Option<&str>) -> io::Result<()> {
    let explicit = topology.edges().filter(|edge| edge.handle().is_some());
    let rows = explicit.clone().map(|edge| EdgeRow::of(edge, model)).map(|row| {
        let length = row.length.map(rounded);
        [shown(row.id, "-"), shown(row.start, "-"), shown(row.end, "-"), shown(length, "unknown")]
    });
    table(out, ["edge", "start", "end", &heading("length", unit, "")], explicit.count(), rows)
}

fn feature_table(out: &mut dyn Write, features: &[FeatureRow<'_>], unit: Option<&str>) -> io::Result<()> {
    let rows = features.iter().map(|row| {
        let [length, width, height, radius] =
            [row.length, row.width, row.height, row.radius].map(|size| shown(size, "-"));
        [row.id.to_string(), row.r#type.into(), shown(row.host, "-"), length, width, height, radius]
    });
    let [length, width, height, radius] =
        ["length", "width", "height", "radius"].map(|name| heading(name, unit, ""));
    table(out, ["edge feature", "type", "host", &length, &width, &height, &radius], features.len(), rows)
}

fn rounded(number: f64) -> Value<'static> {
    Value::Real(format!("{number:.9e}").parse().unwrap_or(number))
}

/// Incomplete products come first, and then those without a volume.
fn product_table(out: &mut dyn Write, products: &[Product<'_>], unit: Option<&str>) -> io::Result<()> {
    let mut sorted: Vec<_> = products.iter().collect();
    sorted.sort_by_key(|product| (product.left_out == 0, product.volume.is_some()));

    let rows = sorted.into_iter().map(|product| {
        let size = product
            .bounds
            .map(|[low, high]| [0, 1, 2].map(|axis| rounded(high[axis] - low[axis]).to_string()));
        [
            product.instance.id().to_string(),
            product.instance.type_name().into(),
            name_of(product.instance).into(),
            shown(size.map(|sides| sides.join(" × ")), "-"),
            shown(product.volume.map(rounded), "-"),
            product.left_out.to_string(),
        ]
    });
    let (size, volume) = (heading("size", unit, ""), heading("volume", unit, "³"));
    table(out, ["product", "type", "name", &size, &volume, "left out"], products.len(), rows)?;

    let incomplete = products.iter().filter(|product| product.left_out > 0).count();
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
    let rows: Vec<_> = std::iter::once(heads.map(|head| inert(head).into_owned())).chain(rows).collect();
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
