//! Says why a condition is false: "REASONS, so DEMANDS, but FACTS".

use super::{
    condition::{Comparison, Condition, Path, Query, Rule, Start, Step, Term},
    evaluate::{Evaluator, Scope, Truth},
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

#[derive(Clone, PartialEq)]
struct Clause {
    subject: String,
    verb: &'static str,
    object: String,
}

impl Clause {
    fn new(subject: impl Into<String>, verb: &'static str, object: impl Into<String>) -> Self {
        Self { subject: subject.into(), verb, object: object.into() }
    }

    fn text(&self) -> String {
        format!("{} {} {}", self.subject, self.verb, self.object).trim().into()
    }
}

#[derive(Default)]
struct Account {
    /// What is the case, and makes the rule apply.
    reasons: Vec<Clause>,
    /// Any one of these would satisfy the rule.
    demands: Vec<Clause>,
    /// What is the case instead.
    facts: Vec<Clause>,
    attribute: Option<&'static str>,
}

impl Account {
    fn all_facts(self) -> String {
        together(self.reasons.iter().chain(&self.facts))
    }

    fn sentence(mut self) -> String {
        // That a required attribute is not set goes without saying, as does that a set one is.
        let required = |fact: &Clause| Clause::new(&fact.subject, "is", "required");
        self.facts.retain(|fact| !self.demands.contains(&required(fact)));

        let is_spoken_of =
            |subject: &String| self.demands.iter().any(|demand| demand.subject.starts_with(subject));
        self.reasons.retain(|reason| reason.object != "set" || !is_spoken_of(&reason.subject));

        let mut text = alternatives(&self.demands);
        if !self.reasons.is_empty() {
            text = format!("{}, so {text}", together(self.reasons.iter()));
        }

        let is_only_subject =
            |fact: &Clause| self.demands.iter().all(|demand| demand.subject == fact.subject);
        match &self.facts[..] {
            [] => text,
            [fact, rest @ ..] if is_only_subject(fact) && rest.iter().all(|other| other == fact) => {
                format!("{text}, but {} {}", fact.verb, fact.object)
            }
            facts => format!("{text}, but {}", together(facts.iter())),
        }
    }
}

fn together<'c>(clauses: impl Iterator<Item = &'c Clause>) -> String {
    let mut texts = Vec::new();
    for text in clauses.map(Clause::text) {
        if !texts.contains(&text) {
            texts.push(text);
        }
    }
    listed(&texts, "and")
}

/// Joins clauses by "or", and says once what they have in common.
fn alternatives(demands: &[Clause]) -> String {
    let runs = demands.chunk_by(|a, b| a.verb == b.verb && (a.subject == b.subject || a.object == b.object));

    let merged = runs.map(|run| {
        let part = |of: fn(&Clause) -> &str| {
            let mut parts: Vec<_> = run.iter().map(of).collect();
            parts.dedup();
            listed(&parts, "or")
        };
        Clause::new(part(|clause| &clause.subject), run[0].verb, part(|clause| &clause.object)).text()
    });
    merged.collect::<Vec<_>>().join(", or ")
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

        let (mut guards, mut demands): (Vec<_>, Vec<_>) = parts.iter().partition(|part| is_guard(part));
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
        let list = name(&query.list, &self.item);
        let passed = self.evaluator.tally(query, self.scope).unwrap_or_default().passed;
        let wanted = bounds(*range.start(), Some(*range.end()).filter(|&max| max < usize::MAX));

        let (kind, fact) = match (&*query.test, self.evaluator.value(&query.list, self.scope)) {
            (Condition::Is { types, .. }, _) => {
                (types[0].to_string(), Clause::new(&list, "has", passed.to_string()))
            }
            (_, numbers) if numbers.item(0).number().is_some() => {
                (String::new(), Clause::new(&list, "is", shown(numbers)))
            }
            _ => (String::new(), Clause::new(&list, "has", format!("{passed} such"))),
        };

        account.demands.push(Clause::new(list, "must have", format!("{wanted} {kind}")));
        account.facts.push(fact);
        account.attribute = account.attribute.or(query.list.attribute());
    }

    fn alike(&self, list: &Term, feature: &Term, account: &mut Account) {
        let kind = match feature {
            Term::TypeOf(_) => "type".into(),
            Term::Size(inner) => format!("number of {}", name(inner, "")),
            _ if dimensioned(feature).is_some() => "dimension".into(),
            _ => name(feature, ""),
        };
        account.demands.push(Clause::new(
            format!("all {}", name(list, &self.item)),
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

    let mut users: Vec<_> = list.items().take(4).map(shown).collect();
    if let Some(fourth) = users.get_mut(3) {
        *fourth = "…".into();
    }
    format!("{size} ({})", users.join(", "))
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
