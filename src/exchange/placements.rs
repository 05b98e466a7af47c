//! Places a product anew, where it is, when what it was placed by goes.

use crate::{
    Code, Error, Handle, Instance, Model, OwnedValue, Result, Value,
    geometry::Transform,
    semantics::{attributes::has_dangling, ownership::Removal, placement::Placements},
};
use foldhash::{HashMap, HashSet};

/// A position within a parent placement, or else in the world.
#[derive(Clone, Copy)]
pub(super) struct LocalPosition {
    pub parent: Option<Handle>,
    pub transform: Transform,
}

/// The placements that are to become local ones, each with its position.
pub(super) struct Replacements(pub Vec<(Handle, LocalPosition)>);

impl Replacements {
    /// For the placements that a removal would leave on a grid that goes.
    pub fn off_removed_grids(model: &Model, removal: &Removal) -> Result<Self> {
        let mut placements = Placements::default();
        let mut seen = HashSet::default();
        let mut replacements = Vec::new();

        for start in model.by_type("IfcGridPlacement").filter(|found| !removal.has(found.handle())) {
            // A grid may stand on another, whose placement is then needed too.
            let mut next = Some(start);
            while let Some(link) = next.filter(|link| seen.insert(link.handle())) {
                next = placements.parent(link);

                if let Some(grid) = placements.grid(link).filter(|grid| removal.has(grid.handle())) {
                    let transform =
                        own_transform(link, &mut placements).ok_or_else(|| stuck_on(grid, link))?;
                    let parent = next.map(Instance::handle);
                    replacements.push((link.handle(), LocalPosition { parent, transform }));
                }
            }
        }
        Ok(Self(replacements))
    }

    /// For the placements of products that are relative to a placement which places nothing.
    fn off_idle_placements(model: &Model) -> Self {
        let of_products = model.by_type("IfcProduct").filter_map(|product| product.follow("ObjectPlacement"));
        let mut chains = IdleChains {
            in_use: of_products.map(Instance::handle).collect(),
            placements: Placements::default(),
            known: HashMap::default(),
        };

        let mut replacements = Vec::new();
        for placement in model.by_type("IfcLocalPlacement") {
            let is_idle = |link: Instance<'_>| !chains.in_use.contains(&link.handle());
            if !is_idle(placement)
                && placement.follow("PlacementRelTo").is_some_and(is_idle)
                && let Some(position) = chains.position_of(placement)
            {
                replacements.push((placement.handle(), position));
            }
        }
        Self(replacements)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each placement keeps its id. It returns what they referred to before.
    pub fn apply(self, model: &mut Model) -> Result<Vec<Handle>> {
        let mut released = Vec::new();

        for (placement, position) in self.0 {
            let old = model.at(placement);
            old.visit_cells(|_, cell| released.extend(cell.as_handle()));
            let unset: Vec<_> = old.attributes().map(|(attribute, _)| (attribute.name(), None)).collect();
            model.set_all(placement, unset)?;
            model.set_entity(placement, "IfcLocalPlacement")?;

            let parent = position.parent.map(OwnedValue::from);
            let axes = add_axes(model, &position.transform)?;
            model
                .set_all(placement, [("PlacementRelTo", parent), ("RelativePlacement", Some(axes.into()))])?;
        }
        Ok(released)
    }
}

/// Whether the release allows no placement without a product, as IFC2X3 does.
pub(super) fn need_products(model: &Model) -> bool {
    let places_object =
        model.schema().entity("IfcObjectPlacement").and_then(|entity| entity.inverse("PlacesObject"));
    places_object.is_some_and(|inverse| inverse.min() > 0)
}

/// Where placements [need products](need_products), takes those without one out of every chain, so that a door which
/// outlives its wall is placed in the storey. No product moves.
pub(super) fn remove_idle(model: &mut Model) -> Result<()> {
    if !need_products(model) {
        return Ok(());
    }

    let replacements = Replacements::off_idle_placements(model);
    if !replacements.is_empty() {
        let released = replacements.apply(model)?;
        Removal::plan(model, Vec::new(), released).apply(model);
    }
    Ok(())
}

/// Follows chains of placements that place nothing, each link once.
struct IdleChains<'a> {
    in_use: HashSet<Handle>,
    placements: Placements<'a>,
    known: HashMap<Handle, Option<LocalPosition>>,
}

impl<'a> IdleChains<'a> {
    /// Where a placement lies in the nearest one above it that is in use. `None` if the chain leads in a circle, or
    /// through a placement that cannot be read.
    fn position_of(&mut self, placement: Instance<'a>) -> Option<LocalPosition> {
        let mut chain = vec![placement];
        let mut position = LocalPosition { parent: None, transform: Transform::IDENTITY };

        while let Some(parent) = self.placements.parent(chain[chain.len() - 1]) {
            if self.in_use.contains(&parent.handle()) {
                position.parent = Some(parent.handle());
                break;
            }
            if let Some(known) = self.known.get(&parent.handle()) {
                position = (*known)?;
                break;
            }
            self.known.insert(parent.handle(), None);
            chain.push(parent);
        }

        for link in chain.into_iter().rev() {
            position.transform = position.transform * own_transform(link, &mut self.placements)?;
            self.known.insert(link.handle(), Some(position));
        }
        Some(position)
    }
}

/// Where a placement is within its parent. Nothing is guessed for a reference to nothing, which placing anew would
/// hide.
fn own_transform<'a>(link: Instance<'a>, placements: &mut Placements<'a>) -> Option<Transform> {
    let has_sound_parent = matches!(link.get("PlacementRelTo"), None | Some(Value::Nil | Value::Ref(_)));
    if !has_sound_parent || has_dangling(link) {
        return None;
    }
    placements.relative(link).filter(Transform::is_finite)
}

fn stuck_on(grid: Instance<'_>, placement: Instance<'_>) -> Error {
    let message = format!(
        "this placement is on the grid {}, and its position cannot be worked out; keep the grid, or remove what \
         stands on it too",
        grid.id()
    );
    Error::new(Code::NotRepresentable, message).about(placement, None)
}

/// Adds an IfcAxis2Placement3D.
pub(super) fn add_axes(model: &mut Model, transform: &Transform) -> Result<Handle> {
    let [x_axis, _, z_axis] = transform.axes;
    let location = model.add("IfcCartesianPoint", [("Coordinates", transform.origin.to_array().into())])?;
    let x_axis = model.add("IfcDirection", [("DirectionRatios", x_axis.to_array().into())])?;
    let z_axis = model.add("IfcDirection", [("DirectionRatios", z_axis.to_array().into())])?;

    let values = [("Location", location.into()), ("Axis", z_axis.into()), ("RefDirection", x_axis.into())];
    model.add("IfcAxis2Placement3D", values)
}
