//! What a conversion decides from its output. The Python package's `convert` decides it with the same code.

use ifcxml::{Code, Diagnostic, Format, Model, Release};
use std::path::Path;

/// The warnings of reading that hold for this output. An archive keeps the attachments of an archive.
pub fn warnings_of_reading(model: &Model, output: Option<&Path>) -> Vec<Diagnostic> {
    let mut warnings = model.warnings().to_vec();
    if output.is_some_and(Format::is_archive) {
        warnings.retain(|warning| warning.code != Code::AttachmentsIgnored);
    }
    warnings
}

/// The release to migrate to. STEP has one label for all editions of IFC4, and every reader takes it for ADD2.
pub fn release_to_write(named: Release, format: Option<Format>) -> Release {
    if named == Release::Ifc4 && format == Some(Format::Step) { Release::Ifc4Add2 } else { named }
}
