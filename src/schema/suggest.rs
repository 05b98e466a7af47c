//! "Did you mean" for misspelt names, and the look-ups that fail with it.

use super::{Attribute, Entity, Inverse, NamedType, Release, Schema};
use crate::{Code, Error, Result, diagnostic::quoted};

/// No declaration's name comes near this length, and the cost of comparing grows with it.
const LONGEST_NAME: usize = 100;

/// The candidate that `name` is most likely a slip for, if one is close enough.
pub(crate) fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    if name.is_empty() || name.len() > LONGEST_NAME {
        return None;
    }

    // Without the prefix on either side, `Wall` finds `IfcWall`.
    let stem = |name: &str| name.to_lowercase().trim_start_matches("ifc").to_owned();
    let written = stem(name);
    let tolerance = (written.len() / 3).clamp(1, 4);

    let ranked = candidates.into_iter().map(|known| (strsim::osa_distance(&written, &stem(known)), known));
    let (distance, known) = ranked.min()?;
    (distance <= tolerance).then_some(known)
}

/// The end of a message about a name that is missing: the releases for which `is_in` holds, then the nearest
/// candidate. It is empty if there is nothing to suggest.
pub(crate) fn hint<'c>(
    name: &str,
    candidates: impl IntoIterator<Item = &'c str>,
    is_in: impl Fn(&Schema) -> bool,
) -> String {
    let mut hint = String::new();

    let releases = Release::ALL.iter().filter(|release| is_in(release.schema()));
    let releases: Vec<_> = releases.map(|release| release.name()).collect();
    if !releases.is_empty() {
        hint += &format!("; it is in {}", releases.join(", "));
    }

    if let Some(known) = nearest(name, candidates) {
        hint += &format!("; did you mean `{known}`?");
    }
    hint
}

/// The end of a message about a word that is no enumerator of `named`, and not near one: the words that are.
pub(crate) fn choices(named: &NamedType) -> String {
    /// Each of a million findings may repeat the list.
    const MOST_LISTED: usize = 40;

    match named.enumerators() {
        [] => String::new(),
        [only] => format!("; it must be {only}"),
        all if all.len() > MOST_LISTED => {
            format!(
                "; it may be {} or one of {} more",
                all[..MOST_LISTED].join(", "),
                all.len() - MOST_LISTED
            )
        }
        [most @ .., last] => format!("; it may be {} or {last}", most.join(", ")),
    }
}

impl Schema {
    /// Like [`Self::entity`], with an error that suggests a name.
    pub(crate) fn try_entity(&self, name: &str) -> Result<&'static Entity> {
        self.entity(name).ok_or_else(|| {
            let known = self.entities().iter().map(Entity::name);
            let hint = hint(name, known, |other| other.entity(name).is_some());
            Error::new(Code::UnknownEntity, format!("{} has no entity {}{hint}", self.release, quoted(name)))
        })
    }
}

impl Entity {
    /// Like [`Self::attribute`], with an error that suggests a name.
    pub(crate) fn try_attribute(&self, name: &str) -> Result<&Attribute> {
        self.attribute(name).ok_or_else(|| self.lacks("attribute", name))
    }

    /// Like [`Self::inverse`], with an error that suggests a name.
    pub(crate) fn try_inverse(&self, name: &str) -> Result<&Inverse> {
        self.inverse(name).ok_or_else(|| self.lacks("inverse", name))
    }

    fn lacks(&self, kind: &str, name: &str) -> Error {
        let hint = if self.inverse(name).is_some() {
            "; it is an inverse attribute".into()
        } else if self.attribute(name).is_some() {
            "; it is an explicit attribute".into()
        } else if self.derived_names().iter().any(|derived| derived.eq_ignore_ascii_case(name)) {
            "; it is a derived attribute, which holds no value".into()
        } else {
            let attributes = self.attributes().iter().map(Attribute::name);
            let inverses = self.inverses().iter().map(Inverse::name);
            let has_it = |entity: &Entity| entity.attribute(name).is_some() || entity.inverse(name).is_some();
            hint(name, attributes.chain(inverses), |other| other.entity(self.name).is_some_and(has_it))
        };
        Error::new(Code::UnknownAttribute, format!("{} has no {kind} {}{hint}", self.name, quoted(name)))
    }
}
