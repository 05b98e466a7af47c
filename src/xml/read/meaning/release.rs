//! Which release a document is of, by all that names one in it.

use crate::Release;

/// What can name the release, the most trusted first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Witness {
    /// Revit declares the IFC2x2 namespace for every release, so `schema_name` outranks it.
    SchemaName,
    InstanceNamespace,
    ContainerNamespace,
    Configuration,
    SchemaLocation,
    OtherNamespace,
}

/// The labels so far that name a release.
#[derive(Default)]
pub(super) struct Labels(Vec<(Witness, String)>);

impl Labels {
    pub fn note(&mut self, witness: Witness, text: Option<&str>) {
        let words = text.unwrap_or_default().split_ascii_whitespace();
        let labels = words.filter(|word| Release::nearest(word).is_some());
        self.0.extend(labels.map(|label| (witness, label.into())));
    }

    /// The release that the labels name, and if they name none exactly, the label that came nearest.
    pub fn choose(&mut self) -> Option<(Release, Option<&str>)> {
        self.0.sort_by_key(|(witness, label)| (label.to_ascii_uppercase().contains("2X2"), *witness));
        let mut named =
            self.0.iter().filter_map(|(_, label)| Some((Release::nearest(label)?, label.as_str())));
        let ((release, is_exact), label) = named.next()?;
        if !label.eq_ignore_ascii_case("IFC4") {
            return Some((release, (!is_exact).then_some(label)));
        }

        // The name leaves the edition open, which the next label may tell.
        let editions = [Release::Ifc4, Release::Ifc4Add1, Release::Ifc4Add2Tc1];
        match named.next() {
            Some(((edition, true), _)) if editions.contains(&edition) => Some((edition, None)),
            _ => Some((release, None)),
        }
    }
}

/// The likeliest release that has an entity of this name.
pub(super) fn with_entity(name: &str) -> Option<Release> {
    let likeliest = [Release::Ifc4Add2, Release::Ifc4x3Add2, Release::Ifc2x3];
    likeliest.iter().chain(Release::ALL).copied().find(|release| release.schema().entity(name).is_some())
}

#[cfg(test)]
mod tests {
    use super::{Witness::*, *};

    #[test]
    fn the_most_trusted_label_decides() {
        let (revit, add1) = ("http://www.iai-tech.org/ifcXML/IFC2x2/FINAL", Release::Ifc4Add1.namespace());
        for (witnesses, expected) in [
            (&[(OtherNamespace, add1), (SchemaName, "IFC2X3")][..], Some((Release::Ifc2x3, None))),
            (&[(InstanceNamespace, revit), (OtherNamespace, add1)], Some((Release::Ifc4Add1, None))),
            (&[(SchemaName, "IFC4"), (SchemaLocation, add1)], Some((Release::Ifc4Add1, None))),
            (&[(InstanceNamespace, revit)], Some((Release::Ifc2x3, Some(revit)))),
            (&[(Configuration, "default")], None),
        ] {
            let mut labels = Labels::default();
            witnesses.iter().for_each(|&(witness, label)| labels.note(witness, Some(label)));
            assert_eq!(labels.choose(), expected);
        }
    }
}
