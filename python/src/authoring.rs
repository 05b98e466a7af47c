//! The arguments of `Model.add_project` and `Model.add_element`.

use crate::{
    errors::{Result, invalid_argument},
    instance::Instance,
    model::Model,
    values::from_python,
};
use ifcxml::{
    elements::{NewElement, NewProject},
    topology::{Point, ShellId, ShellKind, Topology},
};
use pyo3::{
    prelude::*,
    types::{PyDict, PyMapping},
};

/// An outline and a height.
pub type Extrusion = (Vec<[f64; 2]>, f64);

/// Points, and for each face the indexes of its corners.
pub type Shell = (Vec<Point>, Vec<Vec<usize>>);

pub fn add_project<'py>(
    this: &Bound<'py, Model>,
    mut project: NewProject,
    storeys: Option<&Bound<'py, PyAny>>,
) -> Result<Bound<'py, PyAny>> {
    if let Some(storeys) = storeys {
        let is_mapping = storeys.cast::<PyMapping>().is_ok();
        let pairs = if is_mapping { storeys.call_method0("items")? } else { storeys.clone() };
        for pair in pairs.try_iter()? {
            let (name, elevation): (String, f64) = pair?.extract()?;
            project = project.storey(&name, elevation);
        }
    }

    let py = this.py();
    let added = this.get().edit(py, |model| Ok(project.add_to(model)?))?;

    let fields = PyDict::new(py);
    for (name, handle) in [("project", added.project), ("site", added.site), ("building", added.building)] {
        fields.set_item(name, Instance::at(this, handle))?;
    }
    let storeys: Vec<_> = added.storeys.into_iter().map(|storey| Instance::at(this, storey)).collect();
    fields.set_item("storeys", storeys)?;
    Ok(crate::namespace(&fields)?)
}

pub fn add_element(
    this: &Bound<'_, Model>,
    mut element: NewElement<'static>,
    extrusion: Option<Extrusion>,
    shell: Option<Shell>,
    attributes: Option<&Bound<'_, PyDict>>,
) -> Result<Instance> {
    for (name, value) in attributes.into_iter().flatten() {
        if let Some(value) = from_python(&value)? {
            element = element.attribute(name.extract()?, value);
        }
    }

    let add = |element: NewElement<'_>| this.get().edit(this.py(), |model| Ok(element.add_to(model)?));
    let handle = match (extrusion, shell) {
        (None, None) => add(element)?,
        (Some((outline, height)), None) => add(element.extrusion(&outline, height))?,
        (None, Some(shell)) => {
            let (mut topology, shell) = topology_of(&shell)?;
            add(element.shell(&mut topology, shell))?
        }
        (Some(_), Some(_)) => return Err(invalid_argument("a body is an extrusion or a shell, not both")),
    };
    Ok(Instance::at(this, handle))
}

/// The shell is declared closed if its faces close it.
fn topology_of((points, faces): &Shell) -> Result<(Topology, ShellId)> {
    if faces.is_empty() || faces.iter().any(|face| face.len() < 3) {
        return Err(invalid_argument("a shell needs faces, each with three corners or more"));
    }

    let mut topology = Topology::new();
    let mut vertices = vec![None; points.len()];
    let mut face_ids = Vec::new();
    for face in faces {
        let mut corners = Vec::new();
        for &index in face {
            let Some(&point) = points.get(index).filter(|point| point.iter().all(|part| part.is_finite()))
            else {
                return Err(invalid_argument(format!("the shell has no finite point at the index {index}")));
            };
            corners.push(*vertices[index].get_or_insert_with(|| topology.add_vertex(point)));
        }
        let outer = topology.add_polygon(corners);
        face_ids.push(topology.add_face(outer, []));
    }

    let mut trial = topology.clone();
    let shell = trial.add_shell(ShellKind::Closed, face_ids.iter().copied());
    if trial.shell(shell).summary().is_closed {
        return Ok((trial, shell));
    }
    let shell = topology.add_shell(ShellKind::Open, face_ids);
    Ok((topology, shell))
}
