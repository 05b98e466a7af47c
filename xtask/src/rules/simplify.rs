//! Shortens a condition, so that it is quick to test and reads well in a finding.
//!
//! Only FALSE breaks a rule. Each step keeps the cases in which a condition is FALSE, and may turn TRUE into
//! UNKNOWN. A count and an exclusive or tell those two apart, so what is inside them is only flattened.

use super::condition::{Condition, Term};

pub fn simplify(condition: Condition) -> Condition {
    match flattened(condition) {
        Condition::All(parts) => flattened(Condition::All(parts.into_iter().map(simplify).collect())),
        Condition::Any(parts) => alternatives(parts.into_iter().map(simplify).collect()),
        Condition::Odd(parts) => both_or_neither(&parts).unwrap_or(Condition::Odd(parts)),
        Condition::Every(list, test) => every(list, simplify(*test)),
        other => other,
    }
}

/// Merges nested lists of one kind, and neighbouring tests of one value's type.
fn flattened(condition: Condition) -> Condition {
    let kind = std::mem::discriminant(&condition);
    // The tests of type that merge are `is` among alternatives, and `isnt` among demands.
    let (join, parts, merging): (fn(_) -> _, _, _) = match condition {
        Condition::All(parts) => (Condition::All, parts, Some(false)),
        Condition::Any(parts) => (Condition::Any, parts, Some(true)),
        Condition::Odd(parts) => (Condition::Odd, parts, None),
        Condition::Count { min, max, list, test } => {
            return Condition::Count { min, max, list, test: flattened(*test).into() };
        }
        other => return other,
    };

    let mut flat = Vec::new();
    for part in parts.into_iter().map(flattened) {
        let is_same_kind = std::mem::discriminant(&part) == kind;
        match (part, flat.last_mut()) {
            (Condition::All(inner) | Condition::Any(inner) | Condition::Odd(inner), _) if is_same_kind => {
                flat.extend(inner);
            }
            (
                Condition::Is(wanted, value, more),
                Some(Condition::Is(earlier_wanted, earlier_value, types)),
            ) if merging == Some(wanted) && wanted == *earlier_wanted && value == *earlier_value => {
                types.extend(more);
            }
            (part, _) => flat.push(part),
        }
    }
    if flat.len() == 1 { flat.remove(0) } else { join(flat) }
}

fn alternatives(mut parts: Vec<Condition>) -> Condition {
    // An alternative matters only where the others are FALSE, so it need not test that again.
    for place in 0..parts.len() {
        let Ok(implied) = parts[place].clone().negated() else { continue };

        for part in &mut parts {
            if let Condition::All(demands) = part {
                demands.retain(|demand| *demand != implied);
                *part = flattened(part.clone());
            }
        }
    }

    // What compares a missing value is UNKNOWN, so it needs no guard against one.
    let is_needless = |part: &Condition| match part {
        Condition::Has(false, value) => parts.iter().any(|other| passes_without(other, value)),
        _ => false,
    };
    flattened(Condition::Any(parts.iter().filter(|part| !is_needless(part)).cloned().collect()))
}

/// Whether `condition` cannot be FALSE while `value` is missing.
fn passes_without(condition: &Condition, value: &Term) -> bool {
    match condition {
        Condition::All(parts) => parts.iter().all(|part| passes_without(part, value)),
        Condition::Any(parts) => parts.iter().any(|part| passes_without(part, value)),
        Condition::Compare(_, left, right) => left.reads(value) || right.reads(value),
        Condition::Every(list, _) | Condition::Alike(list, _) => list.reads(value),
        Condition::Call(_, arguments) => arguments.iter().any(|argument| argument == value),
        _ => false,
    }
}

/// Recognises "both are set, or else neither is".
fn both_or_neither(parts: &[Condition]) -> Option<Condition> {
    let [Condition::All(both), Condition::All(neither)] = parts else { return None };
    let [first, second] = &both[..] else { return None };

    let opposites = [first.clone().negated().ok()?, second.clone().negated().ok()?];
    Condition::equivalence(first, second).ok().filter(|_| *neither == opposites)
}

/// Recognises a comparison of each item with the first, and a search for each item in another list.
fn every(list: Term, test: Condition) -> Condition {
    let Term::Path(steps) = &list else { return Condition::Every(list, test.into()) };
    let first_item = [&steps[..], &["1".into()]].concat();

    if let Condition::Compare("=", left, right) = &test {
        for (feature, of_first) in [(left, right), (right, left)] {
            if feature.at_item(&first_item) == *of_first {
                return Condition::Alike(list, feature.clone());
            }
        }
    }
    if let Condition::Call("listed", arguments) = &test {
        return Condition::Call("all-listed", vec![list, arguments[1].clone()]);
    }
    Condition::Every(list, test.into())
}
