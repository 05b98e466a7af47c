//! Keeps a mesh's colours and texture coordinates in step with its faces.

use super::corners::{Corner, NewFace};
use crate::{
    Handle, Instance, OwnedValue, Result, Value,
    semantics::{
        attributes::{item_at, list},
        axes::coordinates,
    },
    topology::write::{Writer, refuse},
};

impl Writer<'_> {
    /// Keeps each face's colour, and each corner's position in a texture.
    pub(super) fn rewrite_maps(&mut self, mesh: Handle, faces: &[NewFace]) -> Result<()> {
        for handle in self.model.at(mesh).referrers().map(|user| user.handle()).collect::<Vec<_>>() {
            let map = self.model.at(handle);
            if let Some(colours) = list(map, "ColourIndex") {
                let own: OwnedValue = faces
                    .iter()
                    .filter_map(|face| colours.get(face.old_index))
                    .map(Value::into_owned)
                    .collect();
                self.set(handle, "ColourIndex", own);
            } else if map.is_a("IfcIndexedTriangleTextureMap") {
                let Some((vertices, indices, rows)) = retextured(map, faces) else {
                    return refuse(
                        "the texture map does not fit its mesh, whose faces therefore cannot be edited",
                        Some(map),
                    );
                };
                self.set(handle, "TexCoordIndex", indices);
                if let Some(rows) = rows {
                    self.set_private(handle, "TexCoords", vertices, vec![("TexCoordsList", rows)])?;
                }
            }
        }
        Ok(())
    }
}

/// A map's list of texture vertices, its next indices, and the list's next rows if it gains any.
fn retextured(map: Instance<'_>, faces: &[NewFace]) -> Option<(Handle, OwnedValue, Option<OwnedValue>)> {
    let vertices = map.follow("TexCoords")?;
    let rows = list(vertices, "TexCoordsList")?;
    let old_indices = list(map, "TexCoordIndex").or_else(|| list(map.follow("MappedTo")?, "CoordIndex"))?;

    let (mut indices, mut added) = (Vec::new(), Vec::new());
    for face in faces {
        let old = old_indices.get(face.old_index)?.as_list()?;
        let mut index = |corner: &Corner| {
            if let Some(same) = corner.weights.iter().position(|&weight| weight == 1.0) {
                return old.get(same)?.as_i64();
            }
            let shares = old
                .iter()
                .zip(corner.weights)
                .map(|(each, weight)| Some(coordinates(item_at(rows, each)?.as_list()?)? * weight));
            let [s, t, _] = shares.reduce(|a, b| Some(a? + b?))??.to_array();
            added.push(OwnedValue::from([s, t]));
            Some((rows.len() + added.len()) as i64)
        };
        indices.push(face.rings[0].iter().map(&mut index).collect::<Option<OwnedValue>>()?);
    }

    let all_rows = (!added.is_empty()).then(|| rows.iter().map(Value::into_owned).chain(added).collect());
    Some((vertices.handle(), OwnedValue::List(indices), all_rows))
}
