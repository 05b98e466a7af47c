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
mod parser;
mod releases;
mod sentence;
mod table;
mod wording;

pub(super) use contexts::check as check_global;
pub(crate) use functions::allowed_items;
pub(crate) use releases::{demanded_type, is_same_rule};
pub(super) use table::{names, of_type};

use super::{Findings, ValidateOptions, derived::Dims, unparsed};
use crate::{Code, Instance, Model, codec::parallel};
use condition::Rule;
use evaluate::{Evaluator, Scope, Truth};
use explain::Explanation;
use std::ops::Range;
use table::Table;

/// A rule that an instance breaks.
type Breach<'a> = (Instance<'a>, &'static Rule, Explanation);

pub(super) fn check(model: &Model, options: &ValidateOptions, findings: &mut Findings) {
    let (table, dims) = (Table::of(model.release()), Dims::new(model));

    // An evaluator goes from batch to batch, with what it knows of the long lists that instances share.
    let idle = parallel::Spares::default();

    let check_batch = |batch: Range<usize>| {
        let evaluator = idle.take().unwrap_or_else(|| Evaluator::new(&dims));
        let mut broken = Vec::new();

        for instance in model.instances_in(batch) {
            check_instance(instance, table, &evaluator, options, &mut broken);
        }
        idle.put(evaluator);
        broken
    };

    let outcome = parallel::ordered(options.threads, model.batches(), check_batch, |broken| {
        report(broken, findings);
        Ok(())
    });
    debug_assert!(outcome.is_ok());

    check_global(model, findings);
}

/// Checks the rules of some instances, without threads.
pub(super) fn check_some<'a>(
    model: &'a Model,
    chosen: impl Iterator<Item = Instance<'a>>,
    options: &ValidateOptions,
    findings: &mut Findings,
) {
    let (table, dims) = (Table::of(model.release()), Dims::new(model));
    let evaluator = Evaluator::new(&dims);

    let mut broken = Vec::new();
    for instance in chosen {
        check_instance(instance, table, &evaluator, options, &mut broken);
    }
    report(broken, findings);
}

fn report(broken: Vec<Breach<'_>>, findings: &mut Findings) {
    for (instance, rule, Explanation { attribute, message }) in broken {
        if !findings.claim(rule.name, instance, &rule.same_faults) {
            findings.breach(rule.name, Code::WhereRule, instance, attribute, message);
        }
    }
}

fn check_instance<'a>(
    instance: Instance<'a>,
    table: &'static Table,
    evaluator: &Evaluator<'a>,
    options: &ValidateOptions,
    broken: &mut Vec<Breach<'a>>,
) {
    let Some(entity) = instance.entity().filter(|_| !instance.is_unparsed()) else { return };
    let scope = Scope::new(instance);

    for rule in table.rules(entity) {
        let is_open = || rule.users.iter().any(|source| unparsed::may_use(source, instance));

        if evaluator.test(&rule.condition, &scope) == Truth::False
            && !options.ignores(rule.name)
            && !is_open()
        {
            broken.push((instance, rule, explain::explain(evaluator, rule, &scope)));
        }
    }
}
