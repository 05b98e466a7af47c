//! `ifcxml.Model`.

use crate::{
    apply,
    arguments::{self, OneOrMany},
    authoring,
    dates::Date,
    diff::Diff,
    errors::{Failure, Result, diagnostics, invalid_argument, refuse_if_strict},
    habits,
    instance::Instance,
    listing::{self, Request},
    shared::Shared,
    target::Target,
    values::{data_class, from_python},
};
use ifcxml::{
    Diagnostic, Handle, Release, ValidateOptions, WriteOptions,
    elements::{self, ApplyOptions, Element, NewElement, NewProject},
    exchange::{ImportOptions, MergeOptions, Migration},
};
use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    sync::PyOnceLock,
    types::{IntoPyDict, PyDict, PyIterator, PyList, PyMapping, PyTuple},
};

/// An IFC model of any release. `Model(schema)` makes an empty one. Threads may share it.
#[pyclass(frozen, module = "ifcxml")]
pub struct Model {
    pub inner: Shared,
    warnings: Vec<Diagnostic>,
    /// The same for Python, made on first use.
    warning_list: PyOnceLock<Py<PyList>>,
    /// What the edits so far could not keep. Each but `migrated` was also given as a `LossWarning`.
    #[pyo3(get)]
    pub edit_warnings: Py<PyList>,
}

impl From<ifcxml::Model> for Model {
    fn from(model: ifcxml::Model) -> Self {
        Self {
            warnings: model.warnings().to_vec(),
            inner: Shared::new(model.into()),
            warning_list: PyOnceLock::new(),
            edit_warnings: Python::attach(|py| PyList::empty(py).unbind()),
        }
    }
}

