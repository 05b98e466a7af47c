//! The documents of an element.

use super::Element;
use crate::{
    Handle, Instance,
    semantics::{
        attributes::{any_text, text},
        relationships::{Kind, associated, distinct},
    },
};
use foldhash::{HashMap, HashSet};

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
    /// Its documents, and then those of its type.
    pub fn documents(self) -> Vec<Document<'a>> {
        let mut reader = DocumentReader::default();
        let mut all = reader.read(self.0);
        if let Some(source) = self.passes_down() {
            inherit_documents(&mut all, &reader.read(source.0));
        }
        all
    }
}

/// Reads documents, each of them once.
#[derive(Default)]
pub(super) struct DocumentReader<'a>(HashMap<Handle, Document<'a>>);

impl<'a> DocumentReader<'a> {
    /// An instance's own documents.
    pub fn read(&mut self, instance: Instance<'a>) -> Vec<Document<'a>> {
        let named = distinct(associated(instance, Kind::Document, "IfcDocumentReference"));
        named.map(|found| *self.0.entry(found.handle()).or_insert_with(|| document(found))).collect()
    }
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
