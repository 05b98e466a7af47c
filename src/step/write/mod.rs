//! Writes a STEP file, one instance a line.

mod fit;
mod header;
mod instances;
mod kept;
mod label;
mod numbering;

use crate::{Model, Result, WriteOptions, codec::parallel, model::Warnings};
use instances::Writer;
use label::Label;
use numbering::Numbering;
use std::io::Write;

const NO_EXTRA: &str = "STEP cannot hold `extra`; left out";

pub(crate) fn write(
    model: &Model,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let numbering = Numbering::new(model, warnings);
    let label = Label::choose(model, warnings);
    out.write_all(header::text(model, &label, warnings).as_bytes())?;

    parallel::write_batches(model, options.threads, out, warnings, |batch, out| {
        let mut writer = Writer::new(model, &label, &numbering, out);
        model.instances_in(batch).for_each(|instance| writer.instance(instance));
        writer.warnings
    })?;
    Ok(out.write_all(b"ENDSEC;\nEND-ISO-10303-21;\n")?)
}
