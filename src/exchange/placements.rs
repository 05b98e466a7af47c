//! IFC2X3 allows no placement without a product. Where a door outlives its wall, it is placed anew.

use super::{links::Links, removal::Removal};
use crate::{Handle, Instance, Model, OwnedValue, Result, Value, topology::geometry::Transform};

/// Where a placement lies in the nearest one above it that places a product, or else in the world.
#[derive(Clone, Copy)]
struct Footing {
    transform: Transform,
    parent: Option<Handle>,
}

/// Takes the local placements that place nothing out of every chain, if the release forbids them. No product moves.
/// It returns the number of instances that went.
pub(super) fn rebase(model: &mut Model) -> Result<usize> {
    let places_object =
        model.schema().entity("IfcObjectPlacement").and_then(|entity| entity.inverse("PlacesObject"));
    if places_object.is_none_or(|inverse| inverse.min() == 0) {
        return Ok(0);
    }

    let placements = model.by_type("IfcProduct").filter_map(|product| product.follow("ObjectPlacement"));
    let in_use: foldhash::HashSet<Handle> = placements.map(Instance::handle).collect();

    let mut known = foldhash::HashMap::default();
    let mut moves = Vec::new();
    let mut released = Vec::new();
    for placement in model.by_type("IfcLocalPlacement").filter(|found| in_use.contains(&found.handle())) {
        if let Some(parent) =
            placement.follow("PlacementRelTo").filter(|parent| !in_use.contains(&parent.handle()))
            && let Some(footing) = footing(placement, &in_use, &mut known)
        {
            moves.push((placement.handle(), footing));
            released.push(parent.handle());
            released.extend(placement.follow("RelativePlacement").map(Instance::handle));
        }
    }
    if moves.is_empty() {
        return Ok(0);
    }

    for (placement, Footing { transform, parent }) in moves {
        let axes = add_axes(model, &transform)?;
        let values =
            [("PlacementRelTo", parent.map(OwnedValue::from)), ("RelativePlacement", Some(axes.into()))];
        model.set_all(placement, values)?;
    }
    let removal = Removal::plan(&Links::of(model), Vec::new(), released);
    Ok(removal.apply(model))
}

/// `None` if the chain leads in a circle, or through a placement that cannot be read. Nothing is guessed for a
/// reference to nothing, which placing anew would hide.
fn footing(
    placement: Instance<'_>,
    in_use: &foldhash::HashSet<Handle>,
    known: &mut foldhash::HashMap<Handle, Option<Footing>>,
) -> Option<Footing> {
    let mut chain = vec![placement];
    let mut footing = loop {
        let parent = match chain[chain.len() - 1].get("PlacementRelTo") {
            Some(Value::Ref(parent)) => parent,
            None | Some(Value::Nil) => break Footing { transform: Transform::IDENTITY, parent: None },
            Some(_) => return None,
        };
        if in_use.contains(&parent.handle()) {
            break Footing { transform: Transform::IDENTITY, parent: Some(parent.handle()) };
        }
        if let Some(footing) = known.get(&parent.handle()) {
            break (*footing)?;
        }
        known.insert(parent.handle(), None);
        chain.push(parent);
    };

    for link in chain.into_iter().rev() {
        let own = Transform::from_axes(link.follow("RelativePlacement")?)?;
        footing.transform = footing.transform.after(&own);
        known.insert(link.handle(), Some(footing));
    }
    Some(footing)
}

/// Adds an IfcAxis2Placement3D.
pub(super) fn add_axes(model: &mut Model, transform: &Transform) -> Result<Handle> {
    let location = model.add("IfcCartesianPoint", [("Coordinates", transform.origin.into())])?;
    let x_axis = model.add("IfcDirection", [("DirectionRatios", transform.axes[0].into())])?;
    let z_axis = model.add("IfcDirection", [("DirectionRatios", transform.axes[2].into())])?;

    let values = [("Location", location.into()), ("Axis", z_axis.into()), ("RefDirection", x_axis.into())];
    model.add("IfcAxis2Placement3D", values)
}
