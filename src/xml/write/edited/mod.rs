//! Saves a model into the text that it was read from.

use crate::{
    Model, Result, WriteOptions,
    model::{Warnings, kept::KeptSource},
};

pub(crate) fn write_edited(model: &Model, source: &KeptSource, warnings: &mut Warnings) -> Result<String> {
    if !model.lineage.is_edited() && model.header() == source.original.header() {
        return Ok(source.text.clone());
    }
    let mut bytes = Vec::new();
    super::write(model, &WriteOptions::new(), &mut bytes, warnings)?;
    Ok(String::from_utf8(bytes).map_err(std::io::Error::other)?)
}
