//! Checks a model against its EXPRESS schema and the rules of topology.

mod cycles;
mod derived;
mod findings;
mod identity;
mod instances;
mod operand;
mod options;
mod rules;
mod structure;
mod suggest;
mod topology;
mod unparsed;
mod values;

pub use derived::Derived;
pub use options::ValidateOptions;
pub(crate) use {
    derived::units::exponents as unit_exponents,
    instances::has_bounds,
    rules::{allowed_items, demanded_type, is_same_rule},
    structure::{findings_about, findings_across},
};

use crate::{Diagnostic, Model, topology::Topology};
use findings::Findings;

/// Every finding in a model, in the order of the input. The model is valid if none is a [`Severity::Error`].
///
/// Until the model is edited, what reading had to repair is among the findings too. The WHERE rules of
/// entities are not checked, except those of topology: [`ValidateOptions::rules`] adds them.
///
/// [`Severity::Error`]: crate::Severity::Error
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
    run(model, &ValidateOptions::new())
}

fn run(model: &Model, options: &ValidateOptions) -> Vec<Diagnostic> {
    let mut findings = Findings::new(model, options);

    instances::check(model, &mut findings);
    identity::check(model, &mut findings);
    topology::check_model(model, &mut findings);

    // These come last, since they leave out what has been found.
    if options.rules {
        rules::check(model, options, &mut findings);
        cycles::check(model, &mut findings);
    }

    findings.pinpoint(model);
    if !model.provenance.is_edited() {
        findings.add_reading(model);

        let header_faults = model.source().header_faults.iter().filter(|_| options.rules);
        header_faults.for_each(|fault| findings.about_file(fault.clone()));
    }
    findings.finish()
}

impl Topology {
    /// The findings of the topology rules alone, with one for each solid or cut that is left out if solids were
    /// asked for. It fails unless `model` is the one that this topology was read from or last written to, and
    /// if the instances that it was made from have changed since.
    pub fn validate(&self, model: &Model) -> crate::Result<Vec<Diagnostic>> {
        self.check_current(model)?;
        let mut findings = Findings::new(model, &ValidateOptions::new());
        topology::check(self, model, &mut findings)?;
        topology::check_solids(self, model, &mut findings)?;
        Ok(findings.finish())
    }
}
