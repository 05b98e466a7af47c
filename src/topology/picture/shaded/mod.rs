//! An SVG picture of shaded faces and the edges in view.
//!
//! Every triangle is drawn into a depth buffer. The buffer's areas of one colour become polygons, and each edge
//! is kept where the buffer does not hide it.

mod figure;
mod paint;
mod raster;
mod regions;
mod strokes;

use super::{
    STROKES_PER_PATH, TOWARDS_VIEWER, UNKNOWN_SURFACE, WORK, is_opening, push_point, seen, write_start,
};
use crate::{
    Code, Model, Result,
    diagnostic::Budget,
    geometry::{BoundingBox, Vector},
    model::Warnings,
    topology::{Node, Topology, scene::Placed},
};
use figure::{Figure, Line, Look};
use foldhash::HashMap;
use paint::Tint;
use raster::Raster;
use std::{
    collections::hash_map::Entry,
    io::{self, Write},
};
use strokes::{Stroke, Strokes};

/// The longer side of what is drawn, and the space around it, on the screen.
const SIZE: f64 = 1200.0;
const MARGIN: f64 = 24.0;
/// The pixels of the depth buffer to one of the screen, at most.
const FINENESS: f64 = 2.0;
/// A picture that would pass the budget has a coarser buffer, down to this.
const LEAST_FINENESS: f64 = 0.5;
/// So many pixels of triangles, pixels of lines, or placed triangles and lines take the time of making one point.
const AREA_PER_POINT: f64 = 256.0;
const LENGTH_PER_POINT: f64 = 16.0;
const PRIMITIVES_PER_POINT: usize = 4;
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
    fn points(&self) -> impl Iterator<Item = Vector> {
        self.figure.points.iter().map(|&point| seen(self.placed.transform.apply(point)))
    }

    /// The lines that are drawn unless something hides them.
    fn lines(&self) -> impl Iterator<Item = &Line> {
        // The way to the viewer in the item's own coordinates, but for its length and sign.
        let [x, y, z] = self.placed.transform.axes;
        let sight =
            Vector::from([y.cross(z), z.cross(x), x.cross(y)].map(|normal| normal.dot(TOWARDS_VIEWER)));
        let is_silhouette =
            move |[left, right]: [Vector; 2]| (left.dot(sight) > 0.0) != (right.dot(sight) > 0.0);
        self.figure.lines.iter().filter(move |line| line.fold.is_none_or(is_silhouette))
    }
}

/// From what the viewer sees to the pixels of the buffer.
struct Frame {
    bounds: BoundingBox,
    /// The longer side of the bounds, as the viewer sees them.
    largest: f64,
    fineness: f64,
}

impl Frame {
    /// The finest frame that the budget has room for. Items that lie behind each other cover a pixel many times.
    fn around(all: &[Shown<'_>], budget: &Budget) -> Result<Self> {
        let bounds = BoundingBox::of(all.iter().flat_map(Shown::points));
        let largest = bounds.size().x.max(bounds.size().y).max(1e-300);
        let (area, length) = Self { bounds, largest, fineness: 1.0 }.coverage(all);
        let cost = |fineness: f64| {
            (area * fineness * fineness / AREA_PER_POINT + length * fineness / LENGTH_PER_POINT) as usize
        };

        let mut fineness = FINENESS;
        while fineness > LEAST_FINENESS && budget.check(cost(fineness), WORK).is_err() {
            fineness /= 2.0;
        }
        budget.spend(cost(fineness), WORK)?;
        Ok(Self { bounds, largest, fineness })
    }

    /// In pixels, the area of all triangles, and the length of all lines with the height of all triangles.
    fn coverage(&self, all: &[Shown<'_>]) -> (f64, f64) {
        let (mut area, mut length) = (0.0, 0.0);
        for shown in all {
            let points = self.pixels(shown);
            let step = |from: u32, to: u32| points[to as usize] - points[from as usize];

            if shown.tint.is_some() {
                for &[a, b, c] in &shown.figure.triangles {
                    let (u, v) = (step(a, b), step(a, c));
                    area += u.cross(v).z.abs() / 2.0;
                    length += u.y.abs().max(v.y.abs()) / 2.0;
                }
            }
            for line in shown.lines() {
                let Vector { x, y, .. } = step(line.ends[0], line.ends[1]);
                length += x.abs().max(y.abs());
            }
        }
        (area, length)
    }

    /// The picture's width and height on the screen.
    fn size(&self) -> [f64; 2] {
        let size = self.bounds.size();
        [size.x, size.y].map(|side| (2.0 * MARGIN + SIZE * (side / self.largest).clamp(0.0, 1.0)).ceil())
    }

    fn pixels(&self, shown: &Shown<'_>) -> Vec<Vector> {
        let margin = Vector::new(MARGIN, MARGIN, MARGIN);
        let pixel =
            |point: Vector| (margin + (point - self.bounds.min) / self.largest * SIZE) * self.fineness;
        shown.points().map(pixel).collect()
    }
}

/// Leaves the document open.
pub(super) fn write(
    topology: &Topology,
    model: &Model,
    placed: &[Placed],
    budget: &Budget,
    warnings: &mut Warnings,
    out: &mut impl Write,
) -> Result<()> {
    let is_faulty = topology.faulty_edges();
    let mut figures = HashMap::<Node, Figure>::default();
    for &Placed { node, .. } in placed {
        let figure = match figures.entry(node) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(free) => {
                budget.spend(topology.drawing_cost(node, true), WORK)?;
                free.insert(Figure::of(topology, node, &is_faulty))
            }
        };
        budget.spend((figure.triangles.len() + figure.lines.len()) / PRIMITIVES_PER_POINT, WORK)?;
    }
    let all = choose(model, placed, &figures, warnings);

    let frame = Frame::around(&all, budget)?;
    if frame.fineness < 1.0 {
        let message =
            "the picture is coarser than the screen, since its items overlap more than max-expansion allows";
        warnings.add(Code::Limit, None, None, message);
    }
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
        } else if !shown.points().all(|point| (point * 4.0).is_finite()) {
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
    let points = frame.pixels(shown);
    for line in shown.lines() {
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
        for (index, &point) in runs.iter().flat_map(|run| run.iter().enumerate()) {
            push_point(&mut data, if index == 0 { b'M' } else { b'L' }, point);
        }
        [&br#"<path d=""#[..], &data, b"\"/>\n"].iter().try_for_each(|part| out.write_all(part))?;
    }
    writeln!(out, "</g>")
}
