//! The classes of an element, and their systems.

use super::{
    Element,
    hierarchy::Hierarchy,
    notes::Notes,
    properties::{attachments, template_of},
};
use crate::{
    Handle, Instance,
    semantics::{
        attributes::any_text,
        relationships::{self, Kind, associated, distinct},
    },
};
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
}

/// Reads classes, and remembers their systems and those of each template.
#[derive(Default)]
pub(super) struct ClassReader<'a> {
    hierarchy: Hierarchy<'a>,
    of_templates: HashMap<Handle, Vec<Instance<'a>>>,
}

impl<'a> ClassReader<'a> {
    /// An instance's own classes, or else those of the templates of its sets.
    pub fn read(
        &mut self,
        instance: Instance<'a>,
        templates: impl Iterator<Item = Instance<'a>>,
        notes: &mut Notes,
    ) -> Vec<Classification<'a>> {
        let mut classes = assigned_classes(instance);

        if classes.is_empty() {
            let mut seen = HashSet::default();
            for template in distinct(templates) {
                let known =
                    self.of_templates.entry(template.handle()).or_insert_with(|| assigned_classes(template));
                classes.extend(known.iter().filter(|class| seen.insert(class.handle())));
            }
        }
        classes.into_iter().map(|class| self.classification(class, notes)).collect()
    }

    pub fn classification(&mut self, class: Instance<'a>, notes: &mut Notes) -> Classification<'a> {
        let location = self.hierarchy.locate(Element(class));
        notes.check_location(location);
        let system = location.root.filter(|root| root.type_name() == "IfcClassification");

        let coded = class.follow("Notation").unwrap_or(class);
        Classification {
            system: system.and_then(|system| any_text(system.0, &["Name", "Source"])),
            code: any_text(coded, &["Identification", "ItemReference", "NotationValue"]),
            name: any_text(class, &["Name", "Title"]).filter(|_| system != Some(Element(class))),
            class: Element(class),
        }
    }
}

/// The classes that an instance has only through the templates of its sets.
pub(super) fn classes_from_templates(instance: Instance<'_>) -> Vec<Instance<'_>> {
    if !assigned_classes(instance).is_empty() {
        return Vec::new();
    }

    let mut classes = Vec::new();
    for attachment in attachments(instance) {
        if let Some(template) = template_of(attachment.set) {
            classes.extend(assigned_classes(template));
        }
    }
    distinct(classes).collect()
}

pub(super) fn assigned_classes(instance: Instance<'_>) -> Vec<Instance<'_>> {
    let is_class = matches!(instance.type_name(), "IfcClassificationReference" | "IfcClassificationItem");
    let assigned = associated(instance, Kind::Classification, "IfcClassificationReference");

    let mut all = Vec::new();
    for class in distinct(is_class.then_some(instance).into_iter().chain(assigned)) {
        if class.type_name() == "IfcClassificationNotation" {
            all.extend(class.follow_all("NotationFacets").map(class_of_facet));
        } else {
            all.push(class);
        }
    }
    all
}

/// An IFC2X3 notation holds only codes. The item with the same facet knows the name and the system.
fn class_of_facet(facet: Instance<'_>) -> Instance<'_> {
    relationships::holders(facet, "IfcClassificationItem", "Notation").next().unwrap_or(facet)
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
