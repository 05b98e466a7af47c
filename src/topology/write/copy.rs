//! Takes a topology to another model, with the curves and surfaces that it uses.

use super::Writer;
use crate::{
    Code, Error, Handle, Model, Result,
    model::CopiedIds,
    topology::{Node, Slot, Topology},
};

impl Topology {
    /// Forgets the instances, but not the geometry that is to be copied.
    pub(super) fn unbind(&mut self) {
        self.nodes.clear();
        self.edited.clear();
        self.doomed.clear();
        self.split_from.clear();
        self.solids.iter_mut().for_each(|solids| solids.clear());
        (self.scope, self.watch) = Default::default();

        for vertex in &mut self.vertices {
            vertex.geometry = if vertex.point.is_some() { Slot::NONE } else { vertex.geometry };
            (vertex.instance, vertex.mesh_index) = (Slot::NONE, 0);
        }
        self.edges.iter_mut().for_each(|edge| edge.instance = Slot::NONE);
        self.loops.iter_mut().for_each(|ring| ring.instance = Slot::NONE);
        self.bounds.iter_mut().for_each(|bound| bound.instance = Slot::NONE);
        self.faces.iter_mut().for_each(|face| face.instance = Slot::NONE);
        for shell in &mut self.shells {
            (shell.instance, shell.solid) = (Slot::NONE, Slot::NONE);
            (shell.is_mesh, shell.is_triangulated) = (false, false);
        }
    }

    /// A shell of poly loops has no flags, so a terrain's voids and holes would become ground in it.
    pub(super) fn discard_voids(&mut self) {
        let voids = self.faces().map(|face| face.id).filter(|id| self.faces[id.index()].is_void);
        let mut gone: Vec<_> = voids.map(Node::Face).collect();
        if gone.is_empty() {
            return;
        }

        for id in self.shells().map(|shell| shell.id).collect::<Vec<_>>() {
            let faces = &mut self.shells[id.index()].faces;
            let had_faces = !faces.is_empty();
            faces.retain(|face| !self.faces[face.index()].is_void);
            gone.extend((had_faces && faces.is_empty()).then_some(Node::Shell(id)));
        }
        self.discard(gone);
    }
}

impl<'a> Writer<'a> {
    pub(super) fn source(&self) -> Result<&'a Model> {
        let message =
            "the topology has curves or surfaces in another model: use `copy_to`, which takes that model too";
        self.source.ok_or_else(|| Error::new(Code::InvalidArgument, message))
    }

    /// A curve, surface or point as the target model has it, copied with all that it refers to if need be.
    pub(super) fn geometry(&mut self, root: Handle) -> Result<Handle> {
        if !self.is_copy {
            return Ok(root);
        }
        let original = self.source()?.require(root)?;
        self.model.copy_closure(original, &mut self.copies, CopiedIds::Fresh)
    }
}
