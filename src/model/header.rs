//! What a file says about itself.

use super::time;
use chrono::{DateTime, FixedOffset, NaiveDateTime};
use std::fmt;

/// The eight fields of an ifcXML header. STEP's header maps onto them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The file's own name.
    pub name: Option<String>,
    /// When it was written, as the file spells it.
    pub time_stamp: Option<String>,
    /// Who wrote it. Several authors stand on a line each.
    pub author: Option<String>,
    /// The author's organization. Several stand on a line each.
    pub organization: Option<String>,
    /// The toolkit that wrote it.
    pub preprocessor_version: Option<String>,
    /// The application that the model comes from.
    pub originating_system: Option<String>,
    /// Who approved it.
    pub authorization: Option<String>,
    /// Free text, usually the view definition. STEP's descriptions stand on a line each.
    pub documentation: Option<String>,
}

macro_rules! named_fields {
    ($header:ident, $($field:ident)* => $get:ident) => {
        [$((stringify!($field), $header.$field.$get())),*]
    };
    ($header:ident => $get:ident) => {
        named_fields!($header, name time_stamp author organization preprocessor_version originating_system
            authorization documentation => $get)
    };
}

impl Header {
    /// Each field's name and value, in the XSD's order.
    pub fn fields(&self) -> [(&'static str, Option<&str>); 8] {
        named_fields!(self => as_deref)
    }

    /// The field with this name, in any letter case.
    pub(crate) fn field_mut(&mut self, name: &str) -> Option<&mut Option<String>> {
        use std::borrow::BorrowMut;
        let fields: [(_, &mut Option<String>); 8] = named_fields!(self => borrow_mut);
        fields.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, field)| field)
    }

    /// The time stamp's date and clock time, whether or not it has a zone.
    pub fn naive_date_time(&self) -> Option<NaiveDateTime> {
        Some(time::date_time(self.time_stamp.as_deref()?)?.0)
    }

    /// The time stamp, if it has a zone.
    pub fn date_time(&self) -> Option<DateTime<FixedOffset>> {
        time::zoned(self.time_stamp.as_deref()?)
    }
}

/// The two ways in which ifcXML lays out attributes. Either can hold any release.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// The root is `iso_10303_28`, and every attribute is a child element.
    Element,
    /// The root is `ifcXML`, and simple values are XML attributes.
    Attribute,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Element { "element" } else { "attribute" })
    }
}

/// How the input was written. Every field is `None` for a model made in code.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The format, inside any archive.
    pub format: Option<crate::Format>,
    /// The layout of an ifcXML file.
    pub layout: Option<Layout>,
    /// The namespace of the instances in an ifcXML file.
    pub namespace: Option<String>,
    /// The `description` of an ifcXML file's `uos` element, where some exporters name themselves.
    pub description: Option<String>,
    /// Where a STEP file's header departs from its schema. Reading does not depend on them, so they are no warnings.
    pub(crate) header_faults: Vec<crate::Diagnostic>,
}
