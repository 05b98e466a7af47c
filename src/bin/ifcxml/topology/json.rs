//! `ifcxml topology`'s report as JSON.

use super::super::report;
use super::{
    Subject,
    rows::{EdgeRow, FeatureRow, ProductRow, ShellRow, Totals},
};
use ifcxml::{Diagnostic, Result};
use serde::{Serialize, Serializer};
use std::io::Write;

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

/// A sequence that is worked out as it is written.
struct Streamed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

pub(super) fn write(out: &mut dyn Write, subject: &Subject<'_>) -> Result<()> {
    let Subject { topology, model, .. } = *subject;
    let document = Document {
        totals: Totals::of(topology),
        shells: Streamed(topology.shells().map(|shell| ShellRow::of(shell, model))),
        edges: Streamed(topology.edges().map(|edge| EdgeRow::of(edge, model))),
        edge_features: subject.features(),
        products: subject.products()?,
        findings: topology.validate(model)?,
    };
    Ok(report::json(out, &document)?)
}
