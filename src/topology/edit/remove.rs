//! Removing parts, with all that rests on them and all that only they used.

use super::refuse;
use crate::{
    Result,
    topology::{EdgeId, FaceId, Node, State, Topology, VertexId},
};
use std::collections::BTreeSet;

/// The ids of other parts stay valid. A removal that would leave a shell with no face is refused, and like any
/// refused edit changes nothing.
impl Topology {
    /// Removes a face from its shells, with the loops, edges and vertices that nothing else uses.
    pub fn remove_face(&mut self, face: FaceId) -> Result<()> {
        self.remove(Node::Face(face))
    }

    /// Removes an edge with its subedges, the loops and paths through it and their faces, and whatever only
    /// those used.
    pub fn remove_edge(&mut self, edge: EdgeId) -> Result<()> {
        self.remove(Node::Edge(edge))
    }

    /// Removes a vertex, and each edge at it as [`remove_edge`](Self::remove_edge) does.
    pub fn remove_vertex(&mut self, vertex: VertexId) -> Result<()> {
        self.remove(Node::Vertex(vertex))
    }

    fn remove(&mut self, root: Node) -> Result<()> {
        self.require_present(root)?;
        let (mut doomed, mut shells, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![root]);
        while let Some(next) = pending.pop() {
            match next {
                Node::Shell(shell) => drop(shells.insert(shell)),
                _ if doomed.insert(next) => pending.extend(self.users(next)),
                _ => {}
            }
        }

        for &shell in &shells {
            self.require_editable(shell)?;
            if self.shells[shell.index()].faces.iter().all(|&face| doomed.contains(&Node::Face(face))) {
                return refuse(
                    "the shell would have no face left: remove its instance from the model instead",
                );
            }
        }

        for shell in shells {
            self.shells[shell.index()].faces.retain(|&face| !doomed.contains(&Node::Face(face)));
            self.edited.insert(Node::Shell(shell));
        }
        self.discard(doomed.iter().copied().collect());
        self.doomed.extend(doomed);
        Ok(())
    }

    /// Marks parts as removed, and then whatever only they used.
    pub(in crate::topology) fn discard(&mut self, mut pending: Vec<Node>) {
        self.sides = None;
        pending.iter().for_each(|&node| self.set_state(node, State::Removed));
        while let Some(next) = pending.pop() {
            for part in self.members(next) {
                if self.state(part) != State::Removed && self.users(part).is_empty() {
                    self.set_state(part, State::Removed);
                    pending.push(part);
                }
            }
        }
    }
}
