//! An SVG wireframe, seen from above and to the front left.

use super::{STROKES_PER_PATH, TOWARDS_VIEWER, push_point, seen, write_start};
use crate::{
    Model, Result,
    diagnostic::Budget,
    geometry::{Transform, Vector, polygon},
    inert,
    topology::{EdgeId, Topology, graph::parts::Parts, scene::Placed},
};
use std::io::Write;

const SIZE: f64 = 800.0;
const MARGIN: f64 = 24.0;
/// Up to this many edges get arrows, dots and tooltips.
const SMALL: usize = 200;

/// In the order of drawing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    /// All its faces turn away from the viewer.
    Behind,
    Plain,
    /// The chord of an unknown curve.
    Chord,
    Faulty,
}

impl Look {
    fn attributes(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Behind => ("behind", "#b4bfcc", "stroke-width=\"0.8\""),
            Self::Plain => ("edge", "#1f3a5f", "stroke-width=\"1.3\""),
            Self::Chord => ("unknown", "#8a6d1f", "stroke-dasharray=\"5 4\""),
            Self::Faulty => ("faulty", "#d62718", "stroke-width=\"2.6\""),
        }
    }
}

struct Stroke {
    look: Look,
    edge: Option<EdgeId>,
    /// Into the drawing's points.
    points: std::ops::Range<usize>,
}

#[derive(Default)]
struct Drawing {
    strokes: Vec<Stroke>,
    points: Vec<[f64; 2]>,
}

/// Leaves the document open.
pub(super) fn write(
    topology: &Topology,
    model: &Model,
    placed: &[Placed],
    budget: &Budget,
    mut out: impl Write,
) -> Result<()> {
    topology.pay_for_each(placed, false, budget)?;

    let (mut drawing, is_faulty) = (Drawing::default(), topology.faulty_edges());
    for placed in placed {
        drawing.add(topology, &topology.parts(placed.node), &placed.transform, &is_faulty);
    }
    drawing.strokes.sort_by_key(|stroke| stroke.look);

    let [width, height] = drawing.fit();
    write_start(&mut out, [width, height], 1.0)?;
    if drawing.strokes.is_empty() {
        writeln!(
            out,
            r#"<text x="{MARGIN}" y="{}" font-family="sans-serif">No topology to draw</text>"#,
            height / 2.0
        )?;
    }
    let is_small = drawing.strokes.len() <= SMALL;
    for strokes in drawing.strokes.chunk_by(|a, b| a.look == b.look) {
        let (class, colour, more) = strokes[0].look.attributes();
        writeln!(
            out,
            r#"<g class="{class}" stroke="{colour}" fill="{colour}" stroke-linecap="round" stroke-linejoin="round" {more}>"#
        )?;
        for strokes in strokes.chunks(if is_small { 1 } else { STROKES_PER_PATH }) {
            drawing.write_path(&mut out, strokes)?;
            let instance = strokes[0]
                .edge
                .filter(|_| is_small)
                .and_then(|edge| model.instance(topology.edge(edge).handle()?));
            if let Some(instance) = instance {
                let name = format!("{} {}", instance.type_name(), instance.id());
                write!(out, "<title>{}</title>", quick_xml::escape::escape(inert(&name)))?;
            }
            writeln!(out, "</path>")?;
            if is_small {
                write_marks(&mut out, &drawing.points[strokes[0].points.clone()])?;
            }
        }
        writeln!(out, "</g>")?;
    }
    Ok(())
}

