//! The curve of an IfcPcurve. Its coordinates are typed as lengths, but are the parameters of a surface.

use super::{Implied, ImpliedMeasures, Numbers, parameters::Parameters};
use crate::{
    Handle, Instance, Value,
    geometry::Vector,
    semantics::{
        axes,
        units::{LENGTH, kind_of_measure, measure_of},
    },
};
use foldhash::HashMap;

pub(super) fn add(pcurves: &[Instance<'_>], parameters: &mut Parameters<'_>, measures: &mut ImpliedMeasures) {
    let mut spaces: HashMap<Handle, [Implied; 2]> = HashMap::default();
    let mut members = Vec::new();

    for &pcurve in pcurves {
        let Some(surface) = pcurve.follow("BasisSurface") else { continue };
        let space = parameters.on_surface(surface);
        if space == [Implied::Length; 2] {
            continue;
        }

        let mut pending = Vec::from_iter(pcurve.follow("ReferenceCurve"));
        while let Some(member) = pending.pop() {
            if let Some(known) = spaces.get_mut(&member.handle()) {
                if *known != space {
                    *known = [Implied::Unknown; 2];
                }
                continue;
            }
            spaces.insert(member.handle(), space);
            members.push(member);
            member
                .visit_cells(|_, cell| pending.extend(cell.as_handle().map(|part| member.model().at(part))));
        }
    }

    for member in members {
        let is_inside = |user: Instance<'_>| spaces.contains_key(&user.handle()) || user.is_a("IfcPcurve");

        for (attribute, value) in member.attributes() {
            let measure = measure_of(value, attribute.ty());
            if measure.and_then(|measure| kind_of_measure(member.model().release(), measure)) != Some(LENGTH)
            {
                continue;
            }
            let numbers = if member.referrers().all(is_inside) {
                numbers_of(member, spaces[&member.handle()])
            } else if value.as_list().and_then(axes::coordinates) == Some(Vector::ZERO) {
                Numbers::All(Implied::Number)
            } else {
                Numbers::All(Implied::Unknown)
            };
            measures.insert(member, attribute, numbers);
        }
    }
}

/// What the lengths of one instance measure, in a space with the parameters u and v.
fn numbers_of(member: Instance<'_>, [u, v]: [Implied; 2]) -> Numbers {
    if u == v {
        return Numbers::All(u);
    }
    if matches!(member.get("Coordinates"), Some(Value::List(_))) {
        return Numbers::ByCoordinate([u, v]);
    }

    // Any other vector, and a circle, would change its form when u and v change unlike.
    Numbers::All(match axes::direction(member, "Orientation") {
        Some(direction) if direction.y == 0.0 => u,
        Some(direction) if direction.x == 0.0 => v,
        _ => Implied::Unknown,
    })
}
