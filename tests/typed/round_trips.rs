//! XML → struct → XML, for every kind of edge and for every entity.

use crate::support::{generate::Generator, *};
use ifcxml::{
    Code, Instance, Release, Value, WriteOptions, ifc2x3, ifc4, ifc4x3,
    typed::{Entity, Fragment, Nillable},
};
use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
    process::Command,
};

#[derive(Debug, Clone, Copy, PartialEq)]
enum End {
    InPlace,
    SelfLoop,
    Nil,
    Absent,
}

const ENDS: [End; 4] = [End::InPlace, End::SelfLoop, End::Nil, End::Absent];
const EDGES: [&str; 4] = ["IfcEdge", "IfcEdgeCurve", "IfcSubedge", "IfcOrientedEdge"];

/// Spells XML by hand in the layout of a release, so that the input owes nothing to our writer.
struct Spelling(Release);

impl Spelling {
    fn has_elements(&self) -> bool {
        self.0 == Release::Ifc2x3
    }

    fn holding(&self, attribute: &str, entity: &str, xml_attributes: &str, content: &str) -> String {
        if self.has_elements() {
            format!("<{attribute}><{entity} {xml_attributes}>{content}</{entity}></{attribute}>")
        } else {
            format!("<{attribute} xsi:type='{entity}' {xml_attributes}>{content}</{attribute}>")
        }
    }

    fn point(&self, x: u8) -> (String, String) {
        if self.has_elements() {
            let measures = [x, 0].map(|value| format!("<IfcLengthMeasure>{value}</IfcLengthMeasure>"));
            (String::new(), format!("<Coordinates>{}</Coordinates>", measures.concat()))
        } else {
            (format!("Coordinates='{x} 0'"), String::new())
        }
    }

    fn vertex(&self, attribute: &str, id: &str, x: u8) -> String {
        let (xml_attributes, content) = self.point(x);
        let geometry = self.holding("VertexGeometry", "IfcCartesianPoint", &xml_attributes, &content);
        self.holding(attribute, "IfcVertexPoint", id, &geometry)
    }

    fn ends(&self, end: End) -> String {
        let id = if end == End::SelfLoop { "id='start'" } else { "" };
        let end = match end {
            End::InPlace => self.vertex("EdgeEnd", "", 2),
            End::SelfLoop => self.holding("EdgeEnd", "IfcVertexPoint", "ref='start' xsi:nil='true'", ""),
            End::Nil => self.holding("EdgeEnd", "IfcVertex", "xsi:nil='true'", ""),
            End::Absent => String::new(),
        };
        self.vertex("EdgeStart", id, 1) + &end
    }

    fn edge(&self, entity: &str, end: End) -> String {
        let points = [1, 2].map(|x| self.point(x));
        let points = points
            .map(|(values, content)| format!("<IfcCartesianPoint {values}>{content}</IfcCartesianPoint>"));
        let curve =
            self.holding("EdgeGeometry", "IfcPolyline", "", &format!("<Points>{}</Points>", points.concat()));
        let parent = self.vertex("EdgeStart", "", 0) + &self.vertex("EdgeEnd", "", 9);

        let (content, flag) = match entity {
            "IfcEdgeCurve" => (self.ends(end) + &curve, Some("SameSense")),
            "IfcSubedge" => (self.ends(end) + &self.holding("ParentEdge", "IfcEdge", "", &parent), None),
            "IfcOrientedEdge" => {
                (self.holding("EdgeElement", "IfcEdge", "", &self.ends(end)), Some("Orientation"))
            }
            _ => (self.ends(end), None),
        };
        let (xml_attribute, element) = match flag {
            Some(flag) if self.has_elements() => (String::new(), format!("<{flag}>true</{flag}>")),
            Some(flag) => (format!("{flag}='true'"), String::new()),
            None => Default::default(),
        };
        format!(
            "<{entity} xmlns='{}' {XSI} {xml_attribute}>{content}{element}</{entity}>",
            self.0.namespace()
        )
    }
}

