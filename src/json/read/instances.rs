//! Builds the instances of one run. Positions count from the run's start.

use super::{
    split::{Run, RunEnd, Shape},
    syntax::{as_text, cut_short, invalid, position_of, record_at, skip_space},
};
use crate::{
    Limits, Position, Result,
    diagnostic::Locator,
    json::{node::Node, tape::Tape},
};

pub(super) struct Progress {
    pub instances: usize,
    pub end: Position,
}

/// Passes each top-level value of `run` to `take`.
pub(super) fn each_instance(
    run: &Run,
    shape: Shape,
    encoding: &str,
    limits: &Limits,
    mut take: impl FnMut(Node<'_>, Position) -> Result<()>,
) -> Result<Progress> {
    let text = match run.end {
        // Breaking off may have cut a character in two.
        RunEnd::Limit => run.bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()),
        _ => as_text(&run.bytes, encoding)?,
    };
    let mut locator = Locator::new(0, Position::START);
    let mut tape = Tape::default();
    let mut instances = 0;
    let mut offset = 0;
    loop {
        let start = match shape {
            Shape::Array => next_item(text, offset, run.is_first && instances == 0, run.end)?,
            Shape::Lines => Some(skip_space(text, offset)).filter(|start| *start < text.len()),
        };
        let Some(start) = start else { break };
        let position = locator.locate(text.as_bytes(), start);

        let parsed = record_at(&mut tape, text, start);
        let size = match &parsed {
            Ok(end) => end - start,
            Err(error) if error.position() == Some(position_of(text.as_bytes(), text.len())) => {
                run.bytes.len() - start
            }
            Err(_) => 0,
        };
        limits.check_value_size(size).map_err(|error| error.at(position))?;
        offset = parsed?;
        take(tape.root(), position).map_err(|error| error.at(position))?;
        instances += 1;
    }

    let end = locator.locate(text.as_bytes(), text.len());
    if run.end == RunEnd::Limit {
        limits.check_value_size(run.bytes.len()).map_err(|error| error.at(end))?;
    }
    Ok(Progress { instances, end })
}

/// Where the array's next item starts, if this run has one.
fn next_item(text: &str, offset: usize, is_first: bool, end: RunEnd) -> Result<Option<usize>> {
    let at = skip_space(text, offset);
    match text.as_bytes().get(at) {
        None if end == RunEnd::Input => Err(cut_short("EOF while parsing a list", text)),
        None | Some(b']') => Ok(None),
        Some(_) if is_first => Ok(Some(at)),
        Some(b',') => match skip_space(text, at + 1) {
            start if text[start..].starts_with(']') => Err(invalid("trailing comma", text, start)),
            start => Ok(Some(start)),
        },
        Some(_) => Err(invalid("expected `,` or `]`", text, at)),
    }
}
