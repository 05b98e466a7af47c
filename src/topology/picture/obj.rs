//! Wavefront OBJ: a line for each edge, and a polygon for each face.

use super::{is_finite, scene};
use crate::{
    Code, Diagnostic, Model, Result,
    model::Warnings,
    model::lexical,
    topology::{
        Point, Topology,
        geometry::{self, Transform},
        implied::point_key,
    },
};
use std::io::Write;

impl Topology {
    /// Writes a Wavefront OBJ file in the model's units, with an object for each placed item, and returns
    /// the warnings.
    ///
    /// A face with holes becomes triangles. A curved face becomes the flat polygon of its outline.
    pub fn write_obj(&self, model: &Model, mut out: impl Write) -> Result<Vec<Diagnostic>> {
        let mut warnings = Warnings::default();
        let scene = scene::arrange(self, model, &mut warnings)?;
        let mut writer = Writer {
            text: b"# ifcxml topology\n".to_vec(),
            numbers: Default::default(),
            count: 0,
            transform: Transform::IDENTITY,
        };
        for placed in scene {
            (writer.numbers, writer.transform) = (Default::default(), placed.transform);
            let owner = placed.owner.and_then(|owner| model.instance(owner));
            // OBJ has no escapes, so a name keeps only characters that mean nothing to it.
            let name =
                owner.map_or("unwritten".into(), |owner| format!("{}_{}", owner.type_name(), owner.id()));
            writeln!(
                writer.text,
                "o {}",
                name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_")
            )?;
            let parts = self.parts(placed.node);
            parts
                .lone_vertex
                .and_then(|vertex| vertex.point())
                .filter(is_finite)
                .into_iter()
                .for_each(|point| writer.element(b'p', &[point]));
            for edge in parts.edges.iter().map(|&edge| self.edge(edge)) {
                let outline = edge.outline();
                if outline.as_ref().is_none_or(|(_, is_exact)| !is_exact) {
                    let message =
                        "an edge's course is unknown; drawn as its chord, or left out if it lacks a point";
                    warnings.add(
                        Code::NotRepresentable,
                        edge.handle().and_then(|edge| model.instance(edge)).or(owner),
                        None,
                        message,
                    );
                }
                outline.into_iter().for_each(|(points, _)| writer.element(b'l', &points));
            }
            parts.faces.iter().for_each(|face| writer.face(face.outlines()));
            if writer.text.len() > 1 << 16 {
                out.write_all(&writer.text)?;
                writer.text.clear();
            }
        }
        out.write_all(&writer.text)?;
        out.flush()?;
        Ok(warnings.finish())
    }
}

struct Writer {
    text: Vec<u8>,
    /// The current object's points.
    numbers: foldhash::HashMap<[u64; 3], usize>,
    count: usize,
    transform: Transform,
}

impl Writer {
    fn number(&mut self, point: Point) -> usize {
        *self.numbers.entry(point_key(point)).or_insert_with(|| {
            self.text.push(b'v');
            for coordinate in self.transform.apply(point) {
                self.text.push(b' ');
                lexical::write_real(&mut self.text, coordinate);
            }
            self.text.push(b'\n');
            self.count += 1;
            self.count
        })
    }

    fn element(&mut self, kind: u8, points: &[Point]) {
        let mut numbers: Vec<_> = points.iter().map(|&point| self.number(point)).collect();
        if kind == b'f' && self.transform.mirrors() {
            numbers.reverse();
        }
        self.text.push(kind);
        for number in numbers {
            self.text.push(b' ');
            lexical::write_integer(&mut self.text, number);
        }
        self.text.push(b'\n');
    }

    fn face(&mut self, rings: Vec<Vec<Point>>) {
        let [outer, holes @ ..] = &rings[..] else { return };
        if holes.is_empty() {
            return self.element(b'f', outer);
        }
        let (normal, points) = (geometry::normal(outer), rings.concat());
        let steepest = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs())).unwrap_or(2);
        let flat = points.iter().map(|point| [point[(steepest + 1) % 3], point[(steepest + 2) % 3]]);
        let hole_starts: Vec<u32> = rings[..holes.len()]
            .iter()
            .scan(0, |end, ring| Some(*end + ring.len() as u32).inspect(|next| *end = *next))
            .collect();
        let mut corners = Vec::new();
        earcut::Earcut::new().earcut(flat, &hole_starts, &mut corners);
        for corners in corners.as_chunks::<3>().0 {
            let mut triangle = corners.map(|corner| points[corner as usize]);
            if geometry::dot(geometry::normal(&triangle), normal) < 0.0 {
                triangle.reverse();
            }
            self.element(b'f', &triangle);
        }
    }
}
