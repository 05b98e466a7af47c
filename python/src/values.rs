//! Attribute values, between the model and Python.

use crate::{
    dates::Date,
    errors::{Result, invalid_argument},
    instance::Instance,
    model::Model,
};
use ifcxml::{
    Derived, OwnedValue, Release, Value,
    schema::{Definition, NamedType, Type},
};
use pyo3::{
    IntoPyObjectExt,
    exceptions::PyTypeError,
    prelude::*,
    sync::PyOnceLock,
    types::{PyBool, PyBytes, PyDict, PyString, PyTuple},
};

/// No attribute nests lists nearly this deep, and a list can hold itself.
const MAX_DEPTH: usize = 16;

/// A class of `ifcxml._data`.
pub fn data_class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let module = MODULE.get_or_try_init(py, || py.import("ifcxml._data").map(Bound::unbind))?;
    module.bind(py).getattr(name)
}

pub fn to_python<'py>(model: &Bound<'py, Model>, value: Option<Value<'_>>) -> PyResult<Bound<'py, PyAny>> {
    let py = model.py();
    match value.unwrap_or(Value::Nil) {
        Value::Nil => Ok(py.None().into_bound(py)),
        Value::Boolean(value) => value.into_bound_py_any(py),
        Value::Unknown => "UNKNOWN".into_bound_py_any(py),
        Value::Integer(value) => value.into_bound_py_any(py),
        Value::Real(value) => value.into_bound_py_any(py),
        Value::Text(text) | Value::Enum(text) | Value::Binary(text) | Value::Raw(text) => {
            text.into_bound_py_any(py)
        }
        Value::Ref(target) => Instance::new(model, target).into_bound_py_any(py),
        Value::Dangling(id) => data_class(py, "Dangling")?.call1((id.to_string(),)),
        Value::Typed(typed) if typed.value() == Value::Nil => {
            data_class(py, "Typed")?.call_method1("_nil", (typed.type_name(),))
        }
        Value::Typed(typed) => {
            data_class(py, "Typed")?.call1((typed.type_name(), to_python(model, Some(typed.value()))?))
        }
        Value::List(items) => {
            let items: PyResult<Vec<_>> = items.iter().map(|item| to_python(model, Some(item))).collect();
            PyTuple::new(py, items?).map(Bound::into_any)
        }
        other => crate::from_json(py, serde_json::to_string(&other)),
    }
}

pub fn derived_to_python<'py>(
    model: &Bound<'py, Model>,
    derived: &Derived<'_>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = model.py();
    match derived {
        Derived::Value(value) => to_python(model, Some(*value)),
        Derived::List(items) => {
            let items: PyResult<Vec<_>> = items.iter().map(|item| derived_to_python(model, item)).collect();
            PyTuple::new(py, items?).map(Bound::into_any)
        }
        Derived::Constructed(entity, values) => {
            let fields = PyDict::new(py);
            fields.set_item("type", entity.name())?;
            for (attribute, value) in entity.attributes().iter().zip(values) {
                fields.set_item(attribute.name(), derived_to_python(model, value)?)?;
            }
            crate::namespace(&fields)
        }
        other => other.to_string().into_bound_py_any(py),
    }
}

/// `None` is an absent value. This may run any Python code, so the model must not be locked.
pub fn from_python(object: &Bound<'_, PyAny>) -> Result<Option<OwnedValue>> {
    (!object.is_none()).then(|| convert(object, 0)).transpose()
}

fn convert(object: &Bound<'_, PyAny>, depth: usize) -> Result<OwnedValue> {
    let py = object.py();
    if depth > MAX_DEPTH {
        return Err(invalid_argument("the value nests too deeply"));
    }

    // NumPy's scalars and arrays turn into plain values.
    if !object.is_instance_of::<Instance>() && object.hasattr("tolist")? {
        return convert(&object.call_method0("tolist")?, depth + 1);
    }
    let is_list_like = !object.is_instance_of::<PyDict>() && !object.is_instance_of::<PyBytes>();
    Ok(if object.is_none() {
        OwnedValue::Nil
    } else if let Ok(instance) = object.cast::<Instance>() {
        instance.get().handle.into()
    } else if let Ok(value) = object.cast::<PyBool>() {
        value.is_true().into()
    } else if object.is_instance_of::<PyString>() {
        object.extract::<String>()?.into()
    } else if let Some(date) = Date::of(object)? {
        date.into_value()
    } else if object.hasattr("__index__")? {
        object.extract::<i64>()?.into()
    } else if object.hasattr("__float__")? {
        object.extract::<f64>()?.into()
    } else if object.hasattr("wrappedValue")? {
        // Both `Typed` and IfcOpenShell's own values have these.
        let name: String = object.call_method0("is_a")?.extract()?;
        OwnedValue::typed(name, convert(&object.getattr("wrappedValue")?, depth + 1)?)
    } else if object.is_instance(&data_class(py, "Dangling")?)? {
        OwnedValue::Dangling(object.getattr("id")?.extract()?)
    } else if is_list_like && let Ok(items) = object.try_iter() {
        items.map(|item| convert(&item?, depth + 1)).collect::<Result<_>>()?
    } else {
        return Err(PyTypeError::new_err(format!("an attribute cannot hold {}", object.get_type())).into());
    })
}

/// Whether the type `name` is `other`, or is defined from it, in the latest release that has it.
#[pyfunction]
pub fn is_defined_from(name: &str, other: &str) -> bool {
    let underlying = |named: &&NamedType| match named.definition() {
        Definition::Defined(Type::Named(underlying)) => Some(underlying),
        _ => None,
    };
    let named = Release::ALL.iter().rev().find_map(|release| release.schema().named_type(name));

    let mut lineage = std::iter::successors(named, underlying);
    name.eq_ignore_ascii_case(other) || lineage.any(|named| named.name().eq_ignore_ascii_case(other))
}
