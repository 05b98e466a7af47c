//! The top-level keys: the release, the header and the model's own extra.

use super::Lowering;
use crate::{
    Code, Error, Format, Position, ReadOptions, Release, Result,
    diagnostic::quoted,
    json::{
        FORMAT, VERSION,
        node::{Member, Node, find},
    },
};

/// The release, and the label of a draft that it stands in for.
pub(in crate::json) fn release_of(
    envelope: &[Member<'_>],
    options: &ReadOptions,
) -> Result<(Release, Option<String>)> {
    let text = |key| find(envelope, key).map(Node::to_text);
    let refusal = match (text("format"), text("version"), text("schema")) {
        _ if text("type").is_some_and(|kind| kind.eq_ignore_ascii_case("ifcJSON")) => {
            "this is ifcJSON, which is written but not read; convert the model that it came from".into()
        }
        (Some(format), ..) if format != FORMAT => {
            format!("the format is {}, not `{FORMAT}`", quoted(&format))
        }
        (None, _, None) => format!("not a model: the JSON needs \"format\":\"{FORMAT}\" and a `schema`"),
        (_, Some(version), _) if version.parse() != Ok(VERSION as f64) => {
            format!("the format's version is {}; this program reads version {VERSION}", quoted(&version))
        }
        (_, _, name) => match options.release.or_else(|| Release::from_name(name.as_deref()?)) {
            Some(release) => return Ok((release, None)),
            None if let Some((release, is_exact)) = name.as_deref().and_then(Release::nearest) => {
                return Ok((release, name.filter(|_| !is_exact).map(Into::into)));
            }
            None => "`schema` must name a release, such as IFC4_ADD2".into(),
        },
    };
    Err(Error::new(Code::UnknownFormat, refusal).at(Position::START))
}

impl Lowering {
    /// Starts from the top-level keys that are known so far.
    pub fn new(envelope: &[Member<'_>], format: Format, options: &ReadOptions) -> Result<Self> {
        let (release, draft) = release_of(envelope, options)?;
        let mut this = Self::part(release, options);
        this.source.format = Some(format);
        if let Some(label) = draft {
            this.builder.warn_nearest_release(Position::START, Some(&label));
        }
        this.envelope(envelope)?;
        Ok(this)
    }

    /// Takes top-level keys.
    pub fn envelope(&mut self, members: &[Member<'_>]) -> Result<()> {
        let taken = members.iter().try_for_each(|&(key, node)| self.envelope_member(key, node));
        taken.map_err(|error| error.at(Position::START))
    }

    fn envelope_member(&mut self, key: &str, node: Node<'_>) -> Result<()> {
        match (key, node) {
            ("format" | "version" | "schema" | "instances" | "$schema", _) => {}
            ("header" | "extra", Node::Null) => {}
            ("namespace", Node::Text(uri)) => self.source.namespace = Some(uri.into()),
            ("extra", Node::Object(mut members)) => {
                members.try_for_each(|(key, node)| self.keep_unknown(None, None, key, node))?
            }
            ("header", Node::Object(mut fields)) => {
                fields.try_for_each(|(name, node)| self.header_field(name, node))?
            }
            ("data", Node::Array(mut items)) => {
                items.try_for_each(|item| self.top_level(item, Position::START))?
            }
            ("data", _) => return Err(Error::syntax("`data` must be an array of instances")),
            _ => self.keep_unknown(None, None, key, node)?,
        }
        Ok(())
    }

    fn header_field(&mut self, name: &str, node: Node<'_>) -> Result<()> {
        match (self.header.field_mut(name), node) {
            (Some(_), Node::Null) => {}
            (Some(field @ None), Node::Array(lines)) => {
                *field = Some(lines.map(Node::to_text).collect::<Vec<_>>().join("\n"))
            }
            (Some(field @ None), _) => *field = Some(node.to_text().into()),
            _ => self.keep_unknown(None, None, name, node)?,
        }
        Ok(())
    }
}