/// All that an instance leads to, with a number in place of each id, so that equal graphs give equal text.
fn graph(root: Instance<'_>) -> String {
    fn describe<'a>(
        value: Value<'a>,
        found: &mut Vec<Instance<'a>>,
        numbers: &mut HashMap<ifcxml::Handle, usize>,
    ) -> String {
        match value {
            Value::Ref(target) => {
                let number = *numbers.entry(target.handle()).or_insert(found.len());
                found.extend((number == found.len()).then_some(target));
                format!("#{number}")
            }
            Value::List(items) => {
                format!("{:?}", items.iter().map(|item| describe(item, found, numbers)).collect::<Vec<_>>())
            }
            Value::Typed(typed) => {
                format!("{}({})", typed.type_name(), describe(typed.value(), found, numbers))
            }
            simple => format!("{simple:?}"),
        }
    }

    let (mut found, mut numbers) = (vec![root], HashMap::from([(root.handle(), 0)]));
    let mut lines = Vec::new();
    while let Some(&instance) = found.get(lines.len()) {
        let values = instance
            .attributes()
            .map(|(attribute, value)| (attribute.name(), describe(value, &mut found, &mut numbers)));
        lines.push(format!("{} {:?}", instance.type_name(), values.collect::<Vec<_>>()));
    }
    lines.join("\n")
}

fn root<T: Entity>(fragment: &Fragment<T>) -> Instance<'_> {
    fragment.model().instance(fragment.reference()).unwrap()
}

/// Parses the XML, stores the struct back over its instance, and writes it. The result must be the same graph.
fn through_struct<T: Entity>(xml: &str) -> (Fragment<T>, String) {
    let mut fragment: Fragment<T> = xml.parse().unwrap_or_else(|error| panic!("{error} in\n{xml}"));
    let (expected, handle) = (graph(root(&fragment)), root(&fragment).handle());
    let value: T = fragment.model().get(fragment.reference()).unwrap();

    let attributes: Vec<_> = root(&fragment).attributes().map(|(attribute, _)| attribute.name()).collect();
    attributes.into_iter().for_each(|name| fragment.model_mut().unset(handle, name).unwrap());
    *fragment = value;

    let written = fragment.to_xml().unwrap();
    assert_eq!(graph(root(&written.parse::<Fragment<T>>().unwrap())), expected, "{written}");
    (fragment, written)
}

/// Gives each edge's name, the kind of its end, and the XML that was written.
macro_rules! edges {
    ($module:ident, $release:expr) => {{
        let cases = EDGES.into_iter().flat_map(|entity| ENDS.map(|end| (entity, end)));
        let written = cases.map(|(entity, end)| {
            let xml = Spelling($release).edge(entity, end);
            let (fragment, written) = through_struct::<$module::AnyEdge>(&xml);
            assert_eq!((root(&fragment).type_name(), fragment.model().warnings()), (entity, &[][..]));
            assert!(written.starts_with(&format!("<{entity} ")), "{written}");
            assert_eq!(xml.parse::<Fragment<$module::IfcEdge>>().unwrap().to_xml().unwrap(), written);

            let edge = match &*fragment {
                $module::AnyEdge::IfcOrientedEdge(oriented) => {
                    fragment.model().get(oriented.edge_element.into_option().unwrap()).unwrap()
                }
                other => other.clone(),
            };
            let found = match *edge.edge_end() {
                Nillable::Absent => End::Absent,
                Nillable::Nil => End::Nil,
                shared if shared == *edge.edge_start() => End::SelfLoop,
                Nillable::Present(_) => End::InPlace,
            };
            assert_eq!(found, end, "{xml}");
            (format!("{entity}-{end:?}"), written)
        });
        written.collect::<Vec<_>>()
    }};
}

/// Each concrete entity's name, whether it lies beyond the XSD, and the XML that was written.
fn entities<T: Entity>(release: Release) -> Vec<(String, bool, String)> {
    let concrete = release.schema().entities().iter().filter(|entity| !entity.is_abstract());
    let written = concrete.map(|entity| {
        let model = Generator::new(release, entity.name().len() as u64, false).tree_of(entity);
        let original = model.instances().next().unwrap();

        let mut xml = Vec::new();
        let warnings = WriteOptions::new().write_fragment(&mut xml, original).unwrap();
        let (fragment, written) = through_struct::<T>(str::from_utf8(&xml).unwrap());
        assert_eq!(graph(root(&fragment)), graph(original));

        let taken = model.fragment(original.to_ref::<T>().unwrap()).unwrap();
        assert_eq!(taken.to_xml().unwrap().as_bytes(), xml);
        (entity.name().into(), warnings.iter().any(|warning| warning.code == Code::BeyondXsd), written)
    });
    written.collect()
}

