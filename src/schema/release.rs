//! The eight releases, and the names and namespaces that stand for them.

use super::Schema;
use std::{fmt, sync::OnceLock};

/// A release of IFC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Release {
    /// IFC2x3 TC1.
    Ifc2x3,
    /// IFC4, the 2013 edition. What files and programs call IFC4 is mostly [`Self::Ifc4Add2`].
    Ifc4,
    /// IFC4 ADD1.
    Ifc4Add1,
    /// IFC4 ADD2, which is what a file means when it says only "IFC4".
    Ifc4Add2,
    /// IFC4 ADD2 TC1.
    Ifc4Add2Tc1,
    /// IFC4.1.
    Ifc4x1,
    /// IFC4.2.
    Ifc4x2,
    /// IFC4.3 ADD2.
    Ifc4x3Add2,
}

struct Facts {
    name: &'static str,
    namespace: &'static str,
    table: &'static str,
}

static FACTS: [Facts; 8] = [
    Facts {
        name: "IFC2X3",
        namespace: "http://www.iai-tech.org/ifcXML/IFC2x3/FINAL",
        table: include_str!("tables/ifc2x3.txt"),
    },
    Facts {
        name: "IFC4",
        namespace: "http://www.buildingsmart-tech.org/ifcXML/IFC4/final",
        table: include_str!("tables/ifc4.txt"),
    },
    Facts {
        name: "IFC4_ADD1",
        namespace: "http://www.buildingsmart-tech.org/ifcXML/IFC4/Add1",
        table: include_str!("tables/ifc4_add1.txt"),
    },
    Facts {
        name: "IFC4_ADD2",
        namespace: "http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2",
        table: include_str!("tables/ifc4_add2.txt"),
    },
    Facts {
        name: "IFC4_ADD2_TC1",
        namespace: "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/ADD2_TC1/XML",
        table: include_str!("tables/ifc4_add2_tc1.txt"),
    },
    Facts {
        name: "IFC4X1",
        namespace: "http://www.buildingsmart-tech.org/ifc/IFC4x1/final",
        table: include_str!("tables/ifc4x1.txt"),
    },
    Facts {
        name: "IFC4X2",
        namespace: "http://www.buildingsmart-tech.org/ifc/review/IFC4x2/unspecifiedrelease",
        table: include_str!("tables/ifc4x2.txt"),
    },
    Facts {
        name: "IFC4X3_ADD2",
        namespace: "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/ADD2",
        table: include_str!("tables/ifc4x3_add2.txt"),
    },
];

impl Release {
    /// Every release, oldest first.
    pub const ALL: &'static [Self] = &[
        Self::Ifc2x3,
        Self::Ifc4,
        Self::Ifc4Add1,
        Self::Ifc4Add2,
        Self::Ifc4Add2Tc1,
        Self::Ifc4x1,
        Self::Ifc4x2,
        Self::Ifc4x3Add2,
    ];

    /// ADD2 TC1 was published under this namespace before its present one.
    pub(crate) const FIRST_TC1_NAMESPACE: &'static str = "http://www.buildingsmart-tech.org/ifc/IFC4/Add2TC1";

    /// The name used in JSON and on the command line, such as `IFC4_ADD2`.
    pub fn name(self) -> &'static str {
        FACTS[self as usize].name
    }

    /// The release whose [`name`](Self::name) this is, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|release| release.name().eq_ignore_ascii_case(name))
    }

    /// The name of the EXPRESS schema, which all four editions of IFC4 share.
    pub(crate) fn step_name(self) -> &'static str {
        if self.name().starts_with("IFC4_") { "IFC4" } else { self.name() }
    }

    /// The namespace of the published XSD.
    pub fn namespace(self) -> &'static str {
        FACTS[self as usize].namespace
    }

    /// The release's declarations.
    #[inline]
    pub fn schema(self) -> &'static Schema {
        static LOADED: [OnceLock<Schema>; 8] = [const { OnceLock::new() }; 8];
        LOADED[self as usize].get_or_init(|| Schema::load(self, FACTS[self as usize].table))
    }

    /// The release that a file's label points to, be it a schema name, a namespace or a file name, and
    /// whether the label names that release itself and not a draft or a neighbour.
    pub(crate) fn nearest(label: &str) -> Option<(Self, bool)> {
        let label = label.to_ascii_uppercase();
        // The last mention decides: hosts and folders before it say "IFC" too.
        let mentions = label.match_indices("IFC").map(|(at, _)| &label[at + 3..]);
        let words = mentions.map(|rest| rest.trim_start_matches("XML"));
        let versions = words.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let version = versions.max_by_key(|rest| (rest.contains("ADD"), std::cmp::Reverse(rest.len())))?;
        let version = version.replace(['/', '_', '.', '-', ' '], "");
        let is_draft = ["RC", "DEV", "ALPHA", "BETA"].iter().any(|mark| version.contains(mark));
        let mut digits = version.strip_prefix(|c: char| c.is_ascii_digit())?.trim_start_matches('X').chars();
        let (major, minor) = (version.as_bytes()[0], digits.next().and_then(|c| c.to_digit(10)));
        let (release, exact) = match (major, minor) {
            (b'2', Some(3)) => (Self::Ifc2x3, true),
            (b'2', Some(4)) => (Self::Ifc4, false),
            (b'0'..=b'3', _) => (Self::Ifc2x3, false),
            (b'4', Some(1)) => (Self::Ifc4x1, true),
            (b'4', Some(2)) => (Self::Ifc4x2, true),
            (b'4', Some(3)) => (Self::Ifc4x3Add2, version.contains("ADD2")),
            (b'4', None | Some(0)) if version.contains("TC1") => (Self::Ifc4Add2Tc1, true),
            (b'4', None | Some(0)) if version.contains("ADD1") => (Self::Ifc4Add1, true),
            (b'4', None | Some(0)) if version.contains("FINAL") => (Self::Ifc4, true),
            (b'4', None | Some(0)) => (Self::Ifc4Add2, true),
            _ => (Self::Ifc4x3Add2, false),
        };
        Some((release, exact && !is_draft))
    }
}

