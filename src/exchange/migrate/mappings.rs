//! Reads the tables of mappings. They hold only what the schemas cannot tell: an entity, attribute or enumerator
//! that keeps its name needs no row. They are compiled in and a test reads all of each, so a fault here is a bug.
//!
//! A line `[FROM -> TO]` names the releases that the rows below it are for, each as one name or as `FIRST..LAST`.
//! A row is a subject, a verb and the rest:
//!
//! | row | meaning |
//! | --- | --- |
//! | `Entity becomes Other [TYPE]` | `Other` means the same, with this `PredefinedType` |
//! | `Entity as Other [TYPE]` | `Other` stands in for it, and records what it was |
//! | `Entity gives Path…` | A reference to it is replaced by what it holds there |
//! | `Entity folded REASON` | What it says goes into the instances around it |
//! | `Entity lost REASON` | The target has nothing like it |
//! | `Entity by ROUTINE` | The routine amends each instance, also of subtypes |
//! | `Entity.Attribute moves [Via.]Name` | The value goes to that attribute, of the instance or of those that `Via` refers to |
//! | `Entity.Attribute reverses Name` | What it refers to refers back through that attribute |
//! | `Entity.Attribute implied REASON` | The target says the same without it |
//! | `Entity.Attribute by ROUTINE` | The routine takes care of the value |
//! | `Entity.Attribute default TEXT` | The target's attribute gets this where it would be absent |
//! | `Enumeration.WORD spelt OTHER` | The same enumerator |
//! | `Enumeration.WORD near OTHER` | The nearest enumerator; the word is kept beside it |

use super::routines::{self, Routine};
use crate::{Release, schema::Entity};

const TABLES: [&str; 4] = [
    include_str!("mappings/ifc2x3_to_ifc4.txt"),
    include_str!("mappings/ifc4_editions.txt"),
    include_str!("mappings/ifc4_to_ifc4x3.txt"),
    include_str!("mappings/ifc4x3_to_ifc4.txt"),
];

const INTACT: &str = "the tables of mappings are intact";

