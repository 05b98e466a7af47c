//! The place that a diagnostic would point at. Lines and columns are only worked out when asked for.

use crate::{Position, diagnostic::Locator};

/// A place in the document.
#[derive(Debug, Clone, Copy)]
pub(super) enum Spot {
    /// In the current piece.
    Offset(usize),
    /// In an earlier one.
    Position(Position),
}

/// A place in the document, which a handler moves to whatever it is looking at. It only moves forwards.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'t> {
    piece: &'t str,
    locator: Locator,
    spot: Spot,
}

impl<'t> Cursor<'t> {
    /// A cursor that is still at `position`, for a piece that starts at `start`.
    pub(super) fn new(piece: &'t str, start: Position, position: Position) -> Self {
        Self { piece, locator: Locator::new(0, start), spot: Spot::Position(position) }
    }

    /// Moves to the offset of a tag or an attribute.
    #[inline]
    pub fn move_to(&mut self, offset: usize) {
        self.spot = Spot::Offset(offset);
    }

    /// Moves to the start of a text.
    pub fn move_to_text(&mut self, text: &super::Text<'_>) {
        self.spot = text.start();
    }

    #[inline]
    pub fn position(&mut self) -> Position {
        self.position_of(self.spot)
    }

    #[inline]
    pub(super) fn position_of(&mut self, spot: Spot) -> Position {
        match spot {
            Spot::Offset(offset) => self.locate(offset),
            Spot::Position(position) => position,
        }
    }

    #[inline]
    pub(super) fn locate(&mut self, offset: usize) -> Position {
        self.locator.locate(self.piece.as_bytes(), offset)
    }
}
