//! `ifcxml.Instance`.

use crate::{
    errors::{Result, invalid_argument},
    habits,
    model::Model,
    values::{derived_to_python, from_python, to_python},
};
use ifcxml::Handle;
use pyo3::{
    IntoPyObjectExt,
    exceptions::{PyAttributeError, PyIndexError},
    prelude::*,
    types::{PyDict, PyTuple},
};
use std::hash::{DefaultHasher, Hash, Hasher};

/// One instance of a model, which it keeps alive. Its attributes and inverses are Python attributes.
// As a mapping it has `wall[0]` but cannot be iterated, so nothing takes it for a list of its attributes.
#[pyclass(frozen, mapping, module = "ifcxml")]
pub struct Instance {
    /// The model that holds it.
    #[pyo3(get)]
    pub model: Py<Model>,
    pub handle: Handle,
}

impl Instance {
    pub fn new(model: &Bound<'_, Model>, instance: ifcxml::Instance<'_>) -> Self {
        Self::at(model, instance.handle())
    }

    pub fn at(model: &Bound<'_, Model>, handle: Handle) -> Self {
        Self { model: model.clone().unbind(), handle }
    }

    pub fn all<'a>(
        model: &Bound<'_, Model>,
        instances: impl Iterator<Item = ifcxml::Instance<'a>>,
    ) -> Vec<Self> {
        instances.map(|instance| Self::new(model, instance)).collect()
    }

    pub fn in_model<'a>(&self, model: &'a ifcxml::Model) -> Result<ifcxml::Instance<'a>> {
        let gone = || invalid_argument("the instance was removed, or belongs to another model");
        model.instance(self.handle).ok_or_else(gone)
    }

    fn with<T>(&self, py: Python<'_>, job: impl FnOnce(ifcxml::Instance<'_>) -> Result<T>) -> Result<T> {
        job(self.in_model(&self.model.get().read(py))?)
    }

    /// The name of the explicit attribute at an index, which counts from the end if it is negative.
    fn attribute_at(&self, py: Python<'_>, index: isize) -> Result<&'static str> {
        let entity = self.with(py, |instance| Ok(instance.entity()))?;
        let attributes = entity.map_or(&[][..], |entity| entity.attributes());

        let from_start = usize::try_from(index).ok().or(attributes.len().checked_add_signed(index));
        match from_start.and_then(|index| attributes.get(index)) {
            Some(attribute) => Ok(attribute.name()),
            None => {
                Err(PyIndexError::new_err(format!("the instance has {} attributes", attributes.len())).into())
            }
        }
    }
}

#[pymethods]
impl Instance {
    /// The number of an id such as `i12` or `#12`, and any other id as text. `Model.by_id` takes both.
    fn id<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        self.with(py, |instance| match instance.id().number() {
            Some(number) => Ok(number.into_bound_py_any(py)?),
            None => Ok(instance.id().to_string().into_bound_py_any(py)?),
        })
    }

    /// The name of its entity; or, given a name, whether it is of that entity or a subtype.
    #[pyo3(signature = (r#type=None))]
    fn is_a<'py>(&self, py: Python<'py>, r#type: Option<&str>) -> Result<Bound<'py, PyAny>> {
        self.with(py, |instance| match r#type {
            Some(name) => Ok(instance.is_a(name).into_bound_py_any(py)?),
            None => Ok(instance.type_name().into_bound_py_any(py)?),
        })
    }

    /// A dict of `id`, `type` and every explicit attribute.
    fn get_info<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        let info = PyDict::new(py);
        info.set_item("id", self.id(py)?)?;
        self.with(py, |instance| {
            info.set_item("type", instance.type_name())?;
            for attribute in instance.entity().map_or(&[][..], |entity| entity.attributes()) {
                info.set_item(
                    attribute.name(),
                    to_python(self.model.bind(py), instance.get(attribute.name()))?,
                )?;
            }
            Ok(info)
        })
    }

    /// `model`, under IfcOpenShell's name for it.
    #[getter]
    fn file(&self) -> &Py<Model> {
        &self.model
    }

    /// What the file held for it that has no place in the schema, in the shape of the JSON.
    #[getter]
    fn extra<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        let json = self.with(py, |instance| Ok(serde_json::to_string(&instance.extra())))?;
        Ok(crate::read_only(&crate::from_json(py, json)?)?)
    }

    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> Result<Bound<'py, PyAny>> {
        // Python and its libraries probe for such names, which need no suggestion.
        if name.starts_with('_') {
            return Err(PyAttributeError::new_err(name.to_owned()).into());
        }
        habits::check_instance_attribute(name)?;

        let model = self.model.bind(py);
        self.with(py, |instance| {
            if instance.entity().is_some_and(|entity| entity.inverse(name).is_some()) {
                return Ok(PyTuple::new(py, Self::all(model, instance.inverse(name)))?.into_any());
            }
            if let Some(derived) = instance.derived(name) {
                return Ok(derived_to_python(model, &derived)?);
            }

            let derived_names = instance.entity().map_or(&[][..], |entity| entity.derived_names());
            if derived_names.iter().any(|derived| derived.eq_ignore_ascii_case(name)) {
                return Ok(py.None().into_bound(py));
            }
            Ok(to_python(model, instance.try_get(name)?)?)
        })
    }

    fn __setattr__(&self, name: &str, value: &Bound<'_, PyAny>) -> Result<()> {
        let new = from_python(value)?;
        self.model.get().edit(value.py(), |model| {
            self.in_model(model)?;
            Ok(match new {
                Some(new) => model.set(self.handle, name, new),
                None => model.unset(self.handle, name),
            }?)
        })
    }

    fn __getitem__<'py>(&self, py: Python<'py>, index: isize) -> Result<Bound<'py, PyAny>> {
        let name = self.attribute_at(py, index)?;
        self.with(py, |instance| Ok(to_python(self.model.bind(py), instance.get(name))?))
    }

    fn __setitem__(&self, index: isize, value: &Bound<'_, PyAny>) -> Result<()> {
        self.__setattr__(self.attribute_at(value.py(), index)?, value)
    }

    fn __dir__(&self, py: Python<'_>) -> Result<Vec<&'static str>> {
        let mut names = vec!["extra", "file", "get_info", "id", "is_a", "model"];
        if let Some(entity) = self.with(py, |instance| Ok(instance.entity()))? {
            names.extend(entity.attributes().iter().map(|attribute| attribute.name()));
            names.extend(entity.inverses().iter().map(|inverse| inverse.name()));
            names.extend(entity.derived_names());
        }
        Ok(names)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.model.is(&other.model) && self.handle == other.handle
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.handle.hash(&mut hasher);
        hasher.finish()
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let shown = self.with(py, |instance| {
            let name = instance.get("Name").and_then(|name| name.as_str());
            Ok(format!("<{instance:?}{}>", name.map(|name| format!(" {name:?}")).unwrap_or_default()))
        });
        shown.map_or_else(|_| "<removed instance>".into(), |text| ifcxml::inert(&text).into_owned())
    }
}
