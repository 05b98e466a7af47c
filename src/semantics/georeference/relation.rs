//! How the coordinates of two models relate. All lengths here are in metres.

use super::Georeference;
use crate::{
    Instance, Model,
    diagnostic::quoted,
    geometry::{Transform, Vector},
    semantics::attributes::{has_text, integer},
};

/// A map's scale differs from one by less than this. A larger difference is a unit that was forgotten or inverted.
const MAX_DISTORTION: f64 = 0.01;

/// Where one model's coordinates lie.
pub(crate) struct WorldFrame<'a> {
    /// The context that speaks for the model.
    pub context: Instance<'a>,
    world: Transform,
    true_north: Vector,
    map: Option<MapFrame<'a>>,
}

struct MapFrame<'a> {
    system: Option<&'a str>,
    /// From the model to the map.
    transform: Transform,
    /// The scale that the conversion states, between the same units.
    stated_scale: f64,
}

/// How the coordinates of a source become those of a target.
pub(crate) struct Relation {
    /// It turns and shifts, and keeps every length.
    pub shift: Transform,
    /// What the shift does not account for, each as a clause.
    pub doubts: Vec<String>,
}

impl<'a> WorldFrame<'a> {
    /// `None` for a model without a geometric context.
    pub fn of(model: &'a Model, metres_per_unit: f64) -> Option<Self> {
        let rank = |found: &Georeference<'_>| {
            let is_3d = integer(found.context, "CoordinateSpaceDimension") == Some(3);
            (found.conversion.is_none(), !is_3d, !has_text(found.context, "ContextType", "Model"))
        };
        let main = Georeference::all(model).into_iter().min_by_key(rank)?;

        let world = Transform { origin: main.world.origin * metres_per_unit, ..main.world };
        let map = MapFrame::of(&main, world, metres_per_unit);
        Some(Self { context: main.context, world, true_north: main.true_north, map })
    }

    /// How this frame's coordinates become the target's.
    pub fn relation_to(&self, target: &WorldFrame<'_>) -> Relation {
        let mut relation = match (&self.map, &target.map) {
            (Some(source), Some(target)) => return source.relation_to(target),
            (Some(_), None) => Relation::unknown("only the source has a place on the map".into()),
            (None, Some(_)) => Relation::unknown("only the target has a place on the map".into()),
            (None, None) => {
                let mut relation = Relation::between(self.world, target.world);
                if relation.shift != Transform::IDENTITY {
                    let doubt = "the world coordinate systems differ, and not every program applies them";
                    relation.doubts.push(doubt.into());
                }
                relation
            }
        };

        let north = relation.shift.apply_to_direction(self.true_north);
        if north.distance(target.true_north) > 1e-6 {
            relation.doubts.push("the source has another true north than the target".into());
        }
        relation
    }
}

impl<'a> MapFrame<'a> {
    fn of(georeference: &Georeference<'a>, world: Transform, metres_per_unit: f64) -> Option<Self> {
        let mut conversion = georeference.conversion?;
        let scale = conversion.scale.unwrap_or(1.0);

        // Many files leave the map's unit out, and show by their scale that it is the metre.
        let implied_unit = if is_plausible(scale / metres_per_unit) { 1.0 } else { metres_per_unit };
        let map_unit = georeference.map_unit.unwrap_or(implied_unit);
        let stated_scale = scale * map_unit / metres_per_unit;

        conversion.origin = conversion.origin * map_unit;
        conversion.scale = is_plausible(stated_scale).then_some(stated_scale);
        let transform = conversion.transform() * world.inverse()?;
        Some(Self { system: georeference.system, transform, stated_scale })
    }

    fn relation_to(&self, target: &MapFrame<'_>) -> Relation {
        if let (Some(theirs), Some(ours)) = (self.system, target.system)
            && !letters_and_digits(theirs).eq(letters_and_digits(ours))
        {
            let (theirs, ours) = (quoted(theirs), quoted(ours));
            return Relation::unknown(format!("the source is on the map {theirs} and the target on {ours}"));
        }

        let mut relation = Relation::between(self.transform, target.transform);
        let scales = [self.stated_scale, target.stated_scale];
        let is_distorted = |axis: usize| {
            (self.transform.axes[axis].length() - target.transform.axes[axis].length()).abs() > 1e-9
        };

        if (0..3).any(is_distorted) {
            relation.doubts.push("the map conversions have different scales".into());
        } else if !scales.into_iter().all(is_plausible) && relation.shift != Transform::IDENTITY {
            relation.doubts.push("the scale of a map conversion does not fit its units".into());
        }
        relation
    }
}

impl Relation {
    fn unknown(doubt: String) -> Self {
        Self { shift: Transform::IDENTITY, doubts: vec![doubt] }
    }

    /// For two frames that lead into one space.
    fn between(source: Transform, target: Transform) -> Self {
        // Taking the difference of the origins first keeps the digits that map coordinates would use up.
        let source = Transform { origin: source.origin - target.origin, ..source };
        let back = Transform { origin: Vector::ZERO, ..target }.inverse();
        let Some(exact) = back.map(|back| back * source).filter(Transform::is_finite) else {
            return Self::unknown("the axes of a georeference are broken".into());
        };

        let shift = Transform::frame(exact.origin, exact.axes[2].normalized(), Some(exact.axes[0]));
        let is_none = shift.is_near(&Transform::IDENTITY, 1.0);
        Self { shift: if is_none { Transform::IDENTITY } else { shift }, doubts: Vec::new() }
    }
}

fn is_plausible(scale: f64) -> bool {
    (scale - 1.0).abs() < MAX_DISTORTION
}

fn letters_and_digits(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|letter| letter.is_alphanumeric()).map(|letter| letter.to_ascii_uppercase())
}
