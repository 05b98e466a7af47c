//! Collects what the checks find, so that each fault is listed once.

use super::{ValidateOptions, suggest::Suggestions};
use crate::{
    Code, Diagnostic, Handle, Instance, Model, Severity,
    model::{
        build::{FaultSite, ReleaseHint},
        markup::PARAMETER_KEY,
    },
    schema::Schema,
};
use std::collections::VecDeque;

pub(super) struct Findings {
    suggestions: Suggestions,
    /// The reader's hints at another release. Each goes to the first finding that repeats its warning.
    release_hints: foldhash::HashMap<(Handle, Code), VecDeque<ReleaseHint>>,
    options: ValidateOptions,
    pub limit: usize,
    all: Vec<Diagnostic>,
    /// One entry for each code and severity that went past the limit.
    unlisted: Vec<Diagnostic>,
    /// The rules that findings of other codes stand for already.
    reported: foldhash::HashSet<(Handle, &'static str)>,
    /// The places in `all` of findings about an aggregate, which a rule may find again.
    claimable: foldhash::HashMap<(Handle, Code, String), usize>,
}

impl Findings {
    pub fn new(model: &Model, options: &ValidateOptions) -> Self {
        let mut release_hints = foldhash::HashMap::<_, VecDeque<_>>::default();
        for &(instance, code, hint) in &model.release_hints {
            release_hints.entry((instance, code)).or_default().push_back(hint);
        }

        Self {
            suggestions: Suggestions::default(),
            release_hints,
            options: options.clone(),
            limit: model.limits.max_findings,
            all: Vec::new(),
            unlisted: Vec::new(),
            reported: Default::default(),
            claimable: Default::default(),
        }
    }

    #[cold]
    pub fn add(
        &mut self,
        severity: Severity,
        code: Code,
        instance: Instance<'_>,
        attribute: Option<&str>,
        message: impl Into<String>,
    ) {
        let mut message = message.into();
        if let Some(hint) =
            self.release_hints.get_mut(&(instance.handle(), code)).and_then(VecDeque::pop_front)
        {
            message += &hint.to_string();
        }

        let place = self.push(Diagnostic::new(code, severity, message).about(instance, attribute));
        let is_about_aggregate =
            matches!(code, Code::AggregateSize | Code::AggregateUnique | Code::InverseCardinality);
        if let Some((place, attribute)) = place.zip(attribute)
            && is_about_aggregate
            && self.options.rules
            && severity == Severity::Error
        {
            self.claimable.insert((instance.handle(), code, attribute.into()), place);
        }
    }

    pub fn error(
        &mut self,
        code: Code,
        instance: Instance<'_>,
        attribute: Option<&str>,
        message: impl Into<String>,
    ) {
        self.add(Severity::Error, code, instance, attribute, message);
    }

    pub fn warn(
        &mut self,
        code: Code,
        instance: Instance<'_>,
        attribute: Option<&str>,
        message: impl Into<String>,
    ) {
        self.add(Severity::Warning, code, instance, attribute, message);
    }

