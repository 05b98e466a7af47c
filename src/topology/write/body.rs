//! Makes shells the items of a product's body. Those that its old body showed stay where and how it showed them.

use super::Writer;
use crate::{
    Code, Handle, Instance, Result,
    geometry::Transform,
    semantics::{
        axes,
        body::{MAX_MAPPING_DEPTH, mapped_representation},
        ownership::{Copies, join_lists},
    },
    topology::{Node, ShellId},
};
use foldhash::{HashMap, HashSet};

/// A pass over the old body.
#[derive(Default)]
struct Survey {
    wanted: HashSet<ShellId>,
    /// Those of the wanted shells that it shows.
    found: HashSet<ShellId>,
    /// For each representation, the items that show its wanted shells.
    items: HashMap<Handle, Vec<Handle>>,
    /// An item that the topology has no shell for, or only one that lacks a cut.
    incomplete: Option<Handle>,
}

impl Writer<'_> {
    /// The items for a body of `shells` that takes the place of the representations `old`.
    pub(super) fn body_items(
        &mut self,
        product: Handle,
        old: &[Handle],
        shells: &[ShellId],
    ) -> Result<Vec<Handle>> {
        let mut survey = Survey { wanted: shells.iter().copied().collect(), ..Survey::default() };
        let mut items = Vec::new();
        for &representation in old {
            items.extend(self.surviving_items(representation, &mut survey, 0)?);
        }
        for &shell in shells.iter().filter(|shell| !survey.found.contains(shell)) {
            items.push(self.shape_item(shell)?);
        }

        let was_chosen =
            self.topology.scope.as_ref().is_some_and(|scope| scope.covers(self.model.at(product)));
        if survey.incomplete.is_some() && (was_chosen || !survey.found.is_empty()) {
            let message =
                "the topology lacks this item or one of its cuts, and so does the body that was attached";
            self.model.warn(Code::LeftOut, survey.incomplete, None, message);
        }
        Ok(distinct(items))
    }

    /// Adds a shape representation. No type of representation has mapped items beside others, so there the others
    /// are mapped too.
    pub(super) fn shape_representation(
        &mut self,
        context: Handle,
        name: &str,
        items: Vec<Handle>,
    ) -> Result<Handle> {
        let (mut mapped, direct): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|item| self.model.at(*item).is_a("IfcMappedItem"));
        if mapped.is_empty() {
            let kind = self.shape_type(&direct);
            return self.representation("IfcShapeRepresentation", context, name, kind, direct);
        }

        if !direct.is_empty() {
            let inner = self.shape_representation(context, name, direct)?;
            let origin = self.origin()?;
            let map = self.model.add(
                "IfcRepresentationMap",
                [("MappingOrigin", origin.into()), ("MappedRepresentation", inner.into())],
            )?;
            let point = self.model.add("IfcCartesianPoint", [("Coordinates", [0.0; 3].into())])?;
            let operator =
                self.model.add("IfcCartesianTransformationOperator3D", [("LocalOrigin", point.into())])?;
            mapped.push(
                self.model.add(
                    "IfcMappedItem",
                    [("MappingSource", map.into()), ("MappingTarget", operator.into())],
                )?,
            );
        }
        self.representation("IfcShapeRepresentation", context, name, Some("MappedRepresentation"), mapped)
    }

    /// The items that show the wanted shells of a representation, in its coordinates.
    fn surviving_items(
        &mut self,
        representation: Handle,
        survey: &mut Survey,
        depth: usize,
    ) -> Result<Vec<Handle>> {
        if let Some(known) = survey.items.get(&representation) {
            return Ok(known.clone());
        }
        // Only a cycle comes back to this stand-in.
        survey.items.insert(representation, Vec::new());

        let mut items = Vec::new();
        for item in items_of(self.model.at(representation)) {
            match mapped_representation(self.model.at(item)).map(Instance::handle) {
                Some(inner) if depth < MAX_MAPPING_DEPTH => {
                    let inner_items = self.surviving_items(inner, survey, depth + 1)?;
                    items.extend(self.mapped_like(item, inner, inner_items)?);
                }
                _ => items.extend(self.successors(item, survey)?),
            }
        }

        let items = distinct(items);
        survey.items.insert(representation, items.clone());
        Ok(items)
    }

    /// What shows `items` where a mapped item shows the representation `inner`.
    fn mapped_like(&mut self, mapped: Handle, inner: Handle, items: Vec<Handle>) -> Result<Vec<Handle>> {
        let (old, inner) = (self.model.at(mapped), self.model.at(inner));
        let has_own_look = old.referrers().any(|user| !user.is_a("IfcRepresentation"))
            || inner.inverse("LayerAssignments").next().is_some();
        if items.is_empty() || is_unmoved(old) && !has_own_look {
            return Ok(items);
        }
        if items == items_of(inner) {
            return Ok(vec![mapped]);
        }

        let origin =
            old.follow("MappingSource").and_then(|map| map.follow("MappingOrigin")).map(Instance::handle);
        let (context, inner) = (inner.follow("ContextOfItems").map(Instance::handle), inner.handle());
        let context = context.map_or_else(|| self.context("Body"), Ok)?;
        let representation = self.shape_representation(context, "Body", items)?;
        join_lists(self.model, inner, representation)?;

        let origin = origin.map_or_else(|| self.origin(), Ok)?;
        let values = [("MappingOrigin", origin.into()), ("MappedRepresentation", representation.into())];
        let map = self.model.add("IfcRepresentationMap", values)?;

        let copy = self.model.add_copy(mapped, vec![("MappingSource", Some(map.into()))])?;
        let mut copies = Copies::default();
        copies.insert(mapped, copy);
        copies.complete(self.model)?;
        Ok(vec![copy])
    }

    /// The items for the wanted shells of an item, with its style and layer.
    fn successors(&mut self, item: Handle, survey: &mut Survey) -> Result<Vec<Handle>> {
        let (shells, is_complete) = self.shells_of(self.model.at(item));
        if !is_complete {
            survey.incomplete.get_or_insert(item);
        }
        let wanted: Vec<_> = shells.iter().copied().filter(|shell| survey.wanted.contains(shell)).collect();
        survey.found.extend(&wanted);

        // Taken apart, its cavities would become solids.
        if self.model.at(item).get("Voids").is_some() && is_complete && wanted == shells {
            return Ok(vec![item]);
        }

        let mut successors = Vec::new();
        for shell in wanted {
            let successor = self.shape_item_in_place_of(shell, Some(item))?;
            if successor != item {
                self.copy_style(Some(item), successor)?;
                join_lists(self.model, item, successor)?;
            }
            successors.push(successor);
        }
        Ok(successors)
    }

    /// The shells that an item shows, and whether they are all of it.
    fn shells_of(&self, item: Instance<'_>) -> (Vec<ShellId>, bool) {
        let root = item.follow("TreeRootExpression").unwrap_or(item);
        let built = self.topology.solids.as_ref().and_then(|solids| solids.get(&root.handle()));
        let mut shells = built.map_or(Vec::new(), |built| built.shells.clone());

        let stand_in = built.and_then(|built| self.model.instance(built.stand_in?));
        let holder = stand_in.unwrap_or(root);
        let mut stated = vec![holder];
        for attribute in ["Outer", "Voids", "SbsmBoundary", "FbsmFaces"] {
            stated.extend(holder.follow_all(attribute));
        }
        for instance in stated {
            if let Some(Node::Shell(shell)) = self.topology.node(instance.handle()) {
                shells.push(shell);
            }
        }

        let is_complete = !shells.is_empty() && built.is_none_or(|built| built.faults.is_empty());
        (shells, is_complete)
    }

    /// Whether the product shows one of the parts through a mapped item that moves it.
    pub(super) fn has_moved_part(&self, product: Handle, parts: &[Node]) -> bool {
        let shape = self.model.at(product).follow("Representation");
        let mut pending = Vec::new();
        for representation in shape.iter().flat_map(|shape| shape.follow_all("Representations")) {
            pending.push((representation, false));
        }

        let (mut seen, mut moved) = (HashSet::default(), Vec::new());
        while let Some((representation, is_moved)) = pending.pop() {
            if !seen.insert((representation.handle(), is_moved)) {
                continue;
            }
            for item in representation.follow_all("Items") {
                if let Some(inner) = mapped_representation(item) {
                    pending.push((inner, is_moved || !is_unmoved(item)));
                } else if is_moved {
                    moved.extend(self.shells_of(item).0.into_iter().map(Node::Shell));
                }
            }
        }

        let mut moved_parts = HashSet::default();
        while let Some(node) = moved.pop() {
            if moved_parts.insert(node) {
                moved.extend(self.topology.members(node));
            }
        }
        parts.iter().any(|part| moved_parts.contains(part))
    }
}

fn items_of(representation: Instance<'_>) -> Vec<Handle> {
    representation.follow_all("Items").map(Instance::handle).collect()
}

/// Whether a mapped item leaves what it shows in its own coordinates.
fn is_unmoved(mapped: Instance<'_>) -> bool {
    let operator = mapped.follow("MappingTarget").and_then(axes::operator);
    let origin = mapped.follow("MappingSource").and_then(|map| axes::frame(map.follow("MappingOrigin")?));
    operator.zip(origin).is_some_and(|(operator, origin)| operator * origin == Transform::IDENTITY)
}

fn distinct(mut items: Vec<Handle>) -> Vec<Handle> {
    let mut seen = HashSet::default();
    items.retain(|item| seen.insert(*item));
    items
}
