//! Joins one release's EXPRESS and XSD.

use crate::{
    express::{self, Definition, Entity, NamedType, Type},
    xsd::{self, Child, Content, Shape},
};
use anyhow::{Context, Result};
use std::{collections::HashMap, fs, path::Path};

/// Name, folder, EXPRESS file and XSD file of each release.
const SOURCES: [[&str; 4]; 8] = [
    ["IFC2X3", "IFC2X3_TC1", "IFC2X3_TC1.exp", "IFC2X3.xsd"],
    ["IFC4", "IFC4", "IFC4.exp", "ifcXML4.xsd"],
    ["IFC4_ADD1", "IFC4_ADD1", "IFC4_ADD1.exp", "IFC4_ADD1.xsd"],
    ["IFC4_ADD2", "IFC4_ADD2", "IFC4_ADD2.exp", "IFC4_ADD2.xsd"],
    ["IFC4_ADD2_TC1", "IFC4_ADD2_TC1", "IFC4_ADD2_TC1.exp", "IFC4.xsd"],
    ["IFC4X1", "IFC4X1", "IFC4x1.exp", "IFC4x1.xsd"],
    ["IFC4X2", "IFC4X2", "IFC4x2.exp", "IFC4x2.xsd"],
    ["IFC4X3_ADD2", "IFC4X3_ADD2", "IFC4X3_ADD2.exp", "IFC4X3_ADD2_repaired.xsd"],
];

pub struct Release {
    pub name: &'static str,
    /// Sorted by name.
    pub types: Vec<NamedType>,
    /// Depth first, so that the subtypes of an entity follow it without a gap.
    pub entities: Vec<Entity>,
    pub global_rules: Vec<String>,
    places: HashMap<String, usize>,
    content: HashMap<String, Content>,
    groups: HashMap<String, Vec<String>>,
}

/// How a child element carries its value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Form {
    Text,
    Direct,
    Container,
    Rows,
}

pub fn load_all(schemas: &Path) -> Result<Vec<Release>> {
    let load = |[name, folder, express, xsd]: [&'static str; 4]| {
        let read = |file: &str| {
            let path = schemas.join(folder).join(file);
            let bytes = fs::read(&path).with_context(|| format!("reading {}", path.display()))?;
            anyhow::Ok(String::from_utf8_lossy(&bytes).into_owned())
        };
        Release::new(name, &read(express)?, &read(xsd)?).with_context(|| format!("in {name}"))
    };
    SOURCES.into_iter().map(load).collect()
}

impl Release {
    pub fn new(name: &'static str, express: &str, xsd: &str) -> Result<Self> {
        let express::Schema { mut types, mut entities, global_rules } = express::parse(express)?;
        let xsd::Schema { content, groups } = xsd::parse(xsd)?;
        for entity in &entities {
            content.get(&entity.name).with_context(|| format!("{} has no complexType", entity.name))?;
        }
        let supertypes: HashMap<_, _> =
            entities.iter().map(|e| (e.name.clone(), e.supertype.clone())).collect();
        entities.sort_by_cached_key(|entity| {
            let upwards = std::iter::successors(Some(&entity.name), |name| supertypes.get(*name)?.as_ref());
            upwards.cloned().collect::<Vec<_>>().into_iter().rev().collect::<Vec<_>>()
        });
        types.sort_by(|a, b| a.name.cmp(&b.name));
        let places =
            entities.iter().enumerate().map(|(place, entity)| (entity.name.clone(), place)).collect();
        Ok(Self { name, types, entities, global_rules, places, content, groups })
    }

    pub fn entity(&self, name: &str) -> Option<&Entity> {
        self.places.get(name).map(|&place| &self.entities[place])
    }

    pub fn named_type(&self, name: &str) -> Option<&NamedType> {
        self.types.binary_search_by(|ty| ty.name.as_str().cmp(name)).ok().map(|index| &self.types[index])
    }

    /// Every direct and indirect subtype of `entity`.
    pub fn descendants(&self, entity: &Entity) -> &[Entity] {
        let start = self.places[&entity.name] + 1;
        let mut family = vec![&entity.name];
        for next in &self.entities[start..] {
            match &next.supertype {
                Some(supertype) if family.contains(&supertype) => family.push(&next.name),
                _ => break,
            }
        }
        &self.entities[start..][..family.len() - 1]
    }

    /// The entities and named types that a select offers, through nested selects. Any other name stands for itself.
    pub fn alternatives<'a>(&'a self, name: &'a str) -> Vec<&'a str> {
        let Some(Definition::Select(members)) = self.named_type(name).map(|ty| &ty.definition) else {
            return vec![name];
        };
        let mut all: Vec<_> = members.iter().flat_map(|member| self.alternatives(member)).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The entities of a select that its group in the XSD leaves out.
    pub fn missing_from_group<'a>(&'a self, select: &'a str) -> Vec<&'a str> {
        let Some(group) = self.groups.get(select) else { return Vec::new() };
        let is_listed = |name: &&str| {
            self.entity(name)
                .is_none_or(|entity| self.lineage(entity).iter().any(|each| group.contains(&each.name)))
        };
        self.alternatives(select).into_iter().filter(|name| !is_listed(name)).collect()
    }

    /// `entity` and its supertypes, the topmost first.
    pub fn lineage<'a>(&'a self, entity: &'a Entity) -> Vec<&'a Entity> {
        let mut all: Vec<_> =
            std::iter::successors(Some(entity), |entity| self.entity(entity.supertype.as_ref()?)).collect();
        all.reverse();
        all
    }

    /// The type under any defined types.
    pub fn base<'a>(&'a self, ty: &'a Type) -> &'a Type {
        match ty {
            Type::Named(name)
                if let Some(NamedType { definition: Definition::Defined(under), .. }) =
                    self.named_type(name) =>
            {
                self.base(under)
            }
            _ => ty,
        }
    }

    pub fn content(&self, entity: &Entity) -> &Content {
        &self.content[&entity.name]
    }

    pub fn form(&self, child: &Child) -> Form {
        match &child.shape {
            Shape::Rows => Form::Rows,
            Shape::Container => Form::Container,
            Shape::Typed(name) if self.entity(name).is_some() => Form::Direct,
            Shape::Typed(name) => match self.named_type(name).map(|ty| &ty.definition) {
                Some(Definition::Defined(Type::Aggregate { .. })) => Form::Container,
                _ => Form::Text,
            },
        }
    }
}

pub fn find<'a>(releases: &'a [Release], name: &str) -> Result<&'a Release> {
    releases.iter().find(|release| release.name == name).with_context(|| format!("{name} is not loaded"))
}
