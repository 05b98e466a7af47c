//! Finds out why a condition is false: what makes the rule apply, what it demands, and what is the case instead.

use super::{
    condition::{Comparison, Condition, Path, Query, Rule, Start, Step, Term},
    evaluate::{Evaluator, Scope, Truth},
    sentence::{Account, Clause},
    wording::{self, listed, name, shown},
};
use crate::{
    Value,
    validate::{operand::Operand, values::bounds},
};
use std::ops::RangeInclusive;

pub struct Explanation {
    pub attribute: Option<&'static str>,
    pub message: String,
}

/// Explains a rule that is false in `scope`.
pub fn explain<'a>(evaluator: &Evaluator<'a>, rule: &Rule, scope: &Scope<'a>) -> Explanation {
    let mut account = Account::default();
    Witness { evaluator, scope, item: String::new(), attribute: None }.tell(&rule.condition, &mut account);

    let attribute = account.attribute;
    let message = match wording::meaning(rule.name) {
        Some(meaning) => format!("{meaning}, but {}", account.all_facts()),
        None => account.sentence(),
    };
    Explanation { attribute, message }
}

/// Looks at the values that a condition reads.
struct Witness<'w, 'a> {
    evaluator: &'w Evaluator<'a>,
    scope: &'w Scope<'a>,
    /// The name of the current item, and the attribute that leads to it.
    item: String,
    attribute: Option<&'static str>,
}

