//! Inserting, moving and removing elements, in the document's own line ends and indentation.

use super::{
    Element, Node, Piece, Tree,
    gaps::{LINE_ENDS, after_line_end, final_indent, first_line_end, pieces},
};
use std::mem::take;

/// How a document spaces and punctuates its markup.
pub(crate) struct Indentation<'t> {
    pub(super) line_end: &'t str,
    /// What each level adds. There is none where children share their parent's line.
    unit: Option<String>,
    pub(super) quote: char,
    pub(super) empty_tag_end: &'static str,
}

impl<'t> Indentation<'t> {
    pub(super) const NONE: Self = Self { line_end: "\n", unit: None, quote: '"', empty_tag_end: "/>" };
    /// How many elements vote.
    const SAMPLE_LEN: usize = 500;

    pub(super) fn of(tree: &Tree<'t>, text: &'t str) -> Self {
        let sample = || tree.subtree(Node::DOCUMENT).skip(1).take(Self::SAMPLE_LEN);

        let line_ends = sample().map(|node| &*tree[node].lead).chain([text]).filter_map(|gap| {
            let rest = &gap[gap.find(LINE_ENDS)?..];
            ["\r\n", "\r", "\n"].into_iter().find(|line_end| rest.starts_with(line_end))
        });
        let units = sample().filter_map(|parent| {
            let child = tree.children(parent).next()?;
            tree.indent(child)?.strip_prefix(tree.indent(parent)?)
        });
        let quotes = sample().flat_map(|node| tree.attributes(node));
        let quotes = quotes.filter(|found| found.declared_prefix().is_none()).map(|found| found.quote);
        let empty_tag_ends = sample()
            .filter_map(|node| [" />", "/>"].into_iter().find(|end| tree[node].start_tag.ends_with(end)));

        let has_lines = || tree.children(Node::DOCUMENT).any(|root| tree[root].tail.contains(LINE_ENDS));
        Self {
            line_end: commonest(line_ends).unwrap_or("\n"),
            unit: commonest(units).or(has_lines().then_some("  ")).map(Into::into),
            quote: commonest(quotes).unwrap_or('"'),
            empty_tag_end: commonest(empty_tag_ends).unwrap_or("/>"),
        }
    }
}

/// Of two that are equally common, the one that first comes later, since that is nearer to the data.
fn commonest<T: PartialEq>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut counts: Vec<(T, usize)> = Vec::new();
    for item in items {
        match counts.iter_mut().find(|(known, _)| *known == item) {
            Some((_, count)) => *count += 1,
            None => counts.push((item, 1)),
        }
    }
    counts.into_iter().max_by_key(|(_, count)| *count).map(|(item, _)| item)
}

