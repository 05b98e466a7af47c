//! Chooses the schema that a STEP file is labelled with, and warns where other programs will misread it.

use super::fit::{self, Misreading};
use crate::{
    Code, Instance, Model, Release, Value,
    model::Warnings,
    schema::Entity,
    step::{
        DRAFT_COUNTS_KEY, FILE_SCHEMA,
        syntax::{self, Kind, strings},
    },
};

/// What other programs take the label `IFC4` for.
const USUAL_IFC4: Release = Release::Ifc4Add2Tc1;

pub(super) struct Label {
    /// What `FILE_SCHEMA` names.
    pub name: String,
    /// Whether a comment must name the model's release, since this reader would not take the label for it.
    pub needs_comment: bool,
    /// By the index of each entity, how many parameters the labelled schema gives it, where that differs.
    counts: foldhash::HashMap<u16, usize>,
}

impl Label {
    pub fn choose(model: &Model, warnings: &mut Warnings) -> Self {
        if let Some(draft) = Self::of_draft(model, warnings) {
            return draft;
        }

        let own = model.release();
        let read_as = match own {
            Release::Ifc4 | Release::Ifc4Add1 => {
                model.instances().for_each(|instance| warn_of_misreading(instance, warnings));
                USUAL_IFC4
            }
            Release::Ifc4x1 | Release::Ifc4x2 => neighbour(model).unwrap_or(own),
            _ => own,
        };

        let name = read_as.step_name();
        if name != own.step_name() {
            let message = format!(
                "few programs read {own}, so the file is labelled {name}, where every instance reads the same"
            );
            warnings.add(Code::NearestRelease, None, None, &message);
        }
        let needs_comment = Release::nearest(name) != Some((own, true));
        Self { name: name.into(), needs_comment, counts: counts_in(read_as, model) }
    }

    /// The label that the model was read under, if that is a draft's and some instance needs it.
    fn of_draft(model: &Model, warnings: &mut Warnings) -> Option<Self> {
        let name = draft_name(model.extra().get(FILE_SCHEMA)?)?;
        if Release::nearest(&name) != Some((model.release(), false)) {
            return None;
        }

        let counts = draft_counts(model);
        let lacks_required = |entity: &Entity| {
            let count = counts.get(&entity.index()).copied().unwrap_or(usize::MAX);
            entity.attributes().iter().skip(count).any(|missing| !missing.is_optional())
        };
        let misfit = model.instances().find(|&instance| {
            !fit::fits_own_release(instance) || instance.entity().is_some_and(lacks_required)
        })?;

        let message = format!(
            "this instance does not fit {}, so the file keeps the label {name}, which few programs read",
            model.release()
        );
        warnings.add(Code::ReleaseLabel, Some(misfit), None, &message);
        Some(Self { name, needs_comment: false, counts })
    }

    /// How many parameters readers of this label expect.
    #[inline]
    pub fn parameter_count(&self, entity: &Entity) -> usize {
        self.counts.get(&entity.index()).copied().unwrap_or(entity.attributes().len())
    }
}

/// buildingSMART withdrew IFC4.1 and 4.2, and STEP readers refuse their names. A model of either is labelled
/// as a neighbouring release if every instance reads the same there.
fn neighbour(model: &Model) -> Option<Release> {
    let fits = |release: Release, may_trim| {
        model.instances().all(|instance| fit::reads_the_same(instance, release.schema(), may_trim))
    };
    let fitting = |may_trim| [USUAL_IFC4, Release::Ifc4x3Add2].into_iter().find(|&near| fits(near, may_trim));
    fitting(false).or_else(|| fitting(true))
}

fn counts_in(release: Release, model: &Model) -> foldhash::HashMap<u16, usize> {
    if release == model.release() {
        return Default::default();
    }

    let used: foldhash::HashSet<u16> =
        model.instances().filter_map(Instance::entity).map(Entity::index).collect();
    let count = |index: u16| {
        let own = &model.schema().entities()[usize::from(index)];
        Some((index, release.schema().entity(own.name())?.attributes().len()))
    };
    used.into_iter().filter_map(count).collect()
}

fn warn_of_misreading(instance: Instance<'_>, warnings: &mut Warnings) {
    let Some(misreading) = fit::misreading(instance, USUAL_IFC4.schema()) else { return };
    let (attribute, outcome) = match misreading {
        Misreading::NoEntity => (None, format!("which has no {}", instance.type_name())),
        Misreading::Displaced(own, Some(other)) => {
            (Some(own), format!("where this stands in {}", other.name()))
        }
        Misreading::Displaced(own, None) => (Some(own), "which has no place for this".into()),
        Misreading::UnknownValue(own) => (Some(own), "which lacks this value".into()),
        Misreading::Required(other) => (Some(other), "which requires this attribute".into()),
    };

    let message = format!(
        "other programs read the label IFC4 as {USUAL_IFC4}, {outcome}; convert with --migrate {USUAL_IFC4}"
    );
    warnings.add(Code::ReleaseLabel, Some(instance), attribute.map(|attribute| attribute.name()), &message);
}

/// The name in the parameters of a kept `FILE_SCHEMA`.
pub(super) fn draft_name(parameters: Value<'_>) -> Option<String> {
    syntax::with_parameter(parameters.as_str()?, |mut parameter| {
        while parameter.kind() == Kind::List {
            parameter = parameter.items().next()?;
        }
        (parameter.kind() == Kind::Text).then(|| strings::decode(parameter.content()).0.into_owned())
    })?
}

fn draft_counts(model: &Model) -> foldhash::HashMap<u16, usize> {
    let listed = model.extra().get(DRAFT_COUNTS_KEY).and_then(Value::as_str).unwrap_or_default();
    let count = |pair: &str| {
        let (name, count) = pair.split_once('=')?;
        // A byte's range keeps a number in the input from sizing the output.
        Some((model.schema().entity(name)?.index(), count.parse::<u8>().ok()?.into()))
    };
    listed.split(' ').filter_map(count).collect()
}
