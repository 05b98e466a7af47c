//! Rust types for EXPRESS types.

use super::{Module, names};
use crate::express::{Definition, NamedType, Type};

/// Defined types that the library writes by hand, for their conversions.
const HAND_WRITTEN: [(&str, &str); 5] = [
    ("IfcGloballyUniqueId", "crate::GlobalId as IfcGloballyUniqueId"),
    ("IfcDate", "crate::typed::IfcDate"),
    ("IfcDateTime", "crate::typed::IfcDateTime"),
    ("IfcTime", "crate::typed::IfcTime"),
    ("IfcTimeStamp", "crate::typed::IfcTimeStamp"),
];

/// The serde_with adapter for a Rust type, if it has a bare `f64` that needs one.
pub fn adapter(rust_type: &str) -> Option<String> {
    rust_type.contains("f64").then(|| rust_type.replace("f64", "Real"))
}

impl Module<'_> {
    /// The struct or group that a reference to this entity leads to.
    pub fn target(&self, entity: &str) -> String {
        let has_subtypes =
            self.main.entity(entity).is_some_and(|entity| !self.main.descendants(entity).is_empty());
        if has_subtypes { names::group(entity) } else { entity.into() }
    }

    pub fn rust_type(&self, ty: &Type) -> String {
        match ty {
            Type::Named(name) if self.main.entity(name).is_some() => format!("Ref<{}>", self.target(name)),
            Type::Named(name) => name.clone(),
            Type::Aggregate { item, .. } => format!("Vec<{}>", self.rust_type(item)),
            Type::Simple { keyword, .. } => String::from(match keyword.as_str() {
                "BOOLEAN" => "bool",
                "LOGICAL" => "Logical",
                "INTEGER" => "i64",
                "STRING" => "String",
                "BINARY" => "Binary",
                _ => "f64",
            }),
        }
    }

    /// The declaration of a named type, and the file that it belongs in.
    pub fn type_item(&self, ty: &NamedType) -> (&'static str, String) {
        let name = &ty.name;
        match &ty.definition {
            _ if let Some((_, path)) = HAND_WRITTEN.iter().find(|(known, _)| known == name) => {
                ("defined", format!("pub use {path};"))
            }
            Definition::Defined(underlying) => {
                let inner = self.rust_type(self.main.base(underlying));
                let (derives, source) = match inner.as_str() {
                    "f64" => ("#[derive(Copy, PartialOrd)] ", ""),
                    "i64" | "bool" => ("#[derive(Copy, Eq, PartialOrd, Ord, Hash)] ", ""),
                    "Logical" => ("#[derive(Copy, Eq, Hash)] ", ", from bool"),
                    "String" => ("#[derive(Eq, PartialOrd, Ord, Hash)] ", ", from &str"),
                    _ => ("", ""),
                };
                let adapter = adapter(&inner).unwrap_or("Same".into());
                (
                    "defined",
                    format!(
                        "defined! {{\n    /// A defined type: `{underlying}`.\n    {derives}{name}({inner}) as {adapter}{source}\n}}"
                    ),
                )
            }
            Definition::Enumeration(_) => {
                let mut words = Vec::new();
                for edition in self.editions.iter().filter_map(|edition| edition.named_type(name)) {
                    let Definition::Enumeration(own) = &edition.definition else { continue };
                    words.extend(own.iter().filter(|word| !words.contains(word)).collect::<Vec<_>>());
                }
                let variants: String = words
                    .iter()
                    .map(|word| format!("    {} = \"{word}\",\n", names::variant(word)))
                    .collect();
                ("enumeration", format!("enumeration! {{ {name} {{\n{variants}}} }}"))
            }
            Definition::Select(_) => {
                let (entities, types): (Vec<_>, Vec<_>) = self
                    .main
                    .alternatives(name)
                    .into_iter()
                    .partition(|name| self.main.entity(name).is_some());
                let entities: Vec<_> =
                    entities.iter().map(|entity| format!("{entity}: {},", self.target(entity))).collect();
                (
                    "select",
                    format!("select! {{ {name}\n    [{}]\n    [{}]\n}}", entities.join(" "), types.join(" ")),
                )
            }
        }
    }
}
