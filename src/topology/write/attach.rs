//! Makes parts of a topology a product's representation.

use super::{Writer, refuse};
use crate::{
    Code, Error, Handle, Instance, Key, Model, Result, Value,
    semantics::{
        attributes::has_text,
        body::Bodies,
        ownership::{self, Copies},
    },
    topology::{Node, PartId, Topology},
};

impl Topology {
    /// Writes this topology as [`write_to`](Self::write_to) does, makes some of its parts a product's
    /// representation, and returns that. The parts are taken to be in the product's own coordinates, but a shell
    /// that its body shows through mapped items stays where these put it.
    ///
    /// Shells become its `Body`, as B-reps, surface models or meshes. Any other parts become an
    /// IfcTopologyRepresentation called `Reference`. Either replaces the product's own of that name, and what only
    /// that one used is removed. A placement and a context are added where there are none.
    ///
    /// ```
    /// use ifcxml::topology::Topology;
    ///
    /// let mut model = ifcxml::open("examples/house.ifcxml")?;
    /// let wall = model.by_type("IfcWall").next().unwrap().handle();
    /// let mut topology = Topology::new();
    /// let [start, end] = [[0.0; 3], [6.0, 0.0, 0.0]].map(|point| topology.add_vertex(point));
    /// let axis = topology.add_edge(start, end);
    ///
    /// let representation = topology.attach(&mut model, wall, [axis])?;
    /// assert!(model.instance(representation).unwrap().is_a("IfcTopologyRepresentation"));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn attach(
        &mut self,
        model: &mut Model,
        product: impl Key,
        parts: impl IntoIterator<Item = impl Into<PartId>>,
    ) -> Result<Handle> {
        let product = model.require(product)?;
        if !product.is_a("IfcProduct") {
            return Err(
                Error::new(Code::WrongReference, "the instance is not an IfcProduct").about(product, None)
            );
        }
        let mut seen = foldhash::HashSet::default();
        let nodes: Vec<_> =
            parts.into_iter().map(|part| part.into().node()).filter(|&node| seen.insert(node)).collect();
        if nodes.is_empty() {
            return refuse("a representation needs at least one item", Some(product));
        }

        let product = product.handle();
        self.write(None, model, &nodes, |writer| writer.attach(product, &nodes))
    }
}

/// The representations of a product that give way to a new one of this entity and identifier.
fn replaced_representations(product: Instance<'_>, entity: &str, identifier: &str) -> Vec<Handle> {
    let Some(shape) = product.follow("Representation") else { return Vec::new() };
    let mut namesakes: Vec<_> = shape.follow_all("Representations").collect();
    namesakes.retain(|each| each.is_a(entity) && has_text(*each, "RepresentationIdentifier", identifier));

    // Bodies in other contexts, such as a symbol for plans, are alternatives and stay.
    let body = Bodies::default().of(product);
    if namesakes.iter().any(|each| body.parts.contains(each)) {
        namesakes.retain(|each| body.parts.contains(each));
    }
    namesakes.into_iter().map(Instance::handle).collect()
}