impl Drawing {
    fn add(&mut self, topology: &Topology, parts: &Parts<'_>, transform: &Transform, is_faulty: &[bool]) {
        let mut is_in_front = vec![parts.faces.is_empty(); parts.edges.len()];
        for face in &parts.faces {
            let outline: Vec<_> =
                face.outlines().into_iter().take(1).flatten().map(|point| transform.apply(point)).collect();
            let is_flat = face.edges().all(|used| used.edge().is_straight());
            if !is_flat || (polygon::normal(&outline).dot(TOWARDS_VIEWER) >= 0.0) != transform.mirrors() {
                face.edges()
                    .filter_map(|used| parts.edges.binary_search(&used.id.edge()).ok())
                    .for_each(|index| is_in_front[index] = true);
            }
        }
        for (&edge, is_in_front) in parts.edges.iter().zip(is_in_front) {
            let Some((points, is_exact)) = topology.edge(edge).outline() else { continue };
            let look = match (is_faulty[edge.index()], is_exact, is_in_front) {
                (true, ..) => Look::Faulty,
                (_, false, _) => Look::Chord,
                (.., true) => Look::Plain,
                _ => Look::Behind,
            };
            self.stroke(look, Some(edge), &points, transform);
        }
        if let Some(point) = parts.lone_vertex.and_then(|vertex| vertex.position()) {
            self.stroke(Look::Plain, None, &[point, point], transform);
        }
    }

    fn stroke(&mut self, look: Look, edge: Option<EdgeId>, points: &[Vector], transform: &Transform) {
        let start = self.points.len();
        let placed = points.iter().map(|&point| transform.apply(point)).map(seen);
        self.points.extend(placed.filter(|point| point.is_finite()).map(|point| [point.x, point.y]));
        if self.points.len() > start + 1 {
            self.strokes.push(Stroke { look, edge, points: start..self.points.len() });
        }
    }

    /// Scales the points into the picture, and returns its width and height.
    fn fit(&mut self) -> [f64; 2] {
        // Halving keeps the widest extent finite.
        let range = |axis: usize| {
            self.points.iter().fold((f64::MAX, f64::MIN), |(low, high), p| {
                (low.min(p[axis] / 2.0), high.max(p[axis] / 2.0))
            })
        };
        let ranges = [range(0), range(1)];
        let extents = ranges.map(|(low, high)| (high - low).max(0.0));
        let largest = extents[0].max(extents[1]).max(f64::MIN_POSITIVE);
        let shares = extents.map(|extent| extent / largest);
        for point in &mut self.points {
            *point = [0, 1].map(|axis| {
                MARGIN
                    + SIZE
                        * ((point[axis] / 2.0 - ranges[axis].0) / largest
                            + (0.25 - shares[axis]).max(0.0) / 2.0)
            });
        }
        shares.map(|share| 2.0 * MARGIN + SIZE * share.max(0.25))
    }

    /// Leaves the element open.
    fn write_path(&self, out: &mut impl Write, strokes: &[Stroke]) -> Result<()> {
        let mut data = Vec::new();
        for stroke in strokes {
            for (index, point) in self.points[stroke.points.clone()].iter().enumerate() {
                push_point(&mut data, if index == 0 { b'M' } else { b'L' }, *point);
            }
        }
        [&br#"<path fill="none" d=""#[..], &data, br#"">"#]
            .iter()
            .try_for_each(|part| Ok(out.write_all(part)?))
    }
}

/// A dot at each end, and an arrowhead halfway if there is room for one.
fn write_marks(out: &mut impl Write, points: &[[f64; 2]]) -> Result<()> {
    for [x, y] in [points[0], points[points.len() - 1]] {
        writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.2" stroke="none"/>"#)?;
    }
    let ([ax, ay], [bx, by]) = (points[(points.len() - 1) / 2], points[(points.len() - 1) / 2 + 1]);
    if points.windows(2).map(|step| (step[1][0] - step[0][0]).hypot(step[1][1] - step[0][1])).sum::<f64>()
        > 30.0
    {
        let (x, y, angle) = ((ax + bx) / 2.0, (ay + by) / 2.0, (by - ay).atan2(bx - ax).to_degrees());
        writeln!(
            out,
            r#"<polygon class="arrow" points="6,0 -4,3.5 -4,-3.5" stroke="none" transform="translate({x:.1} {y:.1}) rotate({angle:.1})"/>"#
        )?;
    }
    Ok(())
}
