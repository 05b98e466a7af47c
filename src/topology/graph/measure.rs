//! The volume of a shell, by the divergence theorem, and the bounds of any item.

use crate::topology::{
    Face, Item, Node, OrientedEdge, Point, Shell, Topology,
    geometry::{Extent, Span, Surface, Transform, cross, dot, is_finite, lerp, span::integral, sub},
};

/// The way that an oriented edge goes, measured from an origin near it.
enum Course<'a> {
    Straight([Point; 2]),
    Curved(Span<'a>, Point),
}

impl<'a> Course<'a> {
    #[inline]
    fn of(used: OrientedEdge<'a>, origin: Point) -> Option<Self> {
        if used.edge().is_straight() {
            let ends = [used.start()?.point()?, used.end()?.point()?];
            return Some(Self::Straight(ends.map(|end| sub(end, origin))));
        }
        let mut span = used.edge().span()?;
        if !used.is_forward() {
            std::mem::swap(&mut span.from, &mut span.to);
        }
        Some(Self::Curved(span, origin))
    }

    /// The point at a share of the way, and its derivative.
    fn at(&self, share: f64) -> [Point; 2] {
        match self {
            Self::Straight([start, end]) => [lerp(*start, *end, share), sub(*end, *start)],
            Self::Curved(span, origin) => {
                let [point, tangent] = span.at_share(share);
                [sub(point, *origin), tangent]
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
    fn flux(self, origin: Point) -> Option<f64> {
        let courses = self.edges().map(|used| Course::of(used, origin));
        match self.surface() {
            Surface::Flat => {
                let Some(first) = self.edges().next() else { return Some(0.0) };
                let anchor = sub(first.start()?.point()?, origin);
                let moment = |[point, tangent]: [Point; 2]| dot(anchor, cross(point, tangent)) / 2.0;
                let along = |course: Course<'_>| match course {
                    Course::Straight(ends) => moment(ends),
                    _ => course.integral(|share| moment(course.at(share))),
                };
                courses.map(|course| course.map(along)).sum()
            }
            Surface::Swept(sweep) => {
                let axis = sweep.direction;
                let moment =
                    |[point, tangent]: [Point; 2]| -dot(point, axis) * dot(point, cross(tangent, axis));
                let along = |course: Course<'_>| course.integral(|share| moment(course.at(share)));
                courses.map(|course| course.map(along)).sum()
            }
            Surface::Ruled => {
                let [near, far] = self.rails()?.map(|rail| Course::of(rail, origin));
                let (near, far) = (near?, far?);
                let across = |share| {
                    let ([here, onward], [there, beside]) = (near.at(share), far.at(share));
                    dot(here, cross(lerp(onward, beside, 0.5), sub(there, here)))
                };
                Some(if let Course::Straight(_) = near {
                    far.integral(across)
                } else {
                    near.integral(across)
                })
            }
            Surface::Unknown => None,
        }
    }

    /// Whether it has a surface, and lies within what its edges span.
    pub(in crate::topology) fn is_measurable(self) -> bool {
        match self.surface() {
            Surface::Unknown => false,
            Surface::Ruled => self.rails().is_some(),
            Surface::Flat | Surface::Swept(_) => true,
        }
    }
}

impl Shell<'_> {
    /// The volume that it encloses, which is negative if it faces inward.
    ///
    /// It is unknown unless each edge is used once each way, and where a curve or surface is unknown.
    pub fn volume(self) -> Option<f64> {
        let summary = self.summary();
        // A point that a polygon repeats leaves no gap.
        let is_tight =
            summary.unpaired_edges.iter().all(|&edge| self.topology.edge(edge).length() == Some(0.0));
        if !summary.is_closed || !is_tight {
            return None;
        }
        let origin = self.faces().flat_map(Face::edges).find_map(|used| used.start()?.point())?;
        let flux: f64 = self.faces().map(|face| face.flux(origin)).sum::<Option<f64>>()?;
        flux.is_finite().then_some(flux / 3.0)
    }
}

/// The measures of one item, from which those of each placement follow.
pub(in crate::topology) struct Measures<'a> {
    corners: Vec<Point>,
    curves: Vec<Span<'a>>,
    pub volume: Option<f64>,
    /// Whether a part is missing, or a curve or surface is unknown, so that the item may reach further.
    pub is_partial: bool,
}

impl<'a> Measures<'a> {
    pub fn of(topology: &'a Topology, node: Node) -> Self {
        let parts = topology.parts(node);
        let edges = parts.edges.iter().map(|&edge| topology.edge(edge));
        let ends = edges.clone().flat_map(|edge| [edge.start(), edge.end()]).flatten();
        let mut vertices: Vec<_> = ends.chain(parts.lone_vertex).map(|vertex| vertex.id).collect();
        vertices.sort_unstable();
        vertices.dedup();

        let corners: Vec<_> =
            vertices.iter().filter_map(|&id| topology.vertex(id).point()).filter(is_finite).collect();
        let curved = edges.filter(|edge| !edge.is_straight());
        let curves: Vec<_> = curved.clone().filter_map(|edge| edge.span()).collect();
        let shell = if let Item::Shell(shell) = topology.item(node) { Some(shell) } else { None };

        let is_whole = |face: &Face<'_>| {
            face.is_measurable()
                && !face.is_broken()
                && !face.bounds().any(|bound| bound.get_loop().is_broken())
        };
        let is_partial = corners.len() < vertices.len()
            || curves.len() < curved.count()
            || shell.is_some_and(Shell::is_broken)
            || !parts.faces.iter().all(is_whole);
        Self { corners, curves, volume: shell.and_then(Shell::volume), is_partial }
    }

    pub fn widen(&self, extent: &mut Extent, transform: &Transform) {
        self.corners.iter().for_each(|&corner| extent.include(transform.apply(corner)));
        for span in &self.curves {
            for axis in 0..3 {
                let extremes = span.extremes(transform.axes.map(|image| image[axis]));
                extremes.into_iter().for_each(|point| extent.include(transform.apply(point)));
            }
        }
    }
}