impl Writer<'_> {
    fn attach(&mut self, product: Handle, nodes: &[Node]) -> Result<Handle> {
        let mut shells = Vec::new();
        for node in nodes {
            if let Node::Shell(shell) = node {
                shells.push(*shell);
            }
        }
        let is_body = shells.len() == nodes.len();
        let (entity, name) = if is_body {
            ("IfcShapeRepresentation", "Body")
        } else {
            ("IfcTopologyRepresentation", "Reference")
        };

        let old = replaced_representations(self.model.at(product), entity, name);
        let items = if is_body {
            self.body_items(product, &old, &shells)?
        } else {
            self.topology_items(product, nodes)?
        };

        let old_context = old.first().and_then(|old| self.model.at(*old).follow("ContextOfItems"));
        let context = old_context.map(Instance::handle).map_or_else(|| self.context(name), Ok)?;
        let representation = if is_body {
            self.shape_representation(context, name, items)?
        } else {
            self.representation(entity, context, name, self.topology_type(&items), items)?
        };
        for &old in &old {
            ownership::join_lists(self.model, old, representation)?;
        }
        self.exchange(product, &old, representation)?;

        if self.model.at(product).follow("ObjectPlacement").is_none() {
            let axes = self.origin()?;
            let placement = self.model.add("IfcLocalPlacement", [("RelativePlacement", axes.into())])?;
            self.model.set(product, "ObjectPlacement", placement)?;
        }
        self.topology.scope.iter_mut().for_each(|scope| scope.include(product));
        Ok(representation)
    }

    /// Gives a product a representation in place of others. A shape that other products have too is copied.
    fn exchange(&mut self, product: Handle, old: &[Handle], new: Handle) -> Result<()> {
        let Some(shape) = self.model.at(product).follow("Representation") else {
            let shape = self.model.add("IfcProductDefinitionShape", [("Representations", [new].into())])?;
            return self.model.set(product, "Representation", shape);
        };

        let mut representations: Vec<_> = shape.follow_all("Representations").map(Instance::handle).collect();
        representations.retain(|each| !old.contains(each));
        representations.push(new);

        let (is_shared, shape) = (ownership::is_shared(shape, None), shape.handle());
        if !is_shared {
            return self.replace(shape, "Representations", Some(representations.into()));
        }
        let copy = self.model.add_copy(shape, vec![("Representations", Some(representations.into()))])?;
        let mut copies = Copies::default();
        copies.insert(shape, copy);
        copies.complete(self.model)?;
        self.model.set(product, "Representation", copy)
    }

    pub(super) fn representation(
        &mut self,
        entity: &str,
        context: Handle,
        name: &str,
        kind: Option<&str>,
        items: Vec<Handle>,
    ) -> Result<Handle> {
        self.model.add(
            entity,
            [
                ("ContextOfItems", context.into()),
                ("RepresentationIdentifier", name.into()),
                ("RepresentationType", kind.unwrap_or("Undefined").into()),
                ("Items", items.into()),
            ],
        )
    }

    fn topology_items(&mut self, product: Handle, nodes: &[Node]) -> Result<Vec<Handle>> {
        if self.has_moved_part(product, nodes) {
            let message = "a topology representation cannot hold a mapped item, so the parts do not stand where \
                           the body shows them";
            self.model.warn(Code::NotRepresentable, Some(product), None, message);
        }
        nodes.iter().map(|&node| self.topology_item(node)).collect()
    }

    fn topology_item(&mut self, node: Node) -> Result<Handle> {
        match node {
            Node::Vertex(id) => self.vertex(id),
            Node::Edge(id) => self.edge(id),
            Node::Loop(id) => self.ring(id),
            Node::Face(id) => self.face(id),
            _ => match self.topology.instance_of(node) {
                Some(shell) if self.model.at(shell).is_a("IfcConnectedFaceSet") => Ok(shell),
                _ => refuse("a mesh can be attached only with other shells", None),
            },
        }
    }

    fn topology_type(&self, items: &[Handle]) -> Option<&'static str> {
        let fits = |kind: &&str| items.iter().all(|&item| self.model.at(item).is_a(&format!("Ifc{kind}")));
        ["Vertex", "Edge", "Path", "Face"].into_iter().find(fits)
    }

    pub(super) fn origin(&mut self) -> Result<Handle> {
        let location = self.model.add("IfcCartesianPoint", [("Coordinates", [0.0; 3].into())])?;
        self.model.add("IfcAxis2Placement3D", [("Location", location.into())])
    }

    /// The context of that name, or else the one for three dimensions.
    pub(super) fn context(&mut self, name: &str) -> Result<Handle> {
        let contexts = || self.model.by_type("IfcGeometricRepresentationContext");
        let is_spatial = |context: &Instance<'_>| {
            context.get("CoordinateSpaceDimension").and_then(Value::as_i64) == Some(3)
        };
        let named = contexts().find(|&context| has_text(context, "ContextIdentifier", name));
        if let Some(context) = named.or_else(|| contexts().find(is_spatial)) {
            return Ok(context.handle());
        }

        let axes = self.origin()?;
        let context = self.model.add(
            "IfcGeometricRepresentationContext",
            [
                ("ContextType", "Model".into()),
                ("CoordinateSpaceDimension", 3.into()),
                ("Precision", 1e-5.into()),
                ("WorldCoordinateSystem", axes.into()),
            ],
        )?;
        let project = self.model.by_type("IfcProject").map(|project| project.handle()).next();
        if let Some(project) = project {
            self.model.append(project, "RepresentationContexts", context)?;
        }
        Ok(context)
    }
}
