//! Makes parts of a topology a product's representation.

use super::{Writer, refuse};
use crate::{
    Code, Error, Handle, Instance, Key, Model, OwnedValue, Result, Value,
    semantics::attributes::has_text,
    topology::{Node, PartId, Topology},
};

impl Topology {
    /// Writes this topology as [`write_to`](Self::write_to) does, makes some of its parts a product's
    /// representation, and returns that. The parts are taken to be in the product's own coordinates.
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

/// What a product has before one of its representations is replaced.
struct OldShape {
    /// Its IfcProductDefinitionShape, unless another product shares that.
    own_shape: Option<Handle>,
    /// Its other representations.
    kept: Vec<Handle>,
    /// The context of the one that is replaced.
    context: Option<Handle>,
    /// The layer of that one.
    layer: Option<Handle>,
}

impl OldShape {
    fn of(product: Instance<'_>, entity: &str, identifier: &str) -> Self {
        let shape = product.follow("Representation");
        let is_own =
            |shape: &Instance<'_>| shape.referrers().all(|user| user == product || !user.is_a("IfcProduct"));

        let all = shape.into_iter().flat_map(|shape| shape.follow_all("Representations"));
        let (replaced, kept): (Vec<_>, Vec<_>) = all
            .partition(|each| each.is_a(entity) && has_text(*each, "RepresentationIdentifier", identifier));
        let mut users = replaced.iter().flat_map(|old| old.referrers());

        Self {
            own_shape: shape.filter(is_own).map(Instance::handle),
            kept: kept.into_iter().map(Instance::handle).collect(),
            context: replaced.first().and_then(|old| old.follow("ContextOfItems")).map(Instance::handle),
            layer: users.find(|user| user.is_a("IfcPresentationLayerAssignment")).map(Instance::handle),
        }
    }
}

impl Writer<'_> {
    fn attach(&mut self, product: Handle, nodes: &[Node]) -> Result<Handle> {
        let is_body = nodes.iter().all(|node| matches!(node, Node::Shell(_)));
        let items: Vec<_> = nodes.iter().map(|&node| self.item(node, is_body)).collect::<Result<_>>()?;
        let (entity, name, kind) = match is_body {
            true => ("IfcShapeRepresentation", "Body", self.shape_type(&items)),
            false => ("IfcTopologyRepresentation", "Reference", self.topology_type(&items)),
        };

        let old = OldShape::of(self.model.at(product), entity, name);
        let context = old.context.map_or_else(|| self.context(name), Ok)?;
        let representation = self.model.add(
            entity,
            [
                ("ContextOfItems", context.into()),
                ("RepresentationIdentifier", name.into()),
                ("RepresentationType", kind.unwrap_or("Undefined").into()),
                ("Items", items.into()),
            ],
        )?;
        if let Some(layer) = old.layer {
            self.append(layer, "AssignedItems", representation);
        }

        let representations = [old.kept, vec![representation]].concat();
        if let Some(shape) = old.own_shape {
            self.set(shape, "Representations", representations);
        } else {
            let shape =
                self.model.add("IfcProductDefinitionShape", [("Representations", representations.into())])?;
            self.set(product, "Representation", shape);
        }

        if self.model.at(product).follow("ObjectPlacement").is_none() {
            let axes = self.origin()?;
            let placement = self.model.add("IfcLocalPlacement", [("RelativePlacement", axes.into())])?;
            self.set(product, "ObjectPlacement", placement);
        }
        self.topology.scope.iter_mut().for_each(|scope| scope.include(product));
        Ok(representation)
    }

    fn item(&mut self, node: Node, is_body: bool) -> Result<Handle> {
        match node {
            Node::Vertex(id) => self.vertex(id),
            Node::Edge(id) => self.edge(id),
            Node::Loop(id) => self.ring(id),
            Node::Face(id) => self.face(id),
            Node::Shell(id) if is_body => self.shape_item(id),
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

    /// Adds an item to an aggregate, also after an earlier change to it.
    fn append(&mut self, instance: Handle, attribute: &'static str, item: Handle) {
        let changed = self.changes.iter().rfind(|change| (change.0, change.1) == (instance, attribute));
        let old = changed.map_or_else(
            || self.model.at(instance).get(attribute).map(Value::into_owned),
            |change| change.2.clone(),
        );
        let mut items = if let Some(OwnedValue::List(items)) = old { items } else { Vec::new() };
        items.push(item.into());
        self.set(instance, attribute, OwnedValue::List(items));
    }

    fn origin(&mut self) -> Result<Handle> {
        let location = self.model.add("IfcCartesianPoint", [("Coordinates", [0.0; 3].into())])?;
        self.model.add("IfcAxis2Placement3D", [("Location", location.into())])
    }

    /// The context of that name, or else the one for three dimensions.
    fn context(&mut self, name: &str) -> Result<Handle> {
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
        project.into_iter().for_each(|project| self.append(project, "RepresentationContexts", context));
        Ok(context)
    }
}
