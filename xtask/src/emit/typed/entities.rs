//! Structs for concrete entities, and enums for substitution groups.

use super::{Module, names, types::adapter};
use crate::{
    express::{Attribute, Entity, Type},
    release::Release,
};

struct Field {
    attribute: String,
    /// `Nillable<T>` or `Option<T>`.
    ty: String,
    doc: String,
}

/// The attributes that hold a value on `entity`, each with whether the XSD lets its element be nil.
fn held_attributes<'a>(release: &'a Release, entity: &'a Entity) -> Vec<(&'a Attribute, bool)> {
    let lineage = release.lineage(entity);
    let all = lineage.iter().flat_map(|owner| {
        let is_nillable = |name: &str| {
            release.content(owner).children.iter().any(|child| child.name == name && child.nillable)
        };
        owner.attributes.iter().map(move |attribute| (attribute, is_nillable(&attribute.name)))
    });
    all.filter(|(attribute, _)| !lineage.iter().any(|owner| owner.derived.contains(&attribute.name)))
        .collect()
}

fn leaf<'a>(release: &'a Release, ty: &'a Type) -> &'a Type {
    match release.base(ty) {
        Type::Aggregate { item, .. } => leaf(release, item),
        other => other,
    }
}

impl Module<'_> {
    fn fields(&self, name: &str) -> Vec<Field> {
        let by_edition = self
            .editions
            .iter()
            .filter_map(|&edition| Some((edition, held_attributes(edition, edition.entity(name)?))));
        let all: Vec<_> = by_edition
            .flat_map(|(edition, held)| held.into_iter().map(move |(a, nillable)| (edition, a, nillable)))
            .collect();
        let edition_count = self.editions.iter().filter(|edition| edition.entity(name).is_some()).count();
        let mut fields: Vec<Field> = Vec::new();
        for &(edition, attribute, _) in &all {
            if fields.iter().any(|field| field.attribute == attribute.name) {
                continue;
            }
            let versions: Vec<_> = all.iter().filter(|(_, other, _)| other.name == attribute.name).collect();
            let own_leaf = leaf(edition, &attribute.ty);
            let holds_references = matches!(own_leaf, Type::Named(name) if edition.alternatives(name).iter().any(|name| edition.entity(name).is_some()));
            let is_integer = |ty: &Type| matches!(ty, Type::Simple { keyword, .. } if keyword == "INTEGER");
            let value = match &attribute.ty {
                ty if versions
                    .iter()
                    .all(|(other, a, _)| is_integer(leaf(other, &a.ty)) == is_integer(own_leaf)) =>
                {
                    self.rust_type(ty)
                }
                Type::Aggregate { .. } => "Vec<crate::typed::Number>".into(),
                _ => "crate::typed::Number".into(),
            };
            let wrapper = if holds_references || versions.iter().any(|(.., nillable)| *nillable) {
                "Nillable"
            } else {
                "Option"
            };
            let mut doc =
                format!("{} `{}`.", if attribute.optional { "Optional" } else { "Required" }, attribute.ty);
            if versions.len() < edition_count {
                doc += &format!(
                    " Only in {}.",
                    versions.iter().map(|(edition, ..)| edition.name).collect::<Vec<_>>().join(", ")
                );
            }
            fields.push(Field { attribute: attribute.name.clone(), ty: format!("{wrapper}<{value}>"), doc });
        }
        fields
    }

    /// The struct of a concrete entity, and the group of one with subtypes.
    pub fn entity_items(&self, entity: &Entity) -> Vec<String> {
        let (has_subtypes, lineage) = (!self.main.descendants(entity).is_empty(), self.main.lineage(entity));
        let groups = lineage.iter().map(|each| names::group(&each.name));
        let groups: Vec<_> = std::iter::once("AnyEntity".into()).chain(groups).collect();
        let supergroups = groups[..groups.len() - 1].join(" ");
        let supertype = entity
            .supertype
            .iter()
            .map(|name| format!(" A subtype of [{name}]({}).", names::group(name)))
            .collect::<String>();
        let mut items = Vec::new();
        if !entity.is_abstract {
            let groups = if has_subtypes { groups.join(" ") } else { supergroups.clone() };
            items.push(format!(
                "{}\nentity!({}: {groups});",
                self.structure(entity, &supertype),
                entity.name
            ));
        }
        items.extend(has_subtypes.then(|| self.group(entity, &supertype, &supergroups)));
        items
    }

    /// The group that heads all others, as `Entity` does in the XSD.
    pub fn group_of_all(&self) -> String {
        let concrete: Vec<_> = self
            .main
            .entities
            .iter()
            .filter(|entity| !entity.is_abstract)
            .map(|entity| &*entity.name)
            .collect();
        format!(
            "group! {{\n    /// An instance of any entity.\n    AnyEntity for \"Entity\": = [\n        {}\n    ]\n}}",
            in_rows(&concrete)
        )
    }

    fn structure(&self, entity: &Entity, supertype: &str) -> String {
        let fields = self.fields(&entity.name).into_iter().map(|Field { attribute, ty, doc }| {
            let is_absent = if ty.starts_with("Option") { "Option::is_none" } else { "Nillable::is_absent" };
            let with = adapter(&ty).map(|adapter| format!(", with = \"As::<{adapter}>\"")).unwrap_or_default();
            let field = names::field(&attribute);
            // `default` on each field compiles faster than one on the struct, which is taken apart field by field.
            format!("    /// {doc}\n    #[serde(default, rename = \"{attribute}\", skip_serializing_if = \"{is_absent}\"{with})]\n    pub {field}: {ty},\n")
        });
        format!(
            "/// The entity `{0}`.{supertype}\n#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]\n\
             #[serde(tag = \"type\")]\npub struct {0} {{\n{1}}}",
            entity.name,
            fields.collect::<String>()
        )
    }

    fn group(&self, entity: &Entity, supertype: &str, supergroups: &str) -> String {
        let members =
            std::iter::once(entity).chain(self.main.descendants(entity)).filter(|member| !member.is_abstract);
        let members: Vec<_> =
            members.map(|member| (member.name.as_str(), self.fields(&member.name))).collect();
        let own = held_attributes(self.main, entity);
        let shared = self
            .fields(&entity.name)
            .into_iter()
            .filter(|field| own.iter().any(|(a, _)| a.name == field.attribute));
        let accessors = shared.map(|Field { attribute, ty, .. }| {
            let holders =
                members.iter().filter(|(_, fields)| fields.iter().any(|field| field.attribute == attribute));
            let holders: Vec<_> = holders.map(|(name, _)| *name).collect();
            let absent = if ty.starts_with("Option") { "None" } else { "Nillable::Absent" };
            let partial =
                (holders.len() < members.len()).then(|| format!(" = [{}] or {absent}", holders.join(" ")));
            format!("    {}: {ty}{};\n", names::field(&attribute), partial.unwrap_or_default())
        });
        format!(
            "group! {{\n    /// Whatever may stand for an `{0}`.{supertype}\n    #[doc(alias = \"{0}\")]\n    \
             {1} for \"{0}\": {supergroups} = [\n        {2}\n    ]\n{3}}}",
            entity.name,
            names::group(&entity.name),
            in_rows(&members.iter().map(|(name, _)| *name).collect::<Vec<_>>()),
            accessors.collect::<String>()
        )
    }
}

fn in_rows(names: &[&str]) -> String {
    names.chunks(4).map(|row| row.join(" ")).collect::<Vec<_>>().join("\n        ")
}
