//! Finds where each topological item stands, through object placements and mapped items.

use crate::{
    Code, Error, Handle, Instance, Model, Result,
    model::Warnings,
    topology::{Node, Topology, geometry::Transform},
};
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

/// Real files map an item once or twice. The bound also ends a cycle.
const MAX_MAPPING_DEPTH: usize = 16;

/// One item in one place.
pub(super) struct Placed {
    pub node: Node,
    pub transform: Transform,
    /// The product that it shows, or else the item's own instance.
    pub owner: Option<Handle>,
}

struct Scene<'a> {
    topology: &'a Topology,
    placements: HashMap<Handle, Transform>,
    contents: HashMap<Handle, Rc<[Node]>>,
    placed: Vec<Placed>,
    /// Maps inside maps multiply, so a small file could describe an endless picture.
    budget: usize,
    warnings: &'a mut Warnings,
}

pub(super) fn arrange(topology: &Topology, model: &Model, warnings: &mut Warnings) -> Result<Vec<Placed>> {
    topology.check_model(model)?;
    let (placements, contents, budget) =
        (HashMap::default(), HashMap::default(), 1_000_000 + 10 * model.len());
    let mut scene = Scene { topology, placements, contents, placed: Vec::new(), budget, warnings };
    for product in model.by_type("IfcProduct") {
        let Some(shape) = product.follow("Representation") else { continue };
        let transform = scene.placement(product.follow("ObjectPlacement"));
        shape
            .follow_all("Representations")
            .try_for_each(|representation| scene.place(representation, &transform, product, 0))?;
    }
    scene.place_the_rest();
    Ok(scene.placed)
}

impl Scene<'_> {
    fn placement(&mut self, placement: Option<Instance<'_>>) -> Transform {
        let (mut chain, mut transform, mut next) = (Vec::new(), Transform::IDENTITY, placement);
        while let Some(link) = next {
            // The stand-in ends a cycle.
            if let Some(known) = self.placements.get(&link.handle()) {
                transform = *known;
                break;
            }
            self.placements.insert(link.handle(), Transform::IDENTITY);
            chain.push(link);
            next = link.follow("PlacementRelTo");
        }
        for link in chain.into_iter().rev() {
            let axes = link.follow("CartesianPosition").or(link.follow("RelativePlacement"));
            transform = transform.after(&self.or_warn(axes.and_then(Transform::from_axes), link));
            self.placements.insert(link.handle(), transform);
        }
        transform
    }

    fn or_warn(&mut self, transform: Option<Transform>, instance: Instance<'_>) -> Transform {
        transform.unwrap_or_else(|| {
            self.warnings.add(
                Code::NotRepresentable,
                Some(instance),
                None,
                "this placement has no Cartesian axes, and is not applied",
            );
            Transform::IDENTITY
        })
    }

    fn spend(&mut self, steps: usize) -> Result<()> {
        let exhausted = || {
            Error::new(
                Code::Limit,
                "the picture would have more than a million placed items plus ten for each instance",
            )
        };
        self.budget = self.budget.checked_sub(steps).ok_or_else(exhausted)?;
        Ok(())
    }

    fn place(
        &mut self,
        representation: Instance<'_>,
        transform: &Transform,
        product: Instance<'_>,
        depth: usize,
    ) -> Result<()> {
        for item in representation.follow_all("Items") {
            self.spend(1)?;
            let Some(map) = item.follow("MappingSource") else {
                let nodes = self.content(item)?;
                self.spend(nodes.len())?;
                self.placed.extend(nodes.iter().map(|&node| Placed {
                    node,
                    transform: *transform,
                    owner: Some(product.handle()),
                }));
                continue;
            };
            let target = self.or_warn(item.follow("MappingTarget").and_then(Transform::from_operator), item);
            let origin = self.or_warn(map.follow("MappingOrigin").and_then(Transform::from_axes), map);
            match map.follow("MappedRepresentation") {
                Some(inner) if depth < MAX_MAPPING_DEPTH => {
                    self.place(inner, &transform.after(&target).after(&origin), product, depth + 1)?
                }
                _ => self.warnings.add(
                    Code::NotRepresentable,
                    Some(item),
                    None,
                    "this mapped item is empty, cyclic or too deep; left out",
                ),
            }
        }
        Ok(())
    }

    /// The outermost topological items in a representation item, such as the shells of a solid.
    fn content(&mut self, item: Instance<'_>) -> Result<Rc<[Node]>> {
        if let Some(known) = self.contents.get(&item.handle()) {
            return Ok(Rc::clone(known));
        }
        let (mut nodes, mut pending, mut seen) = (Vec::new(), vec![item], HashSet::default());
        while let Some(next) = pending.pop() {
            match self.topology.node(next.handle()) {
                Some(node) => nodes.push(node),
                None => next.visit_cells(|attribute, cell| {
                    let part = attribute.and(cell.as_handle()).map(|part| item.model().at(part));
                    pending.extend(
                        part.filter(|part| part.is_a("IfcRepresentationItem") && seen.insert(part.handle())),
                    );
                }),
            }
        }
        self.spend(seen.len())?;
        Ok(Rc::clone(self.contents.entry(item.handle()).or_insert(nodes.into())))
    }

    /// What no product shows stays in its own coordinates.
    fn place_the_rest(&mut self) {
        let topology = self.topology;
        let mut shown: HashSet<Node> = self.placed.iter().map(|placed| placed.node).collect();
        let mut in_shell = vec![false; topology.faces.len()];
        topology.shells.iter().flat_map(|shell| &shell.faces).for_each(|face| in_shell[face.index()] = true);
        let mut in_face = vec![false; topology.loops.len()];
        topology
            .faces()
            .flat_map(|face| face.bounds())
            .for_each(|bound| in_face[bound.get_loop().id.index()] = true);
        let (mut in_loop, mut in_edge) =
            (vec![false; topology.edges.len()], vec![false; topology.vertices.len()]);
        topology.loops().flat_map(|ring| ring.uses()).for_each(|used| in_loop[used.edge().index()] = true);
        shown.iter().for_each(|node| {
            if let Node::Oriented(used) = node {
                in_loop[used.edge().index()] = true
            }
        });
        let whole_edges = topology.edges().filter_map(|edge| Some([edge.start()?, edge.end()?]));
        whole_edges.flatten().for_each(|vertex| in_edge[vertex.id.index()] = true);

        let rest = (topology.shells().map(|shell| (Node::Shell(shell.id), shell.handle())))
            .chain(
                topology
                    .faces()
                    .filter(|face| !in_shell[face.id.index()])
                    .map(|face| (Node::Face(face.id), face.handle())),
            )
            .chain(
                topology
                    .loops()
                    .filter(|ring| !in_face[ring.id.index()])
                    .map(|ring| (Node::Loop(ring.id), ring.handle())),
            )
            .chain(
                topology
                    .edges()
                    .filter(|edge| !in_loop[edge.id.index()])
                    .map(|edge| (Node::Edge(edge.id), edge.handle())),
            )
            .chain(
                topology
                    .vertices()
                    .filter(|end| !in_edge[end.id.index()])
                    .map(|end| (Node::Vertex(end.id), end.handle())),
            );
        let unshown = rest.filter(|(node, _)| shown.insert(*node));
        self.placed.extend(unshown.map(|(node, owner)| Placed {
            node,
            transform: Transform::IDENTITY,
            owner,
        }));
    }
}
