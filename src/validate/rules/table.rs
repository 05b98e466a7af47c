//! Reads the generated table of rules. It is compiled in and a test reads all of it, so a fault here is a bug.
//!
//! A line has the names of rules, a `|`, and the condition that they share. After a name come the places in
//! [`Release::ALL`] of the first and the last release that have it. `parser.rs` describes the conditions.

use super::{condition::Rule, parser};
use crate::{
    Release,
    schema::{Entity, NamedType, Schema},
};
use std::sync::OnceLock;

const TEXT: &str = include_str!("../../schema/tables/rules.txt");
pub const INTACT: &str = "the table of rules is intact";

#[derive(Clone, Copy)]
struct Entry {
    name: &'static str,
    releases: [u8; 2],
    condition: &'static str,
}

fn entries() -> impl Iterator<Item = Entry> {
    TEXT.lines().skip(1).flat_map(|line| {
        let (names, condition) = line.split_once('|').expect(INTACT);

        names.split(' ').map(move |word| {
            let (name, digits) = word.split_at(word.len() - ":07".len());
            Entry { name, releases: [1, 2].map(|place| digits.as_bytes()[place] - b'0'), condition }
        })
    })
}

/// The name of every rule of any release. Some come more than once.
pub fn names() -> impl Iterator<Item = &'static str> {
    entries().map(|entry| entry.name)
}

/// The name of one of [`NamedType::rules`].
#[cold]
pub fn of_type(release: Release, ty: &NamedType, place: usize) -> &'static str {
    let is_at_place =
        |entry: &&Entry| entry.condition.strip_prefix("of-type ").map(str::parse) == Some(Ok(place));
    Table::of(release).declared_by(ty.name()).iter().find(is_at_place).expect(INTACT).name
}

/// The rules of one release. An entity's are parsed when they are first needed.
pub struct Table {
    schema: &'static Schema,
    by_declaration: foldhash::HashMap<&'static str, Vec<Entry>>,
    by_entity: Vec<OnceLock<Vec<Rule>>>,
}

impl Table {
    pub fn of(release: Release) -> &'static Self {
        static TABLES: [OnceLock<Table>; Release::ALL.len()] = [const { OnceLock::new() }; _];

        TABLES[release as usize].get_or_init(|| {
            let is_in_release =
                |entry: &Entry| (entry.releases[0]..=entry.releases[1]).contains(&(release as u8));

            let mut by_declaration = foldhash::HashMap::<_, Vec<_>>::default();
            for entry in entries().filter(is_in_release) {
                let declaration = entry.name.split('.').next().expect(INTACT);
                by_declaration.entry(declaration).or_default().push(entry);
            }

            let schema = release.schema();
            Self {
                schema,
                by_declaration,
                by_entity: schema.entities().iter().map(|_| OnceLock::new()).collect(),
            }
        })
    }

    fn declared_by(&self, declaration: &str) -> &[Entry] {
        self.by_declaration.get(declaration).map_or(&[], Vec::as_slice)
    }

    /// The unparsed conditions of the rules that an entity itself declares.
    pub fn conditions(&self, declaration: &str) -> impl Iterator<Item = &'static str> {
        self.declared_by(declaration).iter().map(|entry| entry.condition)
    }

    /// The unparsed condition of the rule with this name.
    pub fn condition(&self, name: &str) -> Option<&'static str> {
        let entries = self.declared_by(name.split('.').next()?);
        entries.iter().find(|entry| entry.name == name).map(|entry| entry.condition)
    }

    /// The rules of an entity and of its supertypes, in the order of their names.
    #[inline]
    pub fn rules(&self, entity: &'static Entity) -> &[Rule] {
        self.by_entity[usize::from(entity.index())].get_or_init(|| {
            let entries = entity.lineage().flat_map(|each| self.declared_by(each.name()));

            let mut rules: Vec<_> =
                entries.map(|entry| parser::rule(self.schema, entity, entry.name, entry.condition)).collect();
            rules.sort_by_key(|rule| rule.name);
            rules
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_holds_every_rule() {
        let count = |release: &Release| {
            let (schema, table) = (release.schema(), Table::of(*release));
            let inherited = |entity: &Entity| entity.supertype().map_or(0, |above| table.rules(above).len());

            for ty in schema.named_types() {
                assert_eq!(table.declared_by(ty.name()).len(), ty.rules().len());
            }
            schema.entities().iter().map(|entity| table.rules(entity).len() - inherited(entity)).sum()
        };

        let counts: Vec<usize> = Release::ALL.iter().map(count).collect();
        assert_eq!(counts, [339, 638, 642, 652, 652, 658, 672, 752]);
    }
}
