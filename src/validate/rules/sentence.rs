//! Puts the account of a broken rule into one sentence: "REASONS, so DEMANDS, but FACTS".

use super::wording::listed;

#[derive(Clone, PartialEq)]
pub struct Clause {
    pub subject: String,
    verb: &'static str,
    object: String,
}

impl Clause {
    pub fn new(subject: impl Into<String>, verb: &'static str, object: impl Into<String>) -> Self {
        Self { subject: subject.into(), verb, object: object.into() }
    }

    fn text(&self) -> String {
        format!("{} {} {}", self.subject, self.verb, self.object).trim().into()
    }
}

#[derive(Default)]
pub struct Account {
    /// What is the case, and makes the rule apply.
    pub reasons: Vec<Clause>,
    /// Any one of these would satisfy the rule.
    pub demands: Vec<Clause>,
    /// What is the case instead.
    pub facts: Vec<Clause>,
    pub attribute: Option<&'static str>,
}

impl Account {
    pub fn all_facts(self) -> String {
        together(self.reasons.iter().chain(&self.facts))
    }

    pub fn sentence(mut self) -> String {
        // That a required attribute is not set goes without saying, as does that a set one is.
        let goes_without_saying = |fact: &Clause| {
            self.demands.contains(&Clause::new(&fact.subject, "is", "required"))
                || self.demands.contains(&Clause::new(&fact.subject, "may not be", &fact.object))
        };
        self.facts.retain(|fact| !goes_without_saying(fact));
        self.reasons.retain(|reason| self.facts.iter().all(|fact| fact.subject != reason.subject));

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

fn together<'c>(clauses: impl Iterator<Item = &'c Clause> + Clone) -> String {
    let is_implied = |clause: &Clause| {
        clause.object == "set"
            && clauses.clone().any(|other| other.subject == clause.subject && other != clause)
    };

    let mut texts = Vec::new();
    for text in clauses.clone().filter(|clause| !is_implied(clause)).map(Clause::text) {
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
