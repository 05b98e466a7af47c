//! The rules of topology: the schema's WHERE rules as errors, and the informal ones as warnings.

use super::Findings;
use crate::{
    Code, Diagnostic, Handle, Instance, Model, Release, Result,
    diagnostic::Budget,
    semantics::attributes::list,
    topology::{Edge, Face, Loop, LoopKind, Shell, Topology, Vertex},
};
use std::cell::LazyCell;

/// The subject of a refusal.
const WORK: &str = "checking the shared shells and loops";

/// Checks all of a model's topology. What is too much to check is a finding.
pub(super) fn check_model(model: &Model, findings: &mut Findings) {
    if let Err(refusal) = check(&Topology::unwatched(model), model, findings) {
        let message = format!("the topology is not fully checked: {}", refusal.diagnostic().message);
        findings.about_file(Diagnostic { message, ..refusal.diagnostic().clone() });
    }
}

/// Fails, with the findings so far, where the model shares its parts more often than the budget allows.
pub(super) fn check(topology: &Topology, model: &Model, findings: &mut Findings) -> Result<()> {
    let budget = model.budget();
    topology.check_expansion(model, &budget)?;

    let instance = |handle: Option<Handle>| model.instance(handle?);
    let covered = |entity| model.by_type(entity).filter(|each| topology.covers(*each));
    let precision = LazyCell::new(|| precision(model));

    for edge in topology.edges() {
        if let Some(own) = instance(edge.handle()) {
            check_edge(edge, own, || *precision, findings);
        }
    }
    covered("IfcOrientedEdge").for_each(|oriented| oriented_edge(topology, oriented, findings));

    for ring in topology.loops() {
        if let Some(own) = instance(ring.handle()) {
            check_loop(ring, own, findings);
        }
    }
    for face in topology.faces() {
        if let Some(own) = instance(face.handle()) {
            check_face(face, own, findings);
        }
    }
    for face in covered("IfcAdvancedFace") {
        advanced_face(face, &budget, findings)?;
    }
    for brep in covered("IfcAdvancedBrep") {
        advanced_brep(brep, &budget, findings)?;
    }

    for shell in topology.shells() {
        if let Some(own) = instance(shell.handle().or(shell.solid())) {
            check_shell(topology, shell, own, findings);
        }
    }
    Ok(())
}

