//! Reads a STEP file into a model.
//!
//! [`sections`] sorts the statements, [`header`] and [`instances`] give them their meaning, and [`schedule`]
//! spreads the work over threads. Only the last knows that there are threads. [`plain`] is the hot loop.

mod chunks;
mod draft;
mod header;
mod instances;
mod kept;
mod misfits;
mod place;
mod plain;
mod schedule;
mod sections;
mod values;

use crate::{Model, ReadOptions, Result};
use std::io::Read;

/// Small enough that the chunks in flight stay in the processor's cache.
const CHUNK_LEN: usize = 256 * 1024;

pub(crate) fn read(input: &mut dyn Read, _encoding: &'static str, options: &ReadOptions) -> Result<Model> {
    schedule::read(chunks::Chunks::new(input, CHUNK_LEN), options)
}
