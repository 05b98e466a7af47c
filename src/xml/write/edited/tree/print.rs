//! The tree as text again.

use super::{
    Node, Tree,
    gaps::{BLANKS, LINE_ENDS, after_line_end, final_indent, remarks},
};

struct Printer {
    out: String,
    /// Where the last tag ends.
    gap_start: usize,
    /// Whether an element was left out since the last gap.
    has_hole: bool,
}

impl Tree<'_> {
    /// Also returns where each element starts.
    pub fn print(&self, capacity: usize) -> (String, Vec<(usize, Node)>) {
        let mut printer = Printer { out: String::with_capacity(capacity), gap_start: 0, has_hole: false };
        let mut starts = Vec::with_capacity(self.len());

        let (mut open, mut next) = (Node::DOCUMENT, self[Node::DOCUMENT].first_child);
        loop {
            let Some(node) = next else {
                printer.gap(&self[open].tail);
                printer.tag(&self[open].end_tag);
                let Some(parent) = self[open].parent else { return (printer.out, starts) };
                (open, next) = (parent, self[open].next);
                continue;
            };

            printer.gap(&self[node].lead);
            if self[node].is_removed {
                printer.hole(&self.remarks_in(node), self.indentation.line_end);
                next = self[node].next;
            } else {
                starts.push((printer.out.len(), node));
                printer.tag(&self[node].start_tag);
                (open, next) = (node, self[node].first_child);
            }
        }
    }

    /// The comments and processing instructions inside an element, in their order.
    fn remarks_in(&self, root: Node) -> Vec<&str> {
        let mut found = Vec::new();
        for node in self.subtree(root) {
            if node != root {
                found.extend(remarks(&self[node].lead));
            }
            if self[node].first_child.is_some() {
                continue;
            }

            for ending in self.ancestors(node) {
                found.extend(remarks(&self[ending].tail));
                if ending == root || self[ending].next.is_some() {
                    break;
                }
            }
        }
        found
    }
}

impl Printer {
    fn tag(&mut self, tag: &str) {
        self.out.push_str(tag);
        self.gap_start = self.out.len();
    }

    /// A removed element leaves its comments, or else nothing.
    fn hole(&mut self, remarks: &[&str], line_end: &str) {
        self.has_hole = remarks.is_empty();
        if !self.has_hole {
            let line_break =
                final_indent(&self.out[self.gap_start..]).map(|indent| [line_end, indent].concat());
            self.out += &remarks.join(&line_break.unwrap_or_default());
        }
    }

    fn gap(&mut self, mut gap: &str) {
        if std::mem::take(&mut self.has_hole) {
            gap = self.close_up(gap);
        }
        self.out.push_str(gap);
    }

    /// Drops the white space that belonged to a removed element. Returns what is left of the gap behind it.
    fn close_up<'g>(&mut self, gap: &'g str) -> &'g str {
        let before = self.out[self.gap_start..].trim_end_matches(BLANKS);
        let (len, starts_line) = (self.gap_start + before.len(), before.ends_with(LINE_ENDS));
        if !starts_line {
            self.out.truncate(len);
            return gap;
        }

        let gap = gap.trim_start_matches(BLANKS);
        let Some(next_line) = after_line_end(gap) else { return gap };
        let follows_empty_line = ["\n\n", "\n\r\n", "\r\r"].iter().any(|ends| before.ends_with(ends));
        self.out.truncate(len);
        after_line_end(next_line).filter(|_| follows_empty_line).unwrap_or(next_line)
    }
}
