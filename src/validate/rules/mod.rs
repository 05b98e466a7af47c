//! The WHERE rules of entities, and the global rules.
//!
//! The generated `table` holds a `condition` for each rule. `evaluate` tests it, with the help of the hand-written
//! `functions`, and `explain` says why it is false.

mod condition;
mod contexts;
mod equality;
mod evaluate;
mod explain;
mod functions;
mod table;
mod wording;

pub(super) use table::{names, of_type};

use super::{Findings, ValidateOptions, derived::Dims};
use crate::{Code, Instance, Model, Release, codec::parallel};
use condition::Rule;
use evaluate::{Evaluator, Scope, Truth};
use explain::Explanation;
use std::ops::Range;

pub(super) fn check(model: &Model, options: &ValidateOptions, findings: &mut Findings) {
    let (table, dims) = (table::Table::of(model.release()), Dims::new(model));

    let check_batch = |batch: Range<usize>| {
        let evaluator = Evaluator::new(&dims);
        let mut broken: Vec<(Instance<'_>, &Rule, Explanation)> = Vec::new();

        for instance in model.instances_in(batch) {
            let scope = Scope::new(instance);
            for rule in instance.entity().map_or(&[][..], |entity| table.rules(entity)) {
                if evaluator.test(&rule.condition, &scope) == Truth::False && !options.ignores(rule.name) {
                    broken.push((instance, rule, explain::explain(&evaluator, rule, &scope)));
                }
            }
        }
        broken
    };

    let outcome = parallel::ordered(options.threads, model.batches(), check_batch, |broken| {
        for (instance, rule, Explanation { attribute, message }) in broken {
            if !findings.claim(rule.name, instance, &rule.same_faults) {
                findings.breach(rule.name, Code::WhereRule, instance, attribute, message);
            }
        }
        Ok(())
    });
    debug_assert!(outcome.is_ok());

    contexts::check(model, findings);
}

/// The rule that a finding of the topology checks stands for.
pub(super) fn behind(
    code: Code,
    instance: Instance<'_>,
    attribute: Option<&str>,
    message: &str,
) -> Option<&'static str> {
    let by_release = |old, new| if instance.model().release() == Release::Ifc2x3 { old } else { new };

    Some(match (code, attribute) {
        (Code::LoopClosed, _) => by_release("IfcEdgeLoop.WR1", "IfcEdgeLoop.IsClosed"),
        (Code::LoopContinuous, _) => by_release("IfcEdgeLoop.WR2", "IfcEdgeLoop.IsContinuous"),
        (Code::PathContinuous, _) => by_release("IfcPath.WR1", "IfcPath.IsContinuous"),
        (Code::OuterBound, _) => by_release("IfcFace.WR1", "IfcFace.HasOuterBound"),
        (Code::OrientedEdge, _) => {
            by_release("IfcOrientedEdge.WR1", "IfcOrientedEdge.EdgeElementNotOriented")
        }
        (Code::AdvancedFace, Some("Outer")) => "IfcAdvancedBrep.HasAdvancedFaces",
        (Code::AdvancedFace, Some("Voids")) => "IfcAdvancedBrepWithVoids.VoidsHaveAdvancedFaces",
        (Code::AdvancedFace, Some("FaceSurface")) => "IfcAdvancedFace.ApplicableSurface",
        (Code::AdvancedFace, _) if message.contains("only IfcEdgeCurve") => {
            "IfcAdvancedFace.RequiresEdgeCurve"
        }
        (Code::AdvancedFace, _) => "IfcAdvancedFace.ApplicableEdgeCurves",
        _ => return None,
    })
}
