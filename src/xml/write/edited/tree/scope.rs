//! The namespaces in scope at an element.

use super::{Node, Tree, XmlAttribute, split_name};
use std::borrow::Cow;

impl XmlAttribute<'_> {
    /// The prefix that it binds, which is empty for the default namespace.
    pub fn declared_prefix(&self) -> Option<&str> {
        match split_name(self.name) {
            ("", "xmlns") => Some(""),
            ("xmlns", prefix) => Some(prefix),
            _ => None,
        }
    }
}

impl Tree<'_> {
    pub fn declarations(&self, node: Node) -> impl Iterator<Item = XmlAttribute<'_>> {
        let attributes = self.start_tag(node).contains("xmlns").then(|| self.attributes(node));
        attributes.into_iter().flatten().filter(|attribute| attribute.declared_prefix().is_some())
    }

    /// The innermost first, hidden ones included.
    fn declarations_in_scope(&self, node: Node) -> impl Iterator<Item = XmlAttribute<'_>> {
        self.ancestors(node).flat_map(|node| self.declarations(node))
    }

    /// The URI that a prefix stands for. The empty prefix is that of elements.
    pub fn namespace(&self, node: Node, prefix: &str) -> Option<Cow<'_, str>> {
        let found = self.declarations_in_scope(node).find(|found| found.declared_prefix() == Some(prefix));
        found.map(|declaration| declaration.value())
    }

    /// A prefix for `uri`. If there is none in scope, it declares `wanted`, or that with a number.
    pub fn bind(&mut self, node: Node, uri: &str, wanted: &str) -> String {
        let is_bound =
            |prefix: &str| !prefix.is_empty() && self.namespace(node, prefix).as_deref() == Some(uri);
        let in_scope = self.declarations_in_scope(node).map(|found| split_name(found.name));
        let in_scope = in_scope.filter(|(xmlns, _)| !xmlns.is_empty()).map(|(_, prefix)| prefix);
        if let Some(prefix) = [wanted].into_iter().chain(in_scope).find(|prefix| is_bound(prefix)) {
            return prefix.into();
        }

        let mut candidates =
            [wanted.into()].into_iter().chain((2..).map(|number| format!("{wanted}{number}")));
        let prefix = candidates.find(|prefix| self.namespace(node, prefix).is_none()).unwrap_or_default();
        self.push_attribute(node, &format!("xmlns:{prefix}"), &quick_xml::escape::escape(uri));
        prefix
    }

    /// Declares on `node` what is in scope at `model` and would not be inside `parent`.
    pub fn copy_scope(&mut self, node: Node, model: Node, parent: Node) {
        if self.parent(model) == Some(parent) && self.declarations(model).next().is_none() {
            return;
        }

        let mut seen: Vec<_> = self.declarations(node).map(|own| own.name.to_owned()).collect();
        let mut missing = Vec::new();
        for declaration in self.declarations_in_scope(model) {
            if seen.iter().any(|name| name == declaration.name) {
                continue;
            }
            seen.push(declaration.name.into());

            let (prefix, uri) = (declaration.declared_prefix().unwrap_or_default(), declaration.value());
            if self.namespace(parent, prefix).unwrap_or_default() != uri {
                missing.push((declaration.name.to_owned(), quick_xml::escape::escape(uri).into_owned()));
            }
        }

        for (name, uri) in missing {
            self.push_attribute(node, &name, &uri);
        }
    }
}