/// Like [`Release::from_name`]. It also takes `IFC4X3`, which has only one edition here.
impl std::str::FromStr for Release {
    type Err = crate::Error;

    fn from_str(name: &str) -> crate::Result<Self> {
        if name.eq_ignore_ascii_case("IFC4X3") {
            return Ok(Self::Ifc4x3Add2);
        }

        Self::from_name(name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|release| release.name()).collect();
            let message = format!("{name:?} is not a release: use one of {}", names.join(", "));
            crate::Error::new(crate::Code::InvalidArgument, message)
        })
    }
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::Release::{self, *};

    #[test]
    fn every_published_namespace_names_its_release() {
        for &release in Release::ALL {
            assert_eq!(Release::nearest(release.namespace()), Some((release, true)));
        }
    }

    #[test]
    fn a_name_parses_in_any_case_and_ifc4x3_also_without_its_edition() {
        assert_eq!(
            ["ifc4_add2", "IFC4", "Ifc4x3"].map(|name| name.parse::<Release>().unwrap()),
            [Ifc4Add2, Ifc4, Ifc4x3Add2]
        );
        assert!("IFC5".parse::<Release>().unwrap_err().to_string().contains("one of IFC2X3, IFC4, "));
    }

    #[test]
    fn other_labels_find_the_nearest_release() {
        for (label, expected) in [
            ("IFC4", Some((Ifc4Add2, true))),
            ("i-ifc2x3", Some((Ifc2x3, true))),
            ("IFC2X2_FINAL", Some((Ifc2x3, false))),
            ("IFC4X3_RC4", Some((Ifc4x3Add2, false))),
            ("IFC4X3", Some((Ifc4x3Add2, false))),
            ("IFC4X4", Some((Ifc4x3Add2, false))),
            (Release::FIRST_TC1_NAMESPACE, Some((Ifc4Add2Tc1, true))),
            ("http://www.iai-tech.org/ifcXML/IFC2X4_RC2", Some((Ifc4, false))),
            ("http://www.iai-international.org/ifcXML2/FINAL/IFC2X3", Some((Ifc2x3, true))),
            ("http://www.buildingsmart-tech.org/ifcXML/IFC4_ADD1", Some((Ifc4Add1, true))),
            (
                "https://standards.buildingsmart.org/IFC/RELEASE/IFC4_1/FINAL/XML/IFC4x1.xsd",
                Some((Ifc4x1, true)),
            ),
            (
                "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/ADD2_TC1/XML/IFC4.xsd",
                Some((Ifc4Add2Tc1, true)),
            ),
            ("https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/DEV/0a1b2c3", Some((Ifc4x3Add2, false))),
            ("http://www.buildingsmart-tech.org/ifc/IFC/final", None),
            ("IFCXML_Official", None),
        ] {
            assert_eq!(Release::nearest(label), expected, "{label}");
        }
    }
}
