//! The rules of topology: the schema's WHERE rules as errors, and the informal ones as warnings.

use super::Findings;
use crate::{
    Code, Handle, Instance, Model, Severity,
    topology::{Edge, LoopKind, Shell, Topology, Vertex},
};

pub(super) fn check(topology: &Topology, model: &Model, findings: &mut Findings) {
    let instance = |handle: Option<Handle>| model.instance(handle?);
    let covered = |entity| model.by_type(entity).filter(|each| topology.covers(*each));
    let precision = std::cell::LazyCell::new(|| precision(model));
    for edge in topology.edges() {
        let Some(own) = instance(edge.handle()) else { continue };
        for (name, _) in
            [("EdgeStart", edge.start()), ("EdgeEnd", edge.end())].iter().filter(|(_, end)| end.is_none())
        {
            findings.add(
                Severity::Warning,
                Code::BrokenTopology,
                own,
                Some(name),
                "the edge has no vertex at this end",
            );
        }
        if edge.curve().is_some() || edge.parent().is_some() {
            let ends = ["EdgeStart", "EdgeEnd"].into_iter().zip(edge.ends_off_curve(*precision));
            for (name, _) in ends.filter(|(_, is_off)| *is_off) {
                let message = "the vertex does not lie on the edge's curve";
                findings.add(Severity::Warning, Code::VertexOffCurve, own, Some(name), message);
            }
        }
        if let Some(fault) = edge.extent_fault() {
            findings.add(
                Severity::Warning,
                Code::EdgeExtent,
                own,
                None,
                format!("the edge has {fault} extent"),
            );
        }
    }
    for oriented in covered("IfcOrientedEdge") {
        if oriented.follow("EdgeElement").is_some_and(|inner| inner.entity() == oriented.entity()) {
            findings.error(
                Code::OrientedEdge,
                oriented,
                Some("EdgeElement"),
                "an oriented edge may not wrap another",
            );
        } else if !topology.has_read(oriented.handle()) {
            findings.add(
                Severity::Warning,
                Code::BrokenTopology,
                oriented,
                Some("EdgeElement"),
                "the oriented edge has no edge",
            );
        }
    }
    for ring in topology.loops() {
        let Some(own) = instance(ring.handle()) else { continue };
        if ring.is_broken() {
            findings.add(
                Severity::Warning,
                Code::BrokenTopology,
                own,
                None,
                "an edge, point or vertex that it names is missing",
            );
        }
        for place in ring.gaps() {
            let (code, message) = match (ring.kind(), place) {
                (_, 0) => (
                    Code::LoopClosed,
                    "the last edge does not end at the vertex where the first starts".into(),
                ),
                (kind, _) => (
                    if kind == LoopKind::Path { Code::PathContinuous } else { Code::LoopContinuous },
                    format!("edge {} does not start at the vertex where edge {place} ends", place + 1),
                ),
            };
            findings.error(code, own, Some("EdgeList"), message);
        }
        sides(ring.edges().map(|used| used.edge()), own, findings);
    }
    for face in topology.faces() {
        let Some(own) = instance(face.handle()).filter(|_| face.bounds().len() > 1 || face.is_broken())
        else {
            continue;
        };
        if face.is_broken() && own.is_a("IfcFace") {
            findings.add(
                Severity::Warning,
                Code::BrokenTopology,
                own,
                Some("Bounds"),
                "a bound or its loop is missing",
            );
        }
        if let count @ 2.. = face.bounds().filter(|bound| bound.is_outer()).count() {
            findings.error(
                Code::OuterBound,
                own,
                Some("Bounds"),
                format!("a face has at most one outer bound, not {count}"),
            );
        }
    }
    covered("IfcAdvancedFace").for_each(|face| advanced_face(face, findings));
    covered("IfcAdvancedBrep").for_each(|brep| advanced_brep(brep, findings));
    for shell in topology.shells() {
        instance(shell.handle().or(shell.solid()))
            .into_iter()
            .for_each(|own| check_shell(topology, shell, own, findings));
    }
}

/// A finding for each solid, cut and placement that is left out.
pub(super) fn check_solids(topology: &Topology, model: &Model, findings: &mut Findings) -> crate::Result<()> {
    for fault in topology.solid_faults(model)? {
        if let Some(instance) = model.instance(fault.instance) {
            findings.add(Severity::Warning, fault.code, instance, None, fault.message);
        }
    }
    Ok(())
}

/// The distance within which the model counts two points as one.
fn precision(model: &Model) -> f64 {
    let stated = model
        .by_type("IfcGeometricRepresentationContext")
        .filter_map(|context| context.get("Precision")?.as_f64());
    stated.fold(1e-5, f64::max)
}

