//! Classifications, documents and groups.

use super::{
    Element,
    element::{any_text, text},
    hierarchy::Places,
    notes::Notes,
    properties::{attachments, template_of},
    relations::{self, Link},
};
use crate::{Handle, Instance};
use foldhash::{HashMap, HashSet};

/// An element's class in one system. Where an element names only the system, the code and name are absent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classification<'a> {
    /// The name of the `IfcClassification` at the top of the chain of references.
    pub system: Option<&'a str>,
    /// The class's code, such as `331`.
    pub code: Option<&'a str>,
    /// The class's name.
    pub name: Option<&'a str>,
    /// The class itself. Its [`ancestors`](Element::ancestors) are the broader classes and then the system.
    pub class: Element<'a>,
}

/// A document, from a reference, the information about it, or both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document<'a> {
    /// What identifies it, such as a drawing number.
    pub code: Option<&'a str>,
    /// Its name.
    pub name: Option<&'a str>,
    /// Its description.
    pub description: Option<&'a str>,
    /// Its path or URL.
    pub location: Option<&'a str>,
    /// The `IfcDocumentReference` or `IfcDocumentInformation` that the element names.
    pub instance: Instance<'a>,
}

impl<'a> Element<'a> {
    /// Its classes, and those of its type in the systems where it has none.
    ///
    /// An element without a class of its own has those of the templates of its sets, which is how CAFM-Connect
    /// classifies. A class has itself here, and a property template has those of its set.
    pub fn classifications(self) -> Vec<Classification<'a>> {
        let mut reader = ClassReader::default();
        let mut read = |element: Element<'a>| {
            let templates = attachments(element.0).into_iter().filter_map(|found| template_of(found.set));
            reader.read(element.0, templates, &mut Notes::default())
        };

        let mut all = read(self);
        if let Some(source) = self.passes_down() {
            inherit_classifications(&mut all, &read(source));
        }
        all
    }

    /// Its documents, and then those of its type.
    pub fn documents(self) -> Vec<Document<'a>> {
        let mut all = documents(self.0);
        if let Some(source) = self.passes_down() {
            inherit_documents(&mut all, &documents(source.0));
        }
        all
    }

    /// The groups, systems and zones that it is a member of.
    pub fn groups(self) -> Vec<Element<'a>> {
        distinct(relations::targets(self.0, Link::Group)).map(Element).collect()
    }

    /// What it inherits from: its type, or for a property template the template of its set.
    pub(super) fn passes_down(self) -> Option<Element<'a>> {
        self.type_object().or_else(|| self.set_template())
    }

    /// The template of the set that a property template belongs to.
    pub(super) fn set_template(self) -> Option<Element<'a>> {
        /// No real template lies deeper, and the bound keeps a long chain from being walked for each of its links.
        const MAX_DEPTH: usize = 32;

        if !self.type_name().ends_with("PropertyTemplate") {
            return None;
        }
        self.ancestors().take(MAX_DEPTH).find(|ancestor| ancestor.type_name() == "IfcPropertySetTemplate")
    }
}

fn distinct<'a>(instances: impl Iterator<Item = Instance<'a>>) -> impl Iterator<Item = Instance<'a>> {
    let mut seen = HashSet::default();
    instances.filter(move |instance| seen.insert(instance.handle()))
}

/// What `link` ties an instance to, and its external references of the entity `external`.
fn associated<'a>(
    instance: Instance<'a>,
    link: Link,
    external: &'static str,
) -> impl Iterator<Item = Instance<'a>> {
    relations::upward(instance).flat_map(move |relation| {
        let is_wanted = move |target: &Instance<'_>| relation.link == link || target.type_name() == external;
        let is_relevant = relation.link == link || relation.link == Link::External;
        is_relevant.then(|| relation.targets().filter(is_wanted)).into_iter().flatten()
    })
}

/// Reads classes, and remembers their systems and those of each template.
#[derive(Default)]
pub(super) struct ClassReader<'a> {
    places: Places<'a>,
    of_templates: HashMap<Handle, Vec<Classification<'a>>>,
}

