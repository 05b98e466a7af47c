//! Reads from a published XSD how each entity's attributes are laid out.

use anyhow::{Context, Result};
use roxmltree::{Document, Node};
use std::collections::HashMap;

/// What one complexType adds to its base.
#[derive(Debug, Default)]
pub struct Content {
    /// The type restricts its base, so `children` replaces the inherited child elements.
    pub restricts: bool,
    /// Whether a global element has the type's name.
    pub has_element: bool,
    pub children: Vec<Child>,
    pub xml_attributes: Vec<String>,
    pub item_limits: Vec<ItemLimits>,
}

/// How many items, flattened, a list attribute or container element may hold.
#[derive(Debug)]
pub struct ItemLimits {
    pub name: String,
    pub min: u32,
    pub max: Option<u32>,
    /// The fixed `cType` of a container.
    pub container_type: Option<String>,
}

pub struct Schema {
    /// By complexType, with each `X-temp` restriction folded into `X`.
    pub content: HashMap<String, Content>,
    /// The element names in each select's group.
    pub groups: HashMap<String, Vec<String>>,
}

#[derive(Debug)]
pub struct Child {
    pub name: String,
    pub shape: Shape,
    pub required: bool,
    pub nillable: bool,
    pub repeats: bool,
}

#[derive(Debug, PartialEq)]
pub enum Shape {
    /// The element has this named type.
    Typed(String),
    /// The element holds one element per item.
    Container,
    /// The element holds one `Seq-` element per row.
    Rows,
}

pub fn parse(source: &str) -> Result<Schema> {
    let document = Document::parse(source)?;
    let mut types = HashMap::new();
    for node in children(document.root_element(), "complexType") {
        types.insert(name(node)?, content(node)?);
    }
    for element in children(document.root_element(), "element") {
        types.entry(name(element)?).and_modify(|content: &mut Content| content.has_element = true);
    }
    let restrictions: Vec<_> = types.extract_if(|name, _| name.ends_with("-temp")).collect();
    for (name, mut restriction) in restrictions {
        let own = types.get_mut(name.trim_end_matches("-temp")).context("a -temp type has an entity")?;
        restriction.children.append(&mut own.children);
        (own.restricts, own.children) = (true, restriction.children);
    }
    let group = |node: Node| {
        Ok((name(node)?, node.descendants().filter_map(|n| n.attribute("ref")).map(local).collect()))
    };
    Ok(Schema {
        content: types,
        groups: children(document.root_element(), "group").map(group).collect::<Result<_>>()?,
    })
}

fn local(qualified: &str) -> String {
    qualified.rsplit(':').next().unwrap_or(qualified).into()
}

fn children<'a, 'i>(node: Node<'a, 'i>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.tag_name().name() == tag)
}

fn name(node: Node) -> Result<String> {
    Ok(node.attribute("name").context("a declaration has a name")?.into())
}

fn content(complex_type: Node) -> Result<Content> {
    let Some(derivation) = children(complex_type, "complexContent").find_map(|n| n.first_element_child())
    else {
        return Ok(Content::default());
    };
    let elements = || children(derivation, "sequence").flat_map(|sequence| children(sequence, "element"));
    Ok(Content {
        has_element: false,
        restricts: derivation.tag_name().name() == "restriction",
        children: elements().map(child).collect::<Result<_>>()?,
        item_limits: elements().chain(children(derivation, "attribute")).filter_map(item_limits).collect(),
        xml_attributes: children(derivation, "attribute").map(name).collect::<Result<_>>()?,
    })
}

fn child(element: Node) -> Result<Child> {
    let is_row = |node: Node| node.attribute("name").is_some_and(|name| name.starts_with("Seq-"));
    let shape = match element.attribute("type") {
        Some(qualified) => Shape::Typed(local(qualified)),
        None if element.descendants().any(is_row) => Shape::Rows,
        None => Shape::Container,
    };
    Ok(Child {
        name: name(element)?,
        shape,
        required: element.attribute("minOccurs") != Some("0"),
        nillable: element.attribute("nillable") == Some("true"),
        repeats: element.attribute("maxOccurs").is_some_and(|max| max != "1"),
    })
}

fn item_limits(declaration: Node) -> Option<ItemLimits> {
    let inside = |tag: &str| declaration.descendants().skip(1).find(|node| node.tag_name().name() == tag);
    let name = declaration.attribute("name")?.into();
    if inside("list").is_some() {
        let facet = |tag| inside(tag)?.attribute("value")?.parse().ok();
        return Some(ItemLimits {
            name,
            min: facet("minLength").unwrap_or(0),
            max: facet("maxLength"),
            container_type: None,
        });
    }
    let item = inside("element").or_else(|| inside("group"))?;
    let occurs = |bound| item.attribute(bound).unwrap_or("1").parse().ok();
    let container_type =
        declaration.descendants().find(|node| node.attribute("ref").map(local).as_deref() == Some("cType"));
    let container_type = container_type.and_then(|node| node.attribute("fixed")).map(Into::into);
    let limits = ItemLimits { name, min: occurs("minOccurs")?, max: occurs("maxOccurs"), container_type };
    (limits.container_type.is_some() || (limits.min, limits.max) != (1, Some(1))).then_some(limits)
}
