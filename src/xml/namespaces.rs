//! Which namespaces are ifcXML's own.

use super::XSI;

/// The sites that have published IFC's schemas. They have published other vocabularies too, in other folders.
const HOSTS: [&str; 6] = [
    "iai-tech.org",
    "iai-international.org",
    "buildingsmart-tech.org",
    "buildingsmart.org",
    "standards.buildingsmart.org",
    "technical.buildingsmart.org",
];

const ISO_PREFIXES: [&str; 5] = [
    "urn:iso.org:standard:10303",
    "urn:iso:std:iso:10303",
    "urn:iso10303",
    "urn:oid:1.0.10303.",
    "urn:oid:1.0.10303:",
];

/// Whether a namespace is none of IFC's, ISO 10303-28's or XML Schema's.
pub(super) fn is_foreign(uri: &str) -> bool {
    !(uri.is_empty() || uri == XSI || is_iso_10303(uri) || is_ifc(uri))
}

/// Whether it is one of those of the envelope and the wrappers in the element layout.
pub(super) fn is_iso_10303(uri: &str) -> bool {
    let uri = uri.trim_ascii().to_ascii_lowercase();
    ISO_PREFIXES.iter().any(|prefix| uri.starts_with(prefix))
}

fn is_ifc(uri: &str) -> bool {
    let uri = uri.trim_ascii().to_ascii_lowercase();
    let address = uri.split_once("://").map_or(&*uri, |(_, address)| address);
    let Some((host, path)) = address.trim_start_matches("www.").split_once('/') else { return false };

    // ifcOWL lies in IFC's own folders.
    HOSTS.contains(&host) && path.starts_with("ifc") && !path.contains("owl")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release;

    #[test]
    fn the_namespaces_of_releases_drafts_and_envelopes_are_not_foreign() {
        let others = [
            Release::FIRST_TC1_NAMESPACE,
            "http://www.iai-international.org/ifcXML2/RC2/IFC2X3",
            "http://www.buildingsmart-tech.org/ifc/IFC/final",
            "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/DEV/0a1b2c3",
            "urn:iso.org:standard:10303:part(28):version(2):xmlschema:common",
            "urn:oid:1.0.10303.28.2.1.1",
            "urn:iso10303-28:ex",
        ];
        for uri in Release::ALL.iter().map(|release| release.namespace()).chain(others) {
            assert!(!is_foreign(uri), "{uri}");
        }
    }

    #[test]
    fn look_alikes_are_foreign() {
        for uri in [
            "https://identifier.buildingsmart.org/uri/buildingsmart/ifc/4.3",
            "http://standards.buildingsmart.org/IDS",
            "http://buildingsmart-tech.org/mvd/XML/1.1",
            "https://standards.buildingsmart.org/IFC/DEV/IFC4/ADD2/OWL#",
            "http://example.org/ifc4/extensions",
            "http://example.org/iai-tech.org/ifcXML",
            "urn:example:part:10303",
        ] {
            assert!(is_foreign(uri), "{uri}");
        }
    }
}