impl<'a> ClassReader<'a> {
    /// An instance's own classes, or else those of the templates of its sets.
    pub fn read(
        &mut self,
        instance: Instance<'a>,
        templates: impl Iterator<Item = Instance<'a>>,
        notes: &mut Notes,
    ) -> Vec<Classification<'a>> {
        let mut all = assigned_classes(instance, &mut self.places, notes);
        if !all.is_empty() {
            return all;
        }

        let mut seen = HashSet::default();
        for template in templates {
            let known = self.of_templates.entry(template.handle());
            let classes = known.or_insert_with(|| assigned_classes(template, &mut self.places, notes));
            all.extend(classes.iter().filter(|class| seen.insert(class.class.handle())));
        }
        all
    }
}

fn assigned_classes<'a>(
    instance: Instance<'a>,
    places: &mut Places<'a>,
    notes: &mut Notes,
) -> Vec<Classification<'a>> {
    let is_class = matches!(instance.type_name(), "IfcClassificationReference" | "IfcClassificationItem");
    let assigned = associated(instance, Link::Classification, "IfcClassificationReference");

    let mut all = Vec::new();
    for class in distinct(is_class.then_some(instance).into_iter().chain(assigned)) {
        if class.type_name() == "IfcClassificationNotation" {
            let classes = class.follow_all("NotationFacets").map(class_of_facet);
            all.extend(classes.map(|class| classification(class, places, notes)));
        } else {
            all.push(classification(class, places, notes));
        }
    }
    all
}

/// An IFC2X3 notation holds only codes. The item with the same facet knows the name and the system.
fn class_of_facet(facet: Instance<'_>) -> Instance<'_> {
    relations::holders(facet, "IfcClassificationItem", "Notation").next().unwrap_or(facet)
}

fn classification<'a>(class: Instance<'a>, places: &mut Places<'a>, notes: &mut Notes) -> Classification<'a> {
    let root = places.find(Element(class), notes).root;
    let system = root.filter(|root| root.type_name() == "IfcClassification");

    let coded = class.follow("Notation").unwrap_or(class);
    Classification {
        system: system.and_then(|system| any_text(system.0, &["Name", "Source"])),
        code: any_text(coded, &["Identification", "ItemReference", "NotationValue"]),
        name: any_text(class, &["Name", "Title"]).filter(|_| system != Some(Element(class))),
        class: Element(class),
    }
}

pub(super) fn inherit_classifications<'a>(
    own: &mut Vec<Classification<'a>>,
    from_type: &[Classification<'a>],
) {
    if from_type.is_empty() {
        return;
    }
    let systems: HashSet<_> = own
        .iter()
        .filter(|class| class.code.or(class.name).is_some())
        .filter_map(|class| class.system)
        .collect();
    let classes: HashSet<_> = own.iter().map(|class| class.class.handle()).collect();

    let is_overridden = |class: &Classification<'_>| {
        classes.contains(&class.class.handle()) || class.system.is_some_and(|system| systems.contains(system))
    };
    own.extend(from_type.iter().filter(|class| !is_overridden(class)));
}

/// An instance's own documents.
pub(super) fn documents(instance: Instance<'_>) -> Vec<Document<'_>> {
    distinct(associated(instance, Link::Document, "IfcDocumentReference")).map(document).collect()
}

fn document(instance: Instance<'_>) -> Document<'_> {
    // IFC4 leads from the reference to the information, and IFC2X3 the other way.
    let other_half = instance
        .follow("ReferencedDocument")
        .or_else(|| instance.inverse("ReferenceToDocument").next())
        .or_else(|| {
            instance.follow_all("DocumentReferences").find(|found| text(*found, "Location").is_some())
        });
    let field = |names: &[&str]| any_text(instance, names).or_else(|| any_text(other_half?, names));

    Document {
        code: field(&["Identification", "DocumentId", "ItemReference"]),
        name: field(&["Name"]),
        description: field(&["Description"]),
        location: field(&["Location"]),
        instance,
    }
}

pub(super) fn inherit_documents<'a>(own: &mut Vec<Document<'a>>, from_type: &[Document<'a>]) {
    if from_type.is_empty() {
        return;
    }
    let known: HashSet<_> = own.iter().map(|document| document.instance.handle()).collect();
    own.extend(from_type.iter().filter(|document| !known.contains(&document.instance.handle())));
}
