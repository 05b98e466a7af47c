//! What a topology is read with: the shells of solids, and a choice of products.

use super::watch::Watch;
use crate::{Handle, Instance, Key, Model, Result, model::key::Address, topology::Topology};
use std::fmt;

/// What to read into a [`Topology`].
///
/// ```
/// # #[cfg(feature = "solids")] {
/// use ifcxml::topology::TopologyOptions;
///
/// let model = ifcxml::open("examples/pavilion.ifc")?;
/// let columns = model.by_type("IfcColumn").map(|column| column.handle());
/// let topology = TopologyOptions::new().solids(true).products(columns).read(&model)?;
/// assert!(topology.shells().len() > 0 && topology.shells().all(|shell| shell.summary().is_closed));
/// # }
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct TopologyOptions {
    #[cfg(feature = "solids")]
    solids: bool,
    products: Option<Vec<Address>>,
}

impl TopologyOptions {
    /// The options of [`Topology::from_model`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the shells of extrusions and blocks, clipped by their half-spaces. It needs the feature `solids`.
    #[cfg(feature = "solids")]
    pub fn solids(self, solids: bool) -> Self {
        Self { solids, ..self }
    }

    /// Reads only what the representations of these products use. An instance that is no product adds nothing.
    ///
    /// Writing the topology back changes these products alone: what they share with others is copied first.
    pub fn products(mut self, products: impl IntoIterator<Item = impl Key>) -> Self {
        self.products = Some(products.into_iter().map(|product| product.address()).collect());
        self
    }

    /// The topology of a model. It fails if one of the products is not in the model, or if the model shares its faces,
    /// loops or curves so often that following them would pass [`max_expansion`](crate::Limits::max_expansion).
    pub fn read(&self, model: &Model) -> Result<Topology> {
        let scope = self.products.as_deref().map(|products| Scope::new(model, products)).transpose()?;
        let budget = model.budget();
        let mut topology = Topology::read(model, scope, &budget);
        topology.check_expansion(model, &budget)?;
        #[cfg(feature = "solids")]
        if self.solids {
            topology.build_solids(model, &budget);
        }
        topology.watch = Watch::new(&topology, model, self.products.is_none());
        Ok(topology)
    }
}

impl fmt::Debug for TopologyOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("TopologyOptions");
        #[cfg(feature = "solids")]
        fields.field("solids", &self.solids);
        fields.field("products", &self.products.as_ref().map(Vec::len)).finish()
    }
}

/// Some products, and all that their representations refer to.
#[derive(Clone)]
pub(in crate::topology) struct Scope(Vec<bool>);

impl Scope {
    fn new(model: &Model, products: &[Address]) -> Result<Self> {
        let mut is_covered = vec![false; model.handle_count()];
        let mut pending = Vec::new();
        for &product in products {
            let product = model.require(product)?;
            is_covered[product.handle().index()] = true;
            pending.extend(product.follow("Representation").map(|shape| shape.handle()));
        }
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut is_covered[next.index()], true) {
                model.at(next).visit_cells(|attribute, cell| pending.extend(attribute.and(cell.as_handle())));
            }
        }
        Ok(Self(is_covered))
    }

    /// This scope with all that its products show by now.
    pub fn with_present_shapes(&self, model: &Model) -> Result<Self> {
        let mut products = Vec::new();
        let covered = (0..self.0.len()).filter(|index| self.0[*index]).map(Handle::from_index);
        for handle in covered.clone() {
            if let Some(product) = model.instance(handle).filter(|instance| instance.is_a("IfcProduct")) {
                products.push(Address::of(product));
            }
        }

        let mut scope = Self::new(model, &products)?;
        covered.for_each(|handle| scope.include(handle));
        Ok(scope)
    }

    pub fn covers(&self, instance: Instance<'_>) -> bool {
        self.0.get(instance.handle().index()) == Some(&true)
    }

    pub fn exclude(&mut self, handle: Handle) {
        if let Some(is_covered) = self.0.get_mut(handle.index()) {
            *is_covered = false;
        }
    }

    pub fn include(&mut self, handle: Handle) {
        self.0.resize(self.0.len().max(handle.index() + 1), false);
        self.0[handle.index()] = true;
    }
}

impl Topology {
    /// Whether the instance is among those that were to be read.
    pub(crate) fn covers(&self, instance: Instance<'_>) -> bool {
        self.scope.as_ref().is_none_or(|scope| scope.covers(instance))
    }
}
