//! The steps of `convert` between reading and writing, as the command takes them.

use crate::{
    command::policy,
    errors::{Result, diagnostics, refuse_if_strict},
    model::Model,
    target::Target,
};
use pyo3::prelude::*;

/// The model to write, and the warnings so far.
#[pyfunction]
pub fn prepare_conversion<'py>(
    model: &Bound<'py, Model>,
    target: &Bound<'py, PyAny>,
    format: Option<&str>,
    migrate: Option<&str>,
    strict: bool,
) -> Result<(Bound<'py, Model>, Vec<Bound<'py, PyAny>>)> {
    let py = model.py();
    let target = Target::new(target, format)?;

    let mut warnings = policy::warnings_of_reading(&model.get().read(py), target.path());
    refuse_if_strict(strict, warnings.first())?;
    let Some(name) = migrate else { return Ok((model.clone(), diagnostics(py, &warnings)?)) };

    let release = policy::release_to_write(name.parse()?, target.format(&model.get().read(py)));
    let migration = model.get().migration(py, release, strict)?;
    warnings.extend(migration.warnings);
    Ok((Bound::new(py, Model::from(migration.model))?, diagnostics(py, &warnings)?))
}