#[test]
fn every_kind_of_edge_comes_back() {
    let counts = [
        edges!(ifc2x3, Release::Ifc2x3),
        edges!(ifc4, Release::Ifc4Add2),
        edges!(ifc4x3, Release::Ifc4x3Add2),
    ];
    assert_eq!(counts.map(|written| written.len()), [16; 3]);
}

#[test]
fn every_entity_comes_back() {
    assert_eq!(entities::<ifc2x3::AnyEntity>(Release::Ifc2x3).len(), 556);
    assert_eq!(entities::<ifc4::AnyEntity>(Release::Ifc4Add2).len(), 653);
    assert_eq!(entities::<ifc4x3::AnyEntity>(Release::Ifc4x3Add2).len(), 743);
}

fn published_xsd(release: Release) -> PathBuf {
    shared().join("schemas").join(match release {
        Release::Ifc2x3 => "IFC2X3_TC1/IFC2X3.xsd",
        Release::Ifc4Add2 => "IFC4_ADD2/IFC4_ADD2.xsd",
        _ => "IFC4X3_ADD2/IFC4X3_ADD2_repaired.xsd",
    })
}

/// The names of the documents that xmllint does not accept.
fn refused<'a>(
    xsd: &Path,
    documents: impl IntoIterator<Item = (&'a String, &'a String)>,
) -> BTreeSet<&'a str> {
    let folder = tempfile::tempdir().unwrap();
    let mut names = BTreeSet::new();
    for (name, xml) in documents {
        std::fs::write(folder.path().join(name), xml).unwrap();
        names.insert(name.as_str());
    }

    // IFC2X3's XSD imports its neighbour by a URL.
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--noout", "--nonet", "--path"]).arg(xsd.parent().unwrap()).arg("--schema").arg(xsd);
    let report = xmllint.args(&names).current_dir(&folder).output().expect("xmllint is installed").stderr;

    for line in String::from_utf8(report).unwrap().lines() {
        match line.strip_suffix(" validates") {
            Some(accepted) => drop(names.remove(accepted)),
            None => println!("{line}"),
        }
    }
    names
}

/// One test for both, because xmllint takes seconds to load each XSD.
#[test]
#[ignore = "needs xmllint and the published XSDs"]
fn xmllint_accepts_every_edge_and_entity_that_the_xsd_can_hold() {
    use Release::{Ifc2x3, Ifc4Add2, Ifc4x3Add2};

    for (release, edges, entities) in [
        (Ifc2x3, edges!(ifc2x3, Ifc2x3), entities::<ifc2x3::AnyEntity>(Ifc2x3)),
        (Ifc4Add2, edges!(ifc4, Ifc4Add2), entities::<ifc4::AnyEntity>(Ifc4Add2)),
        (Ifc4x3Add2, edges!(ifc4x3, Ifc4x3Add2), entities::<ifc4x3::AnyEntity>(Ifc4x3Add2)),
    ] {
        let warned = entities.iter().filter(|(_, is_beyond, _)| *is_beyond);
        let mut beyond: BTreeSet<_> = warned.map(|(name, ..)| name.as_str()).collect();
        // Only this XSD requires both ends of an edge.
        if release == Ifc4x3Add2 {
            beyond
                .extend(edges.iter().map(|(name, _)| name.as_str()).filter(|name| name.ends_with("-Absent")));
        }
        println!("{release}: {} entities; beyond the XSD: {beyond:?}", entities.len());

        let documents = edges.iter().map(|(name, xml)| (name, xml));
        let documents = documents.chain(entities.iter().map(|(name, _, xml)| (name, xml)));
        assert_eq!(refused(&published_xsd(release), documents), beyond, "{release}");
    }
}
