//! Bounds on what an input may ask of the reader.

use crate::{Code, Error};

/// Bounds on what an input may ask of the reader. The defaults lie well above real files.
///
/// ```
/// let mut limits = ifcxml::Limits::default();
/// limits.max_value_size = 1 << 20;
/// let options = ifcxml::ReadOptions::new().limits(limits);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deeply XML elements may nest. The default is 10,000.
    ///
    /// Lists, JSON values and markup outside the schema also stop at 40 levels within one instance.
    pub max_depth: usize,
    /// The bytes in one XML tag or text, or in one STEP or JSON instance. The default is 1 GiB.
    pub max_value_size: usize,
    /// The bytes that an archive may unpack to. The default is 8 GiB.
    pub max_unpacked_size: u64,
    /// How many times its packed size an archive may unpack to, past the first 32 MiB. The default is 200.
    pub max_unpack_ratio: u64,
    /// How many groups of warnings are kept; the rest are only counted. The default is 1,000.
    pub max_warnings: usize,
    /// How many findings [`validate`](crate::validate) lists for the model; the rest are only counted, by code.
    /// The default is 1,000,000.
    pub max_findings: usize,
    /// How many points, faces, rows and the like one job may make by tracing, sampling, mapping or repeating what
    /// the model states, beyond 16 for each of the model's values. The default is 10,000,000.
    pub max_expansion: u64,
}

/// Values are walked by recursion, so their nesting has a bound that no option lifts.
pub(crate) const MAX_VALUE_DEPTH: usize = 40;

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_depth: 10_000,
            max_value_size: 1 << 30,
            max_unpacked_size: 8 << 30,
            max_unpack_ratio: 200,
            max_warnings: 1_000,
            max_findings: 1_000_000,
            max_expansion: 10_000_000,
        }
    }
}

impl Limits {
    pub(crate) fn too_deep(&self) -> Error {
        Error::new(Code::Limit, format!("the nesting is deeper than max-depth, which is {}", self.max_depth))
    }

    /// Checks the nesting of values within one instance.
    pub(crate) fn check_value_depth(&self, depth: usize) -> Result<(), Error> {
        if depth > self.max_depth {
            Err(self.too_deep())
        } else if depth > MAX_VALUE_DEPTH {
            Err(Error::new(
                Code::Limit,
                format!("one value's nesting is deeper than the limit of {MAX_VALUE_DEPTH}"),
            ))
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(crate) fn check_value_size(&self, size: usize) -> Result<(), Error> {
        if size > self.max_value_size { Err(self.too_large()) } else { Ok(()) }
    }

    #[cold]
    fn too_large(&self) -> Error {
        let limit = self.max_value_size;
        Error::new(Code::Limit, format!("a value is larger than max-value-size, which is {limit} bytes"))
    }
}