impl Tree<'_> {
    /// The element's indentation, if it starts a line.
    fn indent(&self, node: Node) -> Option<&str> {
        let is_root = self[node].parent == Some(Node::DOCUMENT);
        final_indent(&self[node].lead).or(is_root.then_some(""))
    }

    fn line_break(&self, indent: Option<&str>, levels: usize) -> String {
        let Some(indent) = indent else { return String::new() };
        let unit = self.indentation.unit.as_deref().unwrap_or_default();
        let line_end = self.indentation.line_end;
        let mut line_break = String::with_capacity(line_end.len() + indent.len() + levels * unit.len());
        line_break.push_str(line_end);
        line_break.push_str(indent);
        line_break.extend(std::iter::repeat_n(unit, levels));
        line_break
    }

    /// The indentation of an element whose children get lines of their own.
    fn indent_around_children(&self, node: Node) -> Option<&str> {
        self.indent(node).filter(|_| self.indentation.unit.is_some())
    }

    /// Puts a node that [`Self::parse_loose`] or [`Self::take_out`] gave behind `after`, or first in `parent`.
    pub fn insert(&mut self, node: Node, parent: Node, after: Option<Node>) {
        let mut line_break = match after.or(self[parent].first_child) {
            Some(sibling) => self.line_break(self.indent(sibling), 0),
            None => self.make_room_in(parent),
        };

        self.unlink(node);
        self.link(node, parent, after);

        // A comment at the end of the line before stays there.
        let gap = match self[node].next {
            Some(next) => &mut self[next].lead,
            None => &mut self[parent].tail,
        };
        let len = first_line_end(gap).filter(|_| !line_break.is_empty()).unwrap_or(0);
        if len > 0 {
            line_break.insert_str(0, gap.to_mut().drain(..len).as_str());
        }
        self[node].lead = line_break.into();
    }

    /// Prepares an element for its first child, and returns the line break before that.
    fn make_room_in(&mut self, parent: Node) -> String {
        self.give_end_tag(parent);
        let indent = self.indent_around_children(parent);
        let (before_child, before_end_tag) = (self.line_break(indent, 1), self.line_break(indent, 0));
        if final_indent(&self[parent].tail).is_none() {
            self[parent].tail.to_mut().push_str(&before_end_tag);
        }
        before_child
    }

    /// Puts a node as for [`Self::insert`] in the place of `old`, and removes that.
    pub fn replace(&mut self, old: Node, node: Node) {
        let Element { parent: Some(parent), previous, .. } = self[old] else { return };
        self.unlink(node);
        self.link(node, parent, previous);
        self[node].lead = take(&mut self[old].lead);
        self.remove(old);
    }

    pub fn remove(&mut self, node: Node) {
        self[node].is_removed = true;
    }

    /// Takes an element out with its content, even if it was removed. Returns the indentation that it had.
    pub fn take_out(&mut self, node: Node) -> Option<String> {
        // What has replaced an element has its line too.
        let line_starts = [node].into_iter().chain(self[node].previous).chain(self.ancestors(node));
        let indent = line_starts.filter_map(|node| self.indent(node)).next().map(String::from);

        let lead = take(&mut self[node].lead);
        let hole = self.add(Element { lead, is_removed: true, ..Element::default() });
        self.link(hole, self[node].parent?, Some(node));
        self.unlink(node);
        self[node].is_removed = false;
        indent
    }

    /// Indents the content of an element that has moved, and whose indentation was `old`.
    pub fn shift(&mut self, root: Node, old: Option<&str>) {
        let (Some(old), Some(new)) = (old, self.indent(root).map(String::from)) else { return };
        let shifted_space = |space: &str| match space.rfind(LINE_ENDS).map(|at| space.split_at(at + 1)) {
            Some((lines, indent)) if let Some(rest) = indent.strip_prefix(old) => {
                [lines, &new, rest].concat()
            }
            _ => space.into(),
        };
        // White space beside text may be data.
        let shifted = |gap: &str| match pieces(gap).any(|(piece, _)| piece == Piece::Text) {
            true => gap.to_owned(),
            false => pieces(gap)
                .map(|(piece, text)| if piece == Piece::Space { shifted_space(text) } else { text.into() })
                .collect(),
        };

        for node in self.subtree(root).collect::<Vec<_>>() {
            if node != root {
                self[node].lead = shifted(&self[node].lead).into();
            }
            if self[node].first_child.is_some() {
                self[node].tail = shifted(&self[node].tail).into();
            }
            if self[node].start_tag.contains(LINE_ENDS) {
                self.respace_tag(node, shifted_space);
            }
        }
    }

    /// Indents the content of a new element, which has a line feed and two spaces a level.
    pub fn lay_out(&mut self, root: Node) {
        if self[root].end_tag.is_empty() {
            return;
        }

        let indent = self.indent_around_children(root).map(String::from);
        let laid_out = |tree: &Self, gap: &str| {
            let spaces = after_line_end(gap).filter(|spaces| spaces.trim_ascii().is_empty())?;
            Some(tree.line_break(indent.as_deref(), spaces.len() / 2))
        };

        for node in self.subtree(root).collect::<Vec<_>>() {
            if let Some(lead) = laid_out(self, &self[node].lead).filter(|_| node != root) {
                self[node].lead = lead.into();
            }
            if let Some(tail) = laid_out(self, &self[node].tail) {
                self[node].tail = tail.into();
            }
        }
    }
}
