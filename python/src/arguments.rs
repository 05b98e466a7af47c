//! Arguments that several calls take.

use crate::errors::{Result, invalid_argument};
use ifcxml::{Format, Release, elements::Selection};
use pyo3::{prelude::*, types::PyString};

/// One name, or any iterable of them.
#[derive(Default)]
pub struct Names(pub Vec<String>);

impl FromPyObject<'_, '_> for Names {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyString>() {
            return Ok(Self(vec![object.extract()?]));
        }
        object.try_iter()?.map(|name| name?.extract()).collect::<PyResult<_>>().map(Self)
    }
}

/// An id as text, or the number of an id such as `i12`.
#[derive(FromPyObject)]
pub enum Id {
    #[pyo3(annotation = "int")]
    Number(u64),
    #[pyo3(annotation = "str")]
    Text(String),
}

impl Id {
    pub fn into_text(self) -> String {
        match self {
            Self::Number(number) => format!("i{number}"),
            Self::Text(text) => text,
        }
    }
}

pub fn selection(types: Names, within: Names) -> Selection {
    let selection = types.0.into_iter().fold(Selection::new(), Selection::entity);
    within.0.into_iter().fold(selection, Selection::within)
}

/// A release by its name, or by the short one that IfcOpenShell and `--migrate` take.
pub fn release(name: &str) -> ifcxml::Result<Release> {
    if name.eq_ignore_ascii_case("IFC4X3") { Ok(Release::Ifc4x3Add2) } else { name.parse() }
}

/// A format by the name that `--to` takes.
pub fn format(name: &str) -> Result<Format> {
    Format::from_path(format!("model.{name}")).ok_or_else(|| {
        invalid_argument(format!("`{name}` is no format: use json, jsonl, ifcjson, xml or step"))
    })
}

/// The items of an iterable, or a single instance or id on its own.
pub fn keys<'py>(object: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
    match object.try_iter() {
        Ok(items) if !object.is_instance_of::<PyString>() => items.collect(),
        _ => Ok(vec![object.clone()]),
    }
}
