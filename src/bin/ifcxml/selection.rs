//! The flags that choose elements.

use super::report::Report;
use clap::Args;
use ifcxml::{Model, elements::Selection};
use std::convert::Infallible;

#[derive(Args)]
pub struct SelectionArgs {
    /// Only this entity and its subtypes, such as IfcWall; may be repeated
    #[arg(long = "type", value_name = "ENTITY", value_delimiter = ',', value_parser = trimmed)]
    pub types: Vec<String>,
    /// Only this element and all below it: an id, a GlobalId, or the name of a spatial element or a group; may be repeated
    #[arg(long, value_name = "ID")]
    pub within: Vec<String>,
}

impl SelectionArgs {
    pub fn selection(&self) -> Selection {
        let by_type = self.types.iter().fold(Selection::new(), Selection::entity);
        self.within.iter().fold(by_type, Selection::within)
    }

    /// The selection for each of several models. They differ in their releases and their storeys, so a name need only
    /// be known to one of them. A model that lacks all the entities, or all the places, gets `None`.
    pub fn for_each_of(&self, models: &[&Model]) -> Vec<Option<Selection>> {
        if models.len() < 2 {
            return vec![Some(self.selection()); models.len()];
        }

        let types = known_to_each(&self.types, models, knows_entity);
        let places = known_to_each(&self.within, models, |model, place| {
            Selection::new().within(place).select(model).is_ok()
        });

        let per_model = types.into_iter().zip(places);
        per_model.map(|(types, within)| Some(Self { types: types?, within: within? }.selection())).collect()
    }

    /// Says which of the entities a model's release lacks, lest a part of it be missing in silence.
    pub fn note_unknown_entities(&self, input: &str, model: &Model, report: &mut Report) {
        for name in self.types.iter().filter(|name| !knows_entity(model, name)) {
            report.note(&format!("note: {input} is {}, which has no {name}", model.release()));
        }
    }
}

fn trimmed(name: &str) -> Result<String, Infallible> {
    Ok(name.trim().into())
}

fn knows_entity(model: &Model, name: &str) -> bool {
    Selection::new().entity(name).select(model).is_ok()
}

/// An empty result must not pass for an empty model.
pub fn note_nothing_chosen(input: &str, noun: &str, report: &mut Report) {
    report.note(&format!("note: --type and --within choose no {noun} of {input}"));
}

/// For each model, the names that it knows, or `None` if that leaves none of them. A name that no model knows stays,
/// so that it fails with its suggestion.
fn known_to_each(
    names: &[String],
    models: &[&Model],
    knows: impl Fn(&Model, &str) -> bool,
) -> Vec<Option<Vec<String>>> {
    let mut by_model = vec![Vec::new(); models.len()];

    for name in names {
        let known: Vec<bool> = models.iter().map(|model| knows(model, name)).collect();
        let is_unknown = !known.contains(&true);
        for (kept, is_known) in by_model.iter_mut().zip(known) {
            kept.extend((is_known || is_unknown).then(|| name.clone()));
        }
    }
    by_model.into_iter().map(|kept| (names.is_empty() || !kept.is_empty()).then_some(kept)).collect()
}