impl<'a> Witness<'_, 'a> {
    /// Adds the account of a condition that is false.
    fn tell(&self, condition: &Condition, account: &mut Account) {
        match condition {
            Condition::All(parts) => {
                let failed = parts.iter().find(|part| self.evaluator.test(part, self.scope) == Truth::False);
                failed.into_iter().for_each(|part| self.tell(part, account));
            }
            Condition::Any(parts) => self.choice(parts, account),
            Condition::Odd(parts) => {
                let terms: Vec<_> = parts.iter().filter_map(subject).collect();
                let names: Vec<_> = terms.iter().map(|term| name(term, &self.item)).collect();

                account.demands.push(Clause::new(
                    format!("exactly one of {}", listed(&names, "and")),
                    "must be",
                    "set",
                ));
                account.facts.extend(terms.iter().map(|term| self.fact(term)));
            }
            Condition::Has { wanted, term } => {
                let (verb, object) = if *wanted { ("is", "required") } else { ("may not be", "set") };
                self.demand(term, verb, object, account);
            }
            Condition::Is { wanted, term, types } => {
                let types: Vec<_> = types.iter().map(ToString::to_string).collect();
                self.demand(
                    term,
                    if *wanted { "must be an" } else { "may not be an" },
                    &listed(&types, "or"),
                    account,
                );
            }
            Condition::Compare(comparison, left, right) => self.comparison(*comparison, left, right, account),
            Condition::Every(query) => {
                let failed = self.evaluator.tally(query, self.scope).and_then(|tally| tally.first_failed);
                self.at(&query.list, failed.unwrap_or(0), |witness| witness.tell(&query.test, account));
            }
            Condition::Count(range, query) => self.count(range, query, account),
            Condition::Alike { list, feature } => self.alike(list, feature, account),
            Condition::Call(function, arguments) => {
                let message = self.evaluator.call(*function, arguments, self.scope).unwrap_or_default();
                account.demands.push(Clause::new(message, "", ""));
                account.attribute = arguments.iter().rev().find_map(Term::whole_attribute);
            }
        }
    }

    /// Splits alternatives into those that say when the rule applies, and those that say what it asks.
    fn choice(&self, parts: &[Condition], account: &mut Account) {
        // A case that starts with a true test of an enumerator is the one that applies.
        for part in parts {
            if let Condition::All(demands) = part
                && let Condition::Compare(Comparison::Equal, selector, Term::Literal(Value::Enum(_))) =
                    &demands[0]
                && self.evaluator.test(&demands[0], self.scope) == Truth::True
            {
                account.reasons.push(self.fact(selector));
                return self.tell(part, account);
            }
        }

        // Beside a required attribute, the enumerators that make do without it are exemptions.
        let requires = parts.iter().any(|part| matches!(part, Condition::Has { wanted: true, .. }));
        let is_exemption = |part: &Condition| {
            is_guard(part)
                || requires && matches!(part, Condition::Compare(_, _, Term::Literal(Value::Enum(_))))
        };

        let (mut guards, mut demands): (Vec<_>, Vec<_>) = parts.iter().partition(|part| is_exemption(part));
        if demands.is_empty() {
            demands.extend(guards.pop());
        }

        for guard in guards {
            match guard {
                Condition::Has { term, .. } => {
                    account.reasons.push(Clause::new(name(term, &self.item), "is", "set"))
                }
                // That a list is not empty shows in what is said of its items.
                Condition::Compare(_, Term::Size(_), _) => {}
                _ => {
                    let mut own = Account::default();
                    self.tell(guard, &mut own);
                    account.reasons.append(&mut own.facts);
                }
            }
        }
        demands.into_iter().for_each(|demand| self.tell(demand, account));
    }

    fn comparison(&self, comparison: Comparison, left: &Term, right: &Term, account: &mut Account) {
        // The item is what is at fault, whichever side it stands on.
        let is_symmetric = matches!(comparison, Comparison::Equal | Comparison::OtherInstance);
        let (left, right) = if is_symmetric && is_of_item(right) { (right, left) } else { (left, right) };

        let (verb, relation) = match comparison {
            Comparison::Equal | Comparison::SameInstance => ("must be", ""),
            Comparison::Unequal | Comparison::OtherInstance => ("may not be", ""),
            Comparison::Below => ("must be", "below "),
            Comparison::AtMost => ("must be", "at most "),
            Comparison::Above => ("must be", "above "),
            Comparison::AtLeast => ("must be", "at least "),
        };
        let other = name(right, &self.item);

        match (left, right) {
            (Term::Size(_), Term::Literal(limit)) => {
                let limit = limit.as_f64().unwrap_or_default() as usize;
                let (verb, object) = match (comparison, limit) {
                    (Comparison::Equal, 0) => ("must be", "empty".into()),
                    (Comparison::Above, _) => {
                        ("must have", format!("at least {}", wording::items(limit + 1)))
                    }
                    _ => ("must have", format!("{relation}{}", wording::items(limit))),
                };
                return self.demand(left, verb, &object, account);
            }
            (_, Term::Literal(_)) => {
                let unit = if dimensioned(left).is_some() { "D" } else { "" };
                return self.demand(left, verb, &format!("{relation}{other}{unit}"), account);
            }
            (Term::Size(_), Term::Size(list)) => {
                self.demand(left, "must have as many items as", &name(list, &self.item), account);
            }
            (Term::Size(_), _) => self.demand(left, "must have as many items as", &other, account),
            (Term::TypeOf(_), Term::TypeOf(value)) => {
                self.demand(left, verb, &format!("of the same type as {}", name(value, &self.item)), account);
            }
            _ if dimensioned(right).is_some() => {
                self.demand(left, "must have the same dimension as", &self.fact(right).subject, account);
            }
            (_, Term::Path(Path { start: Start::Own, steps })) if steps.is_empty() => {
                return self.demand(left, verb, "the instance itself", account);
            }
            _ if comparison == Comparison::OtherInstance => {
                return self.demand(left, "may not be the same instance as", &other, account);
            }
            _ if relation.is_empty() => self.demand(left, verb, &format!("equal to {other}"), account),
            _ => self.demand(left, verb, &format!("{relation}{other}"), account),
        }
        account.facts.push(self.fact(right));
    }

    fn count(&self, range: &RangeInclusive<usize>, query: &Query, account: &mut Account) {
        let (list, list_name) =
            (self.evaluator.value(&query.list, self.scope), name(&query.list, &self.item));
        let passes = |test: &Condition, item| self.evaluator.test(test, &self.scope.at(item)) == Truth::True;

        let wanted = bounds(*range.start(), Some(*range.end()).filter(|&max| max < usize::MAX));
        let kind =
            if let Condition::Is { types, .. } = &*query.test { types[0].to_string() } else { String::new() };
        account.demands.push(Clause::new(&list_name, "must have", format!("{wanted} {kind}")));
        account.attribute = account.attribute.or(query.list.attribute());

        let passed = self.evaluator.tally(query, self.scope).unwrap_or_default().passed;
        let fact = if passed > 0 {
            let examples = few(list.items().filter(|&item| passes(&query.test, item)));
            Clause::new(list_name, "has", format!("{passed} ({examples})"))
        } else if list.item(0).number().is_some() {
            Clause::new(list_name, "is", shown(list))
        } else if let Condition::All(parts) = &*query.test
            && let Some(nearest) = list.items().position(|item| passes(&parts[0], item))
        {
            let mut own = Account::default();
            self.at(&query.list, nearest, |witness| witness.tell(&query.test, &mut own));
            return account.facts.append(&mut own.facts);
        } else {
            Clause::new(list_name, "has", "none")
        };
        account.facts.push(fact);
    }

    fn alike(&self, list: &Term, feature: &Term, account: &mut Account) {
        let kind = match feature {
            Term::TypeOf(_) => "type".into(),
            Term::Size(inner) => format!("number of {}", name(inner, "")),
            _ if dimensioned(feature).is_some() => "dimension".into(),
            _ => name(feature, ""),
        };
        account.demands.push(Clause::new(
            format!("all items of {}", name(list, &self.item)),
            "must have the same",
            kind,
        ));
        account.attribute = account.attribute.or(list.attribute());

        for index in [0].into_iter().chain(self.evaluator.first_unlike(list, feature, self.scope)) {
            self.at(list, index, |witness| account.facts.push(witness.fact(feature)));
        }
    }

    /// Looks on from an item of a list.
    fn at(&self, list: &Term, index: usize, look: impl FnOnce(&Witness<'_, 'a>)) {
        look(&Witness {
            evaluator: self.evaluator,
            scope: &self.scope.at(self.evaluator.value(list, self.scope).item(index)),
            item: format!("{}[{}]", name(list, &self.item), index + 1),
            attribute: self.attribute.or(list.attribute()),
        });
    }

    fn demand(&self, term: &Term, verb: &'static str, object: &str, account: &mut Account) {
        let fact = self.fact(term);

        account.demands.push(Clause::new(&fact.subject, verb, object));
        account.facts.push(fact);
        account.attribute = account.attribute.or(self.attribute).or(term.attribute());
    }

    /// What a term's value is. A size, a type and a dimension are said of the thing that has them.
    fn fact(&self, term: &Term) -> Clause {
        let value = self.evaluator.value(term, self.scope);

        match term {
            Term::TypeOf(inner) => self.fact(inner),
            Term::Size(list) => match self.evaluator.value(list, self.scope) {
                list_value if list_value.len() == Some(0) => {
                    Clause::new(name(list, &self.item), "is", "empty")
                }
                list_value => Clause::new(name(list, &self.item), "has", contents(list_value)),
            },
            Term::Path(path) if path.steps == [Step::Attribute("ClosedCurve")] => {
                let segments = Operand::named(self.scope.own, "Segments");
                let last = segments.item(segments.len().unwrap_or(0).saturating_sub(1));
                Clause::new("the last segment's Transition", "is", shown(last.get("Transition")))
            }
            _ if let Some(path) = dimensioned(term) => {
                let owner = wording::path_name(path, path.steps.len() - 1, &self.item);
                let instance = shown(self.evaluator.follow(path, path.steps.len() - 1, self.scope));
                Clause::new(owner, "is", format!("the {}D {instance}", shown(value)))
            }
            _ => Clause::new(name(term, &self.item), "is", shown(value)),
        }
    }
}

