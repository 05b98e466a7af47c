//! Structs for concrete entities, and enums for substitution groups.

use super::{Module, names, types::adapter};
use crate::{
    express::{Attribute, Definition, Entity, Type},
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
        let supertype = entity
            .supertype
            .iter()
            .map(|name| format!(" A subtype of [{name}]({}).", names::group(name)))
            .collect::<String>();

        let selects = self.selects_of(&lineage).join(" ");
        let selects = if selects.is_empty() { selects } else { format!(" | {selects}") };
        let kinds = |name: &str, groups: &[String]| format!("kinds!({name}: {}{selects});", groups.join(" "));
        let supergroups = &groups[..groups.len() - 1];

        let mut items = Vec::new();
        if !entity.is_abstract {
            let kinds = kinds(&entity.name, if has_subtypes { &groups } else { supergroups });
            items.push(format!("{}\n{kinds}", self.structure(entity, &supertype)));
        }
        if has_subtypes {
            let kinds = kinds(&names::group(&entity.name), supergroups);
            items.push(format!("{}\n{kinds}", self.group(entity, &supertype)));
        }
        items
    }

    /// The selects that have one of these entities among their alternatives.
    fn selects_of(&self, lineage: &[&Entity]) -> Vec<&str> {
        let selects = self.main.types.iter().filter(|ty| matches!(ty.definition, Definition::Select(_)));
        let is_member = |name: &&str| lineage.iter().any(|entity| entity.name == *name);
        let names = selects.map(|select| select.name.as_str());
        names.filter(|select| self.main.alternatives(select).iter().any(is_member)).collect()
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
            "group! {{\n    /// An instance of any entity.\n    AnyEntity for \"Entity\" = [\n        {}\n    ]\n}}",
            in_rows(&concrete)
        )
    }

    fn structure(&self, entity: &Entity, supertype: &str) -> String {
        let (mut declarations, mut ties) = (String::new(), String::new());
        for Field { attribute, ty, doc } in self.fields(&entity.name) {
            let field = names::field(&attribute);
            let adapter = adapter(&ty).map(|adapter| format!(" as {adapter}")).unwrap_or_default();
            declarations += &format!("    /// {doc}\n    pub {field}: {ty},\n");
            ties += &format!(" {field} = \"{attribute}\"{adapter},");
        }

        let name = &entity.name;
        format!(
            "/// The entity `{name}`.{supertype}\n#[derive(Debug, Clone, Default, PartialEq)]\n\
             pub struct {name} {{\n{declarations}}}\nentity!({name} {{{ties} }});"
        )
    }

    fn group(&self, entity: &Entity, supertype: &str) -> String {
        let members =
            std::iter::once(entity).chain(self.main.descendants(entity)).filter(|member| !member.is_abstract);
        let members: Vec<_> =
            members.map(|member| (member.name.as_str(), self.fields(&member.name))).collect();

        let own = held_attributes(self.main, entity);
        let mut accessors = String::new();
        for Field { attribute, ty, .. } in self.fields(&entity.name) {
            if !own.iter().any(|(held, _)| held.name == attribute) {
                continue;
            }
            let holds_it = |fields: &[Field]| fields.iter().any(|field| field.attribute == attribute);
            if !members.iter().all(|(_, fields)| holds_it(fields)) {
                accessors += "    /// It is absent where the variant derives it.\n";
            }
            // An accessor finds the field by its name and type.
            let is_alike = |field: &Field| field.attribute != attribute || field.ty == ty;
            assert!(members.iter().flat_map(|(_, fields)| fields).all(is_alike), "{attribute} has two types");

            let absent = if ty.starts_with("Option") { "None" } else { "Nillable::Absent" };
            accessors += &format!("    {} = \"{attribute}\": {ty} = {absent};\n", names::field(&attribute));
        }

        format!(
            "group! {{\n    /// Whatever may stand for an `{0}`.{supertype}\n    #[doc(alias = \"{0}\")]\n    \
             {1} for \"{0}\" = [\n        {2}\n    ]\n{accessors}}}",
            entity.name,
            names::group(&entity.name),
            in_rows(&members.iter().map(|(name, _)| *name).collect::<Vec<_>>()),
        )
    }
}

fn in_rows(names: &[&str]) -> String {
    names.chunks(4).map(|row| row.join(" ")).collect::<Vec<_>>().join("\n        ")
}
