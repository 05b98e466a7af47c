//! Builds a model from JSON values, whose keys may come in any order.

use super::{
    FORMAT, VERSION,
    node::{Entries, MAX_DEPTH, Member, Node, TOO_DEEP, find},
};
use crate::{
    Code, Error, Format, Header, Limits, Model, Position, ReadOptions, Release, Result, Source,
    diagnostic::{limits::MAX_VALUE_DEPTH, quoted},
    model::{
        Cell, Handle, Tag,
        build::{Builder, Loose, Site},
        markup::{Entry, key_names},
    },
    schema::{Attribute, Entity, Inverse},
};

pub(super) struct Lowering {
    builder: Builder,
    header: Header,
    source: Source,
    limits: Limits,
    position: Position,
}

/// The release, and the label of a draft that it stands in for.
pub(super) fn release_of(envelope: &Entries<'_>, options: &ReadOptions) -> Result<(Release, Option<String>)> {
    let text = |key| find(envelope, key).map(Node::to_text);
    let refusal = match (text("format"), find(envelope, "version"), text("schema")) {
        _ if text("type").is_some_and(|kind| kind.eq_ignore_ascii_case("ifcJSON")) => {
            "this is ifcJSON, which is written but not read; convert the model that it came from".into()
        }
        (Some(format), ..) if format != FORMAT => {
            format!("the format is {}, not `{FORMAT}`", quoted(&format))
        }
        (None, _, None) => format!("not a model: the JSON needs \"format\":\"{FORMAT}\" and a `schema`"),
        (_, Some(version), _) if version.to_text().parse() != Ok(VERSION as f64) => {
            format!(
                "the format's version is {}; this program reads version {VERSION}",
                quoted(&version.to_text())
            )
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

/// Values are walked by recursion. The margin is for the instance and extra around one.
fn check_value_depth(depth: usize) -> Result<()> {
    if depth > MAX_VALUE_DEPTH + 5 {
        return Err(Error::new(Code::Limit, format!("{TOO_DEEP} of {MAX_VALUE_DEPTH}")));
    }
    Ok(())
}

impl Lowering {
    /// Starts from the top-level keys that are known so far.
    pub fn new(envelope: &Entries<'_>, format: Format, options: &ReadOptions) -> Result<Self> {
        let (release, draft) = release_of(envelope, options)?;
        let mut this = Self::part(release, options);
        this.source.format = Some(format);
        if let Some(label) = draft {
            this.builder.warn_nearest_release(Position::START, Some(&label));
        }
        this.envelope(envelope)?;
        Ok(this)
    }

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

    /// Takes top-level keys.
    pub fn envelope(&mut self, members: &[Member<'_>]) -> Result<()> {
        let taken = members.iter().try_for_each(|(key, node)| self.envelope_member(key, node));
        taken.map_err(|error| error.at(Position::START))
    }

    fn envelope_member(&mut self, key: &str, node: &Node<'_>) -> Result<()> {
        match (key, node) {
            ("format" | "version" | "schema" | "instances" | "$schema", _) => {}
            ("header" | "extra", Node::Null) => {}
            ("namespace", Node::Text(uri)) => self.source.namespace = Some(uri.to_string()),
            ("extra", Node::Object(entries)) => {
                entries.iter().try_for_each(|(key, node)| self.keep_unknown(None, None, key, node))?
            }
            ("header", Node::Object(fields)) => {
                fields.iter().try_for_each(|(name, node)| self.header_field(name, node))?
            }
            ("data", Node::Array(items)) => {
                items.iter().try_for_each(|item| self.top_level(item, Position::START))?
            }
            ("data", _) => return Err(Error::syntax("`data` must be an array of instances")),
            _ => self.keep_unknown(None, None, key, node)?,
        }
        Ok(())
    }

    fn header_field(&mut self, name: &str, node: &Node<'_>) -> Result<()> {
        match (self.header.field_mut(name), node) {
            (Some(_), Node::Null) => {}
            (Some(field @ None), Node::Array(lines)) => {
                *field = Some(lines.iter().map(Node::to_text).collect::<Vec<_>>().join("\n"))
            }
            (Some(field @ None), _) => *field = Some(node.to_text().into()),
            _ => self.keep_unknown(None, None, name, node)?,
        }
        Ok(())
    }

    pub fn top_level(&mut self, node: &Node<'_>, position: Position) -> Result<()> {
        self.position = position;
        if self.limits.max_depth <= MAX_DEPTH && node.depth() > self.limits.max_depth {
            return Err(self.limits.too_deep());
        }
        let Node::Object(entries) = node else { return Err(Error::syntax("an instance must be an object")) };
        self.instance(entries).map(drop)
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

    fn id(&mut self, node: &Node<'_>) -> Option<Cell> {
        match node {
            Node::Text(id) => Some(self.builder.store.add_id(id)),
            Node::Integer(number @ 0..) => Some(self.builder.store.add_id(&format!("i{number}"))),
            _ => None,
        }
    }

    fn instance(&mut self, entries: &Entries<'_>) -> Result<Handle> {
        if let Some(key) = ["id", "type"]
            .into_iter()
            .find(|key| entries.iter().filter(|(found, _)| found == key).count() > 1)
        {
            return Err(Error::syntax(format!("an instance has `{key}` twice")));
        }
        let name = find(entries, "type")
            .and_then(Node::as_str)
            .ok_or_else(|| Error::syntax("an instance needs a `type`, as a string"))?;
        let id = match find(entries, "id") {
            None | Some(Node::Null) => Cell::ABSENT,
            Some(id) => self.id(id).ok_or_else(|| Error::syntax("an `id` must be a string"))?,
        };
        let entity = self.builder.release.schema().entity(name);
        let handle = match entity {
            Some(entity) => self.builder.begin(entity, id, self.position),
            None => self.builder.begin_unknown(name, id, self.position),
        };
        self.check_case(handle, name, entity.map(Entity::name));
        for (key, node) in entries {
            match (&**key, node) {
                ("id" | "type", _) | ("extra", Node::Null) => {}
                ("extra", Node::Object(extra)) => self.extra(handle, entity, extra)?,
                _ if let Some(attribute) = entity.and_then(|entity| entity.attribute(key)) => {
                    self.check_case(handle, key, Some(attribute.name()));
                    let value = self.value(handle, attribute, node)?;
                    self.builder.set(handle, attribute, value, self.position);
                }
                (_, Node::Array(items))
                    if let Some(inverse) = entity.and_then(|entity| entity.inverse(key))
                        && !items.is_empty()
                        && items.iter().all(|item| self.is_instance_or_reference(item)) =>
                {
                    self.link(handle, inverse, items)?
                }
                _ => self.keep_unknown(Some(handle), entity, key, node)?,
            }
        }
        Ok(handle)
    }

    fn is_instance_or_reference(&self, node: &Node<'_>) -> bool {
        let Node::Object(entries) = node else { return false };
        match find(entries, "type").and_then(Node::as_str) {
            Some(name) => self.builder.release.schema().entity(name).is_some(),
            None => matches!(&entries[..], [(key, Node::Text(_))] if key == "ref"),
        }
    }

    /// Takes the relationships that stand under an inverse attribute.
    fn link(&mut self, owner: Handle, inverse: &'static Inverse, items: &[Node<'_>]) -> Result<()> {
        for item in items {
            match self.loosen(item, 2)? {
                Loose::Ref(relationship) => self.builder.link(owner, inverse, relationship),
                _ => return Err(Error::syntax(format!("{} must hold instances", inverse.name()))),
            }
        }
        Ok(())
    }

    fn check_case(&mut self, handle: Handle, written: &str, meant: Option<&str>) {
        if let Some(meant) = meant.filter(|meant| *meant != written) {
            self.builder.warn_letter_case(self.site(Some(handle), None), written, meant);
        }
    }

    fn value(&mut self, handle: Handle, attribute: &'static Attribute, node: &Node<'_>) -> Result<Cell> {
        let loose = self.loosen(node, 1)?;
        Ok(self.builder.lower(&loose, attribute.ty(), self.site(Some(handle), Some(attribute))))
    }

    /// `depth` counts from the nearest instance.
    fn loosen<'n>(&mut self, node: &'n Node<'_>, depth: usize) -> Result<Loose<'n>> {
        check_value_depth(depth)?;
        Ok(match node {
            Node::Null => Loose::Nil,
            Node::Bool(value) => Loose::Boolean(*value),
            Node::Integer(value) => Loose::Integer(*value),
            Node::Real(value) => Loose::Real(*value),
            Node::Text(text) => Loose::AnyText((**text).into()),
            Node::Array(items) => {
                Loose::List(items.iter().map(|item| self.loosen(item, depth + 1)).collect::<Result<_>>()?)
            }
            Node::Object(entries) => match (entries.len(), find(entries, "type").and_then(Node::as_str)) {
                (1, None) | (2, Some(_))
                    if let Some(id) = find(entries, "ref").and_then(|id| self.id(id)) =>
                {
                    Loose::Ref(id)
                }
                (1, None) if let Some(raw) = find(entries, "raw") => Loose::Raw(raw.to_text()),
                (2, Some(name)) if let Some(value) = find(entries, "value") => {
                    Loose::Typed(name.into(), Box::new(self.loosen(value, depth + 1)?))
                }
                (_, Some(name)) if self.builder.release.schema().entity(name).is_some() => {
                    Loose::Ref(Cell::reference(self.instance(entries)?))
                }
                _ => Loose::Raw(node.to_text()),
            },
        })
    }

    fn extra(
        &mut self,
        handle: Handle,
        entity: Option<&'static Entity>,
        entries: &Entries<'_>,
    ) -> Result<()> {
        let name_of = key_names(entries.iter().map(|(key, _)| &**key));
        for (key, node) in entries {
            match entity.and_then(|entity| entity.attribute(name_of(key))) {
                Some(attribute) => {
                    let value = self.value(handle, attribute, node)?;
                    self.builder.set_aside(handle, attribute, value, self.position);
                }
                None => self.keep_unknown(Some(handle), entity, key, node)?,
            }
        }
        Ok(())
    }

    fn keep_unknown(
        &mut self,
        owner: Option<Handle>,
        entity: Option<&Entity>,
        name: &str,
        node: &Node<'_>,
    ) -> Result<()> {
        check_value_depth(1 + node.depth())?;
        let site = self.site(owner, None);
        match (owner, entity) {
            (_, Some(entity)) => self.builder.warn_unknown_attribute(site, entity, name),
            (None, _) => self.builder.warn(
                Code::UnknownContent,
                site,
                name,
                format!("{} is kept under `extra`", quoted(name)),
            ),
            _ => {}
        }
        for entry in self.markup_entries(name, node) {
            self.builder.keep_entry(owner, entry);
        }
        Ok(())
    }

    /// Arrays and objects become elements, and all else an XML attribute.
    fn markup_entries(&mut self, name: &str, node: &Node<'_>) -> Vec<Entry> {
        let (nodes, is_element) = match node {
            Node::Array(items) if !items.is_empty() => (&items[..], true),
            _ => (std::slice::from_ref(node), matches!(node, Node::Object(_))),
        };
        let entries = nodes.iter().map(|node| {
            let value = self.markup_node(node);
            self.builder.store.entry(name, value, is_element)
        });
        entries.collect()
    }

    fn markup_node(&mut self, node: &Node<'_>) -> Cell {
        match node {
            Node::Object(entries)
                if let [(key, Node::Text(id))] = &entries[..]
                    && key == "ref" =>
            {
                self.builder.store.add_id(id)
            }
            Node::Object(entries) if !entries.is_empty() => {
                let entries: Vec<_> =
                    entries.iter().flat_map(|(key, node)| self.markup_entries(key, node)).collect();
                self.builder.store.add_markup(&entries)
            }
            _ => self.builder.store.add_text(Tag::Text, &node.to_text()),
        }
    }
}
