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
    length_unit: Option<&str>,
    strict: bool,
) -> Result<(Bound<'py, Model>, Vec<Bound<'py, PyAny>>)> {
    let py = model.py();
    let target = Target::new(target, format)?;

    let mut warnings = policy::warnings_of_reading(&model.get().read(py), target.path());
    refuse_if_strict(strict, warnings.first())?;

    let mut changed = None;
    if let Some(name) = migrate {
        let release = policy::release_to_write(name.parse()?, target.format(&model.get().read(py)));
        let migration = model.get().migration(py, release, strict)?;
        warnings.extend(migration.warnings);
        changed = Some(migration.model);
    }
    if let Some(name) = length_unit {
        let unit = name.parse()?;
        let (rescaled, of_rescaling) = model.get().interruptible(py, move |original| {
            let mut copy = changed.unwrap_or_else(|| original.clone());
            copy.rescale(unit)?;
            let warnings = copy.take_edit_warnings();
            Ok((copy, warnings))
        })?;
        refuse_if_strict(strict, of_rescaling.first())?;
        warnings.extend(of_rescaling);
        changed = Some(rescaled);
    }

    let model = match changed {
        Some(changed) => Bound::new(py, Model::from(changed))?,
        None => model.clone(),
    };
    Ok((model, diagnostics(py, &warnings)?))
}
