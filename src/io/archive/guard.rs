//! Holds unpacking to the limits.

use super::damaged;
use crate::{Code, Error, Limits, Result};
use std::{
    cell::Cell,
    io::{self, Read},
    rc::Rc,
};

/// Up to this size an archive may unpack at any ratio.
const RATIO_FREE_SIZE: u64 = 32 << 20;

fn check_size(limits: &Limits, unpacked: u64, packed: u64) -> Result<()> {
    let message = if unpacked > limits.max_unpacked_size {
        format!(
            "the archive unpacks to more than max-unpacked-size, which is {} bytes",
            limits.max_unpacked_size
        )
    } else if unpacked > RATIO_FREE_SIZE.max(packed.saturating_mul(limits.max_unpack_ratio)) {
        format!(
            "the unpacked size is more than max-unpack-ratio, which is {}, times the packed size",
            limits.max_unpack_ratio
        )
    } else {
        return Ok(());
    };
    Err(Error::new(Code::Limit, message))
}

/// Counts the bytes that pass.
struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&len| self.1.set(self.1.get() + len as u64))
    }
}

/// Holds what is really unpacked to the limits, since the sizes that an archive states can lie.
struct Guarded<R> {
    unpacker: R,
    limits: Limits,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
}

impl<R: Read> Read for Guarded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.unpacker.read(buffer).map_err(|cause| match cause.kind() {
            io::ErrorKind::Interrupted => cause,
            _ => io::Error::other(damaged(cause)),
        })?;
        self.unpacked += len as u64;
        check_size(&self.limits, self.unpacked, self.packed.get()).map_err(io::Error::other)?;
        Ok(len)
    }
}

pub(in crate::io) fn gunzip(input: impl Read, limits: Limits) -> impl Read {
    let packed = Rc::default();
    let unpacker = flate2::read::MultiGzDecoder::new(Counted(input, Rc::clone(&packed)));
    Guarded { unpacker, limits, packed, unpacked: 0 }
}

/// Guards a ZIP entry that takes `packed` bytes and states that it unpacks to `stated`.
pub(super) fn guarded(entry: impl Read, limits: Limits, packed: u64, stated: u64) -> Result<impl Read> {
    check_size(&limits, stated, packed)?;
    Ok(Guarded { unpacker: entry, limits, packed: Rc::new(packed.into()), unpacked: 0 })
}
