//! The flow through a face, from which the divergence theorem gives a volume.

use crate::{
    geometry::{Span, Surface, Vector, span::integral},
    topology::{Face, OrientedEdge},
};

/// The way that an oriented edge goes, measured from an origin near it.
enum Path<'a> {
    Straight([Vector; 2]),
    Curved(Span<'a>, Vector),
}

impl<'a> Path<'a> {
    #[inline]
    fn of(used: OrientedEdge<'a>, origin: Vector) -> Option<Self> {
        if used.edge().is_straight() {
            let ends = [used.start()?.position()?, used.end()?.position()?];
            return Some(Self::Straight(ends.map(|end| end - origin)));
        }
        let mut span = used.edge().span()?;
        if !used.is_forward() {
            std::mem::swap(&mut span.from, &mut span.to);
        }
        Some(Self::Curved(span, origin))
    }

    /// The point at a share of the way, and its derivative.
    fn at(&self, share: f64) -> [Vector; 2] {
        match self {
            Self::Straight([start, end]) => [start.lerp(*end, share), *end - *start],
            Self::Curved(span, origin) => {
                let [point, tangent] = span.at_share(share);
                [point - *origin, tangent]
            }
        }
    }

    /// The integral of a function of the share.
    fn integral(&self, integrand: impl Fn(f64) -> f64) -> f64 {
        let Self::Curved(span, _) = self else { return integral(0.0, 1.0, integrand) };
        let quarters = |piece: &[f64]| {
            let stop = |quarter: u8| piece[0] + (piece[1] - piece[0]) * f64::from(quarter) / 4.0;
            (0..4).map(|quarter| integral(stop(quarter), stop(quarter + 1), &integrand)).sum::<f64>()
        };
        span.smooth_shares().windows(2).map(quarters).sum()
    }
}

impl Face<'_> {
    /// The flow through it of the field that is each point's offset from `origin`.
    pub(super) fn flux(self, origin: Vector) -> Option<f64> {
        let paths = self.edges().map(|used| Path::of(used, origin));
        match self.surface() {
            Surface::Flat => {
                let Some(first) = self.edges().next() else { return Some(0.0) };
                let anchor = first.start()?.position()? - origin;
                let moment = |[point, tangent]: [Vector; 2]| anchor.dot(point.cross(tangent)) / 2.0;
                let along = |path: Path<'_>| match path {
                    Path::Straight(ends) => moment(ends),
                    _ => path.integral(|share| moment(path.at(share))),
                };
                paths.map(|path| path.map(along)).sum()
            }
            Surface::Extruded(surface) => {
                let axis = surface.direction;
                let moment =
                    |[point, tangent]: [Vector; 2]| -point.dot(axis) * point.dot(tangent.cross(axis));
                let along = |path: Path<'_>| path.integral(|share| moment(path.at(share)));
                paths.map(|path| path.map(along)).sum()
            }
            Surface::Ruled => {
                let [near, far] = self.rails()?.map(|rail| Path::of(rail, origin));
                let (near, far) = (near?, far?);
                let across = |share| {
                    let ([here, onward], [there, beside]) = (near.at(share), far.at(share));
                    here.dot(onward.lerp(beside, 0.5).cross(there - here))
                };
                Some(if let Path::Straight(_) = near { far.integral(across) } else { near.integral(across) })
            }
            Surface::Unknown => None,
        }
    }

    /// Whether it has a surface, and lies within what its edges span.
    pub(in crate::topology) fn is_measurable(self) -> bool {
        match self.surface() {
            Surface::Unknown => false,
            Surface::Ruled => self.rails().is_some(),
            Surface::Flat | Surface::Extruded(_) => true,
        }
    }
}
