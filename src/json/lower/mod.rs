//! Builds a model from JSON values, whose keys may come in any order.

mod envelope;
mod instances;
mod unknown;

pub(super) use envelope::release_of;

use super::tape::TOO_DEEP;
use crate::{
    Code, Error, Header, Limits, Model, Position, ReadOptions, Release, Result, Source,
    diagnostic::limits::MAX_VALUE_DEPTH,
    model::{
        Handle,
        build::{Builder, Site},
    },
    schema::Attribute,
};

pub(super) struct Lowering {
    builder: Builder,
    header: Header,
    source: Source,
    limits: Limits,
    /// Where the current top-level value starts.
    position: Position,
}

impl Lowering {
    /// One for some of the instances, to be [appended](Self::append) to the whole.
    pub fn part(release: Release, options: &ReadOptions) -> Self {
        Self {
            builder: Builder::new(release, options.limits.max_warnings),
            header: Header::default(),
            source: Source::default(),
            limits: options.limits,
            position: Position::START,
        }
    }

    pub fn release(&self) -> Release {
        self.builder.release
    }

    /// Moves in the instances of `part`, whose text started at `origin`.
    pub fn append(&mut self, part: &mut Self, origin: Position) {
        self.builder.append(&mut part.builder, origin);
        self.builder.group_warnings();
    }

    pub fn finish(self) -> Result<Model> {
        self.builder.finish(self.header, self.source)
    }

    fn site(&self, instance: Option<Handle>, attribute: Option<&'static Attribute>) -> Site {
        Site { position: self.position, instance, attribute: attribute.map(Attribute::name) }
    }
}

/// Values are walked by recursion. The margin is for the instance and extra around one.
fn check_value_depth(depth: usize) -> Result<()> {
    if depth > MAX_VALUE_DEPTH + 5 {
        return Err(Error::new(Code::Limit, format!("{TOO_DEEP} of {MAX_VALUE_DEPTH}")));
    }
    Ok(())
}
