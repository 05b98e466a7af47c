//! An XML document as a tree that keeps every byte. Nothing here knows IFC.

mod gaps;
mod layout;
mod print;
mod scan;
mod scope;
mod tags;

pub(super) use gaps::{Piece, pieces};
pub(super) use layout::Indentation;
pub(super) use tags::{XmlAttribute, attributes_of, name_of, split_name};

use std::{borrow::Cow, iter, num::NonZeroU32, ops};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(NonZeroU32);

impl Node {
    /// Has no tags, and holds the root element.
    pub const DOCUMENT: Self = Self(NonZeroU32::MIN);

    /// The nodes of a text are numbered in its order.
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// What lies between two tags is a gap: white space, text, comments and processing instructions.
#[derive(Default)]
pub(super) struct Element<'t> {
    /// The gap before the start tag.
    pub lead: Cow<'t, str>,
    start_tag: Cow<'t, str>,
    /// The gap before the end tag. Without children, it is all the content.
    pub tail: Cow<'t, str>,
    /// Empty after an empty-element tag.
    end_tag: Cow<'t, str>,
    /// A removed element keeps its place and its content, so that parts of it can still be moved out.
    is_removed: bool,
    parent: Option<Node>,
    first_child: Option<Node>,
    last_child: Option<Node>,
    previous: Option<Node>,
    next: Option<Node>,
}

pub(super) struct Tree<'t> {
    elements: Vec<Element<'t>>,
    /// What [`Self::parse_loose`] gave last, which serves again once it is empty.
    holder: Option<Node>,
    pub indentation: Indentation<'t>,
}

impl<'t> Tree<'t> {
    /// Also returns where each element starts in the text, which must be well-formed.
    pub fn parse(text: &'t str) -> Option<(Self, Vec<(usize, Node)>)> {
        let mut tree = Self { elements: Vec::new(), holder: None, indentation: Indentation::NONE };
        let mut starts = Vec::new();
        let document = tree.add(Element::default());
        tree.read(text, document, Cow::Borrowed, |offset, node| starts.push((offset, node)))?;
        tree.indentation = Indentation::of(&tree, text);
        Some((tree, starts))
    }

    /// Parses elements that have no place yet. Returns a node without tags that holds them.
    pub fn parse_loose(&mut self, text: &str) -> Option<Node> {
        let spare = self.holder.filter(|&holder| self[holder].first_child.is_none());
        let holder = spare.unwrap_or_else(|| self.add(Element::default()));
        self.holder = Some(holder);
        self.read(text, holder, |part| Cow::Owned(part.into()), |_, _| {})?;
        Some(holder)
    }

    fn read<'s>(
        &mut self,
        text: &'s str,
        holder: Node,
        keep: impl Fn(&'s str) -> Cow<'t, str>,
        mut on_start: impl FnMut(usize, Node),
    ) -> Option<()> {
        let (mut open, mut gap_start) = (holder, 0);
        while let Some(ops::Range { start, end }) = scan::next_tag(text, gap_start) {
            let (gap, tag) = (keep(&text[gap_start..start]), keep(&text[start..end]));
            gap_start = end;

            if tag.starts_with("</") {
                (self[open].tail, self[open].end_tag) = (gap, tag);
                open = self[open].parent?;
                continue;
            }
            let has_end_tag = !tag.ends_with("/>");
            let node = self.add(Element { lead: gap, start_tag: tag, ..Element::default() });
            self.link(node, open, self[open].last_child);
            on_start(start, node);
            if has_end_tag {
                open = node;
            }
        }

        self[holder].tail = keep(&text[gap_start..]);
        Some(())
    }

    fn add(&mut self, element: Element<'t>) -> Node {
        let index = u32::try_from(self.elements.len()).unwrap_or(u32::MAX);
        self.elements.push(element);
        Node(NonZeroU32::MIN.saturating_add(index))
    }

    /// Makes `node` the child of `parent` that follows `after`, or the first.
    fn link(&mut self, node: Node, parent: Node, after: Option<Node>) {
        let next = match after {
            Some(after) => self[after].next.replace(node),
            None => self[parent].first_child.replace(node),
        };
        match next {
            Some(next) => self[next].previous = Some(node),
            None => self[parent].last_child = Some(node),
        }
        (self[node].parent, self[node].previous, self[node].next) = (Some(parent), after, next);
    }

    fn unlink(&mut self, node: Node) {
        let Element { parent: Some(parent), previous, next, .. } = self[node] else { return };
        match previous {
            Some(previous) => self[previous].next = next,
            None => self[parent].first_child = next,
        }
        match next {
            Some(next) => self[next].previous = previous,
            None => self[parent].last_child = previous,
        }
        self[node].parent = None;
    }

    pub fn len(&self) -> usize {
        self.elements.len()
    }

    pub fn parent(&self, node: Node) -> Option<Node> {
        self[node].parent
    }

    /// The node itself, and then the elements around it.
    pub fn ancestors(&self, node: Node) -> impl Iterator<Item = Node> {
        iter::successors(Some(node), |&node| self[node].parent)
    }

    pub fn children(&self, node: Node) -> impl Iterator<Item = Node> {
        self.present(self[node].first_child, |element| element.next)
    }

    pub fn first_child(&self, node: Node) -> Option<Node> {
        self.children(node).next()
    }

    pub fn last_child(&self, node: Node) -> Option<Node> {
        self.present(self[node].last_child, |element| element.previous).next()
    }

    pub fn previous(&self, node: Node) -> Option<Node> {
        self.present(self[node].previous, |element| element.previous).next()
    }

    fn present(
        &self,
        first: Option<Node>,
        step: fn(&Element<'_>) -> Option<Node>,
    ) -> impl Iterator<Item = Node> {
        iter::successors(first, move |&node| step(&self[node])).filter(|&node| !self[node].is_removed)
    }

    /// The node after `node` in the order of the text, as far as `within` reaches. Removed ones count.
    pub fn step(&self, node: Node, within: Node, enters: bool) -> Option<Node> {
        let child = self[node].first_child.filter(|_| enters);
        child.or_else(|| {
            self.ancestors(node).take_while(|&node| node != within).find_map(|node| self[node].next)
        })
    }

    /// The node and all inside it, removed or not.
    pub fn subtree(&self, root: Node) -> impl Iterator<Item = Node> {
        iter::successors(Some(root), move |&node| self.step(node, root, true))
    }

    pub fn is_removed(&self, node: Node) -> bool {
        self[node].is_removed
    }
}

impl<'t> ops::Index<Node> for Tree<'t> {
    type Output = Element<'t>;

    fn index(&self, node: Node) -> &Element<'t> {
        &self.elements[node.index()]
    }
}

impl ops::IndexMut<Node> for Tree<'_> {
    fn index_mut(&mut self, node: Node) -> &mut Self::Output {
        &mut self.elements[node.index()]
    }
}
