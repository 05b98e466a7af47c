//! The options of reading.

use crate::{Limits, Release};

/// How to read.
///
/// ```
/// use ifcxml::{ReadOptions, Release};
///
/// let options = ReadOptions::new().release(Release::Ifc4x3Add2).threads(1);
/// let model = options.open("examples/house.ifcxml")?;
/// assert_eq!(model.release(), Release::Ifc4x3Add2);
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) release: Option<Release>,
    pub(crate) limits: Limits,
    pub(crate) threads: usize,
    pub(crate) strict: bool,
}

impl ReadOptions {
    /// The defaults, which [`open`](crate::open) uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads with this release's tables, whatever the file says.
    pub fn release(self, release: Release) -> Self {
        Self { release: Some(release), ..self }
    }

    /// Makes the first warning an error, with the code [`Code::Strict`](crate::Code::Strict).
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Replaces the default limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// How many threads read a large ifcXML file. With 1, none is started. The default, 0, is one for each
    /// core, up to eight. The result never depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}