    /// The end of the message for a finding about `name`, which `scope` lacks: the releases for which `is_in` holds,
    /// and the nearest candidate.
    pub fn suggestion(
        &mut self,
        (instance, code): (Instance<'_>, Code),
        name: &str,
        scope: &'static str,
        candidates: impl Iterator<Item = &'static str>,
        is_in: impl Fn(&Schema) -> bool,
    ) -> &str {
        // The reader's hint says more than a list of the releases that have the name.
        let hints = self.release_hints.get(&(instance.handle(), code));
        let has_release_hint = hints.is_some_and(|hints| !hints.is_empty());

        match self.suggestions.get(name, scope, candidates, is_in) {
            Some(suggestion) if has_release_hint => &suggestion.nearest_name,
            Some(suggestion) => &suggestion.releases_and_nearest_name,
            None => "",
        }
    }

    /// Adds an error that stands for a WHERE rule.
    #[cold]
    pub fn breach(
        &mut self,
        rule: &'static str,
        code: Code,
        instance: Instance<'_>,
        attribute: Option<&str>,
        message: impl Into<String>,
    ) {
        if self.options.rules && code != Code::WhereRule {
            self.reported.insert((instance.handle(), rule));
        }

        let finding = Diagnostic::new(code, Severity::Error, message).about(instance, attribute);
        self.push(Diagnostic { rule: Some(rule.into()), ..finding });
    }

    /// Whether a finding stands for this rule already, or is about one of `same_faults` and can be made to.
    pub fn claim(
        &mut self,
        rule: &'static str,
        instance: Instance<'_>,
        same_faults: &[(Code, &str)],
    ) -> bool {
        let handle = instance.handle();
        if self.reported.contains(&(handle, rule)) {
            return true;
        }

        let mut keys = same_faults.iter().map(|&(code, attribute)| (handle, code, attribute.to_owned()));
        let place = keys.find_map(|key| self.claimable.remove(&key));
        place.inspect(|&place| self.all[place].rule = Some(rule.into())).is_some()
    }

    /// Adds a finding unless it is ignored or past the limit, and gives its place.
    pub fn push(&mut self, finding: Diagnostic) -> Option<usize> {
        let Diagnostic { code, severity, .. } = finding;

        if self.is_ignored(&finding) {
            return None;
        }
        if self.all.len() < self.limit {
            self.all.push(finding);
            return Some(self.all.len() - 1);
        }

        match self.unlisted.iter_mut().find(|rest| (rest.code, rest.severity) == (code, severity)) {
            Some(rest) => rest.count += 1,
            None => {
                let message = format!("not listed: max-findings is {}", self.limit);
                self.unlisted.push(Diagnostic::new(code, severity, message));
            }
        }
        None
    }

    /// Adds a finding about the file as a whole. There are few, so the limit does not hold for them.
    pub fn about_file(&mut self, finding: Diagnostic) {
        if !self.is_ignored(&finding) {
            self.all.push(finding);
        }
    }

    fn is_ignored(&self, finding: &Diagnostic) -> bool {
        self.options.ignores(finding.code.as_str())
            || finding.rule.as_deref().is_some_and(|rule| self.options.ignores(rule))
    }

    pub fn listed(&self) -> &[Diagnostic] {
        &self.all
    }

    /// Moves findings from the start of their instance to where the reader met the fault.
    pub fn pinpoint(&mut self, model: &Model) {
        let positions: foldhash::HashMap<_, _> = model.fault_sites.iter().rev().copied().collect();

        for finding in self.all.iter_mut().filter(|finding| FaultSite::marks(finding.code)) {
            let instance = finding.id.as_deref().and_then(|id| model.by_id(id));
            let Some((instance, attribute)) = instance.zip(finding.attribute.as_deref()) else { continue };

            let exact = positions.get(&FaultSite::new(instance.handle(), attribute));
            finding.position = exact.copied().filter(|position| position.line > 0).or(finding.position);
        }
    }

    /// Gives the findings about unparsed instances the cause that the reader saw, and its position.
    fn name_causes(&mut self, model: &Model) {
        let is_about_unparsed = |diagnostic: &Diagnostic| diagnostic.code == Code::UnparsedInstance;
        let warnings = model.warnings().iter().filter(|warning| is_about_unparsed(warning));
        let causes: foldhash::HashMap<_, _> = warnings.map(|warning| (&warning.id, warning)).collect();

        for finding in self.all.iter_mut().filter(|finding| is_about_unparsed(finding)) {
            if let Some(cause) = causes.get(&finding.id) {
                finding.message.clone_from(&cause.message);
                finding.position = cause.position;
            }
        }
    }

    /// Adds the reader's warnings, except those that the checks have found again one by one.
    pub fn add_reading(&mut self, model: &Model) {
        let has_surplus = |warning: &Diagnostic| {
            let instance = warning.id.as_deref().and_then(|id| model.by_id(id));
            warning.count == 1
                && instance.is_some_and(|instance| instance.extra().get(PARAMETER_KEY).is_some())
        };

        self.name_causes(model);
        for warning in model.warnings() {
            let is_of_instance = warning.id.is_some();
            let severity = match warning.code {
                code if FaultSite::marks(code) && is_of_instance => continue,
                Code::UnknownEntity
                | Code::DanglingReference
                | Code::DuplicateId
                | Code::UnparsedInstance
                    if is_of_instance =>
                {
                    continue;
                }
                Code::SourceNotKept => continue,
                Code::AttributeCount if has_surplus(warning) => continue,
                Code::AttributeCount | Code::MisshapenValue | Code::UnparsedInstance => Severity::Error,
                _ => Severity::Warning,
            };
            self.about_file(Diagnostic { severity, ..warning.clone() });
        }
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.all.sort_by_cached_key(|finding| finding.position);
        self.all.append(&mut self.unlisted);
        self.all
    }
}
