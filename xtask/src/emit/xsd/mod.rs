//! Writes the project's own rendering of a release as an XSD.
//!
//! It accepts the same documents as the published one, by other means: whatever a subtype takes away is
//! optional in the supertype, so that every restriction is legal.

mod envelope;

use super::{BANNER, GeneratedFile};
use crate::{
    express::{Definition, Entity, NamedType, Type},
    release::{self, Form, Release},
    xsd::{Child, ItemLimits, Shape},
};
use anyhow::{Context, Result};

const ENVELOPE_NAMESPACE: &str = "urn:iso.org:standard:10303:part(28):version(2):xmlschema:common";
const ENVELOPE_FILE: &str = "iso_10303_28.xsd";

const RELEASES: [(&str, &str); 3] = [
    ("IFC2X3", "http://www.iai-tech.org/ifcXML/IFC2x3/FINAL"),
    ("IFC4_ADD2", "http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2"),
    ("IFC4X3_ADD2", "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/ADD2"),
];

pub fn emit(releases: &[Release]) -> Result<Vec<GeneratedFile>> {
    let mut files = vec![file(
        ENVELOPE_FILE,
        "ex",
        ENVELOPE_NAMESPACE,
        [envelope::document(), envelope::common("ex")].concat(),
    )];
    for (name, namespace) in RELEASES {
        let rendering =
            Rendering { release: release::find(releases, name)?, has_element_layout: name == "IFC2X3" };
        files.push(file(&format!("{name}.xsd"), "ifc", namespace, rendering.declarations()?));
    }
    Ok(files)
}

fn file(name: &str, prefix: &str, namespace: &str, declarations: Vec<String>) -> GeneratedFile {
    let imports = declarations.iter().any(|line| line.starts_with("<xs:import"));
    let envelope = if imports { format!(" xmlns:ex=\"{ENVELOPE_NAMESPACE}\"") } else { String::new() };
    let text = format!(
        "<!-- {BANNER} -->\n<!-- The ifcxml project's own rendering, not a buildingSMART or ISO publication. -->\n\
         <xs:schema xmlns:xs=\"http://www.w3.org/2001/XMLSchema\" xmlns:{prefix}=\"{namespace}\"{envelope} \
         targetNamespace=\"{namespace}\" elementFormDefault=\"qualified\">\n{}\n</xs:schema>\n",
        declarations.join("\n")
    );
    GeneratedFile { path: format!("xsd/{name}"), text }
}

/// An element of XML Schema. `attributes` starts with a space unless it is empty.
fn xs(name: &str, attributes: &str, content: &str) -> String {
    if content.is_empty() {
        format!("<xs:{name}{attributes}/>")
    } else {
        format!("<xs:{name}{attributes}>{content}</xs:{name}>")
    }
}

fn named(kind: &str, name: &str, content: &str) -> String {
    xs(kind, &format!(" name=\"{name}\""), content)
}

/// Content that extends or restricts `base`; `kind` is `simple` or `complex`.
fn derived(kind: &str, method: &str, base: &str, content: &str) -> String {
    xs(&format!("{kind}Content"), "", &xs(method, &format!(" base=\"{base}\""), content))
}

fn occurs(min: u32, max: Option<u32>) -> String {
    let min = (min != 1).then(|| format!(" minOccurs=\"{min}\""));
    let max = (max != Some(1))
        .then(|| format!(" maxOccurs=\"{}\"", max.map_or("unbounded".into(), |max| max.to_string())));
    min.into_iter().chain(max).collect()
}

/// The content of a simple type that is a list of `item`.
fn list_of(item: &str, min: u32, max: Option<u32>) -> String {
    let facets = [("minLength", Some(min).filter(|&min| min > 0)), ("maxLength", max)];
    let facets: String = facets
        .iter()
        .filter_map(|(facet, value)| Some(xs(facet, &format!(" value=\"{}\"", (*value)?), "")))
        .collect();
    xs(
        "restriction",
        "",
        &(xs("simpleType", "", &xs("list", &format!(" itemType=\"{item}\""), "")) + &facets),
    )
}

