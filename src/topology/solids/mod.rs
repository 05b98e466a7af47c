//! The shells of extrusions and blocks, clipped by half-spaces.
//!
//! A profile becomes [`Area`](area::Area)s, each of which is swept into a [`Solid`]. A cut takes a solid apart
//! into [`Sheet`](clip::Sheet)s, works on each alone, and sews them together again.

mod area;
mod centre_line;
mod clip;
mod faces;
mod half_space;
mod prism;
mod profile;
mod segments;
mod sew;
mod shapes;
mod solid;

use super::{
    Node, SolidData, Topology,
    attributes::list,
    fault::{Fault, Outcome, part},
    geometry::{Outlines, Transform, is_finite},
};
use crate::{Code, Instance, Model, Value};
use foldhash::{HashMap, HashSet};
use half_space::HalfSpace;
use solid::Solid;

impl Topology {
    pub(super) fn build_solids(&mut self, model: &Model) {
        let mut outlines = Outlines::new(model);
        let mut solids = HashMap::default();
        for solid in self.whole_solids(model) {
            let built = self.build_solid(solid, &mut outlines);
            let repairs = std::mem::take(&mut outlines.repairs);
            let built = match built {
                Ok(built) => SolidData { repairs, ..built },
                Err(fault) => SolidData { faults: vec![fault], ..SolidData::default() },
            };
            solids.insert(solid.handle(), built);
        }
        self.solids = Some(solids);
    }

    fn build_solid(&mut self, root: Instance<'_>, outlines: &mut Outlines) -> Outcome<SolidData> {
        let (base, results) = unwind(root, outlines)?;
        let mut data = SolidData::default();

        let has_faces = base.is_a("IfcManifoldSolidBrep") || base.is_a("IfcTessellatedFaceSet");
        let mut pieces = if !has_faces {
            prism::read(base, outlines)?
        } else if let Some(polyhedron) = self.polyhedron(base) {
            outlines.spend(polyhedron.edges.len(), root)?;
            vec![polyhedron]
        } else {
            let message = "only a closed B-rep or mesh with flat faces and no voids is cut";
            data.faults.extend(results.iter().map(|&result| Fault::new(Code::LeftOut, result, message)));
            return Ok(SolidData { stand_in: Some(base.handle()), ..data });
        };

        for &result in &results {
            match cut(&pieces, result, outlines) {
                Ok(rest) if rest.is_empty() => return Err(Fault::broken(result, "the cut leaves nothing")),
                Ok(rest) => pieces = rest,
                Err(fault) => data.faults.push(fault),
            }
        }

        if has_faces && data.faults.len() == results.len() {
            data.stand_in = Some(base.handle());
        } else {
            data.shells = pieces.iter().map(|piece| self.add_solid(piece, root.handle())).collect();
        }
        Ok(data)
    }

    fn polyhedron(&self, item: Instance<'_>) -> Option<Solid> {
        let shell = item.follow("Outer").unwrap_or(item);
        let Node::Shell(shell) = self.node(shell.handle())? else { return None };
        if list(item, "Voids").is_some() { None } else { Solid::from_shell(self.shell(shell)) }
    }
}

/// The innermost first operand, and the boolean results on it from the inside out.
fn unwind<'a>(root: Instance<'a>, outlines: &mut Outlines) -> Outcome<(Instance<'a>, Vec<Instance<'a>>)> {
    let (mut base, mut results, mut seen) = (root, Vec::new(), HashSet::default());
    loop {
        let is_result = base.is_a("IfcBooleanResult");
        if !is_result && !base.is_a("IfcCsgSolid") {
            results.reverse();
            return Ok((base, results));
        }
        if !seen.insert(base.handle()) {
            return Err(Fault::new(Code::Cycle, base, "the boolean result is its own operand"));
        }

        outlines.spend(1, root)?;
        results.extend(is_result.then_some(base));
        base = part(base, if is_result { "FirstOperand" } else { "TreeRootExpression" })?;
    }
}

/// What a boolean result leaves of the pieces of its first operand.
fn cut(pieces: &[Solid], result: Instance<'_>, outlines: &mut Outlines) -> Outcome<Vec<Solid>> {
    let tool = part(result, "SecondOperand")?;
    let operator =
        result.get("Operator").and_then(Value::as_str).unwrap_or("difference").to_ascii_lowercase();
    let half_space = match operator.as_str() {
        "difference" if tool.is_a("IfcHalfSpaceSolid") => HalfSpace::read(tool, outlines)?,
        "intersection" if tool.is_a("IfcHalfSpaceSolid") && !tool.is_a("IfcPolygonalBoundedHalfSpace") => {
            HalfSpace::read(tool, outlines)?.complement()
        }
        _ => {
            let message = format!("the {operator} with an {} is not built", tool.type_name());
            return Err(Fault::new(Code::LeftOut, result, message));
        }
    };

    let mut rest = Vec::new();
    for piece in pieces {
        rest.extend(half_space.subtract_from(piece, result, outlines)?);
    }
    Ok(rest)
}

/// A required length that must be more than zero.
fn length(owner: Instance<'_>, attribute: &str) -> Outcome<f64> {
    let value = owner.get(attribute).and_then(Value::as_f64);
    let positive = value.filter(|value| *value > 0.0 && value.is_finite());
    positive.ok_or_else(|| Fault::broken(owner, format!("its {attribute} is not a positive length")))
}

fn position(owner: Instance<'_>) -> Outcome<Transform> {
    let frame = Transform::position_of(owner);
    let finite = frame.filter(|frame| is_finite(&frame.origin));
    finite.ok_or_else(|| Fault::broken(owner, "its Position lacks its location or an axis"))
}