/// The size of a list. The users of an instance are named too, since they cannot be seen at its position.
fn contents(list: Operand<'_>) -> String {
    let size = wording::items(list.len().unwrap_or(0));
    let Operand::Users(..) = list else { return size };

    format!("{size} ({})", few(list.items()))
}

fn few<'a>(items: impl Iterator<Item = Operand<'a>>) -> String {
    let mut texts: Vec<_> = items.take(4).map(shown).collect();
    if let Some(fourth) = texts.get_mut(3) {
        *fourth = "…".into();
    }
    texts.join(", ")
}

/// Whether a condition reads as an exemption, such as "is not USERDEFINED" or "is empty".
fn is_guard(condition: &Condition) -> bool {
    match condition {
        Condition::Has { wanted, .. } | Condition::Is { wanted, .. } => !wanted,
        Condition::Compare(Comparison::Unequal, _, Term::Literal(_)) => true,
        Condition::Compare(Comparison::Equal, Term::Size(_), Term::Literal(size)) => {
            size.as_f64() == Some(0.0)
        }
        Condition::All(parts) => parts.iter().all(is_guard),
        Condition::Every(query) => is_guard(&query.test),
        _ => false,
    }
}

fn subject(condition: &Condition) -> Option<&Term> {
    match condition {
        Condition::Has { term, .. } | Condition::Compare(_, term, _) => Some(term),
        _ => None,
    }
}

fn is_of_item(term: &Term) -> bool {
    match term {
        Term::Path(path) => matches!(path.start, Start::Item),
        Term::TypeOf(inner) => is_of_item(inner),
        _ => false,
    }
}

/// The path, if the term is the `Dim` of something.
fn dimensioned(term: &Term) -> Option<&Path> {
    match term {
        Term::Path(path) if path.steps.last() == Some(&Step::Dim) => Some(path),
        _ => None,
    }
}