impl Model {
    /// The warnings of the call that made it.
    pub fn first_warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub fn migration(&self, py: Python<'_>, release: Release, strict: bool) -> Result<Migration> {
        let migration = self.interruptible(py, move |model| model.migrate(release))?;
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
        self.edit(fields.py(), |model| {
            *model.header_mut() = header;
            Ok(())
        })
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

    /// Whether it has this instance, or one with this id or GlobalId.
    fn __contains__(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> bool {
        if let Ok(instance) = key.cast::<Instance>() {
            let instance = instance.get();
            return instance.model.is(this) && instance.in_model(&this.get().read(key.py())).is_ok();
        }
        let Ok(id) = arguments::id(key) else { return false };
        let model = this.get().read(key.py());
        model.by_id(&id).or_else(|| model.by_global_id(&id)).is_some()
    }

    fn __getattr__<'py>(this: &Bound<'py, Self>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        habits::model_attribute(this, name)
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

    /// An instance and all that it refers to, up to `max_levels` references away.
    #[pyo3(signature = (instance, max_levels=None, breadth_first=false))]
    fn traverse(
        this: &Bound<'_, Self>,
        instance: &Instance,
        max_levels: Option<isize>,
        breadth_first: bool,
    ) -> Result<Vec<Instance>> {
        // IfcOpenShell takes -1 for no limit.
        let max_levels = max_levels.and_then(|levels| usize::try_from(levels).ok());
        habits::traverse(this, instance, max_levels, breadth_first)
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
            let name: String = name.extract()?;
            if named.iter().any(|(known, _)| known.eq_ignore_ascii_case(&name)) {
                return Err(PyTypeError::new_err(format!("{} got two values for {name}", r#type)).into());
            }
            named.push((name, from_python(&value)?));
        }

        let present = named.iter_mut().filter_map(|(name, value)| Some((name.as_str(), value.take()?)));
        let handle = this.get().edit(py, |model| Ok(model.add(r#type, present)?))?;
        Ok(Bound::new(py, Instance::at(this, handle))?.into_any())
    }

    /// Removes an instance, and every reference to it. For a wall or a door, see `remove_elements`.
    fn remove(&self, py: Python<'_>, instance: &Instance) -> Result<()> {
        self.edit(py, |model| Ok(model.remove(instance.handle)?))
    }

    /// Removes elements with their openings and parts, and with all that only they used. It returns how many
    /// instances went.
    fn remove_elements(&self, elements: &Bound<'_, PyAny>) -> Result<usize> {
        let handles = arguments::handles(self, Some(elements))?;
        self.edit_detached(elements.py(), |model| model.remove_elements(handles))
    }

    /// Removes what no object, type or template uses, and returns how many instances went.
    fn prune(&self, py: Python<'_>) -> Result<usize> {
        self.edit_detached(py, |model| Ok(model.prune()))
    }

    /// Brings elements or types from another model, with all that they need, and returns their copies in order.
    ///
    /// The releases must agree. Where the units differ, `rescale` converts the values, and `accept_units` copies the
    /// numbers as they are.
    #[pyo3(signature = (source, elements, *, rescale=false, accept_units=false))]
    fn import_elements(
        this: &Bound<'_, Self>,
        source: &Self,
        elements: &Bound<'_, PyAny>,
        rescale: bool,
        accept_units: bool,
    ) -> Result<Vec<Instance>> {
        let originals = arguments::handles(source, Some(elements))?;
        let options = ImportOptions::new().rescale(rescale).accept_units(accept_units);
        let imported = this.get().edit_from(source, this.py(), |target, source| {
            options.import(target, source, originals.iter().copied())
        })?;

        let copies = originals.into_iter().filter_map(|original| imported.get(original));
        Ok(copies.map(|copy| Instance::at(this, copy)).collect())
    }

    /// Adds a project with its units and contexts, a site, a building, and storeys: names with their elevations.
    ///
    /// The result has `project`, `site`, `building` and `storeys`. All GlobalIds are derived from `global_id`, or else
    /// from the name. `length_unit` is m, cm, mm, ft or in.
    #[pyo3(signature = (name, *, storeys=None, length_unit="m", global_id=None))]
    fn add_project<'py>(
        this: &Bound<'py, Self>,
        name: &str,
        storeys: Option<&Bound<'py, PyAny>>,
        length_unit: &str,
        global_id: Option<&str>,
    ) -> Result<Bound<'py, PyAny>> {
        let mut project = NewProject::new(name).length_unit(length_unit.parse()?);
        if let Some(global_id) = global_id {
            project = project.global_id(global_id.parse()?);
        }
        authoring::add_project(this, project, storeys)
    }

    /// Adds an element, a spatial element or a type. Other keywords are its attributes.
    ///
    /// It stands `at` a point of the place that it is `within`, turned by `rotation` degrees, and shows the shapes of
    /// its `type_object`. A body is `extrusion=(outline, height)`, or `shell=(points, faces)`, where a face lists the
    /// indexes of its corners anticlockwise from outside. Lengths are in the model's unit.
    #[pyo3(signature = (
        r#type, name, *, within=None, at=None, rotation=0.0, type_object=None, material=None, classes=None,
        extrusion=None, shell=None, **attributes
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn add_element(
        this: &Bound<'_, Self>,
        r#type: &str,
        name: &str,
        within: Option<&Instance>,
        at: Option<[f64; 3]>,
        rotation: f64,
        type_object: Option<&Instance>,
        material: Option<&Instance>,
        classes: OneOrMany<'_, '_>,
        extrusion: Option<authoring::Extrusion>,
        shell: Option<authoring::Shell>,
        attributes: Option<&Bound<'_, PyDict>>,
    ) -> Result<Instance> {
        let mut element = NewElement::new(r#type, name).at(at.unwrap_or_default()).rotation(rotation);
        if let Some(place) = within {
            element = element.within(place.handle);
        }
        if let Some(type_object) = type_object {
            element = element.type_object(type_object.handle);
        }
        if let Some(material) = material {
            element = element.material(material.handle);
        }
        for class in arguments::handles(this.get(), classes)? {
            element = element.class(class);
        }
        authoring::add_element(this, element, extrusion, shell, attributes)
    }

    /// The class with this code in a classification system, for `add_element`. What the model lacks is added.
    #[pyo3(signature = (system, code, name=""))]
    fn add_class(this: &Bound<'_, Self>, system: &str, code: &str, name: &str) -> Result<Instance> {
        let class =
            this.get().edit(this.py(), |model| Ok(elements::add_class(model, system, code, name)?))?;
        Ok(Instance::at(this, class))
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
        self.interruptible(py, move |model| options.write_string(model))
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
        Ok(diagnostics(py, &self.interruptible(py, move |model| options.validate(model))?)?)
    }

    /// A dict for each element, with its place, type, properties and quantities, as `ifcxml elements` gives.
    ///
    /// `length_unit` shows all lengths in m, cm, mm, ft or in, and leaves the model as it is.
    #[pyo3(signature = (r#type=None, *, within=None, length_unit=None))]
    fn elements<'py>(
        &self,
        py: Python<'py>,
        r#type: OneOrMany<'_, '_>,
        within: OneOrMany<'_, '_>,
        length_unit: Option<&str>,
    ) -> Result<Bound<'py, PyAny>> {
        listing::entries(py, self, Request::new(self, r#type, within, length_unit)?)
    }

    /// Like `elements`, flat, with a key for each `Set.Property`: `pandas.DataFrame` takes it.
    ///
    /// `columns` takes headings, or patterns with `*`. `drop_empty` leaves out those without any value.
    #[pyo3(signature = (r#type=None, *, within=None, length_unit=None, columns=None, drop_empty=false))]
    fn rows<'py>(
        &self,
        py: Python<'py>,
        r#type: OneOrMany<'_, '_>,
        within: OneOrMany<'_, '_>,
        length_unit: Option<&str>,
        columns: OneOrMany<'_, '_>,
        drop_empty: bool,
    ) -> Result<Bound<'py, PyAny>> {
        let request = Request::new(self, r#type, within, length_unit)?.columns(columns, drop_empty)?;
        listing::rows(py, self, request)
    }

    /// Writes what `ifcxml elements` does, to a path or a file object, and returns the warnings. See `rows`.
    ///
    /// `format` is xlsx, csv, json, jsonl or tree. Without it, the file's extension decides.
    #[pyo3(signature = (target, r#type=None, *, within=None, length_unit=None, columns=None, drop_empty=false, format=None))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn save_elements<'py>(
        &self,
        target: &Bound<'py, PyAny>,
        r#type: OneOrMany<'_, '_>,
        within: OneOrMany<'_, '_>,
        length_unit: Option<&str>,
        columns: OneOrMany<'_, '_>,
        drop_empty: bool,
        format: Option<&str>,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        let request = Request::new(self, r#type, within, length_unit)?.columns(columns, drop_empty)?;
        let warnings = listing::save(target, self, &request, format)?;
        Ok(diagnostics(target.py(), &warnings)?)
    }

    /// Puts the edits of a table back, all or none, and returns what has changed.
    ///
    /// The table is xlsx, ods or CSV as a path, bytes or a file object; a data frame; or rows as `rows` gives them.
    /// `key` is the column that finds each row's element in place of its GlobalId. `limits` is as for `open`.
    #[pyo3(signature = (table, *, key=None, dry_run=false, limits=None))]
    fn apply(
        &self,
        table: &Bound<'_, PyAny>,
        key: Option<&str>,
        dry_run: bool,
        limits: Option<&Bound<'_, PyDict>>,
    ) -> Result<Diff> {
        let mut options = ApplyOptions::new().dry_run(dry_run);
        if let Some(column) = key {
            options = options.key(column);
        }
        apply::apply(self, table, &options, limits.map(arguments::limits).transpose()?.unwrap_or_default())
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
        let date = Date::of(value)?;

        self.edit(value.py(), |model| {
            let new = match date {
                Some(date) => date.for_property(Element::new(element.in_model(model)?), pset, name),
                None => Some(new),
            };
            if let Some(new) = new {
                elements::set_property(model, element.handle, pset, name, new)?;
            }
            Ok(())
        })
    }

    /// Takes a property from one element, and says whether it had it.
    fn remove_property(&self, py: Python<'_>, element: &Instance, pset: &str, name: &str) -> Result<bool> {
        self.edit(py, |model| Ok(elements::remove_property(model, element.handle, pset, name)?))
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
        let has_filter = r#type.is_some() || within.is_some();
        let part = match arguments::selection_with(self, elements, r#type, within)? {
            Some(selection) if !selection.is_unrestricted() => {
                self.interruptible(py, move |model| model.extract_selection(&selection))?
            }
            None if has_filter => self.interruptible(py, |model| model.extract(Vec::<Handle>::new()))?,
            _ => return Err(invalid_argument("nothing is chosen: give elements, `type` or `within`")),
        };
        Ok(part.into())
    }

    /// Brings all of another model into this one, or the elements that are chosen as for `extract`, in this model's
    /// units and release. The result has the counts `added`, `joined` and `conflicts`.
    ///
    /// `keep_apart` joins no site, building or storey. `strict` makes a conflict or a loss an error.
    #[pyo3(signature = (source, elements=None, *, r#type=None, within=None, keep_apart=false, strict=false))]
    fn merge<'py>(
        &self,
        source: &Bound<'py, Self>,
        elements: OneOrMany<'_, '_>,
        r#type: OneOrMany<'_, '_>,
        within: OneOrMany<'_, '_>,
        keep_apart: bool,
        strict: bool,
    ) -> Result<Bound<'py, PyAny>> {
        let (py, source) = (source.py(), source.get());
        let mut counts = [("added", 0), ("joined", 0), ("conflicts", 0)];

        if let Some(selection) = arguments::selection_with(source, elements, r#type, within)? {
            let options = MergeOptions::new().selection(selection).keep_apart(keep_apart).strict(strict);
            let merged = self.edit_from(source, py, |target, source| options.merge(target, source))?;
            counts =
                [("added", merged.added()), ("joined", merged.joined()), ("conflicts", merged.conflicts())];
        }
        Ok(crate::namespace(&counts.into_py_dict(py)?)?)
    }

    /// Converts all lengths to another unit: m, cm, mm, ft or in.
    fn rescale(&self, py: Python<'_>, length_unit: &str) -> Result<()> {
        let unit = length_unit.parse()?;
        self.edit_detached(py, |model| model.rescale(unit))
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
