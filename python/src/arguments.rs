//! Arguments that several calls take.

use crate::{
    errors::{Result, invalid_argument},
    instance::Instance,
    model::Model,
};
use ifcxml::{Format, Handle, Header, Limits, elements::Selection};
use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    types::{PyBool, PyDict, PyMapping, PyString},
};
use std::path::PathBuf;

/// `None`, one value, or any iterable of them.
pub type OneOrMany<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

pub fn wrong_type(object: &Bound<'_, PyAny>, expected: &str) -> PyErr {
    match object.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {expected}, not {name}")),
        Err(error) => error,
    }
}

fn items<'py>(object: OneOrMany<'_, 'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let Some(object) = object else { return Ok(Vec::new()) };
    match object.try_iter() {
        Ok(items) if !object.is_instance_of::<PyString>() => items.collect(),
        _ => Ok(vec![object.clone()]),
    }
}

pub fn names(object: OneOrMany<'_, '_>) -> PyResult<Vec<String>> {
    let name = |item: &Bound<'_, PyAny>| item.extract().map_err(|_| wrong_type(item, "a name"));
    items(object)?.iter().map(name).collect()
}

/// An id as the model spells it. `12` and `"#12"` are `i12`.
pub fn id(object: &Bound<'_, PyAny>) -> PyResult<String> {
    if let Ok(text) = object.extract::<String>() {
        let number = text.strip_prefix('#').and_then(|digits| digits.parse::<u64>().ok());
        return Ok(number.map_or(text, |number| format!("i{number}")));
    }

    match object.extract::<i128>() {
        Ok(number) if !object.is_instance_of::<PyBool>() => Ok(format!("i{number}")),
        _ => Err(wrong_type(object, "an id, which is an int or a str")),
    }
}

/// Instances of `model`, ids, GlobalIds or names, each as the text that a selection takes.
pub fn keys(model: &Model, object: OneOrMany<'_, '_>) -> Result<Vec<String>> {
    let key = |item: &Bound<'_, PyAny>| {
        if let Ok(instance) = item.cast::<Instance>() {
            return Ok(instance.get().in_model(&model.read(item.py()))?.id().to_string());
        }
        Ok(item.extract::<String>().or_else(|_| id(item))?)
    };
    items(object)?.iter().map(key).collect()
}

/// Instances of `model`, ids or GlobalIds, in the order given.
pub fn handles(model: &Model, object: OneOrMany<'_, '_>) -> Result<Vec<Handle>> {
    let mut handles = Vec::new();
    for item in items(object)? {
        if let Ok(instance) = item.cast::<Instance>() {
            handles.push(instance.get().in_model(&model.read(item.py()))?.handle());
            continue;
        }
        let selection = Selection::new().id(id(&item)?);
        handles.extend(selection.select(&model.read(item.py()))?.iter().map(|element| element.handle()));
    }
    Ok(handles)
}

/// `None` if an empty list of entities or of places leaves nothing to choose.
pub fn selection(
    model: &Model,
    types: OneOrMany<'_, '_>,
    within: OneOrMany<'_, '_>,
) -> Result<Option<Selection>> {
    let (entities, places) = (names(types)?, keys(model, within)?);
    if (types.is_some() && entities.is_empty()) || (within.is_some() && places.is_empty()) {
        return Ok(None);
    }

    let by_type = entities.into_iter().fold(Selection::new(), Selection::entity);
    Ok(Some(places.into_iter().fold(by_type, Selection::within)))
}

/// Like [`selection`], together with the elements that are listed.
pub fn selection_with(
    model: &Model,
    elements: OneOrMany<'_, '_>,
    types: OneOrMany<'_, '_>,
    within: OneOrMany<'_, '_>,
) -> Result<Option<Selection>> {
    let listed = keys(model, elements)?;
    let chosen = selection(model, types, within)?;

    let has_only_list = elements.is_some() && chosen.as_ref().is_some_and(Selection::is_unrestricted);
    if listed.is_empty() && (chosen.is_none() || has_only_list) {
        return Ok(None);
    }
    Ok(Some(listed.into_iter().fold(chosen.unwrap_or_default(), Selection::id)))
}

/// Whether an object is to be read or written through this method. Some paths have `read` and `write` too.
pub fn is_file_object(object: &Bound<'_, PyAny>, method: &str) -> PyResult<bool> {
    Ok(!object.hasattr("__fspath__")? && object.hasattr(method)?)
}

/// The name of a file object, which is empty if it has none.
pub fn file_name(object: &Bound<'_, PyAny>) -> PathBuf {
    object.getattr("name").and_then(|name| name.extract()).unwrap_or_default()
}

pub fn path(object: &Bound<'_, PyAny>, expected: &str) -> PyResult<PathBuf> {
    object.extract().map_err(|_| wrong_type(object, expected))
}

/// A format by the name that `--to` takes.
pub fn format(name: &str) -> Result<Format> {
    Format::from_path(format!("model.{name}")).ok_or_else(|| {
        invalid_argument(format!("`{name}` is no format: use json, jsonl, ifcjson, xml or step"))
    })
}

/// The default limits, but for those that are named.
pub fn limits(named: &Bound<'_, PyDict>) -> Result<Limits> {
    let mut limits = Limits::default();
    for (name, value) in named {
        match name.extract::<&str>()? {
            "max_depth" => limits.max_depth = value.extract()?,
            "max_value_size" => limits.max_value_size = value.extract()?,
            "max_unpacked_size" => limits.max_unpacked_size = value.extract()?,
            "max_unpack_ratio" => limits.max_unpack_ratio = value.extract()?,
            "max_warnings" => limits.max_warnings = value.extract()?,
            "max_findings" => limits.max_findings = value.extract()?,
            "max_expansion" => limits.max_expansion = value.extract()?,
            other => return Err(invalid_argument(format!("`{other}` is no limit, such as `max_depth`"))),
        }
    }
    Ok(limits)
}

pub fn header(fields: &Bound<'_, PyMapping>) -> Result<Header> {
    let mut header = Header::default();
    for item in fields.items()? {
        let (name, value): (String, Option<String>) = item.extract()?;
        let field = match name.as_str() {
            "name" => &mut header.name,
            "time_stamp" => &mut header.time_stamp,
            "author" => &mut header.author,
            "organization" => &mut header.organization,
            "preprocessor_version" => &mut header.preprocessor_version,
            "originating_system" => &mut header.originating_system,
            "authorization" => &mut header.authorization,
            "documentation" => &mut header.documentation,
            other => return Err(invalid_argument(format!("`{other}` is no field of the header"))),
        };
        *field = value;
    }
    Ok(header)
}
