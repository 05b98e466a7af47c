//! Which parts use which, kept up through edits so that each costs only as much as it touches.

use crate::topology::{EdgeId, FaceId, LoopId, Node, ShellId, State, Topology, VertexId};

const END: u32 = u32::MAX;

/// For each part, a linked list of all that use it or once did.
#[derive(Clone, Default)]
pub(in crate::topology) struct Users {
    /// By level and index, into `links`.
    heads: [Vec<u32>; 5],
    /// A user, and the next link.
    links: Vec<(Node, u32)>,
    /// How many edges, loops, faces and shells are entered.
    entered: [usize; 4],
}

impl Users {
    fn enter(&mut self, part: Node, user: Node) {
        let Some((level, index)) = part.level_and_index() else { return };
        let heads = &mut self.heads[level];
        heads.resize(heads.len().max(index + 1), END);
        self.links.push((user, heads[index]));
        heads[index] = self.links.len() as u32 - 1;
    }
}

impl Node {
    /// Its level, from 0 for a vertex to 4 for a shell, and its index there.
    pub(in crate::topology) fn level_and_index(self) -> Option<(usize, usize)> {
        match self {
            Self::Vertex(id) => Some((0, id.index())),
            Self::Edge(id) => Some((1, id.index())),
            Self::Loop(id) => Some((2, id.index())),
            Self::Face(id) => Some((3, id.index())),
            Self::Shell(id) => Some((4, id.index())),
            Self::Oriented(_) | Self::Bound(_) => None,
        }
    }
}

impl Topology {
    /// Every vertex, edge, loop, face and shell, even those that are removed.
    pub(in crate::topology) fn all_nodes(&self) -> impl Iterator<Item = Node> + use<> {
        let indices = |len: usize| 0..len as u32;
        (indices(self.vertices.len()).map(VertexId).map(Node::Vertex))
            .chain(indices(self.edges.len()).map(EdgeId).map(Node::Edge))
            .chain(indices(self.loops.len()).map(LoopId).map(Node::Loop))
            .chain(indices(self.faces.len()).map(FaceId).map(Node::Face))
            .chain(indices(self.shells.len()).map(ShellId).map(Node::Shell))
    }

    pub(in crate::topology) fn state(&self, node: Node) -> State {
        match node {
            Node::Vertex(id) => self.vertices[id.index()].state,
            Node::Edge(id) => self.edges[id.index()].state,
            Node::Oriented(id) => self.edges[id.edge().index()].state,
            Node::Loop(id) => self.loops[id.index()].state,
            Node::Bound(index) => self.loops[self.bounds[index as usize].ring.index()].state,
            Node::Face(id) => self.faces[id.index()].state,
            Node::Shell(id) => self.shells[id.index()].state,
        }
    }

    pub(in crate::topology) fn set_state(&mut self, node: Node, state: State) {
        let (own, removed) = match node {
            Node::Vertex(id) => (&mut self.vertices[id.index()].state, &mut self.removed.vertices),
            Node::Edge(id) => (&mut self.edges[id.index()].state, &mut self.removed.edges),
            Node::Loop(id) => (&mut self.loops[id.index()].state, &mut self.removed.loops),
            Node::Face(id) => (&mut self.faces[id.index()].state, &mut self.removed.faces),
            Node::Shell(id) => (&mut self.shells[id.index()].state, &mut self.removed.shells),
            Node::Oriented(_) | Node::Bound(_) => return,
        };
        *removed -= usize::from(*own == State::Removed);
        *removed += usize::from(state == State::Removed);
        *own = state;
        self.adjacency.take();
    }

    /// What a part uses directly.
    pub(in crate::topology) fn members(&self, node: Node) -> Vec<Node> {
        match node {
            Node::Edge(id) => {
                let edge = self.edge(id);
                let ends = [edge.start(), edge.end()].into_iter().flatten().map(|end| Node::Vertex(end.id));
                ends.chain(edge.parent().map(|parent| Node::Edge(parent.id))).collect()
            }
            Node::Loop(id) => {
                let ring = self.get_loop(id);
                let edges = ring.uses().iter().map(|used| Node::Edge(used.edge()));
                edges.chain(ring.lone_vertex().map(|vertex| Node::Vertex(vertex.id))).collect()
            }
            Node::Face(id) => self.face(id).bounds().map(|bound| Node::Loop(bound.get_loop().id)).collect(),
            Node::Shell(id) => self.shells[id.index()].faces.iter().copied().map(Node::Face).collect(),
            Node::Vertex(_) | Node::Oriented(_) | Node::Bound(_) => Vec::new(),
        }
    }

    /// What uses a part directly, in order and once each.
    pub(in crate::topology) fn users(&mut self, part: Node) -> Vec<Node> {
        self.enter_additions();
        let (Some(users), Some((level, index))) = (&self.users, part.level_and_index()) else {
            return Vec::new();
        };
        let link = |link: u32| users.links.get(link as usize);
        let links =
            std::iter::successors(users.heads[level].get(index).and_then(|&head| link(head)), |(_, next)| {
                link(*next)
            });

        let mut found: Vec<_> =
            links.map(|(user, _)| *user).filter(|&user| self.state(user) != State::Removed).collect();
        found.sort_unstable();
        found.dedup();
        found.retain(|&user| match (user, part) {
            (Node::Shell(shell), Node::Face(face)) => self.shells[shell.index()].faces.contains(&face),
            _ => self.members(user).contains(&part),
        });
        found
    }

    fn enter_additions(&mut self) {
        let mut users = self.users.take().unwrap_or_default();
        let counts = [self.edges.len(), self.loops.len(), self.faces.len(), self.shells.len()];
        let [edges, loops, faces, shells] =
            [0, 1, 2, 3].map(|level| users.entered[level] as u32..counts[level] as u32);
        let added = (edges.map(EdgeId).map(Node::Edge))
            .chain(loops.map(LoopId).map(Node::Loop))
            .chain(faces.map(FaceId).map(Node::Face))
            .chain(shells.map(ShellId).map(Node::Shell));

        for user in added {
            self.members(user).into_iter().for_each(|part| users.enter(part, user));
        }
        users.entered = counts;
        self.users = Some(users);
    }

    /// Notes that an existing part has come to use another.
    pub(super) fn note_use(&mut self, part: Node, user: Node) {
        if let Some(users) = &mut self.users {
            users.enter(part, user);
        }
    }

    /// Brings back whatever a part uses that was removed. If the part is to be written, so is all that it uses.
    pub(in crate::topology) fn claim_members(&mut self, user: Node) {
        let mut pending = vec![user];
        while let Some(user) = pending.pop() {
            let is_live = self.state(user) == State::Live;
            for part in self.members(user) {
                if self.state(part) == State::Removed || (is_live && self.state(part) == State::Generated) {
                    self.set_state(part, State::Live);
                    pending.push(part);
                }
            }
        }
    }

    /// Follows up an edit that gave a part other members.
    pub(super) fn note_members(&mut self, user: Node) {
        self.adjacency.take();
        self.members(user).into_iter().for_each(|part| self.note_use(part, user));
        self.claim_members(user);
        self.edited.insert(user);
    }
}
