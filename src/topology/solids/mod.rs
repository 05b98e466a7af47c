//! The shells of extrusions and blocks, clipped by half-spaces.
//!
//! A profile becomes [`Area`](area::Area)s, each of which is swept into a [`Solid`]. A cut takes a solid apart
//! into [`Patch`](clip::Patch)s, works on each alone, and sews them together again.

mod area;
mod centre_line;
mod clip;
mod faces;
mod half_space;
mod prism;
mod profile;
mod sew;
mod shapes;
mod solid;

use super::{Node, SolidData, Topology};
use crate::{
    Code, Instance, Model,
    diagnostic::Budget,
    geometry::{Segment, Transform},
    semantics::{
        attributes::{list, number, text},
        axes,
        curves::Curves,
        fault::{self, Fault, Outcome, required},
    },
};
use foldhash::{HashMap, HashSet};
use half_space::HalfSpace;
use solid::Solid;

/// What building any solid of a model needs.
struct Context<'a> {
    curves: Curves,
    /// Profiles and solids may use others many times over, so a small file could describe endless work.
    budget: &'a Budget,
}

impl Context<'_> {
    fn spend(&self, amount: usize, instance: Instance<'_>) -> Outcome<()> {
        fault::spend(self.budget, amount, "building the solids", instance)
    }

    fn segments(&mut self, curve: Instance<'_>) -> Outcome<Vec<Segment>> {
        self.curves.segments(curve, self.budget)
    }
}

impl Topology {
    pub(super) fn build_solids(&mut self, model: &Model, budget: &Budget) {
        let mut context = Context { curves: Curves::new(model), budget };
        let mut solids = HashMap::default();
        for solid in self.whole_solids(model) {
            let built = self.build_solid(solid, &mut context);
            let repairs = std::mem::take(&mut context.curves.repairs);
            let built = match built {
                Ok(built) => SolidData { repairs, ..built },
                Err(fault) => SolidData { faults: vec![fault], ..SolidData::default() },
            };
            solids.insert(solid.handle(), built);
        }
        self.solids = Some(solids);
    }

    fn build_solid(&mut self, root: Instance<'_>, context: &mut Context<'_>) -> Outcome<SolidData> {
        let (base, results) = unwind(root, context)?;
        let mut data = SolidData::default();

        let has_faces = base.is_a("IfcManifoldSolidBrep") || base.is_a("IfcTessellatedFaceSet");
        let mut pieces = if !has_faces {
            prism::read(base, context)?
        } else if let Some(polyhedron) = self.polyhedron(base, context)? {
            vec![polyhedron]
        } else {
            let message = "only a closed B-rep or mesh with flat faces and no voids is cut";
            data.faults.extend(results.iter().map(|&result| Fault::new(Code::LeftOut, result, message)));
            return Ok(SolidData { stand_in: Some(base.handle()), ..data });
        };

        for &result in &results {
            match cut(&pieces, result, context) {
                Ok(rest) if rest.is_empty() => return Err(Fault::broken(result, "the cut leaves nothing")),
                Ok(rest) => pieces = rest,
                Err(fault) => data.faults.push(fault),
            }
        }

        if has_faces && data.faults.len() == results.len() {
            data.stand_in = Some(base.handle());
        } else {
            // Each edge gets a copy of its whole curve, which every measure of the edge then follows.
            let curves = pieces.iter().flat_map(|piece| &piece.edges).filter_map(|edge| edge.curve.as_ref());
            context.spend(curves.map(|curve| curve.basis.measuring_cost()).sum(), root)?;
            data.shells = pieces.iter().map(|piece| self.add_solid(piece, root.handle())).collect();
        }
        Ok(data)
    }

    /// The B-rep or mesh as a solid, if it is one that can be cut.
    fn polyhedron(&self, item: Instance<'_>, context: &Context<'_>) -> Outcome<Option<Solid>> {
        let shell = item.follow("Outer").unwrap_or(item);
        let Some(Node::Shell(shell)) = self.node(shell.handle()) else { return Ok(None) };
        if list(item, "Voids").is_some() {
            return Ok(None);
        }

        // Many results may cut one shell, and each has a copy of its own.
        let shell = self.shell(shell);
        for face in shell.faces() {
            context.spend(3 * face.use_count(), item)?;
        }
        Ok(Solid::from_shell(shell))
    }
}

/// The innermost first operand, and the boolean results on it from the inside out.
fn unwind<'a>(root: Instance<'a>, context: &mut Context<'_>) -> Outcome<(Instance<'a>, Vec<Instance<'a>>)> {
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

        context.spend(1, root)?;
        results.extend(is_result.then_some(base));
        base = required(base, if is_result { "FirstOperand" } else { "TreeRootExpression" })?;
    }
}

/// What a boolean result leaves of the pieces of its first operand.
fn cut(pieces: &[Solid], result: Instance<'_>, context: &mut Context<'_>) -> Outcome<Vec<Solid>> {
    let tool = required(result, "SecondOperand")?;
    let operator = text(result, "Operator").unwrap_or("difference").to_ascii_lowercase();
    let half_space = match operator.as_str() {
        "difference" if tool.is_a("IfcHalfSpaceSolid") => HalfSpace::read(tool, context)?,
        "intersection" if tool.is_a("IfcHalfSpaceSolid") && !tool.is_a("IfcPolygonalBoundedHalfSpace") => {
            HalfSpace::read(tool, context)?.complement()
        }
        _ => {
            let message = format!("the {operator} with an {} is not built", tool.type_name());
            return Err(Fault::new(Code::LeftOut, result, message));
        }
    };

    let mut rest = Vec::new();
    for piece in pieces {
        rest.extend(half_space.subtract_from(piece, result, context)?);
    }
    Ok(rest)
}

/// A required length that must be more than zero.
fn length(owner: Instance<'_>, attribute: &str) -> Outcome<f64> {
    let positive = number(owner, attribute).filter(|value| *value > 0.0 && value.is_finite());
    positive.ok_or_else(|| Fault::broken(owner, format!("its {attribute} is not a positive length")))
}

fn position(owner: Instance<'_>) -> Outcome<Transform> {
    let finite = axes::position(owner).filter(|frame| frame.origin.is_finite());
    finite.ok_or_else(|| Fault::broken(owner, "its Position lacks its location or an axis"))
}
