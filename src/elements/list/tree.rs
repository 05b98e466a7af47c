//! The hierarchy with counts, for a terminal.

use super::Listing;
use crate::{
    Handle,
    elements::{Element, selection::spatial_entity},
    inert,
    schema::Entity,
    semantics::{
        attributes::{any_text, text},
        relationships::declaring_library,
    },
};
use foldhash::HashMap;
use std::{
    collections::BTreeMap,
    io::{self, Write},
};

/// Deeper branches are indented no further, so that a long chain does not give a square of text.
const MAX_INDENT: usize = 40;

/// An element with a line of its own. All others are counted at the nearest branch above them.
struct Branch<'a> {
    element: Element<'a>,
    above: Option<usize>,
    below: Vec<usize>,
    counts: BTreeMap<&'a str, usize>,
    /// The counted elements here and in all branches below.
    total: usize,
}

#[derive(Default)]
struct Tree<'a> {
    branch_entities: Vec<&'static Entity>,
    /// Each stands after the one above it.
    branches: Vec<Branch<'a>>,
    /// For each element that has been met: its own branch, or the nearest above it.
    nearest_branches: HashMap<Handle, Option<usize>>,
    outside: BTreeMap<&'a str, usize>,
}

pub(super) fn write(listing: &Listing<'_>, out: &mut dyn Write) -> io::Result<()> {
    let tree = Tree::of(listing);

    if let Some(file) = &listing.file {
        writeln!(out, "{}", inert(file))?;
    }
    for root in (0..tree.branches.len()).filter(|index| tree.branches[*index].above.is_none()) {
        tree.write_from(root, out)?;
    }

    if !tree.outside.is_empty() {
        writeln!(out, "Outside the hierarchy ({})", tree.outside.values().sum::<usize>())?;
        write_counts(&tree.outside, "", false, out)?;
    }
    Ok(())
}

impl<'a> Tree<'a> {
    fn of(listing: &Listing<'a>) -> Self {
        let model = listing.model;
        let names = [
            "IfcProject",
            "IfcProjectLibrary",
            spatial_entity(model),
            "IfcClassification",
            "IfcClassificationReference",
            "IfcClassificationItem",
            "IfcPropertySetTemplate",
        ];
        let branch_entities = names.iter().filter_map(|name| model.schema().entity(name)).collect();
        let mut tree = Self { branch_entities, ..Self::default() };

        for &(element, _) in &listing.elements {
            let nearest = tree.nearest_branch(element);
            if !tree.is_branch(element) {
                let counts = nearest.map_or(&mut tree.outside, |nearest| &mut tree.branches[nearest].counts);
                *counts.entry(element.type_name()).or_default() += 1;
            }
        }

        for index in (0..tree.branches.len()).rev() {
            let branch = &mut tree.branches[index];
            branch.total += branch.counts.values().sum::<usize>();
            if let (Some(above), total) = (branch.above, branch.total) {
                tree.branches[above].total += total;
            }
        }
        tree
    }

    fn is_branch(&self, element: Element<'_>) -> bool {
        self.branch_entities.iter().any(|entity| element.is(entity))
    }

    /// Adds the branches down to `element`. A circle of parents is cut where the walk up meets itself.
    fn nearest_branch(&mut self, element: Element<'a>) -> Option<usize> {
        let mut path = Vec::new();
        let mut next = Some(element);
        while let Some(current) =
            next.filter(|current| !self.nearest_branches.contains_key(&current.handle()))
        {
            self.nearest_branches.insert(current.handle(), None);
            path.push(current);
            next = current.parent().or_else(|| declaring_library(current.0).map(Element));
        }

        let mut nearest = next.and_then(|known| self.nearest_branches[&known.handle()]);
        for current in path.into_iter().rev() {
            if self.is_branch(current) {
                nearest = Some(self.add_branch(current, nearest));
            }
            self.nearest_branches.insert(current.handle(), nearest);
        }
        nearest
    }

    fn add_branch(&mut self, element: Element<'a>, above: Option<usize>) -> usize {
        let index = self.branches.len();
        self.branches.push(Branch { element, above, below: Vec::new(), counts: BTreeMap::new(), total: 0 });
        if let Some(above) = above {
            self.branches[above].below.push(index);
        }
        index
    }

    fn write_from(&self, root: usize, out: &mut dyn Write) -> io::Result<()> {
        // Each branch comes with what stands before its own line, and before the lines below it.
        let mut pending = vec![(root, String::new(), String::new())];

        while let Some((index, lead, indent)) = pending.pop() {
            let branch = &self.branches[index];
            let total = if branch.total > 0 { format!(" ({})", branch.total) } else { String::new() };
            writeln!(out, "{lead}{}{total}", inert(&title(branch.element)))?;
            write_counts(&branch.counts, &indent, !branch.below.is_empty(), out)?;

            let mut below = branch.below.clone();
            below.sort_by(|a, b| self.elevation(*a).total_cmp(&self.elevation(*b)));

            let has_room = indent.chars().count() < 3 * MAX_INDENT;
            for (from_end, child) in below.into_iter().rev().enumerate() {
                let (fork, trunk) = if from_end == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                let trunk = if has_room { trunk } else { "" };
                pending.push((child, format!("{indent}{fork}"), format!("{indent}{trunk}")));
            }
        }
        Ok(())
    }

    fn elevation(&self, index: usize) -> f64 {
        self.branches[index].element.get("Elevation").and_then(|value| value.as_f64()).unwrap_or(0.0)
    }
}

fn write_counts(
    counts: &BTreeMap<&str, usize>,
    indent: &str,
    has_more: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (line, (entity, count)) in counts.iter().enumerate() {
        let fork = if has_more || line + 1 < counts.len() { "├─" } else { "└─" };
        writeln!(out, "{indent}{fork} {count} {}", inert(entity))?;
    }
    Ok(())
}

/// Such as `IfcSpace 101 Office`, or `331 Load-bearing walls` for a class.
fn title(element: Element<'_>) -> String {
    let code = any_text(element.0, &["Identification", "ItemReference"]);
    let name = any_text(element.0, &["Name", "Title"]);
    let long_name = text(element.0, "LongName").filter(|long_name| Some(*long_name) != name);

    let words = [Some(code.unwrap_or(element.type_name())), name, long_name];
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
