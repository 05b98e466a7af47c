//! Writes an extra back as the XML attributes, elements and text that it stands for.

use super::{
    Writer,
    conformance::is_uri,
    disguise::{self, Parent, disguised},
};
use crate::{
    Extra, Value,
    model::markup::TEXT_KEY,
    xml::{escaped_names, is_name_char, is_xml_char},
};

const NO_PLACE: &str = "the XSD has no place for what `extra` holds";

/// A key as an XML name, and the namespace that its prefix stands for if that needs declaring.
fn qualified<'k>(key: &'k str, prefix: &str) -> (String, Option<&'k str>) {
    let is_usable = |uri: &str| !uri.is_empty() && uri.chars().all(is_xml_char);
    match (key.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')), key.split_once(':')) {
        (Some((uri, local)), _) if is_usable(uri) && crate::xml::is_foreign(uri) => {
            (format!("{prefix}:{}", escaped_names::escape(local)), Some(uri))
        }
        (_, Some((known @ ("xml" | "xsi"), local))) => {
            (format!("{known}:{}", escaped_names::escape(local)), None)
        }
        _ => (escaped_names::escape(key), None),
    }
}

/// The entries, each with whether it is character content. Text that would merge with the text before it,
/// or pass for indentation, is not. Elements come under their name; attributes, which cannot repeat, under
/// their key.
fn with_roles<'a>(markup: Extra<'a>, is_trimmed: bool) -> impl Iterator<Item = (&'a str, Value<'a>, bool)> {
    let has_elements = markup.iter().any(|(_, value)| !matches!(value, Value::Text(_)));
    let (name_of, mut follows_text) = (markup.names(), false);
    markup.iter().map(move |(key, value)| {
        let Value::Text(text) = value else {
            follows_text = false;
            return (name_of(key), value, false);
        };
        let survives = if is_trimmed {
            text.trim_ascii() == text
        } else {
            !(has_elements && text.trim_ascii().is_empty())
        };
        let is_content = name_of(key) == TEXT_KEY
            && survives
            && !text.is_empty()
            && !follows_text
            && (is_trimmed || markup.len() > 1);
        follows_text |= is_content;
        (key, value, is_content)
    })
}

impl<'a> Writer<'a> {
    /// The entries of the current instance's or the model's extra that are not values of attributes.
    fn unplaced(&self, extra: Extra<'a>) -> impl Iterator<Item = (&'a str, Value<'a>, bool)> + use<'a> {
        let entity = self.instance.and_then(|instance| instance.entity());
        let name_of = extra.names();
        let is_unplaced = move |key| entity.is_none_or(|entity| entity.attribute(name_of(key)).is_none());
        with_roles(extra, true)
            .zip(extra.iter())
            .filter_map(move |(entry, (key, _))| is_unplaced(key).then_some(entry))
    }

    fn parent(&self) -> Parent {
        self.instance.map_or(Parent::Root, |instance| Parent::Instance(instance.entity()))
    }

    pub fn extra_attributes(&mut self, extra: Extra<'a>) {
        let mut prefixes = Vec::new();
        for (key, value, is_content) in self.unplaced(extra) {
            if let (Value::Text(text), false) = (value, is_content) {
                self.extra_attribute(key, text, &mut prefixes);
            }
        }
    }

    /// `declared` has the namespaces that the tag has declared so far.
    pub fn extra_attribute(&mut self, key: &'a str, text: &str, declared: &mut Vec<&'a str>) {
        let is_allowed = match key {
            "href" => is_uri(text),
            "path" => {
                !text.trim().is_empty() && text.chars().all(|c| is_name_char(c) || c == ':' || c == ' ')
            }
            "ref" => crate::xml::is_name(text),
            _ => false,
        };
        if !is_allowed || self.instance.is_none() {
            self.beyond_xsd(NO_PLACE);
        }

        match disguise::is_reserved(key, self.parent()) {
            true => self.xml_attribute(&disguised(key), text),
            false => self.markup_attribute(key, text, declared),
        }
    }

    pub fn extra_elements(&mut self, extra: Extra<'a>) {
        for (key, value, is_content) in self.unplaced(extra) {
            let nodes = value.as_list().into_iter().flatten();
            for node in nodes.chain(is_content.then_some(value)) {
                self.extra_node(key, node, is_content);
            }
        }
    }

    /// Writes one element, or a run of text, on a line of its own.
    pub fn extra_node(&mut self, key: &str, node: Value<'a>, is_content: bool) {
        let is_entity = self.plan.model.schema().entity(key).is_some_and(|entity| !entity.is_abstract());
        if !(self.instance.is_none() && is_entity && node.is_reference()) {
            self.beyond_xsd(NO_PLACE);
        }

        self.new_line();
        self.markup_node(key, node, is_content, self.parent());
    }

    fn markup_attribute(&mut self, key: &'a str, text: &str, declared: &mut Vec<&'a str>) {
        let uri = qualified(key, "").1;
        let place = declared.iter().position(|known| Some(*known) == uri).unwrap_or(declared.len());
        let prefix = format!("a{place}");
        if let Some(uri) = uri.filter(|_| place == declared.len()) {
            self.xml_attribute(&format!("xmlns:{prefix}"), uri);
            declared.push(uri);
        }
        self.xml_attribute(&qualified(key, &prefix).0, text);
    }

    /// Markup is written without indentation, which would add to its text.
    fn markup_node(&mut self, key: &str, node: Value<'a>, is_content: bool, parent: Parent) {
        if is_content {
            return self.text(node.as_str().unwrap_or_default());
        }
        let schema = self.plan.model.schema();
        let (name, uri) = match disguise::is_taken(key, node, parent, schema) {
            true => (disguised(key), None),
            false => qualified(key, "e"),
        };
        self.push(&format!("<{name}"));
        uri.into_iter().for_each(|uri| self.xml_attribute("xmlns:e", uri));
        match node {
            Value::Ref(_) | Value::Dangling(_) => return self.end_reference(node),
            Value::Markup(markup) => {
                let name = uri.is_none().then_some(name.as_str());
                self.markup_content(markup, disguise::would_mislead(name, markup, parent, schema))
            }
            text => {
                self.push(">");
                self.text(&text.to_string());
            }
        }
        self.end_tag(&name);
    }

    fn markup_content(&mut self, markup: Extra<'a>, would_mislead: bool) {
        let mut prefixes = Vec::new();
        for (key, value, is_content) in with_roles(markup, false) {
            if let (Value::Text(text), false) = (value, is_content) {
                match would_mislead && disguise::is_reserved(key, Parent::Markup) {
                    true => self.xml_attribute(&disguised(key), text),
                    false => self.markup_attribute(key, text, &mut prefixes),
                }
            }
        }
        self.push(">");
        for (key, value, is_content) in with_roles(markup, false) {
            let nodes = value.as_list().into_iter().flatten();
            nodes
                .chain(is_content.then_some(value))
                .for_each(|node| self.markup_node(key, node, is_content, Parent::Markup));
        }
    }
}
