//! Where the products of both models are, in the target's coordinates.

use super::Rules;
use crate::{
    Instance,
    geometry::Transform,
    semantics::{attributes::number, georeference::WorldFrame, placement::Placements, relationships},
};

#[derive(Clone, Copy)]
pub(super) enum Side {
    Theirs,
    Ours,
}

pub(super) struct Positions<'a> {
    pub theirs: Placements<'a>,
    ours: Placements<'a>,
    /// From their coordinates to ours. An import applies none.
    pub shift: Transform,
    metres_per_unit: f64,
    /// What the shift does not account for.
    pub doubts: Vec<String>,
    /// The target's main context.
    pub context: Option<Instance<'a>>,
}

/// How high a storey lies in the world, in metres.
#[derive(Clone, Copy)]
pub(super) struct Elevation {
    /// By its `Elevation` above its parent.
    stated: Option<f64>,
    /// By its placement.
    placed: Option<f64>,
}

impl Elevation {
    pub fn metres(self) -> Option<f64> {
        self.stated.or(self.placed)
    }

    pub fn millimetres(self) -> Option<i64> {
        // The odd bound keeps whole and half millimetres away from where rounding could go either way.
        self.metres().map(|metres| (metres * 1000.0 + 0.437).floor() as i64)
    }

    pub fn agrees_with(self, other: Self) -> bool {
        let differ = |a: Option<f64>, b: Option<f64>| a.zip(b).is_some_and(|(a, b)| (a - b).abs() > 0.001);
        !differ(self.metres(), other.metres()) && !differ(self.placed, other.placed)
    }

    /// The first heights in which two elevations differ.
    pub fn against(self, other: Self) -> [Option<f64>; 2] {
        let is_stated_alike = self.millimetres() == other.millimetres();
        [self, other].map(|elevation| if is_stated_alike { elevation.placed } else { elevation.metres() })
    }
}

impl<'a> Positions<'a> {
    pub fn new(
        theirs: Option<&WorldFrame<'_>>,
        ours: Option<&WorldFrame<'a>>,
        metres_per_unit: f64,
        rules: Rules,
    ) -> Self {
        let (mut shift, mut doubts) = (Transform::IDENTITY, Vec::new());
        if let Some(relation) = theirs.zip(ours).map(|(theirs, ours)| theirs.relation_to(ours)) {
            doubts = relation.doubts;
            if rules.merges {
                shift = Transform { origin: relation.shift.origin / metres_per_unit, ..relation.shift };
            } else if relation.shift != Transform::IDENTITY && doubts.is_empty() {
                doubts.push("the source has another place on the map than the target".into());
            }
        }

        let context = ours.map(|frame| frame.context);
        Self {
            theirs: Placements::default(),
            ours: Placements::default(),
            shift,
            metres_per_unit,
            doubts,
            context,
        }
    }

    /// `None` stands for the origin.
    fn world(&mut self, side: Side, placement: Option<Instance<'a>>) -> Transform {
        let (placements, shift) = match side {
            Side::Theirs => (&mut self.theirs, self.shift),
            Side::Ours => (&mut self.ours, Transform::IDENTITY),
        };
        placement.map_or(shift, |placement| shift * placements.world(placement).transform)
    }

    /// Whether nothing says that two objects lie in different places.
    pub fn agree(&mut self, theirs: Instance<'a>, ours: Instance<'a>) -> bool {
        let elevations = self.elevation(Side::Theirs, theirs).zip(self.elevation(Side::Ours, ours));
        self.distance(theirs, ours).is_none()
            && elevations.is_none_or(|(theirs, ours)| theirs.agrees_with(ours))
    }

    /// How many metres apart the placements of two objects are, if they differ.
    pub fn distance(&mut self, theirs: Instance<'a>, ours: Instance<'a>) -> Option<f64> {
        let (theirs, ours) = theirs.follow("ObjectPlacement").zip(ours.follow("ObjectPlacement"))?;
        let correction = self.correction(theirs, ours)?;
        Some(correction.origin.length() * self.metres_per_unit)
    }

    /// Where their placement lies in ours, unless the two are the same.
    pub fn correction(&mut self, theirs: Instance<'a>, ours: Instance<'a>) -> Option<Transform> {
        let (theirs, ours) = (self.world(Side::Theirs, Some(theirs)), self.world(Side::Ours, Some(ours)));
        if theirs.is_near(&ours, self.metres_per_unit) {
            return None;
        }
        Some(ours.inverse()? * theirs).filter(Transform::is_finite)
    }

    /// `None` for what is no storey.
    pub fn elevation(&mut self, side: Side, storey: Instance<'a>) -> Option<Elevation> {
        if storey.type_name() != "IfcBuildingStorey" {
            return None;
        }
        let parent = relationships::relating(storey, relationships::Kind::Aggregation).next();
        let base = self.world(side, parent.and_then(|parent| parent.follow("ObjectPlacement"))).origin.z;

        let stated = number(storey, "Elevation").map(|elevation| base + elevation);
        let placed =
            storey.follow("ObjectPlacement").map(|placement| self.world(side, Some(placement)).origin.z);
        let [stated, placed] = [stated, placed]
            .map(|height| Some(height? * self.metres_per_unit).filter(|metres| metres.is_finite()));
        Some(Elevation { stated, placed })
    }
}
