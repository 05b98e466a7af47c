//! Wavefront OBJ: a line for each edge, and a polygon for each face.

use super::{UNKNOWN_SURFACE, is_opening};
use crate::{
    Code, Diagnostic, Model, Result,
    geometry::{Facet, Transform, Vector, triangulation::triangulate_facet},
    model::lexical,
    topology::{Face, Topology},
};
use std::io::Write;

impl Topology {
    /// Writes a Wavefront OBJ file in the model's units, with an object for each placed item, and returns
    /// the warnings, which name whatever is left out.
    ///
    /// A face with holes becomes triangles. A curved face becomes the polygon of its outline, if that is one. With
    /// the option `solids` it becomes triangles that follow its surface, and an opening has only its edges.
    ///
    /// A file that would pass [`max_expansion`](crate::Limits::max_expansion) fails before its first byte.
    pub fn write_obj(&self, model: &Model, mut out: impl Write) -> Result<Vec<Diagnostic>> {
        let budget = model.budget();
        let (scene, mut warnings) = self.stage(model, &budget)?;
        self.pay_for_each(&scene, true, &budget)?;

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
            if let Some(point) =
                parts.lone_vertex.and_then(|vertex| vertex.position()).filter(|point| point.is_finite())
            {
                writer.element(b'p', &[point]);
            }
            for (points, _) in parts.edges.iter().filter_map(|&edge| self.edge(edge).outline()) {
                writer.element(b'l', &points);
            }

            let has_faces = self.solids.is_none() || !is_opening(model, &placed);
            for &face in parts.faces.iter().filter(|_| has_faces) {
                let facets = self.obj_facets(face).unwrap_or_else(|| {
                    let instance = face.handle().and_then(|face| model.instance(face)).or(owner);
                    warnings.add(Code::NotRepresentable, instance, None, UNKNOWN_SURFACE);
                    vec![face.outlines()]
                });
                facets.iter().for_each(|facet| writer.facet(facet));
            }

            if writer.text.len() > 1 << 16 {
                out.write_all(&writer.text)?;
                writer.text.clear();
            }
        }
        out.write_all(&writer.text)?;
        out.flush()?;
        Ok(warnings.finish())
    }

    /// The polygons that follow a face's surface, if it is to have them.
    fn obj_facets(&self, face: Face<'_>) -> Option<Vec<Facet>> {
        if face.is_flat() {
            return Some(vec![face.outlines()]);
        }
        self.solids.as_ref().and_then(|_| face.facets())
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
    fn number(&mut self, point: Vector) -> usize {
        *self.numbers.entry(point.key()).or_insert_with(|| {
            self.text.push(b'v');
            for coordinate in self.transform.apply(point).to_array() {
                self.text.push(b' ');
                lexical::write_real(&mut self.text, coordinate);
            }
            self.text.push(b'\n');
            self.count += 1;
            self.count
        })
    }

    fn element(&mut self, kind: u8, points: &[Vector]) {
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

    fn facet(&mut self, facet: &Facet) {
        match &facet[..] {
            [] => {}
            [outer] => self.element(b'f', outer),
            _ => {
                let points = facet.concat();
                for triangle in triangulate_facet(facet) {
                    self.element(b'f', &triangle.map(|corner| points[corner as usize]));
                }
            }
        }
    }
}
