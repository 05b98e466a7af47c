//! Finds another release in which unknown content would fit, so that its warning can name the remedy.

use super::Note;
use crate::{
    Code, Format, Instance, Model, Release, Value,
    model::markup::PARAMETER_KEY,
    schema::{Attribute, Entity, Schema, Type},
};
use std::fmt;

/// Among releases that fit a file equally well, the most widely written comes first.
const LIKELIEST: [Release; 8] = [
    Release::Ifc4Add2,
    Release::Ifc4x3Add2,
    Release::Ifc2x3,
    Release::Ifc4Add2Tc1,
    Release::Ifc4Add1,
    Release::Ifc4,
    Release::Ifc4x2,
    Release::Ifc4x1,
];

/// This many instances of each entity stand for the whole file.
const SAMPLE_LEN: u8 = 8;

/// What a warning found no place for in the release.
pub(super) enum Unknown {
    Entity,
    Attribute(String),
    /// The value of the attribute that the warning is about.
    Value,
    /// The number of values that an instance gives by place.
    Count(usize),
}

impl Unknown {
    /// What the code alone tells.
    pub fn of(code: Code) -> Option<Self> {
        match code {
            Code::UnknownEntity => Some(Self::Entity),
            Code::UnknownType | Code::WrongType => Some(Self::Value),
            _ => None,
        }
    }
}

/// Another release that has a place for what a warning is about. It prints as the end of a message.
#[derive(Clone, Copy)]
pub(crate) struct ReleaseHint {
    release: Release,
    /// Whether the file as a whole fits that release as well as it fits its own.
    fits_whole_file: bool,
}

impl fmt::Display for ReleaseHint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let release = self.release;
        if self.fits_whole_file {
            write!(f, "; it would fit {release}: try --schema {release}")
        } else {
            write!(f, "; it would fit {release}, but with --schema {release} other instances would not")
        }
    }
}

pub(super) struct OtherReleases<'a> {
    model: &'a Model,
    /// Whether attributes are told by their place, as in STEP, and not by their name.
    is_by_place: bool,
    /// By entity, how many values its instances give, where that is not the number of its attributes.
    counts: foldhash::HashMap<&'static str, usize>,
    /// The best first.
    ranking: Vec<ReleaseHint>,
}

impl<'a> OtherReleases<'a> {
    pub fn new<'n>(model: &'a Model, notes: impl Iterator<Item = &'n Note>) -> Self {
        let is_by_place = model.source().format == Some(Format::Step);
        let mut others = Self { model, is_by_place, counts: Default::default(), ranking: Vec::new() };

