//! Small models for the unit tests.

use crate::Model;

/// The instances of a STEP file. Attributes at the end may be left out.
pub(super) fn step_model(schema: &str, data: &str) -> Model {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;"
    );
    crate::from_str(&text).unwrap()
}
