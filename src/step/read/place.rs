//! Where in a statement the reader is, for its warnings.

use crate::{
    Position,
    diagnostic::Locator,
    model::{Handle, build::Site},
    step::syntax::Parameter,
};

pub(super) struct Place<'a> {
    text: &'a [u8],
    start: Position,
    locator: Locator,
    pub instance: Option<Handle>,
    pub attribute: Option<&'static str>,
}

impl<'a> Place<'a> {
    /// The start of a statement.
    #[inline]
    pub fn new(text: &'a [u8], start: Position) -> Self {
        Self { text, start, locator: Locator::new(0, start), instance: None, attribute: None }
    }

    #[inline]
    pub fn statement(&self) -> Site {
        Site { position: self.start, instance: self.instance, attribute: self.attribute }
    }

    /// Lines are counted once, so an offset before the last one gives that one's position.
    pub fn at(&mut self, offset: usize) -> Site {
        Site { position: self.locator.locate(self.text, offset), ..self.statement() }
    }

    /// A warning about a value stands at its statement, unless the value is on a later line.
    pub fn of(&mut self, parameter: Parameter<'_>) -> Site {
        let site = self.at(parameter.offset());
        if site.position.line > self.start.line { site } else { self.statement() }
    }

    /// Starts over, for a second pass through the statement.
    pub fn rewind(&mut self) {
        self.locator = Locator::new(0, self.start);
    }
}
