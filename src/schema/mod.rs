//! What each IFC release declares: entities, attributes, types and their XML forms.
//!
//! ```
//! use ifcxml::Release;
//!
//! let schema = Release::Ifc4Add2.schema();
//! let curve = schema.entity("IfcEdgeCurve").unwrap();
//! assert!(curve.is_a(schema.entity("IfcEdge").unwrap()));
//! let names: Vec<_> = curve.attributes().iter().map(|attribute| attribute.name()).collect();
//! assert_eq!(names, ["EdgeStart", "EdgeEnd", "EdgeGeometry", "SameSense"]);
//! ```
//!
//! The facts come from the EXPRESS and XSD schemas of buildingSMART International. A release is loaded
//! when it is first used, and each declaration when it is first looked into.

mod entity;
mod release;
pub(crate) mod suggest;
mod table;
mod types;

pub use entity::{Attribute, Entity, Inverse};
pub(crate) use entity::{Child, Member, RowHint, XmlForm, XmlItems};
pub use release::Release;
pub(crate) use types::Rule;
pub use types::{Aggregate, AggregateKind, Definition, NamedType, Type, Width};

use hashbrown::HashTable;
use std::fmt;

/// The declarations of one release. [`Release::schema`] gives it.
pub struct Schema {
    release: Release,
    entities: &'static [Entity],
    types: &'static [NamedType],
    by_name: HashTable<Declaration>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Declaration {
    Entity(&'static Entity),
    Type(&'static NamedType),
}

impl Declaration {
    pub fn name(self) -> &'static str {
        match self {
            Self::Entity(entity) => entity.name(),
            Self::Type(ty) => ty.name(),
        }
    }
}

impl Schema {
    fn load(release: Release, table: &'static str) -> Self {
        let (entities, types) = table::declarations(release, table);
        let (entities, types): (&[Entity], &[NamedType]) = (entities.leak(), types.leak());
        let mut by_name = HashTable::with_capacity(2 * (entities.len() + types.len()));
        for declared in entities.iter().map(Declaration::Entity).chain(types.iter().map(Declaration::Type)) {
            by_name
                .insert_unique(name_hash(declared.name()), declared, |d: &Declaration| name_hash(d.name()));
        }
        Self { release, entities, types, by_name }
    }

    /// The release that these declarations belong to.
    pub fn release(&self) -> Release {
        self.release
    }

    /// Every entity, each before its subtypes.
    pub fn entities(&self) -> &'static [Entity] {
        self.entities
    }

    /// Every defined type, enumeration and select.
    pub fn named_types(&self) -> &'static [NamedType] {
        self.types
    }

    /// The entity with this name, in any letter case.
    pub fn entity(&self, name: &str) -> Option<&'static Entity> {
        match self.declaration(name)? {
            Declaration::Entity(entity) => Some(entity),
            Declaration::Type(_) => None,
        }
    }

    /// The defined type, enumeration or select with this name, in any letter case.
    pub fn named_type(&self, name: &str) -> Option<&'static NamedType> {
        match self.declaration(name)? {
            Declaration::Type(ty) => Some(ty),
            Declaration::Entity(_) => None,
        }
    }

    #[inline]
    pub(crate) fn declaration(&self, name: &str) -> Option<Declaration> {
        let matches = |found: &Declaration| found.name() == name || found.name().eq_ignore_ascii_case(name);
        self.by_name.find(name_hash(name), matches).copied()
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.release).finish()
    }
}

/// Ignores letter case, and reads only the ends of the name: the table is fixed, so no input can crowd it.
#[inline]
fn name_hash(name: &str) -> u64 {
    const LOWER_CASE: u64 = 0x2020_2020_2020_2020;
    let bytes = name.as_bytes();
    let (head, tail) = match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(head), Some(tail)) => (u64::from_le_bytes(*head), u64::from_le_bytes(*tail)),
        _ => (bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0),
    };
    let mixed = (head | LOWER_CASE) ^ (tail | LOWER_CASE).rotate_left(29) ^ bytes.len() as u64;
    let product = u128::from(mixed) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}