/// The name of a rule in the instance's release. IFC2X3 only numbers them.
fn rule_name(instance: Instance<'_>, in_ifc2x3: &'static str, later: &'static str) -> &'static str {
    if instance.model().release() == Release::Ifc2x3 { in_ifc2x3 } else { later }
}

fn check_edge(edge: Edge<'_>, own: Instance<'_>, precision: impl Fn() -> f64, findings: &mut Findings) {
    for (name, vertex) in [("EdgeStart", edge.start()), ("EdgeEnd", edge.end())] {
        if vertex.is_none() {
            findings.warn(Code::BrokenTopology, own, Some(name), "the edge has no vertex at this end");
        }
    }
    if edge.curve().is_some() || edge.parent().is_some() {
        let ends = ["EdgeStart", "EdgeEnd"].into_iter().zip(edge.ends_off_curve(precision()));
        for (name, _) in ends.filter(|(_, is_off)| *is_off) {
            let message = "the vertex does not lie on the edge's curve";
            findings.warn(Code::VertexOffCurve, own, Some(name), message);
        }
    }
    if let Some(fault) = edge.extent_fault() {
        findings.warn(Code::EdgeExtent, own, None, format!("the edge has {fault} extent"));
    }
}

fn oriented_edge(topology: &Topology, oriented: Instance<'_>, findings: &mut Findings) {
    let attribute = Some("EdgeElement");

    if oriented.follow("EdgeElement").is_some_and(|inner| inner.entity() == oriented.entity()) {
        let rule = rule_name(oriented, "IfcOrientedEdge.WR1", "IfcOrientedEdge.EdgeElementNotOriented");
        let message = "an oriented edge may not wrap another";
        findings.breach(rule, Code::OrientedEdge, oriented, attribute, message);
    } else if !topology.has_read(oriented.handle()) {
        findings.warn(Code::BrokenTopology, oriented, attribute, "the oriented edge has no edge");
    }
}

fn check_loop(ring: Loop<'_>, own: Instance<'_>, findings: &mut Findings) {
    if ring.is_broken() {
        findings.warn(Code::BrokenTopology, own, None, "an edge, point or vertex that it names is missing");
    }

    for index in ring.gaps() {
        let (code, rule) = match (ring.kind(), index) {
            (_, 0) => (Code::LoopClosed, rule_name(own, "IfcEdgeLoop.WR1", "IfcEdgeLoop.IsClosed")),
            (LoopKind::Path, _) => {
                (Code::PathContinuous, rule_name(own, "IfcPath.WR1", "IfcPath.IsContinuous"))
            }
            _ => (Code::LoopContinuous, rule_name(own, "IfcEdgeLoop.WR2", "IfcEdgeLoop.IsContinuous")),
        };
        let message = match index {
            0 => "the last edge does not end at the vertex where the first starts".into(),
            _ => format!("edge {} does not start at the vertex where edge {index} ends", index + 1),
        };
        findings.breach(rule, code, own, Some("EdgeList"), message);
    }
    sides(ring.edges().map(|used| used.edge()), own, findings);
}

fn check_face(face: Face<'_>, own: Instance<'_>, findings: &mut Findings) {
    if face.is_broken() && own.is_a("IfcFace") {
        findings.warn(Code::BrokenTopology, own, Some("Bounds"), "a bound or its loop is missing");
    }
    if let count @ 2.. = face.bounds().filter(|bound| bound.is_outer()).count() {
        let rule = rule_name(own, "IfcFace.WR1", "IfcFace.HasOuterBound");
        let message = format!("a face has at most one outer bound, not {count}");
        findings.breach(rule, Code::OuterBound, own, Some("Bounds"), message);
    }
}

/// A finding for each solid, cut and placement that is left out.
pub(super) fn check_solids(topology: &Topology, model: &Model, findings: &mut Findings) -> Result<()> {
    for fault in topology.solid_faults(model)? {
        if let Some(instance) = model.instance(fault.instance) {
            findings.warn(fault.code, instance, None, fault.message);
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
        findings.warn(Code::EdgeExtent, owner, None, message);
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
            Some(index) => format!("face {} has an index that leads to no point", index + 1),
            None => "a face is missing".into(),
        };
        findings.warn(Code::BrokenTopology, own, None, message);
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
        findings.warn(Code::ShellEdgeUse, own, None, message);
    }
    // A mesh need not be in one piece.
    if summary.components > 1 && !is_mesh {
        findings.warn(
            Code::ShellConnected,
            own,
            None,
            format!("the faces form {} separate pieces", summary.components),
        );
    }
}

fn advanced_face(face: Instance<'_>, budget: &Budget, findings: &mut Findings) -> Result<()> {
    const SURFACES: [&str; 3] = ["IfcElementarySurface", "IfcSweptSurface", "IfcBSplineSurface"];
    const CURVES: [&str; 4] = ["IfcLine", "IfcConic", "IfcPolyline", "IfcBSplineCurve"];
    let mut require = |part: Instance<'_>, allowed: &[&str], attribute, rule| {
        if !allowed.iter().any(|name| part.is_a(name)) {
            let message = format!(
                "an advanced face uses {} {}, where only {} may stand",
                part.type_name(),
                part.id(),
                allowed.join(", ")
            );
            findings.breach(rule, Code::AdvancedFace, face, Some(attribute), message);
        }
    };

    if let Some(surface) = face.follow("FaceSurface") {
        require(surface, &SURFACES, "FaceSurface", "IfcAdvancedFace.ApplicableSurface");
    }

    for ring in face.follow_all("Bounds").filter_map(|bound| bound.follow("Bound")) {
        budget.spend(list(ring, "EdgeList").map_or(0, |edges| edges.len()), WORK)?;
        for edge in ring.follow_all("EdgeList").filter_map(|used| used.follow("EdgeElement")) {
            require(edge, &["IfcEdgeCurve"], "Bounds", "IfcAdvancedFace.RequiresEdgeCurve");
            if let Some(curve) = edge.follow("EdgeGeometry") {
                require(curve, &CURVES, "Bounds", "IfcAdvancedFace.ApplicableEdgeCurves");
            }
        }
    }
    Ok(())
}

fn advanced_brep(brep: Instance<'_>, budget: &Budget, findings: &mut Findings) -> Result<()> {
    for (attribute, rule) in [
        ("Outer", "IfcAdvancedBrep.HasAdvancedFaces"),
        ("Voids", "IfcAdvancedBrepWithVoids.VoidsHaveAdvancedFaces"),
    ] {
        for shell in brep.follow_all(attribute) {
            budget.spend(list(shell, "CfsFaces").map_or(0, |faces| faces.len()), WORK)?;
            if let Some(face) = shell.follow_all("CfsFaces").find(|face| !face.is_a("IfcAdvancedFace")) {
                let (id, entity) = (face.id(), face.type_name());
                let message = format!("an advanced B-rep has only advanced faces, but {id} is an {entity}");
                findings.breach(rule, Code::AdvancedFace, brep, Some(attribute), message);
                break;
            }
        }
    }
    Ok(())
}
