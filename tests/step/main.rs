//! Reading and writing STEP.

#[path = "../support/mod.rs"]
mod support;

mod going_back;
mod large_files;
mod other_release;
mod receivers;
mod round_trip;
mod sections;
mod slips;
mod spelling;

use ifcxml::{Format, Model};

/// The instances as they are written in STEP.
fn data_section(model: &Model) -> String {
    let text = support::write(model, Format::Step).0;
    text.split_once("DATA;\n").unwrap().1.replace("\nENDSEC;\nEND-ISO-10303-21;\n", "")
}

/// The code and line of each warning.
fn warned_lines(model: &Model) -> Vec<(&'static str, u32)> {
    model.warnings().iter().map(|warning| (warning.code.as_str(), warning.position.unwrap().line)).collect()
}
