//! The top-level object without its instances, which may lie on both sides of them.

use super::{
    split::Shape,
    syntax::{as_text, position_of, record_at, skip_space},
};
use crate::{
    Error, Position, Result,
    json::{
        node::{Member, Node},
        tape::Tape,
    },
};

/// Makes a whole object of what follows the array.
const BEFORE_TAIL: &str = r#"{"data":[]"#;

/// One side of the envelope, completed to an object.
pub(super) struct Side {
    text: String,
    /// Where the side starts in the file.
    origin: Position,
    /// How much was put before it, on its first line.
    added: usize,
}

impl Side {
    pub fn head(bytes: &[u8], shape: Shape, encoding: &str) -> Result<Self> {
        let closing = if shape == Shape::Array { "]}" } else { "" };
        Ok(Self { text: [as_text(bytes, encoding)?, closing].concat(), origin: Position::START, added: 0 })
    }

    pub fn tail(bytes: &[u8], origin: Position, encoding: &str) -> Result<Self> {
        let text = as_text(bytes, encoding).map_err(|error| error.counted_from(origin))?;
        Ok(Self { text: [BEFORE_TAIL, text].concat(), origin, added: BEFORE_TAIL.len() })
    }

    pub fn parse(&self) -> Result<Tape<'_>> {
        let mut tape = Tape::default();
        let end = record_at(&mut tape, &self.text, 0).map_err(|error| self.in_file(error))?;
        let rest = skip_space(&self.text, end);
        if rest < self.text.len() {
            let position = position_of(self.text.as_bytes(), rest);
            return Err(self.in_file(Error::syntax("more follows the end of the document").at(position)));
        }
        Ok(tape)
    }

    fn in_file(&self, mut error: Error) -> Error {
        if let Some(Position { line: 1, column }) = &mut error.diagnostic_mut().position {
            *column = column.saturating_sub(self.added as u32).max(1);
        }
        error.counted_from(self.origin)
    }
}

/// The keys of a side, with `data` only where it is not the array that was split off.
pub(super) fn members<'t>(side: &'t Tape<'_>) -> Vec<Member<'t>> {
    let is_split_off =
        |member: &Member<'_>| matches!(member, ("data", Node::Array(items)) if items.is_empty());
    match side.root() {
        Node::Object(members) => members.filter(|member| !is_split_off(member)).collect(),
        _ => Vec::new(),
    }
}
