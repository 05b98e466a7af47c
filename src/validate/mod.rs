//! Checks a model against its EXPRESS schema and the rules of topology.

mod identity;
mod instances;
mod suggest;
mod topology;
mod values;

use crate::{
    Code, Diagnostic, Instance, Model, Severity,
    model::{build::FaultSite, markup::PARAMETER_KEY},
    topology::Topology,
};

/// Every finding in a model, in the order of the input. The model is valid if none is a [`Severity::Error`].
///
/// Until the model is edited, what reading had to repair is among the findings too. Entity WHERE rules are
/// not checked, except those of topology.
///
/// ```
/// use ifcxml::{Code, Model, Release};
///
/// let mut model = Model::new(Release::Ifc4Add2);
/// model.add("IfcWall", [("Name", "No GlobalId".into())])?;
/// let findings = ifcxml::validate(&model);
/// assert_eq!((findings[0].code, findings[0].attribute.as_deref()), (Code::MissingAttribute, Some("GlobalId")));
/// # Ok::<(), ifcxml::Error>(())
/// ```
pub fn validate(model: &Model) -> Vec<Diagnostic> {
    let mut findings = Findings::default();
    instances::check(model, &mut findings);
    identity::check(model, &mut findings);
    topology::check(&Topology::from_model(model), model, &mut findings);
    findings.pinpoint(model);
    if !model.lineage.is_edited() {
        findings.add_reading(model);
    }
    findings.finish()
}

impl Topology {
    /// The findings of the topology rules alone. It fails unless `model` is the one that this topology was read
    /// from or last written to.
    pub fn validate(&self, model: &Model) -> crate::Result<Vec<Diagnostic>> {
        self.check_model(model)?;
        let mut findings = Findings::default();
        topology::check(self, model, &mut findings);
        Ok(findings.finish())
    }
}

#[derive(Default)]
struct Findings {
    all: Vec<Diagnostic>,
    /// One entry for each code and severity that went past the limit.
    unlisted: Vec<Diagnostic>,
    suggestions: suggest::Suggestions,
}

impl Findings {
    #[cold]
    fn add(
        &mut self,
        severity: Severity,
        code: Code,
        instance: Instance<'_>,
        attribute: Option<&str>,
        message: impl Into<String>,
    ) {
        let limit = instance.model().max_findings;
        if self.all.len() < limit {
            self.all.push(Diagnostic::new(code, severity, message).about(instance, attribute));
        } else if let Some(rest) =
            self.unlisted.iter_mut().find(|rest| (rest.code, rest.severity) == (code, severity))
        {
            rest.count += 1;
        } else {
            self.unlisted.push(Diagnostic::new(
                code,
                severity,
                format!("not listed: max-findings is {limit}"),
            ));
        }
    }

    fn error(
        &mut self,
        code: Code,
        instance: Instance<'_>,
        attribute: Option<&str>,
        message: impl Into<String>,
    ) {
        self.add(Severity::Error, code, instance, attribute, message);
    }

    /// Moves findings from the start of their instance to where the reader met the fault.
    fn pinpoint(&mut self, model: &Model) {
        let positions: foldhash::HashMap<_, _> = model.fault_sites.iter().rev().copied().collect();
        for finding in self.all.iter_mut().filter(|finding| FaultSite::marks(finding.code)) {
            let site = finding.id.as_deref().and_then(|id| model.by_id(id)).zip(finding.attribute.as_deref());
            let exact = site.and_then(|(instance, attribute)| {
                positions.get(&FaultSite::new(instance.handle(), attribute))
            });
            finding.position = exact.copied().filter(|position| position.line > 0).or(finding.position);
        }
    }

    /// Adds the reader's warnings, except those that the checks have found again one by one.
    fn add_reading(&mut self, model: &Model) {
        let has_surplus = |warning: &Diagnostic| {
            let instance = warning.id.as_deref().and_then(|id| model.by_id(id));
            warning.count == 1
                && instance.is_some_and(|instance| instance.extra().get(PARAMETER_KEY).is_some())
        };
        for warning in model.warnings() {
            let severity = match warning.code {
                code if FaultSite::marks(code) && warning.id.is_some() => continue,
                Code::UnknownEntity | Code::DanglingReference | Code::DuplicateId if warning.id.is_some() => {
                    continue;
                }
                Code::AttributeCount if has_surplus(warning) => continue,
                Code::AttributeCount | Code::MisshapenValue => Severity::Error,
                _ => Severity::Warning,
            };
            self.all.push(Diagnostic { severity, ..warning.clone() });
        }
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        self.all.sort_by_cached_key(|finding| finding.position);
        self.all.append(&mut self.unlisted);
        self.all
    }
}
