//! What one representation item shows, wherever it is placed.

use super::WORK;
use crate::{
    Code, Handle, Instance, Model, Result,
    diagnostic::Budget,
    semantics::{
        attributes::has_dangling,
        body::{MAX_MAPPING_DEPTH, mapped_representation},
        fault::Fault,
    },
    topology::{Node, State, Topology, graph::bounds::Hull, read::faceless::FacelessSolids},
};
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

/// A transform, which each placed item and each mapping has, takes the room of about so many points.
pub(super) const TRANSFORM_COST: usize = 8;

/// So many values are looked through in the time that it takes to make one point.
const VALUES_PER_POINT: usize = 16;

#[derive(Default)]
pub(super) struct Content {
    /// Each with whether it is a void.
    pub nodes: Vec<(Node, bool)>,
    pub faults: Vec<Fault>,
    /// Whether it is a solid. Other items are only missed in a body.
    pub is_solid: bool,
    /// What it costs to place it once and measure it there.
    pub cost: usize,
}

/// Finds the content of each item once.
pub(super) struct Contents<'a> {
    topology: &'a Topology,
    budget: &'a Budget,
    faceless: FacelessSolids,
    known: HashMap<Handle, Rc<Content>>,
    node_costs: HashMap<Node, usize>,
    representation_costs: HashMap<Handle, usize>,
}

impl<'a> Contents<'a> {
    pub fn new(topology: &'a Topology, model: &Model, budget: &'a Budget) -> Self {
        let (known, node_costs, representation_costs) = Default::default();
        Self {
            topology,
            budget,
            faceless: FacelessSolids::of(model),
            known,
            node_costs,
            representation_costs,
        }
    }

    pub fn of(&mut self, item: Instance<'_>) -> Result<Rc<Content>> {
        if let Some(known) = self.known.get(&item.handle()) {
            return Ok(Rc::clone(known));
        }
        let content = Rc::new(self.find(item)?);
        self.known.insert(item.handle(), Rc::clone(&content));
        Ok(content)
    }

    /// What it costs at least to place a representation with all that it maps. This is known without placing it.
    pub fn cost_of(&mut self, representation: Instance<'_>, depth: usize) -> Result<usize> {
        if depth > MAX_MAPPING_DEPTH {
            return Ok(0);
        }
        if let Some(&known) = self.representation_costs.get(&representation.handle()) {
            return Ok(known);
        }
        // Only a cycle comes back to this stand-in.
        self.representation_costs.insert(representation.handle(), 0);

        let mut cost = 0usize;
        for item in representation.follow_all("Items") {
            let own = match mapped_representation(item) {
                Some(inner) => self.cost_of(inner, depth + 1)?.saturating_add(TRANSFORM_COST),
                None if item.is_a("IfcMappedItem") => TRANSFORM_COST,
                None => self.of(item)?.cost,
            };
            cost = cost.saturating_add(own);
        }
        self.representation_costs.insert(representation.handle(), cost);
        Ok(cost)
    }

    fn find(&mut self, item: Instance<'_>) -> Result<Content> {
        let root = item.follow("TreeRootExpression").unwrap_or(item);
        let mut content = Content { is_solid: self.faceless.contain(root), ..Content::default() };

        if let Some(built) = self.topology.solids.as_ref().and_then(|solids| solids.get(&root.handle())) {
            self.budget.spend(built.shells.len() + built.faults.len(), WORK)?;
            content.nodes.extend(built.shells.iter().map(|&shell| (Node::Shell(shell), false)));
            content.faults.clone_from(&built.faults);
            if let Some(operand) = built.stand_in.and_then(|operand| item.model().instance(operand)) {
                self.add_outermost(operand, &mut content)?;
            }
        } else {
            self.add_outermost(item, &mut content)?;
            if content.is_solid || content.nodes.is_empty() {
                content.faults = vec![self.left_out(root)];
            }
        }

        content.cost = 1 + content.faults.len();
        for &(node, _) in &content.nodes {
            let measuring = *self.node_costs.entry(node).or_insert_with(|| Hull::cost(self.topology, node));
            content.cost = content.cost.saturating_add(TRANSFORM_COST + measuring);
        }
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
    fn add_outermost(&self, item: Instance<'_>, content: &mut Content) -> Result<()> {
        let mut pending = vec![(item, false)];
        let mut seen = HashSet::default();

        while let Some((next, is_void)) = pending.pop() {
            if let Some(node) = self.topology.node(next.handle()) {
                if self.topology.state(node) != State::Removed {
                    content.nodes.push((node, is_void));
                }
                continue;
            }
            // Many items may share a long list of points, which holds no other item.
            if next.is_a("IfcCartesianPointList") {
                continue;
            }
            if has_dangling(next) {
                content.faults.push(Fault::new(Code::LeftOut, next, "a part of this item is missing"));
            }

            let (mut values, waiting) = (0, pending.len());
            next.visit_cells(|attribute, cell| {
                values += 1;
                let Some((attribute, part)) = attribute.zip(cell.as_handle()) else { return };
                let part = item.model().at(part);
                if part.is_a("IfcRepresentationItem") && seen.insert(part.handle()) {
                    pending.push((part, attribute.name() == "Voids"));
                }
            });
            self.budget.spend(pending.len() - waiting + values / VALUES_PER_POINT, WORK)?;
        }
        Ok(())
    }
}