/// Implied edges have no instance, so their faults are reported on what implies them.
fn sides<'a>(edges: impl Iterator<Item = Edge<'a>>, owner: Instance<'_>, findings: &mut Findings) {
    let mut faulty =
        edges.filter(|edge| edge.handle().is_none()).filter_map(|edge| Some((edge, edge.extent_fault()?)));
    if let Some((edge, fault)) = faulty.next() {
        let more = Some(faulty.count())
            .filter(|&count| count > 0)
            .map(|count| format!(", as do {count} more"))
            .unwrap_or_default();
        let message = format!("{} has {fault} extent{more}", describe(edge, owner.model()));
        findings.add(Severity::Warning, Code::EdgeExtent, owner, None, message);
    }
}

fn describe(edge: Edge<'_>, model: &Model) -> String {
    let corner = |vertex: Option<Vertex<'_>>| {
        vertex.and_then(Vertex::point).map_or("?".into(), |[x, y, z]| format!("({x:?}, {y:?}, {z:?})"))
    };
    match edge.handle().and_then(|edge| model.instance(edge)) {
        Some(own) => format!("{} {}", own.type_name(), own.id()),
        None => format!("the edge from {} to {}", corner(edge.start()), corner(edge.end())),
    }
}

fn check_shell(topology: &Topology, shell: Shell<'_>, own: Instance<'_>, findings: &mut Findings) {
    let is_mesh = own.is_a("IfcTessellatedFaceSet");
    if !own.is_a("IfcConnectedFaceSet") {
        sides(shell.faces().flat_map(|face| face.edges()).map(|used| used.edge()), own, findings);
    }
    if shell.is_broken() {
        let message = match shell.faces().position(|face| face.is_broken()).filter(|_| is_mesh) {
            Some(place) => format!("face {} has an index that leads to no point", place + 1),
            None => "a face is missing".into(),
        };
        findings.add(Severity::Warning, Code::BrokenTopology, own, None, message);
    }
    let summary = shell.summary();
    if let misused @ [first, ..] = shell.misused_edges(&summary) {
        let uses =
            |wanted| shell.faces().flat_map(|face| face.edges()).filter(|used| used.id() == wanted).count();
        let (edge, forward, backward) =
            (describe(topology.edge(*first), own.model()), uses(first.forward()), uses(first.backward()));
        let message = format!(
            "{} of {} edges are not used twice, once each way; {edge} is used {forward}× forward and {backward}× backward",
            misused.len(),
            summary.edges
        );
        findings.add(Severity::Warning, Code::ShellEdgeUse, own, None, message);
    }
    // A mesh need not be in one piece.
    if summary.components > 1 && !is_mesh {
        findings.add(
            Severity::Warning,
            Code::ShellConnected,
            own,
            None,
            format!("the faces form {} separate pieces", summary.components),
        );
    }
}

fn advanced_face(face: Instance<'_>, findings: &mut Findings) {
    const SURFACES: [&str; 3] = ["IfcElementarySurface", "IfcSweptSurface", "IfcBSplineSurface"];
    const CURVES: [&str; 4] = ["IfcLine", "IfcConic", "IfcPolyline", "IfcBSplineCurve"];
    let mut require = |part: Instance<'_>, allowed: &[&str], attribute| {
        if !allowed.iter().any(|name| part.is_a(name)) {
            let message = format!(
                "an advanced face uses {} {}, where only {} may stand",
                part.type_name(),
                part.id(),
                allowed.join(", ")
            );
            findings.error(Code::AdvancedFace, face, Some(attribute), message);
        }
    };
    face.follow("FaceSurface").into_iter().for_each(|surface| require(surface, &SURFACES, "FaceSurface"));
    let uses = face
        .follow_all("Bounds")
        .filter_map(|bound| bound.follow("Bound"))
        .flat_map(|ring| ring.follow_all("EdgeList"));
    for edge in uses.filter_map(|used| used.follow("EdgeElement")) {
        require(edge, &["IfcEdgeCurve"], "Bounds");
        edge.follow("EdgeGeometry").into_iter().for_each(|curve| require(curve, &CURVES, "Bounds"));
    }
}

fn advanced_brep(brep: Instance<'_>, findings: &mut Findings) {
    for attribute in ["Outer", "Voids"] {
        let mut faces = brep.follow_all(attribute).flat_map(|shell| shell.follow_all("CfsFaces"));
        if let Some(face) = faces.find(|face| !face.is_a("IfcAdvancedFace")) {
            let message = format!(
                "an advanced B-rep has only advanced faces, but {} is an {}",
                face.id(),
                face.type_name()
            );
            findings.error(Code::AdvancedFace, brep, Some(attribute), message);
        }
    }
}
