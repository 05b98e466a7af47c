//! Writes the table of one release. `src/schema/table.rs` describes the format and reads it.

use super::{BANNER, GeneratedFile};
use crate::{
    express::{Definition, Entity, NamedType, Type},
    release::{Form, Release},
};

/// Lists of lists that XML flattens though their rows vary in length, with what fixes the rows. The
/// schemas state this only inside functions and prose.
const ROW_HINTS: [(&str, &str); 4] = [
    ("IfcBSplineSurfaceWithKnots", "ControlPointsList knots UMultiplicities UDegree"),
    ("IfcRationalBSplineSurfaceWithKnots", "WeightsData knots UMultiplicities UDegree"),
    ("IfcStructuralLoadConfiguration", "Locations one-per Values"),
    ("IfcTextureCoordinateIndicesWithVoids", "InnerTexCoordIndices like TexCoordsOf InnerCoordIndices"),
];

pub fn emit(release: &Release) -> GeneratedFile {
    let mut lines = vec![format!("# {BANNER}")];
    lines.extend(release.types.iter().map(|ty| type_line(release, ty)));
    lines.extend(release.entities.iter().map(|entity| entity_line(release, entity)));
    let path = format!("src/schema/tables/{}.txt", release.name.to_lowercase());
    GeneratedFile { path, text: lines.join("\n") + "\n" }
}

fn upper_bound(max: Option<u32>) -> String {
    max.map_or("?".into(), |max| max.to_string())
}

fn type_words(ty: &Type) -> String {
    match ty {
        Type::Simple { keyword, width: None, .. } => keyword.clone(),
        Type::Simple { keyword, width: Some(width), fixed } => {
            format!("{keyword} {width}{}", if *fixed { " FIXED" } else { "" })
        }
        Type::Named(name) => name.clone(),
        Type::Aggregate { kind, min, max, unique, item } => {
            let unique = if *unique { "UNIQUE " } else { "" };
            format!("{kind} {min} {} {unique}{}", upper_bound(*max), type_words(item))
        }
    }
}

fn type_line(release: &Release, ty: &NamedType) -> String {
    let definition = match &ty.definition {
        Definition::Defined(underlying) => format!("is {}", type_words(underlying)),
        Definition::Enumeration(items) => format!("enum {}", items.join(" ")),
        Definition::Select(members) => format!("select {}", members.join(" ")),
    };
    let rules: String = ty.rules.iter().map(|(_, rule)| format!("|{rule}")).collect();
    let gaps: String =
        release.missing_from_group(&ty.name).iter().map(|name| format!("|xsd-lacks {name}")).collect();
    format!("T {}|{definition}{rules}{gaps}", ty.name)
}

fn entity_line(release: &Release, entity: &Entity) -> String {
    let content = release.content(entity);
    let mut clauses = vec![format!("E {} {}", entity.name, release.descendants(entity).len())];
    clauses.extend(entity.supertype.iter().map(|name| format!("of {name}")));
    clauses.extend(entity.is_abstract.then(|| "abstract".into()));
    clauses.extend(entity.attributes.iter().map(|attribute| {
        let need = if attribute.optional { "may" } else { "has" };
        let mark = if content.xml_attributes.contains(&attribute.name) { "@" } else { "" };
        format!("{need} {mark}{} {}", attribute.name, type_words(&attribute.ty))
    }));
    clauses.extend(entity.derived.iter().map(|name| format!("derive {name}")));
    clauses.extend(entity.inverses.iter().map(|inverse| {
        let (name, min, max) = (&inverse.name, inverse.min, upper_bound(inverse.max));
        format!("inverse {name} {min} {max} {} {}", inverse.entity, inverse.attribute)
    }));
    clauses.extend(entity.unique.iter().map(|names| format!("unique {}", names.join(" "))));
    clauses.extend(
        ROW_HINTS.iter().filter(|(name, _)| *name == entity.name).map(|(_, hint)| format!("rows {hint}")),
    );
    clauses.extend((!content.has_element).then(|| "no-element".into()));
    clauses.extend(content.restricts.then(|| "restrict".into()));
    clauses.extend(content.children.iter().map(|child| {
        let form = match release.form(child) {
            Form::Text => "text",
            Form::Direct => "direct",
            Form::Container => "container",
            Form::Rows => "rows",
        };
        let flags = [(child.required, " required"), (child.nillable, " nil"), (child.repeats, " many")];
        let flags: String = flags.iter().filter(|(set, _)| *set).map(|(_, word)| *word).collect();
        format!("child {} {form}{flags}", child.name)
    }));
    let explicit =
        content.item_limits.iter().filter(|limits| entity.attributes.iter().any(|a| a.name == limits.name));
    clauses.extend(explicit.map(|limits| {
        let container_type = limits.container_type.iter().flat_map(|words| [" ", words]).collect::<String>();
        format!("items {} {} {}{container_type}", limits.name, limits.min, upper_bound(limits.max))
    }));
    clauses.join("|")
}
