//! How the names of Rust's fields, types and variants meet those of IFC.

use crate::schema::{Attribute, Declaration, Entity, Inverse, Schema};

/// A name without what `rename_all` adds, and without the `@` by which quick-xml marks an XML attribute.
fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|byte| !b"_-@".contains(byte)).map(|byte| byte.to_ascii_lowercase())
}

/// Whether a Rust name and an IFC name are the same but for letter case and separators.
pub(super) fn is_same_name(rust: &str, ifc: &str) -> bool {
    rust == ifc || letters(rust).eq(letters(ifc))
}

/// Whether a variant stands for an enumerator, type or entity. It may leave out the `Ifc`.
pub(super) fn is_variant_for(variant: &str, ifc: &str) -> bool {
    is_same_name(variant, ifc) || ifc.strip_prefix("Ifc").is_some_and(|stem| is_same_name(variant, stem))
}

/// The entity or type that a struct or variant is named after.
pub(super) fn declaration(schema: &Schema, rust: &str) -> Option<Declaration> {
    schema.declaration(rust).or_else(|| {
        let name = String::from_utf8(letters(rust).collect()).ok()?;
        schema.declaration(&name).or_else(|| schema.declaration(&format!("Ifc{name}")))
    })
}

/// What a field's name stands for on an instance.
#[derive(Clone, Copy)]
pub(super) enum Member {
    Id,
    Type,
    Extra,
    Attribute(&'static Attribute),
    Inverse(&'static Inverse),
}

impl Member {
    /// `entity` is `None` for one that the release lacks.
    pub fn of(entity: Option<&'static Entity>, field: &str) -> Option<Self> {
        // Some IFC2X3 entities have an attribute `Id`, so that only these spellings are sure to mean the id.
        if matches!(field, "id" | "@id") {
            return Some(Self::Id);
        }

        let attributes = entity.map_or(&[][..], Entity::attributes);
        let exact = attributes.iter().find(|attribute| attribute.name() == field);
        let attribute = exact.or_else(|| attributes.iter().find(|each| is_same_name(field, each.name())));
        let inverse = || entity?.inverses().iter().find(|inverse| is_same_name(field, inverse.name()));
        let own = || {
            let own =
                [("id", Self::Id), ("type", Self::Type), ("xsi:type", Self::Type), ("extra", Self::Extra)];
            own.into_iter().find(|(name, _)| is_same_name(field, name)).map(|(_, member)| member)
        };
        attribute.map(Self::Attribute).or_else(|| inverse().map(Self::Inverse)).or_else(own)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Type => "type",
            Self::Extra => "extra",
            Self::Attribute(attribute) => attribute.name(),
            Self::Inverse(inverse) => inverse.name(),
        }
    }
}