fn one_of<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let words: String = words
        .into_iter()
        .map(|word| xs("enumeration", &format!(" value=\"{}\"", word.to_lowercase()), ""))
        .collect();
    xs("restriction", " base=\"xs:string\"", &words)
}

/// An element that holds one value of a type, wherever an instance could stand.
fn wrapper(element: &str, kind: &str, base: &str, common: &str) -> String {
    let content =
        derived(kind, "extension", base, &format!("<xs:attributeGroup ref=\"{common}:identity\"/>"));
    xs("element", &format!(" name=\"{element}\" nillable=\"true\""), &xs("complexType", "", &content))
}

struct Rendering<'a> {
    release: &'a Release,
    has_element_layout: bool,
}

impl Rendering<'_> {
    /// The prefix of what all releases share.
    fn common(&self) -> &'static str {
        if self.has_element_layout { "ex" } else { "ifc" }
    }

    fn declarations(&self) -> Result<Vec<String>> {
        let mut all = match self.has_element_layout {
            true => envelope::unit(ENVELOPE_NAMESPACE, ENVELOPE_FILE),
            false => [envelope::root(), envelope::common("ifc")].concat(),
        };
        for entity in &self.release.entities {
            all.extend(self.entity(entity).with_context(|| format!("in {}", entity.name))?);
        }
        all.extend(self.release.types.iter().flat_map(|ty| self.named_type(ty)));
        Ok(all)
    }

    fn entity(&self, entity: &Entity) -> Result<Vec<String>> {
        let (name, content) = (&entity.name, self.release.content(entity));
        let supertype = entity
            .supertype
            .as_ref()
            .map_or(format!("{}:Entity", self.common()), |name| format!("ifc:{name}"));
        let is_abstract = if entity.is_abstract { " abstract=\"true\"" } else { "" };
        let element = format!(
            " name=\"{name}\" type=\"ifc:{name}\" substitutionGroup=\"{supertype}\" nillable=\"true\"{is_abstract}"
        );
        let mut all = vec![xs("element", &element, "")];
        // A child that comes back in another form is no restriction of the inherited one, so it is added anew.
        let is_own = |child: &Child| self.inherited(entity, child).is_none();
        let (own, kept): (Vec<_>, Vec<_>) = content.children.iter().partition(|child| is_own(child));
        let mut base = supertype;
        if content.restricts {
            let kept = kept.iter().filter_map(|child| self.inherited(entity, child));
            let kept = kept
                .map(|(owner, child)| self.child(owner, child, &mut Vec::new()))
                .collect::<Result<String>>()?;
            let restriction = derived("complex", "restriction", &base, &xs("sequence", "", &kept));
            all.push(xs(
                "complexType",
                &format!(" name=\"{name}.inherited\" abstract=\"true\""),
                &restriction,
            ));
            base = format!("ifc:{name}.inherited");
        }
        let children =
            own.iter().map(|child| self.child(entity, child, &mut all)).collect::<Result<String>>()?;
        let attributes =
            entity.attributes.iter().filter(|attribute| content.xml_attributes.contains(&attribute.name));
        let attributes: String =
            attributes.map(|attribute| self.xml_attribute(entity, &attribute.name, &attribute.ty)).collect();
        let body = if children.is_empty() { attributes } else { xs("sequence", "", &children) + &attributes };
        all.push(xs(
            "complexType",
            &format!(" name=\"{name}\"{is_abstract}"),
            &derived("complex", "extension", &base, &body),
        ));
        Ok(all)
    }

    /// The supertype that declares a child in the same form, with that declaration.
    fn inherited<'e>(&'e self, entity: &'e Entity, child: &Child) -> Option<(&'e Entity, &'e Child)> {
        let supertypes = self.release.lineage(entity).into_iter().filter(|owner| owner.name != entity.name);
        let mut declared = supertypes
            .flat_map(|owner| self.release.content(owner).children.iter().map(move |each| (owner, each)));
        declared.find(|(_, each)| each.name == child.name && each.shape == child.shape)
    }

    /// The declaration of a child element. The type of a container goes to `types`.
    fn child(&self, owner: &Entity, child: &Child, types: &mut Vec<String>) -> Result<String> {
        let is_removed =
            self.release.descendants(owner).iter().any(|subtype| subtype.derived.contains(&child.name));
        let ty = match &child.shape {
            Shape::Typed(name) if name.starts_with("Ifc") => format!("ifc:{name}"),
            Shape::Typed(_) => self.simple_type(
                &owner.attributes.iter().find(|a| a.name == child.name).context("text is explicit")?.ty,
            ),
            _ => {
                types.push(named(
                    "complexType",
                    &format!("{}.{}", owner.name, child.name),
                    &self.container(owner, child)?,
                ));
                format!("ifc:{}.{}", owner.name, child.name)
            }
        };
        let nillable = if child.nillable { " nillable=\"true\"" } else { "" };
        let occurs = occurs((child.required && !is_removed).into(), (!child.repeats).then_some(1));
        Ok(xs("element", &format!(" name=\"{}\" type=\"{ty}\"{nillable}{occurs}", child.name), ""))
    }

    fn limits<'e>(&'e self, owner: &Entity, name: &str) -> Option<&'e ItemLimits> {
        self.release.content(owner).item_limits.iter().find(|limits| limits.name == name)
    }

    fn container(&self, owner: &Entity, child: &Child) -> Result<String> {
        let explicit = owner
            .attributes
            .iter()
            .find(|attribute| attribute.name == child.name)
            .map(|attribute| attribute.ty.clone());
        let inverse = self
            .release
            .lineage(owner)
            .into_iter()
            .flat_map(|each| &each.inverses)
            .find(|inverse| inverse.name == child.name)
            .map(|inverse| Type::Named(inverse.entity.clone()));
        let ty = explicit.or(inverse).context("a child is an attribute or an inverse")?;
        let Some(ItemLimits { min, max, container_type, .. }) = self.limits(owner, &child.name) else {
            return Ok(self.items(&ty, ""));
        };
        if let (Form::Rows, Type::Aggregate { item: row, .. }) = (self.release.form(child), &ty)
            && let Type::Aggregate { min: row_min, max: row_max, item, .. } = &**row
        {
            let row_type = xs("simpleType", "", &list_of(&self.simple_type(item), *row_min, *row_max));
            return Ok(xs(
                "sequence",
                "",
                &xs("element", &format!(" name=\"Seq-{item}-wrapper\"{}", occurs(*min, *max)), &row_type),
            ));
        }
        Ok(self.items(innermost(&ty), &occurs(*min, *max)) + &self.list_attributes(container_type.as_deref()))
    }

    /// The elements for a value of `ty`.
    fn items(&self, ty: &Type, occurs: &str) -> String {
        match ty {
            Type::Named(name)
                if matches!(
                    self.release.named_type(name),
                    Some(NamedType { definition: Definition::Select(_), .. })
                ) =>
            {
                xs("group", &format!(" ref=\"ifc:{name}\"{occurs}"), "")
            }
            _ => {
                xs("sequence", "", &xs("element", &format!(" ref=\"{}\"{occurs}", self.element_for(ty)), ""))
            }
        }
    }

    fn element_for(&self, ty: &Type) -> String {
        match ty {
            Type::Named(name) if self.has_element_layout || self.release.entity(name).is_some() => {
                format!("ifc:{name}")
            }
            Type::Named(name) => format!("ifc:{name}-wrapper"),
            _ => format!(
                "{}:{}-wrapper",
                self.common(),
                self.simple_type(ty).rsplit(':').next().unwrap_or_default().replace("normalizedS", "s")
            ),
        }
    }

    fn list_attributes(&self, container_type: Option<&str>) -> String {
        let (common, fixed) =
            (self.common(), container_type.map(|words| format!(" fixed=\"{words}\"")).unwrap_or_default());
        format!("<xs:attribute ref=\"{common}:cType\"{fixed}/><xs:attributeGroup ref=\"{common}:listing\"/>")
    }

    fn simple_type(&self, ty: &Type) -> String {
        match ty {
            Type::Simple { keyword, .. } => match keyword.as_str() {
                "BOOLEAN" => "xs:boolean".into(),
                "INTEGER" => "xs:long".into(),
                "STRING" => "xs:normalizedString".into(),
                "LOGICAL" => format!("{}:logical", self.common()),
                "BINARY" => format!("{}:hexBinary", self.common()),
                _ => "xs:double".into(),
            },
            _ => format!("ifc:{ty}"),
        }
    }

    fn xml_attribute(&self, owner: &Entity, name: &str, ty: &Type) -> String {
        let is_binary =
            matches!(self.release.base(innermost(ty)), Type::Simple { keyword, .. } if keyword == "BINARY");
        let item = if is_binary { "xs:hexBinary".into() } else { self.simple_type(innermost(ty)) };
        match (self.limits(owner, name), self.release.base(ty)) {
            (Some(limits), _) => {
                named("attribute", name, &xs("simpleType", "", &list_of(&item, limits.min, limits.max)))
            }
            (_, Type::Aggregate { .. }) => {
                xs("attribute", &format!(" name=\"{name}\" type=\"{item}.items\""), "")
            }
            _ => xs("attribute", &format!(" name=\"{name}\" type=\"{item}\""), ""),
        }
    }

    fn named_type(&self, ty: &NamedType) -> Vec<String> {
        let name = &ty.name;
        let simple = |content: String| ("simple", vec![named("simpleType", name, &content)]);
        let (kind, mut all) = match &ty.definition {
            Definition::Select(_) => {
                let members = self
                    .release
                    .alternatives(name)
                    .into_iter()
                    .filter(|member| self.is_offered(name, member));
                let members: String = members
                    .map(|member| {
                        xs(
                            "element",
                            &format!(" ref=\"{}\"", self.element_for(&Type::Named(member.into()))),
                            "",
                        )
                    })
                    .collect();
                return vec![named("group", name, &xs("choice", "", &members))];
            }
            Definition::Enumeration(words) => simple(one_of(words.iter().map(String::as_str))),
            Definition::Defined(Type::Aggregate { kind, min, max, item, .. }) => {
                let attributes = self.list_attributes(Some(&kind.to_lowercase()));
                if self.has_element_layout || self.release.entity(&item.to_string()).is_some() {
                    (
                        "complex",
                        vec![named(
                            "complexType",
                            name,
                            &(self.items(item, &occurs(*min, *max)) + &attributes),
                        )],
                    )
                } else {
                    let list = named(
                        "simpleType",
                        &format!("{name}.items"),
                        &list_of(&self.simple_type(item), *min, *max),
                    );
                    (
                        "simple",
                        vec![
                            list,
                            named(
                                "complexType",
                                name,
                                &derived("simple", "extension", &format!("ifc:{name}.items"), &attributes),
                            ),
                        ],
                    )
                }
            }
            Definition::Defined(binary @ Type::Simple { keyword, .. }) if keyword == "BINARY" => (
                "simple",
                vec![named(
                    "complexType",
                    name,
                    &derived("simple", "extension", &self.simple_type(binary), ""),
                )],
            ),
            Definition::Defined(underlying) => {
                let facet = match underlying {
                    Type::Simple { width: Some(width), fixed: true, .. } => {
                        format!("<xs:length value=\"{width}\"/>")
                    }
                    Type::Simple { width: Some(width), .. } if !self.has_element_layout => {
                        format!("<xs:maxLength value=\"{width}\"/>")
                    }
                    _ => String::new(),
                };
                simple(xs("restriction", &format!(" base=\"{}\"", self.simple_type(underlying)), &facet))
            }
        };
        let element = self.element_for(&Type::Named(name.clone()));
        all.push(wrapper(&element["ifc:".len()..], kind, &format!("ifc:{name}"), self.common()));
        all
    }

    /// A member that another member covers would make the choice ambiguous.
    fn is_offered(&self, select: &str, member: &str) -> bool {
        let (members, supertypes) =
            (self.release.alternatives(select), self.release.entity(member).map(|e| self.release.lineage(e)));
        !supertypes
            .iter()
            .flatten()
            .any(|supertype| supertype.name != member && members.contains(&&*supertype.name))
    }
}

fn innermost(ty: &Type) -> &Type {
    if let Type::Aggregate { item, .. } = ty { innermost(item) } else { ty }
}