#[derive(Clone, Copy)]
pub(super) enum Mapping {
    Becomes { entity: &'static str, predefined_type: Option<&'static str>, stands_in: bool },
    Gives(&'static str),
    Folded(&'static str),
    Lost(&'static str),
    By(Routine),
    Moves(&'static str),
    Reverses(&'static str),
    Implied(&'static str),
    Default(&'static str),
    Enumerator { word: &'static str, is_exact: bool },
}

/// The rows for one pair of releases, by the declaration and member that they are about.
pub(super) struct Mappings(foldhash::HashMap<(&'static str, Option<&'static str>), Vec<Mapping>>);

impl Mappings {
    pub fn between(from: Release, to: Release) -> Self {
        let mut rows = foldhash::HashMap::<_, Vec<_>>::default();
        let mut applies = false;

        let lines = TABLES.iter().flat_map(|table| table.lines());
        for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
            if let Some(releases) = line.strip_prefix('[') {
                let (sources, targets) = releases.trim_end_matches(']').split_once(" -> ").expect(INTACT);
                applies = from != to && covers(sources, from) && covers(targets, to);
            } else if applies {
                let (subject, rest) = first_word(line);
                let key =
                    subject.split_once('.').map_or((subject, None), |(name, member)| (name, Some(member)));
                rows.entry(key).or_default().push(parse(rest));
            }
        }
        Self(rows)
    }

    /// The rows about exactly this declaration, or about one of its members.
    pub fn of(&self, name: &'static str, member: Option<&'static str>) -> impl Iterator<Item = Mapping> {
        self.0.get(&(name, member)).into_iter().flatten().copied()
    }

    /// Like [`Self::of`], followed by the rows of each supertype.
    pub fn inherited(
        &self,
        entity: &'static Entity,
        member: Option<&'static str>,
    ) -> impl Iterator<Item = Mapping> {
        entity.lineage().flat_map(move |entity| self.of(entity.name(), member))
    }
}

fn covers(range: &str, release: Release) -> bool {
    let (first, last) = range.split_once("..").unwrap_or((range, range));
    let [first, last] = [first, last].map(|name| Release::from_name(name).expect(INTACT) as usize);
    (first..=last).contains(&(release as usize))
}

fn first_word(text: &'static str) -> (&'static str, &'static str) {
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    (word, rest.trim_start())
}

fn parse(text: &'static str) -> Mapping {
    let (verb, rest) = first_word(text);
    match verb {
        "becomes" | "as" => {
            let (entity, word) = first_word(rest);
            let predefined_type = Some(word).filter(|word| !word.is_empty());
            Mapping::Becomes { entity, predefined_type, stands_in: verb == "as" }
        }
        "gives" => Mapping::Gives(rest),
        "folded" => Mapping::Folded(rest),
        "lost" => Mapping::Lost(rest),
        "by" => Mapping::By(routines::named(rest).expect(INTACT)),
        "moves" => Mapping::Moves(rest),
        "reverses" => Mapping::Reverses(rest),
        "implied" => Mapping::Implied(rest),
        "default" => Mapping::Default(rest),
        "spelt" | "near" => Mapping::Enumerator { word: rest, is_exact: verb == "spelt" },
        _ => unreachable!("{INTACT}"),
    }
}

#[cfg(test)]
mod tests {
    use super::{super::is_possible, *};

    fn steps() -> impl Iterator<Item = (Release, Release)> {
        let pairs = Release::ALL.iter().flat_map(|from| Release::ALL.iter().map(|to| (*from, *to)));
        pairs.filter(|(from, to)| is_possible(*from, *to))
    }

    #[test]
    fn every_entity_that_a_target_lacks_has_a_row() {
        let mut missing = Vec::new();
        for (from, to) in steps() {
            let mappings = Mappings::between(from, to);
            for entity in from.schema().entities() {
                let twin = to.schema().entity(entity.name());
                let is_lacking = twin.is_none_or(|twin| twin.is_abstract() && !entity.is_abstract());
                let has_row = mappings.of(entity.name(), None).any(|row| !matches!(row, Mapping::By(_)));
                if is_lacking && !has_row {
                    missing.push(format!("{} from {from} to {to}", entity.name()));
                }
            }
        }
        assert_eq!(missing, [""; 0]);
    }

    #[test]
    fn every_row_names_what_some_step_declares() {
        let mut is_sound = std::collections::BTreeMap::<_, bool>::new();

        for (from, to) in steps() {
            let mappings = Mappings::between(from, to);
            let (source, target) = (from.schema(), to.schema());
            let has_attribute =
                |name| target.entities().iter().any(|entity| entity.attribute(name).is_some());

            for (&(name, member), rows) in &mappings.0 {
                let entity = source.entity(name);
                let has_member =
                    |entity: &Entity| member.is_none_or(|member| entity.attribute(member).is_some());
                let has_subject = entity.is_some_and(has_member);

                for (place, row) in rows.iter().enumerate() {
                    *is_sound.entry((name, member, place)).or_default() |= match *row {
                        Mapping::Becomes { entity, .. } => {
                            has_subject && target.entity(entity).is_some_and(|entity| !entity.is_abstract())
                        }
                        Mapping::Moves(path) | Mapping::Reverses(path) => {
                            has_subject && has_attribute(path.rsplit('.').next().unwrap())
                        }
                        Mapping::Default(_) => entity.is_some() && has_attribute(member.unwrap()),
                        Mapping::Enumerator { word, .. } => {
                            source
                                .named_type(name)
                                .is_some_and(|ty| ty.enumerators().contains(&member.unwrap()))
                                && target.named_type(name).is_some_and(|ty| ty.enumerators().contains(&word))
                        }
                        _ => has_subject,
                    };
                }
            }
        }
        is_sound.retain(|_, is_sound| !*is_sound);
        assert!(is_sound.is_empty(), "{is_sound:?}");
    }
}