        let notes: Vec<_> = notes.filter(|note| note.unknown.is_some()).collect();
        for note in &notes {
            let entity = others.instance_of(note).and_then(Instance::entity);
            if let (Some(entity), Some(Unknown::Count(given))) = (entity, &note.unknown) {
                others.counts.insert(entity.name(), *given);
            }
        }
        if !notes.is_empty() {
            others.rank(&notes);
        }
        others
    }

    /// The best release that has a place for what `note` is about.
    pub fn hint(&self, note: &Note) -> Option<ReleaseHint> {
        self.ranking.iter().copied().find(|hint| self.is_resolved(note, hint.release.schema()))
    }

    fn rank(&mut self, notes: &[&Note]) {
        let sample = self.sample();
        let misfits = |release: Release| {
            let schema = release.schema();
            let unresolved = notes.iter().filter(|note| !self.is_resolved(note, schema));
            let mut kinds: Vec<_> = sample.iter().filter(|&&each| !self.fits(each, schema)).collect();
            kinds.dedup_by_key(|instance| instance.type_name());
            unresolved.count() + kinds.len()
        };

        let own = self.model.release();
        let own_misfits = misfits(own);
        let others = LIKELIEST.into_iter().filter(|&release| release != own);
        let mut scores: Vec<_> = others.map(|release| (release, misfits(release))).collect();
        scores.sort_by_key(|&(_, misfits)| misfits);
        self.ranking = scores
            .into_iter()
            .map(|(release, misfits)| ReleaseHint { release, fits_whole_file: misfits <= own_misfits })
            .collect();
    }

    /// The first instances of each known entity, sorted by entity.
    fn sample(&self) -> Vec<Instance<'a>> {
        let mut taken = vec![0; self.model.schema().entities().len()];
        let mut sample = Vec::new();
        for instance in self.model.instances() {
            let Some(entity) = instance.entity() else { continue };
            let count = &mut taken[usize::from(entity.index())];
            if *count < SAMPLE_LEN {
                *count += 1;
                sample.push(instance);
            }
        }
        sample.sort_by_key(|instance| instance.entity().map(Entity::index));
        sample
    }

    fn instance_of(&self, note: &Note) -> Option<Instance<'a>> {
        self.model.instance(note.site.instance?)
    }

    /// Whether `schema` has a place for what `note` is about.
    fn is_resolved(&self, note: &Note, schema: &Schema) -> bool {
        let Some((unknown, instance)) = note.unknown.as_ref().zip(self.instance_of(note)) else {
            return false;
        };
        let Some(entity) = schema.entity(instance.type_name()) else { return false };

        match unknown {
            Unknown::Entity => {
                let parameters = instance.extra().get(PARAMETER_KEY).and_then(Value::as_list);
                parameters.is_none_or(|given| given.len() == entity.attributes().len())
            }
            Unknown::Attribute(name) => entity.attribute(name).is_some() || entity.inverse(name).is_some(),
            Unknown::Count(given) => *given == entity.attributes().len(),
            Unknown::Value => {
                let warned = instance.attributes().find(|(own, _)| Some(own.name()) == note.site.attribute);
                self.has_right_count(instance, entity)
                    && warned.is_some_and(|(own, value)| self.takes(entity, own, value, schema))
            }
        }
    }

    fn fits(&self, instance: Instance<'_>, schema: &Schema) -> bool {
        schema.entity(instance.type_name()).is_some_and(|entity| {
            self.has_right_count(instance, entity)
                && instance.attributes().all(|(own, value)| self.takes(entity, own, value, schema))
        })
    }

    fn has_right_count(&self, instance: Instance<'_>, entity: &Entity) -> bool {
        let given = self.counts.get(instance.type_name()).copied().unwrap_or(instance.declared().len());
        !self.is_by_place || given == entity.attributes().len()
    }

    /// Whether `entity` takes the value that was read for `own`, an attribute of its namesake.
    fn takes(&self, entity: &Entity, own: &Attribute, value: Value<'_>, schema: &Schema) -> bool {
        let attribute = match self.is_by_place {
            true => entity.attributes().get(own.index()),
            false => entity.attribute(own.name()),
        };
        attribute.is_some_and(|attribute| is_of_type(value, attribute.ty(), schema))
    }
}

/// Whether a value, which may have been kept raw, would be read as one of `ty`.
fn is_of_type(value: Value<'_>, ty: Type, schema: &Schema) -> bool {
    match (value, ty.base()) {
        (Value::Nil, _) => true,
        (Value::List(list), Type::Aggregate(aggregate)) => {
            list.iter().all(|item| is_of_type(item, aggregate.item, schema))
        }
        (Value::List(_), _) | (_, Type::Aggregate(_)) => false,
        (Value::Typed(typed), _) => schema.named_type(typed.type_name()).is_some_and(|named| {
            // Under an unknown label, any value is kept as text.
            let is_kept = typed.named_type().is_none();
            ty.admits_named(named) && (is_kept || is_of_type(typed.value(), Type::Named(named), schema))
        }),
        (Value::Enum(word) | Value::Raw(word), Type::Named(named)) => {
            named.enumerators().iter().any(|known| known.eq_ignore_ascii_case(word.trim_matches('.')))
        }
        (Value::Raw(text), Type::Real | Type::Number) => text.parse().is_ok_and(f64::is_finite),
        (Value::Enum(_) | Value::Raw(_), _) => false,
        _ => true,
    }
}
