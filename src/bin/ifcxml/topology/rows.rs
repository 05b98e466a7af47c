//! The rows of `ifcxml topology`'s report, for its text and its JSON.

use ifcxml::{
    Handle, Id, Model,
    topology::{Edge, EdgeFeature, EdgeProfile, Point, Product, Shell, ShellKind, Topology, Vertex},
};
use serde::Serialize;

fn id(model: &Model, handle: Option<Handle>) -> Option<Id<'_>> {
    Some(model.instance(handle?)?.id())
}

#[derive(Serialize)]
pub struct Totals {
    pub vertices: usize,
    pub edges: usize,
    pub loops: usize,
    pub faces: usize,
    pub shells: usize,
    pub components: usize,
    pub graph_genus: usize,
    pub euler_characteristic: i64,
}

impl Totals {
    pub fn of(topology: &Topology) -> Self {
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
pub struct ShellRow<'a> {
    pub id: Option<Id<'a>>,
    pub r#type: Option<&'a str>,
    pub vertices: usize,
    pub edges: usize,
    pub loops: usize,
    pub faces: usize,
    pub components: usize,
    pub declared_closed: bool,
    pub closed: bool,
    pub euler_characteristic: i64,
    pub genus: Option<usize>,
}

impl<'a> ShellRow<'a> {
    pub fn of(shell: Shell<'_>, model: &'a Model) -> Self {
        let (summary, instance) =
            (shell.summary(), shell.handle().or(shell.solid()).and_then(|handle| model.instance(handle)));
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
pub struct EdgeRow<'a> {
    pub id: Option<Id<'a>>,
    pub start: Option<String>,
    pub end: Option<String>,
    pub length: Option<f64>,
    pub self_loop: bool,
}

impl<'a> EdgeRow<'a> {
    pub fn of(edge: Edge<'_>, model: &'a Model) -> Self {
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
pub struct FeatureRow<'a> {
    pub id: Id<'a>,
    pub r#type: &'a str,
    pub host: Option<Id<'a>>,
    pub length: Option<f64>,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub radius: Option<f64>,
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

#[derive(Serialize)]
pub struct ProductRow<'a> {
    pub id: Id<'a>,
    pub r#type: &'a str,
    pub bounds: Option<[Point; 2]>,
    pub volume: Option<f64>,
    pub left_out: usize,
}

impl<'a> From<Product<'a>> for ProductRow<'a> {
    fn from(Product { instance, bounds, volume, left_out, .. }: Product<'a>) -> Self {
        Self { id: instance.id(), r#type: instance.type_name(), bounds, volume, left_out }
    }
}
