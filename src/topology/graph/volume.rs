//! The volume of a shell, which may be in several pieces.

use super::{connectivity::Partition, summary::Numbering};
use crate::{
    geometry::{BoundingBox, Vector, polygon::winding_number, triangulation::triangulate_facet},
    topology::{Face, Shell},
};

/// A piece with less than this share of the largest one's volume is a sheet, which faces neither way.
const NO_VOLUME: f64 = 1e-9;

/// Finding which pieces lie in which may take so many tests for each triangle. Past that, the volume is unknown.
const TESTS_PER_TRIANGLE: usize = 256;

/// Faces that edges connect. In a closed shell they face one way.
struct Piece<'a> {
    faces: Vec<Face<'a>>,
    /// Negative if it faces inward.
    volume: f64,
}

impl<'a> Shell<'a> {
    /// The volume that it encloses, which is negative if it faces inward.
    ///
    /// In a shell of several pieces, the largest gives the sign. A piece that lies within another and faces the
    /// opposite way is a cavity, and any other piece adds to the volume whichever way it faces.
    ///
    /// It is unknown unless each edge is used once each way, and where a curve or surface is unknown.
    pub fn volume(self) -> Option<f64> {
        let (sum, pieces) = self.signed_pieces()?;
        if face_one_way(&pieces) { Some(sum) } else { nested_volume(&pieces) }
    }

    /// Whether it is closed, and none of its pieces faces inward.
    #[cfg(feature = "solids")]
    pub(in crate::topology) fn faces_outward(self) -> bool {
        self.signed_pieces().is_some_and(|(sum, pieces)| sum > 0.0 && face_one_way(&pieces))
    }

    /// The sum of the pieces' signed volumes, and the pieces that have a volume, the largest first.
    fn signed_pieces(self) -> Option<(f64, Vec<Piece<'a>>)> {
        let summary = self.summary();
        // A point that a polygon repeats leaves no gap.
        let is_tight =
            summary.unpaired_edges.iter().all(|&edge| self.topology.edge(edge).length() == Some(0.0));
        if !summary.is_closed || !is_tight {
            return None;
        }
        let origin = self.faces().flat_map(Face::edges).find_map(|used| used.start()?.position())?;

        let mut partition = self.connect_faces();
        let mut piece_of_root = vec![0; self.faces().len()];
        let (mut pieces, mut total_flux) = (Vec::new(), 0.0);
        for (index, face) in self.faces().enumerate() {
            let root = partition.find(index as u32) as usize;
            if root == index {
                piece_of_root[root] = pieces.len();
                pieces.push(Piece { faces: Vec::new(), volume: 0.0 });
            }
            let (piece, flux) = (&mut pieces[piece_of_root[root]], face.flux(origin)?);
            piece.faces.push(face);
            piece.volume += flux / 3.0;
            total_flux += flux;
        }

        pieces.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
        let least = NO_VOLUME * pieces[0].volume.abs();
        pieces.retain(|piece| piece.volume.abs() > least);
        total_flux.is_finite().then_some((total_flux / 3.0, pieces))
    }

    /// The indices of its faces, with those that share an edge in one set.
    fn connect_faces(self) -> Partition {
        let edges = Numbering::new(self.faces().flat_map(Face::edges).map(|used| used.id.edge().0));
        let mut first_face = vec![None; edges.len()];
        let mut partition = Partition::new(self.faces().len());

        for (index, face) in (0..).zip(self.faces()) {
            // A point that polygons repeat may be all that two pieces have in common.
            for used in face.edges().filter(|used| !(used.edge().is_straight() && used.edge().is_self_loop()))
            {
                let first = *first_face[edges.of(used.id.edge().0)].get_or_insert(index);
                partition.join(first, index);
            }
        }
        partition
    }
}

fn face_one_way(pieces: &[Piece<'_>]) -> bool {
    pieces.iter().all(|piece| (piece.volume > 0.0) == (pieces[0].volume > 0.0))
}

/// The volume of pieces that face both ways, which come largest first.
fn nested_volume(pieces: &[Piece<'_>]) -> Option<f64> {
    let meshes: Vec<Mesh> = pieces.iter().map(Mesh::of).collect::<Option<_>>()?;
    let mut tests_left = TESTS_PER_TRIANGLE * meshes.iter().map(|mesh| mesh.triangles.len()).sum::<usize>();

    let (mut is_cavity, mut volume) = (Vec::<bool>::new(), 0.0);
    for (index, (piece, mesh)) in pieces.iter().zip(&meshes).enumerate() {
        // Comparing two boxes takes far less time than testing a triangle.
        tests_left = tests_left.checked_sub(index / 16)?;

        let mut lies_in_matter = false;
        for (outer, around) in meshes[..index].iter().enumerate().rev() {
            if !around.bounds.contains(mesh.bounds) {
                continue;
            }
            tests_left = tests_left.checked_sub(around.triangles.len())?;
            if winding_number(&around.triangles, mesh.inner_point).abs() > 0.5 {
                let is_opposite = (pieces[outer].volume > 0.0) != (piece.volume > 0.0);
                lies_in_matter = is_opposite && !is_cavity[outer];
                break;
            }
        }
        is_cavity.push(lies_in_matter);
        volume += if lies_in_matter { -piece.volume.abs() } else { piece.volume.abs() };
    }
    Some(volume.copysign(pieces[0].volume))
}

/// A piece as triangles.
struct Mesh {
    triangles: Vec<[Vector; 3]>,
    bounds: BoundingBox,
    /// Just under its surface, since its vertices may lie on a piece that it touches.
    inner_point: Vector,
}

impl Mesh {
    fn of(piece: &Piece<'_>) -> Option<Self> {
        let mut triangles = Vec::new();
        for face in &piece.faces {
            for facet in face.facets()? {
                let points = facet.concat();
                let corners = |triangle: [u32; 3]| triangle.map(|index| points[index as usize]);
                triangles.extend(triangulate_facet(&facet).into_iter().map(corners));
            }
        }

        let normal = |&[a, b, c]: &[Vector; 3]| (b - a).cross(c - a);
        let largest = triangles.iter().max_by(|a, b| normal(a).length().total_cmp(&normal(b).length()))?;
        let centroid = largest.iter().copied().sum::<Vector>() / 3.0;
        // The volume over the area of one triangle is about the piece's thickness, and has the sign of its normals.
        let inward = -normal(largest) * (piece.volume / normal(largest).length_squared());
        let inner_point = centroid + inward * (0.1 / triangles.len() as f64);

        let bounds = BoundingBox::of(triangles.iter().flatten().copied());
        Some(Self { triangles, bounds, inner_point })
    }
}
