//! Writes the typed models, in the macros of `src/typed/generated/macros.rs`.

mod entities;
mod names;
mod types;

use super::{BANNER, GeneratedFile};
use crate::release::{self, Release};
use anyhow::Result;
use std::collections::BTreeMap;

/// Each module's name and the editions that it serves, the one that lends its types first.
const MODULES: [(&str, &[(&str, &str)]); 3] = [
    ("ifc2x3", &[("IFC2X3", "Ifc2x3")]),
    (
        "ifc4",
        &[
            ("IFC4_ADD2", "Ifc4Add2"),
            ("IFC4_ADD2_TC1", "Ifc4Add2Tc1"),
            ("IFC4_ADD1", "Ifc4Add1"),
            ("IFC4", "Ifc4"),
        ],
    ),
    ("ifc4x3", &[("IFC4X3_ADD2", "Ifc4x3Add2")]),
];

/// An entity goes into the file of its nearest listed supertype, or else into `resource`.
const BRANCHES: [(&str, &str); 16] = [
    ("IfcTopologicalRepresentationItem", "topology"),
    ("IfcRepresentationItem", "geometry"),
    ("IfcProfileDef", "profile"),
    ("IfcRoot", "object"),
    ("IfcProduct", "product"),
    ("IfcDistributionElement", "distribution"),
    ("IfcTypeObject", "type_object"),
    ("IfcDistributionElementType", "distribution_type"),
    ("IfcRelationship", "relationship"),
    ("IfcPropertyDefinition", "property"),
    ("IfcPropertyAbstraction", "property"),
    ("IfcProperty", "property"),
    ("IfcPhysicalQuantity", "property"),
    ("IfcStyledItem", "presentation"),
    ("IfcPresentationItem", "presentation"),
    ("IfcPresentationStyle", "presentation"),
];

struct Module<'a> {
    /// The edition whose declarations the types follow.
    main: &'a Release,
    /// Every edition, whose attributes and enumerators the types also hold.
    editions: Vec<&'a Release>,
}

pub fn emit(releases: &[Release]) -> Result<Vec<GeneratedFile>> {
    let mut generated = Vec::new();
    for (name, served) in MODULES {
        let editions: Vec<_> =
            served.iter().map(|(name, _)| release::find(releases, name)).collect::<Result<_>>()?;
        let module = Module { main: editions[0], editions };
        let mut files = BTreeMap::from([("any", vec![module.group_of_all()])]);
        for entity in &module.main.entities {
            let branch = |name: &str| BRANCHES.iter().find(|(root, _)| *root == name).map(|(_, file)| *file);
            let file = module.main.lineage(entity).iter().rev().find_map(|each| branch(&each.name));
            files.entry(file.unwrap_or("resource")).or_default().extend(module.entity_items(entity));
        }
        for ty in &module.main.types {
            let (file, item) = module.type_item(ty);
            files.entry(file).or_default().push(item);
        }
        let mut write = |file: &str, body: String| {
            generated.push(GeneratedFile {
                path: format!("src/typed/{name}/{file}.rs"),
                text: format!("// {BANNER}\n\n{body}\n"),
            });
        };
        write("mod", index(served, files.keys().copied()));
        files
            .into_iter()
            .for_each(|(file, items)| write(file, format!("use super::*;\n\n{}", items.join("\n\n"))));
    }
    Ok(generated)
}

fn index<'a>(served: &[(&str, &str)], files: impl Iterator<Item = &'a str> + Clone) -> String {
    let names = served.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    let variants =
        served.iter().map(|(_, variant)| format!("crate::Release::{variant}")).collect::<Vec<_>>().join(", ");
    let modules: String = files.clone().map(|file| format!("mod {file};\n")).collect();
    let exports: String = files.map(|file| format!("pub use {file}::*;\n")).collect();
    format!(
        "//! Typed models for {names}. See [`typed`](crate::typed) for a guide.\n//!\n\
         //! Each concrete entity is a struct. Each entity with subtypes also has an enum, such as [`AnyEdge`] for\n\
         //! IfcEdge, which holds whatever may stand for it.\n\n\
         {modules}\n{exports}\nuse crate::typed::generated::*;\n\nconst RELEASES: &[crate::Release] = &[{variants}];"
    )
}
