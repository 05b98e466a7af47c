//! Splits JSON or JSON Lines into its envelope and instances, keeping the position of each.

use super::{
    lower::Lowering,
    node::{Entries, Node, TOO_DEEP},
};
use crate::{Code, Error, Format, Model, Position, ReadOptions, Result, diagnostic::Locator};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::{fmt, io::Read};

/// The top-level object. Its instances stay text until the release is known, which may come last.
struct Envelope<'a> {
    entries: Entries<'a>,
    data: Option<Vec<&'a RawValue>>,
}

impl<'de> Deserialize<'de> for Envelope<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Envelope { entries: Vec::new(), data: None })
    }
}

impl<'de> Visitor<'de> for Envelope<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with `schema` and `data`")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut access: A) -> Result<Self, A::Error> {
        while let Some(key) = access.next_key::<String>()? {
            match key.as_str() {
                "data" => self.data.get_or_insert_default().extend(access.next_value::<Vec<&RawValue>>()?),
                _ => self.entries.push((key.into(), access.next_value()?)),
            }
        }
        Ok(self)
    }
}

pub(crate) fn read(input: &mut dyn Read, encoding: &'static str, options: &ReadOptions) -> Result<Model> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let mut locator = Locator::new(0, Position::START);
    let text = str::from_utf8(&bytes).map_err(|error| {
        crate::codec::input::undecodable(encoding).at(locator.locate(&bytes, error.valid_up_to()))
    })?;
    let mut documents = serde_json::Deserializer::from_str(text).into_iter::<Envelope>();
    let first = documents.next().ok_or_else(|| Error::syntax("the input is empty"))?;
    let Envelope { entries, data } = first.map_err(|error| positioned(&error, text, 0))?;
    let rest_start = documents.byte_offset();
    let format = if data.is_some() { Format::Json } else { Format::JsonLines };
    let mut lowering = Lowering::new(&entries, format, options).map_err(|error| error.at(Position::START))?;

    let lines = serde_json::Deserializer::from_str(&text[rest_start..]).into_iter::<&RawValue>();
    let mut count = 0;
    for raw in data.into_iter().flatten().map(Ok).chain(lines) {
        let raw = raw.map_err(|error| positioned(&error, text, rest_start))?.get();
        let offset = raw.as_ptr().addr() - text.as_ptr().addr();
        let position = locator.locate(&bytes, offset);
        if format == Format::Json && offset >= rest_start {
            return Err(Error::syntax("more follows the end of the document").at(position));
        }
        options.limits.check_value_size(raw.len()).map_err(|error| error.at(position))?;
        let node: Node = serde_json::from_str(raw).map_err(|error| positioned(&error, text, offset))?;
        lowering.top_level(&node, position).map_err(|error| error.at(position))?;
        count += 1;
    }
    let shortfall = match super::node::find(&entries, "instances") {
        Some(&Node::Integer(stated)) if count < stated => {
            format!(
                "the file is cut short: it has {count} of {stated} instances; if you removed lines, remove `instances` from the first"
            )
        }
        None if count == 0 => "there is no `data`, and no instance follows".into(),
        _ => String::new(),
    };
    if format == Format::JsonLines && !shortfall.is_empty() {
        return Err(Error::syntax(shortfall).at(locator.locate(&bytes, bytes.len())));
    }
    lowering.finish()
}

/// Converts an error whose line and byte column count from `offset` in `text`.
fn positioned(error: &serde_json::Error, text: &str, offset: usize) -> Error {
    let line_start: usize =
        text[offset..].split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = text.floor_char_boundary(
        offset + line_start + error.column().saturating_sub(usize::from(!error.is_eof())),
    );
    let full = error.to_string();
    let cause = full.rsplit_once(" at line ").map_or(&*full, |(cause, _)| cause);
    let converted = match cause {
        _ if cause.starts_with(TOO_DEEP) => Error::new(Code::Limit, cause),
        _ if ["NaN", "Infinity"].iter().any(|word| text[at..].starts_with(word)) => {
            Error::syntax(r#"JSON has no bare NaN or Infinity; write "NaN", "INF" or "-INF" as a string"#)
        }
        _ if error.is_eof() => Error::syntax(format!("the file is cut short: {cause}")),
        _ => Error::syntax(format!("not valid JSON for a model: {cause}")),
    };
    converted.at(Locator::new(0, Position::START).locate(text.as_bytes(), at))
}
