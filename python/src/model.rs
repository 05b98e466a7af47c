//! `ifcxml.Model`.

use crate::{
    arguments::{self, OneOrMany, selection},
    errors::{Failure, Result, diagnostics, invalid_argument, refuse_if_strict},
    instance::Instance,
    listing,
    target::Target,
    values::{data_class, from_python},
};
use ifcxml::{
    Diagnostic, Release, ValidateOptions, WriteOptions,
    elements::{self, Selection},
    exchange::Migration,
};
use pyo3::{
    prelude::*,
    sync::{PyOnceLock, RwLockExt},
    types::{IntoPyDict, PyDict, PyIterator, PyList, PyMapping, PyTuple},
};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

/// An IFC model of any release. `Model(schema)` makes an empty one. Threads may share it.
#[pyclass(frozen, module = "ifcxml")]
pub struct Model {
    inner: RwLock<ifcxml::Model>,
    warnings: Vec<Diagnostic>,
    /// The same for Python, made on first use.
    warning_list: PyOnceLock<Py<PyList>>,
}

impl From<ifcxml::Model> for Model {
    fn from(model: ifcxml::Model) -> Self {
        Self { warnings: model.warnings().to_vec(), inner: model.into(), warning_list: PyOnceLock::new() }
    }
}

/// Waiting for the lock releases the GIL, which the thread that holds the lock may need.
impl Model {
    pub fn read(&self, py: Python<'_>) -> RwLockReadGuard<'_, ifcxml::Model> {
        self.inner.read_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self, py: Python<'_>) -> RwLockWriteGuard<'_, ifcxml::Model> {
        self.inner.write_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a long job with the GIL released.
    pub fn detached<T: Send>(&self, py: Python<'_>, job: impl FnOnce(&ifcxml::Model) -> T + Send) -> T {
        py.detach(|| job(&self.inner.read().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Like [`Self::detached`], for a job on two models, which may be one.
    pub fn detached_with<T: Send>(
        &self,
        other: &Self,
        py: Python<'_>,
        job: impl FnOnce(&ifcxml::Model, &ifcxml::Model) -> T + Send,
    ) -> T {
        if std::ptr::eq(self, other) {
            return self.detached(py, |model| job(model, model));
        }

        // Every thread takes two locks in the same order, so none waits for another in a circle.
        let is_first = std::ptr::from_ref(self) < std::ptr::from_ref(other);
        let (first, second) = if is_first { (self, other) } else { (other, self) };
        first.detached(py, |first| {
            let second = second.inner.read().unwrap_or_else(PoisonError::into_inner);
            if is_first { job(first, &second) } else { job(&second, first) }
        })
    }

    /// The warnings of the call that made it.
    pub fn first_warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub fn migration(&self, py: Python<'_>, release: Release, strict: bool) -> Result<Migration> {
        let migration = self.detached(py, |model| model.migrate(release))?;
        refuse_if_strict(strict, migration.losses().next())?;
        Ok(migration)
    }
}

#[pymethods]
impl Model {
    #[new]
    #[pyo3(signature = (schema="IFC4_ADD2"))]
    fn new(schema: &str) -> Result<Self> {
        Ok(ifcxml::Model::new(schema.parse()?).into())
    }

    /// The release with its edition, such as `IFC4_ADD2`.
    #[getter]
    fn schema(&self, py: Python<'_>) -> &'static str {
        self.read(py).release().name()
    }

    /// The header's fields. To change any, assign a whole mapping.
    #[getter]
    fn header<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let fields = self.read(py).header().fields().into_py_dict(py)?;
        crate::read_only(&fields)
    }

    #[setter]
    fn set_header(&self, fields: &Bound<'_, PyMapping>) -> Result<()> {
        let header = arguments::header(fields)?;
        *self.write(fields.py()).header_mut() = header;
        Ok(())
    }

    /// The warnings of the call that made this model.
    #[getter]
    fn warnings(&self, py: Python<'_>) -> PyResult<&Py<PyList>> {
        let list = || Ok(PyList::new(py, diagnostics(py, &self.warnings)?)?.unbind());
        self.warning_list.get_or_try_init(py, list)
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.read(py).len()
    }

    fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyIterator>> {
        let instances = Instance::all(this, this.get().read(this.py()).instances());
        PyList::new(this.py(), instances)?.try_iter()
    }

    fn __getitem__(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> Result<Instance> {
        let key = arguments::id(key)?;
        let model = this.get().read(this.py());
        found(this, model.by_id(&key).or_else(|| model.by_global_id(&key)), "id or GlobalId", &key)
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let model = self.read(py);
        format!("<ifcxml.Model {}, {} instances>", model.release(), model.len())
    }

    /// The instances of an entity, in the file's order.
    #[pyo3(signature = (r#type, include_subtypes=true))]
    fn by_type(this: &Bound<'_, Self>, r#type: &str, include_subtypes: bool) -> Result<Vec<Instance>> {
        let model = this.get().read(this.py());
        let is_wanted = |instance: &ifcxml::Instance<'_>| {
            include_subtypes || instance.type_name().eq_ignore_ascii_case(r#type)
        };
        Ok(Instance::all(this, model.try_by_type(r#type)?.filter(is_wanted)))
    }

    /// The instance with this id: `12`, `"#12"` or `"i12"`.
    fn by_id(this: &Bound<'_, Self>, id: &Bound<'_, PyAny>) -> Result<Instance> {
        let id = arguments::id(id)?;
        found(this, this.get().read(this.py()).by_id(&id), "id", &id)
    }

    /// The first instance with this GlobalId.
    fn by_guid(this: &Bound<'_, Self>, guid: &str) -> Result<Instance> {
        found(this, this.get().read(this.py()).by_global_id(guid), "GlobalId", guid)
    }

    /// Every instance that refers to this one.
    fn get_inverse(this: &Bound<'_, Self>, instance: &Instance) -> Result<Vec<Instance>> {
        let model = this.get().read(this.py());
        Ok(Instance::all(this, instance.in_model(&model)?.referrers()))
    }

    /// Adds an instance, with attributes by place or by name. The name of a defined type gives a `Typed`.
    #[pyo3(signature = (r#type, /, *values, **attributes))]
    fn create_entity<'py>(
        this: &Bound<'py, Self>,
        r#type: &str,
        values: &Bound<'py, PyTuple>,
        attributes: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let py = this.py();
        let schema = this.get().read(py).schema();
        if let Some(named) = schema.named_type(r#type).filter(|_| values.len() == 1 && attributes.is_none()) {
            return Ok(data_class(py, "Typed")?.call1((named.name(), values.get_item(0)?))?);
        }

        let mut named = Vec::new();
        if let Some(entity) = schema.entity(r#type) {
            let declared = entity.attributes();
            if values.len() > declared.len() {
                return Err(invalid_argument(format!("{} has {} attributes", entity.name(), declared.len())));
            }
            for (attribute, value) in declared.iter().zip(values) {
                named.push((attribute.name().to_owned(), from_python(&value)?));
            }
        }
        for (name, value) in attributes.into_iter().flatten() {
            named.push((name.extract()?, from_python(&value)?));
        }

        let present = named.iter_mut().filter_map(|(name, value)| Some((name.as_str(), value.take()?)));
        let handle = this.get().write(py).add(r#type, present)?;
        Ok(Bound::new(py, Instance::at(this, handle))?.into_any())
    }

    /// Removes an instance, and every reference to it.
    fn remove(&self, py: Python<'_>, instance: &Instance) -> Result<()> {
        Ok(self.write(py).remove(instance.handle)?)
    }

    /// Writes to a path, whole or not at all, or to a file object, and returns the warnings.
    ///
    /// Without `format`, the file's extension decides, and a file object without one gets ifcXML.
    #[pyo3(signature = (target, *, format=None, nested=false, pretty=false, strict=false, threads=0))]
    fn save<'py>(
        &self,
        target: &Bound<'py, PyAny>,
        format: Option<&str>,
        nested: bool,
        pretty: bool,
        strict: bool,
        threads: usize,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        let options = WriteOptions::new().nested(nested).pretty(pretty).strict(strict).threads(threads);
        let warnings = Target::new(target, format)?.write(target.py(), self, options)?;
        Ok(diagnostics(target.py(), &warnings)?)
    }

    /// `save`, under IfcOpenShell's name for it.
    #[pyo3(name = "write", signature = (target, **options))]
    fn save_as_write<'py>(
        this: &Bound<'py, Self>,
        target: &Bound<'py, PyAny>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        this.call_method("save", (target,), options)
    }

    /// The model as text. It raises where the format would lose something; `save` warns instead.
    #[pyo3(signature = (format="xml", *, nested=false, pretty=false))]
    fn to_string(&self, py: Python<'_>, format: &str, nested: bool, pretty: bool) -> Result<String> {
        let options = WriteOptions::new().format(arguments::format(format)?).nested(nested).pretty(pretty);
        Ok(self.detached(py, |model| options.write_string(model))?)
    }

    /// Every finding. The model is valid if none is an error.
    ///
    /// `rules` adds the WHERE rules, and `ignore` takes codes and names of rules.
    #[pyo3(signature = (*, rules=false, ignore=None))]
    fn validate<'py>(
        &self,
        py: Python<'py>,
        rules: bool,
        ignore: OneOrMany<'_, '_>,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        let options = ValidateOptions::new().rules(rules).ignore(arguments::names(ignore)?);
        Ok(diagnostics(py, &self.detached(py, |model| options.validate(model))?)?)
    }

    /// A dict for each element, with its place, type, properties and quantities, as `ifcxml elements` gives.
    #[pyo3(signature = (r#type=None, *, within=None))]
    fn elements<'py>(
        &self,
        py: Python<'py>,
        r#type: OneOrMany<'_, '_>,
        within: OneOrMany<'_, '_>,
    ) -> Result<Bound<'py, PyAny>> {
        listing::entries(py, self, &selection(self, r#type, within)?)
    }

    /// Like `elements`, flat, with a key for each `Set.Property`: `pandas.DataFrame` takes it.
    #[pyo3(signature = (r#type=None, *, within=None))]
    fn rows<'py>(
        &self,
        py: Python<'py>,
        r#type: OneOrMany<'_, '_>,
        within: OneOrMany<'_, '_>,
    ) -> Result<Bound<'py, PyAny>> {
        listing::rows(py, self, &selection(self, r#type, within)?)
    }

    /// Gives one element a property, copying first what it shares with others.
    fn set_property(
        &self,
        element: &Instance,
        pset: &str,
        name: &str,
        value: &Bound<'_, PyAny>,
    ) -> Result<()> {
        let new =
            from_python(value)?.ok_or_else(|| invalid_argument("None is no value; see remove_property"))?;
        elements::set_property(&mut self.write(value.py()), element.handle, pset, name, new)?;
        Ok(())
    }

    /// Takes a property from one element, and says whether it had it.
    fn remove_property(&self, py: Python<'_>, element: &Instance, pset: &str, name: &str) -> Result<bool> {
        Ok(elements::remove_property(&mut self.write(py), element.handle, pset, name)?)
    }

    /// A whole model of some elements: those listed, as instances, ids or GlobalIds, and those that `type`
    /// and `within` choose.
    #[pyo3(signature = (elements=None, *, r#type=None, within=None))]
    fn extract(
        &self,
        py: Python<'_>,
        elements: OneOrMany<'_, '_>,
        r#type: OneOrMany<'_, '_>,
        within: OneOrMany<'_, '_>,
    ) -> Result<Self> {
        let selection = selection(self, r#type, within)?;
        let selection = arguments::keys(self, elements)?.into_iter().fold(selection, Selection::id);
        if selection.is_unrestricted() {
            return Err(invalid_argument("nothing is chosen: give elements, `type` or `within`"));
        }
        Ok(self.detached(py, |model| model.extract_selection(&selection))?.into())
    }

    /// The model in another release. The result's `warnings` say what changed; `strict` refuses any loss.
    ///
    /// `IFC4` is the edition of 2013. What files and programs call IFC4 is mostly `IFC4_ADD2`.
    #[pyo3(signature = (schema, *, strict=false))]
    fn migrate(&self, py: Python<'_>, schema: &str, strict: bool) -> Result<Self> {
        let migration = self.migration(py, schema.parse()?, strict)?;
        Ok(Self { warnings: migration.warnings, ..migration.model.into() })
    }

    /// A copy as an `ifcopenshell.file`. What STEP cannot hold gives a `LossWarning`.
    fn to_ifcopenshell<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("ifcxml._ifcopenshell")?.call_method1("to_ifcopenshell", (this,))
    }
}

fn found(
    model: &Bound<'_, Model>,
    instance: Option<ifcxml::Instance<'_>>,
    kind: &str,
    key: &str,
) -> Result<Instance> {
    let missing = || Failure::NotFound(format!("no instance has the {kind} `{key}`"));
    Ok(Instance::new(model, instance.ok_or_else(missing)?))
}
