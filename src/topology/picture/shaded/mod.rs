//! An SVG picture of shaded faces and the edges in view.
//!
//! Every triangle is drawn into a depth buffer. The buffer's areas of one colour become polygons, and each edge
//! is kept where the buffer does not hide it.

mod figure;
mod paint;
mod raster;
mod regions;
mod strokes;

use super::{STROKES_PER_PATH, TOWARDS_VIEWER, UNKNOWN_SURFACE, is_opening, push_point, seen, write_start};
use crate::{
    Code, Model, Result,
    model::Warnings,
    topology::{
        Node, Point, Topology,
        geometry::{Extent, cross, dot, is_finite, sub},
        scene::Placed,
    },
};
use figure::{Figure, Look};
use foldhash::HashMap;
use paint::Tint;
use raster::Raster;
use std::io::{self, Write};
use strokes::{Stroke, Strokes};

/// The longer side of what is drawn, and the space around it, on the screen.
const SIZE: f64 = 1200.0;
const MARGIN: f64 = 24.0;
/// The pixels of the depth buffer to one of the screen, at most.
const FINENESS: f64 = 2.0;
/// The buffer is made coarser if it would take more than so many tests of pixels, or of points on lines.
const MOST_PIXEL_TESTS: f64 = 4e9;
const MOST_LINE_TESTS: f64 = 4e8;
/// Up to this many items get their hidden edges drawn, pale.
const FEW: usize = 3;

/// One figure in one place.
struct Shown<'a> {
    figure: &'a Figure,
    placed: &'a Placed,
    /// An opening has none, and hides nothing.
    tint: Option<Tint>,
}

impl Shown<'_> {
    fn points(&self) -> impl Iterator<Item = Point> {
        self.figure.points.iter().map(|&point| seen(self.placed.transform.apply(point)))
    }
}

/// From what the viewer sees to the pixels of the buffer.
struct Frame {
    extent: Extent,
    /// The longer side of the extent.
    largest: f64,
    fineness: f64,
}

impl Frame {
    fn around(all: &[Shown<'_>]) -> Self {
        let extent = Extent::of(all.iter().flat_map(Shown::points));
        let [width, height, _] = sub(extent.0[1], extent.0[0]);
        let mut frame = Self { extent, largest: width.max(height).max(1e-300), fineness: FINENESS };

        let (mut area, mut length) = (0.0, 0.0);
        for shown in all {
            let points = frame.pixels(shown);
            let step = |from: u32, to: u32| sub(points[to as usize], points[from as usize]);
            let areas =
                shown.figure.triangles.iter().map(|&[a, b, c]| cross(step(a, b), step(a, c))[2].abs() / 2.0);
            area += areas.sum::<f64>();
            let steps = shown.figure.lines.iter().map(|line| step(line.ends[0], line.ends[1]));
            length += steps.map(|[x, y, _]| x.abs().max(y.abs())).sum::<f64>();
        }
        frame.fineness *= (MOST_PIXEL_TESTS / area).sqrt().min(MOST_LINE_TESTS / length).clamp(0.01, 1.0);
        frame
    }

    /// The picture's width and height on the screen.
    fn size(&self) -> [f64; 2] {
        let [low, high] = self.extent.0;
        [0, 1].map(|axis| {
            (2.0 * MARGIN + SIZE * ((high[axis] - low[axis]) / self.largest).clamp(0.0, 1.0)).ceil()
        })
    }

    fn pixels(&self, shown: &Shown<'_>) -> Vec<Point> {
        let pixel = |offset: f64| self.fineness * (MARGIN + SIZE * (offset / self.largest));
        shown.points().map(|point| sub(point, self.extent.0[0]).map(pixel)).collect()
    }
}

/// Leaves the document open.
pub(super) fn write(
    topology: &Topology,
    model: &Model,
    placed: &[Placed],
    warnings: &mut Warnings,
    out: &mut impl Write,
) -> Result<()> {
    let is_faulty = topology.faulty_edges();
    let mut figures = HashMap::<Node, Figure>::default();
    for placed in placed {
        figures.entry(placed.node).or_insert_with(|| Figure::of(topology, placed.node, &is_faulty));
    }
    let all = choose(model, placed, &figures, warnings);

    let frame = Frame::around(&all);
    let [width, height] = frame.size().map(|side| (side * frame.fineness).ceil() as usize + 1);
    let mut raster = Raster::new(width, height);
    for shown in &all {
        let Some(tint) = shown.tint else { continue };
        let points = frame.pixels(shown);
        for triangle in &shown.figure.triangles {
            raster.fill(triangle.map(|corner| points[corner as usize]), |normal| tint.paint(normal));
        }
    }

    let mut strokes = Strokes::new(&raster, all.len() <= FEW);
    all.iter().for_each(|shown| add_lines(shown, &frame, &mut strokes));
    strokes.all.sort_by_key(|stroke| stroke.look);

    write_start(out, frame.size(), frame.fineness)?;
    write_faces(out, &raster)?;
    for strokes in strokes.all.chunk_by(|a, b| a.look == b.look) {
        write_strokes(out, strokes, frame.fineness)?;
    }
    Ok(())
}

/// What is to be drawn. Spaces would hide the building, so they are shown only by themselves.
fn choose<'a>(
    model: &Model,
    placed: &'a [Placed],
    figures: &'a HashMap<Node, Figure>,
    warnings: &mut Warnings,
) -> Vec<Shown<'a>> {
    let owner = |placed: &Placed| placed.owner.and_then(|owner| model.instance(owner));
    let is_space = |placed: &Placed| {
        let kinds = ["IfcSpace", "IfcSpatialZone", "IfcExternalSpatialElement"];
        owner(placed).is_some_and(|owner| kinds.iter().any(|kind| owner.is_a(kind)))
    };
    let has_matter = placed.iter().any(|placed| !is_space(placed) && !is_opening(model, placed));

    let mut all = Vec::with_capacity(placed.len());
    for placed in placed {
        let tint = (!is_opening(model, placed)).then(|| Tint::of(owner(placed)));
        let shown = Shown { figure: &figures[&placed.node], placed, tint };
        let mut warn = |code, message| warnings.add(code, owner(placed), None, message);

        if has_matter && is_space(placed) {
            warn(Code::LeftOut, "a space would hide other products; left out unless only spaces are chosen");
        } else if !shown.points().all(|point| is_finite(&point.map(|coordinate| 4.0 * coordinate))) {
            warn(Code::NotRepresentable, "an item lies too far away to be drawn; left out");
        } else {
            if shown.figure.is_rough {
                warn(Code::NotRepresentable, UNKNOWN_SURFACE);
            }
            all.push(shown);
        }
    }
    all
}

