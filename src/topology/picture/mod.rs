//! Pictures of a topology, with each part where the model's products place it.

mod obj;
mod shaded;
mod wireframe;

use super::{
    Node, Topology,
    read::watch::OUT_OF_DATE,
    scene::{self, Placed},
};
use crate::{Code, Diagnostic, Model, Result, diagnostic::Budget, geometry::Vector, model::Warnings};
use foldhash::HashMap;
use std::io::{self, BufWriter, Write};

/// The viewer's axes, at 28° to the front and 24° above the ground.
const RIGHT: Vector = Vector::new(0.882_948, -0.469_472, 0.0);
const UP: Vector = Vector::new(0.190_951, 0.359_127, 0.913_545);
const TOWARDS_VIEWER: Vector = Vector::new(-0.428_884, -0.806_613, 0.406_737);

/// The subject of a refusal.
const WORK: &str = "drawing the picture";

/// Renderers refuse very long paths.
const STROKES_PER_PATH: usize = 2000;

const UNKNOWN_COURSE: &str =
    "an edge's course is unknown; drawn as its chord, or left out if it lacks a point";
const UNKNOWN_SURFACE: &str =
    "a curved face is drawn as the polygon of its outline, or left out if that is none";

/// A point as the viewer has it: to the right, down, and towards the viewer.
#[inline]
fn seen(point: Vector) -> Vector {
    Vector::new(point.dot(RIGHT), -point.dot(UP), point.dot(TOWARDS_VIEWER))
}

impl Topology {
    /// Writes an SVG picture, and returns the warnings, which name whatever is left out.
    ///
    /// It is a wireframe, in which up to 200 edges get an arrow from start to end. With the option `solids` it has
    /// shaded faces that hide what lies behind them, and dashed openings. In both, edges with a `shell-edge-use`,
    /// `edge-extent` or continuity finding are red, and the chords of unknown curves are dashed.
    ///
    /// A picture that would pass [`max_expansion`](crate::Limits::max_expansion) fails before its first byte.
    pub fn write_svg(&self, model: &Model, out: impl Write) -> Result<Vec<Diagnostic>> {
        let budget = model.budget();
        let (placed, mut warnings) = self.stage(model, &budget)?;

        let mut out = BufWriter::new(out);
        if self.solids.is_some() && self.faces().len() > 0 && !placed.is_empty() {
            shaded::write(self, model, &placed, &budget, &mut warnings, &mut out)?;
        } else {
            wireframe::write(self, model, &placed, &budget, &mut out)?;
        }
        writeln!(out, "</svg>")?;
        out.flush()?;
        Ok(warnings.finish())
    }

    /// What a picture shows, and a warning for all that it does not.
    fn stage(&self, model: &Model, budget: &Budget) -> Result<(Vec<Placed>, Warnings)> {
        let (scene, mut warnings) = (scene::arrange(self, model, budget)?, Warnings::default());
        if let Some(&changed) = self.changed_instances(model).first() {
            warnings.add(Code::InvalidArgument, model.instance(changed), None, OUT_OF_DATE);
        }
        for fault in &scene.faults {
            warnings.add(fault.code, model.instance(fault.instance), None, &fault.message);
        }
        for &item in &scene.unshown {
            warnings.add(
                Code::LeftOut,
                model.instance(item),
                None,
                "no product's body shows this item; left out",
            );
        }
        self.warn_of_edges(model, &scene.placed, budget, &mut warnings)?;
        Ok((scene.placed, warnings))
    }

    /// Warns of each edge that cannot be drawn as it runs, as often as it is placed.
    fn warn_of_edges(
        &self,
        model: &Model,
        placed: &[Placed],
        budget: &Budget,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let mut unknown = HashMap::default();
        for placed in placed {
            let edges = unknown.entry(placed.node).or_insert_with(|| {
                let mut edges = self.parts(placed.node).edges;
                edges.retain(|&edge| !self.edge(edge).has_known_course());
                edges
            });
            budget.spend(edges.len(), WORK)?;
            for &edge in edges.iter() {
                let instance =
                    self.edge(edge).handle().or(placed.owner).and_then(|handle| model.instance(handle));
                warnings.add(Code::NotRepresentable, instance, None, UNKNOWN_COURSE);
            }
        }
        Ok(())
    }

    /// The work to find the outlines of an item's edges and, if they are wanted, the triangles of its faces.
    fn drawing_cost(&self, node: Node, with_triangles: bool) -> usize {
        let parts = self.parts(node);
        let mut cost = 0usize;
        for edge in parts.edges.iter().map(|&edge| self.edge(edge)) {
            cost += edge.chord_count() + edge.basis_curve().map_or(0, |curve| curve.search_cost());
        }
        for face in parts.faces {
            cost = cost.saturating_add(face.use_count() / 2);
            if with_triangles {
                cost = cost.saturating_add(face.triangulation_cost());
            }
        }
        cost
    }

    /// Pays for drawing each item anew wherever it is placed.
    fn pay_for_each(&self, placed: &[Placed], with_triangles: bool, budget: &Budget) -> Result<()> {
        let mut costs = HashMap::default();
        for &Placed { node, .. } in placed {
            budget
                .spend(*costs.entry(node).or_insert_with(|| self.drawing_cost(node, with_triangles)), WORK)?;
        }
        Ok(())
    }

    /// By edge.
    fn faulty_edges(&self) -> Vec<bool> {
        let mut is_faulty = vec![false; self.edges.len()];
        self.edges().for_each(|edge| is_faulty[edge.id.index()] = edge.extent_fault().is_some());
        for shell in self.shells() {
            shell.misused_edges(&shell.summary()).iter().for_each(|edge| is_faulty[edge.index()] = true);
        }
        for ring in self.loops() {
            ring.gaps().for_each(|index| is_faulty[ring.uses()[index].edge().index()] = true);
        }
        is_faulty
    }
}

/// Opens an SVG document of a size in pixels, with so many of its own units to each.
fn write_start(out: &mut impl Write, [width, height]: [f64; 2], units: f64) -> io::Result<()> {
    let view = format!("0 0 {:.0} {:.0}", width * units, height * units);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="{view}">"#
    )?;
    writeln!(out, r##"<rect width="100%" height="100%" fill="#fff"/>"##)
}

/// Adds a point to the data of a path, to a tenth of a unit.
fn push_point(data: &mut Vec<u8>, command: u8, point: [f64; 2]) {
    for (lead, coordinate) in [command, b' '].into_iter().zip(point) {
        data.push(lead);
        crate::model::lexical::write_real(data, (coordinate * 10.0).round() / 10.0);
    }
}

/// Whether the item shows what is cut out of another.
fn is_opening(model: &Model, placed: &Placed) -> bool {
    let owner = placed.owner.and_then(|owner| model.instance(owner));
    owner.is_some_and(|owner| owner.is_a("IfcFeatureElementSubtraction"))
}
