//! What one representation item shows, wherever it is placed.

use super::{Budget, Exhausted};
use crate::{
    Code, Handle, Instance, Model,
    topology::{
        Node, State, Topology, attributes::has_dangling, fault::Fault, read::faceless::FacelessSolids,
    },
};
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

/// So many uses of edges weigh as much as one placed item.
const USES_PER_STEP: usize = 256;

#[derive(Default)]
pub(super) struct Content {
    /// Each with whether it is a void.
    pub nodes: Vec<(Node, bool)>,
    pub faults: Vec<Fault>,
    /// Whether it is a solid. Other items are only missed in a body.
    pub is_solid: bool,
    /// What it costs to place it once.
    pub steps: usize,
}

/// Finds the content of each item once.
pub(super) struct Contents<'a> {
    topology: &'a Topology,
    faceless: FacelessSolids,
    known: HashMap<Handle, Rc<Content>>,
}

impl<'a> Contents<'a> {
    pub fn new(topology: &'a Topology, model: &Model) -> Self {
        Self { topology, faceless: FacelessSolids::of(model), known: HashMap::default() }
    }

    pub fn of(&mut self, item: Instance<'_>, budget: &mut Budget) -> Result<Rc<Content>, Exhausted> {
        if let Some(known) = self.known.get(&item.handle()) {
            return Ok(Rc::clone(known));
        }
        let content = Rc::new(self.find(item, budget)?);
        self.known.insert(item.handle(), Rc::clone(&content));
        Ok(content)
    }

    fn find(&self, item: Instance<'_>, budget: &mut Budget) -> Result<Content, Exhausted> {
        let root = item.follow("TreeRootExpression").unwrap_or(item);
        let mut content = Content { is_solid: self.faceless.contain(root), ..Content::default() };

        if let Some(built) = self.topology.solids.as_ref().and_then(|solids| solids.get(&root.handle())) {
            content.nodes.extend(built.shells.iter().map(|&shell| (Node::Shell(shell), false)));
            content.faults.clone_from(&built.faults);
            if let Some(operand) = built.stand_in.and_then(|operand| item.model().instance(operand)) {
                self.add_outermost(operand, &mut content, budget)?;
            }
        } else {
            self.add_outermost(item, &mut content, budget)?;
            if content.is_solid || content.nodes.is_empty() {
                content.faults = vec![self.left_out(root)];
            }
        }

        let uses = |node| self.topology.faces_of(node).map(|face| face.edges().count()).sum::<usize>();
        content.steps = content.nodes.iter().map(|&(node, _)| 1 + uses(node) / USES_PER_STEP).sum();
        Ok(content)
    }

    fn left_out(&self, item: Instance<'_>) -> Fault {
        if self.topology.solids.is_some() {
            return Fault::unsupported(item);
        }
        let message = format!("an {} has no faces or edges of its own; left out", item.type_name());
        Fault::new(Code::LeftOut, item, message)
    }

    /// Adds the outermost topological items in a representation item, such as the shells of a B-rep.
    fn add_outermost(
        &self,
        item: Instance<'_>,
        content: &mut Content,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let mut pending = vec![(item, false)];
        let mut seen = HashSet::default();

        while let Some((next, is_void)) = pending.pop() {
            if let Some(node) = self.topology.node(next.handle()) {
                content
                    .nodes
                    .extend((self.topology.state(node) != State::Removed).then_some((node, is_void)));
                continue;
            }
            if has_dangling(next) {
                content.faults.push(Fault::new(Code::LeftOut, next, "a part of this item is missing"));
            }

            next.visit_cells(|attribute, cell| {
                let Some((attribute, part)) = attribute.zip(cell.as_handle()) else { return };
                let part = item.model().at(part);
                if part.is_a("IfcRepresentationItem") && seen.insert(part.handle()) {
                    pending.push((part, attribute.name() == "Voids"));
                }
            });
        }
        budget.spend(seen.len())
    }
}