fn add_lines(shown: &Shown<'_>, frame: &Frame, strokes: &mut Strokes<'_>) {
    // The way to the viewer in the item's own coordinates, but for its length and sign.
    let [x, y, z] = shown.placed.transform.axes;
    let sight = [cross(y, z), cross(z, x), cross(x, y)].map(|normal| dot(normal, TOWARDS_VIEWER));
    let is_silhouette = |[left, right]: [Point; 2]| (dot(left, sight) > 0.0) != (dot(right, sight) > 0.0);

    let points = frame.pixels(shown);
    for line in shown.figure.lines.iter().filter(|line| line.fold.is_none_or(is_silhouette)) {
        let look = if shown.tint.is_none() && line.look == Look::Plain { Look::Opening } else { line.look };
        strokes.add(line.ends.map(|end| points[end as usize]), look);
    }
}

fn write_faces(out: &mut impl Write, raster: &Raster) -> io::Result<()> {
    // A pixel's centre is at whole coordinates, and its corners are half a step off. The stroke closes gaps.
    writeln!(
        out,
        r#"<g class="face" transform="translate(-.5 -.5)" fill-rule="evenodd" stroke-linejoin="round">"#
    )?;
    for (paint, polygons) in regions::trace(&raster.paints(), raster.width) {
        let colour = paint::colour(paint);
        write!(out, r#"<path fill="{colour}" stroke="{colour}" d=""#)?;
        for polygon in polygons {
            write!(out, "M{} {}", polygon[0][0], polygon[0][1])?;
            for side in polygon.windows(2) {
                write!(out, "l{} {}", side[1][0] - side[0][0], side[1][1] - side[0][1])?;
            }
            write!(out, "z")?;
        }
        writeln!(out, r#""/>"#)?;
    }
    writeln!(out, "</g>")
}

/// Writes strokes of one look.
fn write_strokes(out: &mut impl Write, strokes: &[Stroke], units: f64) -> io::Result<()> {
    let (class, colour, width, is_dashed) = match strokes[0].look {
        Look::Hidden => ("behind", "#97a3b3", 0.5, false),
        Look::Plain => ("edge", "#1f3a5f", 0.8, false),
        Look::Opening => ("opening", "#0b6fb8", 1.0, true),
        Look::Chord => ("unknown", "#8a6d1f", 1.0, true),
        Look::Faulty => ("faulty", "#d62718", 1.2, false),
    };
    write!(out, r#"<g class="{class}" fill="none" stroke="{colour}" stroke-width="{:.2}""#, width * units)?;
    if is_dashed {
        write!(out, r#" stroke-dasharray="{0:.2} {0:.2}""#, 3.0 * units)?;
    }
    writeln!(out, r#" stroke-linecap="round" stroke-linejoin="round">"#)?;

    for runs in strokes::chained(strokes).chunks(STROKES_PER_PATH) {
        let mut data = Vec::new();
        for (place, &point) in runs.iter().flat_map(|run| run.iter().enumerate()) {
            push_point(&mut data, if place == 0 { b'M' } else { b'L' }, point);
        }
        [&br#"<path d=""#[..], &data, b"\"/>\n"].iter().try_for_each(|part| out.write_all(part))?;
    }
    writeln!(out, "</g>")
}
