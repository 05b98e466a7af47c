//! Routines for layers and styles.

use super::{super::twin, Migrator};
use crate::{Handle, Instance, OwnedValue};

/// From IFC4 on, a layer holds only geometry and shape representations, and one with a style only geometry. A styled
/// item gives way to what it styles, and a representation to its items.
pub fn layer_items<'a>(migrator: &mut Migrator<'a>, layer: Instance<'a>) -> Option<()> {
    let has_style = layer.is_a("IfcPresentationLayerWithStyle");

    for member in layer.follow_all("AssignedItems") {
        let new = migrator.target.at(twin(member));
        let is_allowed = is_geometry(new) || !has_style && new.is_a("IfcShapeRepresentation");
        let is_misplaced = new.is_a("IfcRepresentation") || new.is_a("IfcRepresentationItem");
        if is_allowed || !is_misplaced {
            continue;
        }

        let is_representation = new.is_a("IfcRepresentation");
        let items: Vec<_> = if is_representation { new.follow_all("Items").collect() } else { vec![new] };
        let geometry: Vec<_> = items.into_iter().map(styled_geometry).collect();
        migrator.spend(geometry.len(), "moving the items of shapes to their layers")?;

        let mut is_whole = true;
        for item in geometry {
            // An item's own layer has always outranked that of its representation.
            let is_outranked = |item| is_representation && own_layers(migrator, item).next().is_some();
            is_whole &=
                item.is_some_and(is_outranked) || item.is_some_and(|item| assign(migrator, layer, item));
        }
        migrator.withdraw(layer, "AssignedItems", member);

        let (attribute, entity) = (Some("AssignedItems"), member.type_name());
        if is_whole {
            migrator.report.changed(layer, attribute, format_args!("an {entity} gives way to its geometry"));
        } else {
            let message = format_args!(
                "the layer may not hold an {entity}, and not all of this one is geometry without another layer"
            );
            migrator.report.lost(layer, attribute, message);
        }
    }
    Some(())
}

fn is_geometry(item: Instance<'_>) -> bool {
    item.is_a("IfcGeometricRepresentationItem") || item.is_a("IfcMappedItem")
}

/// The item itself or what it styles, if that is geometry.
fn styled_geometry(item: Instance<'_>) -> Option<Handle> {
    let shown = if item.is_a("IfcStyledItem") { item.follow("Item")? } else { item };
    is_geometry(shown).then(|| twin(shown))
}

/// The layers that list an item in the source.
fn own_layers<'a>(migrator: &Migrator<'a>, item: Handle) -> impl Iterator<Item = Instance<'a>> + use<'a> {
    migrator.source.instance(item).into_iter().flat_map(|item| item.inverse("LayerAssignments"))
}

/// Puts an item on a layer, and tells whether it is there. It may be on only one.
fn assign<'a>(migrator: &mut Migrator<'a>, layer: Instance<'a>, item: Handle) -> bool {
    if let Some(own) = own_layers(migrator, item).next() {
        return own == layer;
    }

    let is_free = *migrator.memory.layers.entry(item).or_insert(twin(layer)) == twin(layer);
    if is_free {
        migrator.enlist(twin(layer), "AssignedItems", item);
    }
    is_free
}

/// From IFC4 on, a curve style has to say something. One that is only a name leaves all to the layer.
pub fn curve_style<'a>(migrator: &mut Migrator<'a>, style: Instance<'a>) -> Option<()> {
    let is_blank =
        ["CurveFont", "CurveWidth", "CurveColour"].iter().all(|name| migrator.is_vacant(twin(style), name));
    if !is_blank {
        return None;
    }

    migrator.put(twin(style), "CurveWidth", OwnedValue::typed("IfcDescriptiveMeasure", "by layer"))?;
    migrator.report.changed(
        style,
        Some("CurveWidth"),
        "a style needs a value, and gets the width `by layer`",
    );
    Some(())
}
