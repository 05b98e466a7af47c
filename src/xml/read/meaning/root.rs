//! What the outermost element of ifcXML may be.

use super::{element::Element, release};
use crate::{
    Code, Error, Layout, Release,
    diagnostic::quoted,
    xml::{looks_like_entity, namespaces::is_iso_10303},
};

#[derive(Clone, Copy)]
pub(super) enum Root {
    /// `iso_10303_28`.
    Document,
    /// `uos` or `ifcXML`.
    Container(Layout),
    /// With a release that has the entity, or else the one that the namespace names.
    Entity(Release),
}

impl Root {
    pub fn of(element: &Element<'_>) -> Option<Self> {
        let is = |known: &str| element.name().eq_ignore_ascii_case(known);
        if is("iso_10303_28") {
            Some(Self::Document)
        } else if is("uos") {
            Some(Self::Container(Layout::Element))
        } else if is("ifcXML") {
            Some(Self::Container(Layout::Attribute))
        } else {
            release_of_fragment(element).map(Self::Entity)
        }
    }
}

fn release_of_fragment(element: &Element<'_>) -> Option<Release> {
    let name = element.type_name().unwrap_or(element.name());
    if !looks_like_entity(name) {
        return None;
    }

    let named = || Some(Release::nearest(element.namespace()?)?.0);
    let has_entity = |release: &Release| release.schema().entity(name).is_some();
    named()
        .filter(has_entity)
        .or_else(|| release::with_entity(name))
        .or_else(|| named().filter(|_| element.is_ifc()))
}

/// What the root's start tag shows, or else the layout of the release's XSD.
pub(super) fn layout_of_fragment(root: &Element<'_>, release: Release) -> Layout {
    let entity = release.schema().entity(root.type_name().unwrap_or(root.name()));
    if entity.is_some_and(|entity| root.has_data_of(entity)) {
        Layout::Attribute
    } else if release == Release::Ifc2x3 || root.namespaces_in_scope().any(is_iso_10303) {
        Layout::Element
    } else {
        Layout::Attribute
    }
}

pub(super) fn not_ifcxml(root: &str) -> Error {
    let advice = if root.eq_ignore_ascii_case("ifc") {
        "this looks like IfcConvert's own XML, which is a summary: convert the .ifc file instead"
    } else {
        "if ifcXML stands inside it, use --embedded"
    };
    let message = format!(
        "not ifcXML: the root element is {}, not `ifcXML`, `iso_10303_28` or an entity; {advice}",
        quoted(root)
    );
    Error::new(Code::UnknownFormat, message)
}
