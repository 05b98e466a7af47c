//! A generated struct together with all that it refers to.

mod in_serde;

use super::{Entity, Ref, ser::Fields, xml};
use crate::{
    Code, Error, Handle, Model, Release, Result,
    model::{Warnings, key::Address},
};
use std::{
    fmt,
    ops::{Deref, DerefMut},
    str::FromStr,
    sync::OnceLock,
};

/// A generated struct or group, with the model of all that it refers to: one piece of ifcXML.
///
/// It parses from XML with [`str::parse`], and dereferences to its root, also for changes. The root's references
/// lead into [`Self::model`]. See [`typed`](crate::typed) for examples.
///
/// Through serde it is a field like any other: an object with the model's JSON in formats such as JSON, that
/// object as text in binary formats, and its XML as text in general XML formats.
#[derive(Clone)]
pub struct Fragment<T> {
    root: T,
    model: Model,
    handle: Handle,
    ahead: Ahead<T>,
}

/// The root is both a struct and an instance. When one was lent out for changes, the other follows on its next use.
#[derive(Clone)]
enum Ahead<T> {
    Neither,
    /// With the model as it follows from the struct, unless the struct does not fit it.
    Struct(OnceLock<Option<Box<Model>>>),
    /// With the struct as it follows from the model, unless the instance no longer fits it.
    Model(OnceLock<Option<T>>),
}

impl Model {
    /// A copy of an instance and of all that it refers to. The copy is another model, with references of its own.
    pub fn fragment<T: Entity>(&self, reference: Ref<T>) -> Result<Fragment<T>> {
        let instance = self.require(reference)?;
        instance.to_ref::<T>()?;
        Fragment::of(self.closure_of(instance.handle())?, Handle::from_index(0))
    }
}

impl<T: Entity> Fragment<T> {
    /// A fragment of a root that refers to nothing. Add what it is to refer to through [`Self::model_mut`].
    pub fn new(root: T, release: Release) -> Result<Self> {
        let mut model = Model::new(release);
        let reference = model.insert(&root)?;
        let handle = model.require(reference)?.handle();
        Ok(Self { root, model, handle, ahead: Ahead::Neither })
    }

    fn of(model: Model, handle: Handle) -> Result<Self> {
        let root = model.at(handle).to_typed()?;
        Ok(Self { root, model, handle, ahead: Ahead::Neither })
    }

    /// The root and all that it refers to. It shows changes to the root, unless [`Self::to_xml`] would refuse them.
    pub fn model(&self) -> &Model {
        match &self.ahead {
            Ahead::Struct(model) => model.get_or_init(|| self.updated().ok().map(Box::new)).as_deref(),
            _ => None,
        }
        .unwrap_or(&self.model)
    }

    /// The model, for adding and changing what the root refers to.
    ///
    /// If a change here leaves the root's instance unfit for `T`, the struct keeps its earlier values, and a
    /// change to the struct puts them back.
    pub fn model_mut(&mut self) -> &mut Model {
        let is_ahead = matches!(self.ahead, Ahead::Struct(_));
        // A struct that does not fit stays ahead, so that writing reports it.
        let fits = !is_ahead || store_root(&mut self.model, self.handle, &self.root).is_ok();
        self.take_struct_from_model();
        self.ahead = if fits { Ahead::Model(OnceLock::new()) } else { Ahead::Struct(OnceLock::new()) };
        &mut self.model
    }

    /// The model with the changes to the root, or why they do not fit it.
    pub fn into_model(mut self) -> Result<Model> {
        if matches!(self.ahead, Ahead::Struct(_)) {
            store_root(&mut self.model, self.handle, &self.root)?;
        }
        Ok(self.model)
    }

    /// A reference to the root, in [`Self::model`].
    pub fn reference(&self) -> Ref<T> {
        Ref::new(Address::of(self.model.at(self.handle)))
    }

    /// The root as one element in the layout of its release, with all that it refers to nested inside.
    ///
    /// Where the XSD has no place inside the root for some of that, the element is a whole `ifcXML` whose first
    /// instance is the root.
    pub fn to_xml(&self) -> Result<String> {
        crate::xml::fragment_to_string(self.current()?.require(self.handle)?)
    }

    /// The model with the changes to the root, or why they do not fit.
    fn current(&self) -> Result<&Model> {
        let model = self.model();
        if matches!(self.ahead, Ahead::Struct(_)) && std::ptr::eq(model, &self.model) {
            self.updated()?;
        }
        Ok(model)
    }

    fn updated(&self) -> Result<Model> {
        let mut model = self.model.clone();
        store_root(&mut model, self.handle, &self.root)?;
        Ok(model)
    }

    fn read_root(&self) -> Option<T> {
        self.model.instance(self.handle)?.to_typed().ok()
    }

    fn take_struct_from_model(&mut self) {
        if let Ahead::Model(root) = &mut self.ahead
            && let Some(root) = root.take().flatten()
        {
            self.root = root;
        }
    }
}

/// Like [`Model::update`], but a group may change its variant.
fn store_root<T: Entity>(model: &mut Model, handle: Handle, root: &T) -> Result<()> {
    let instance = model.require(handle)?;
    let entity = Fields::of(root)?.names[0];
    let reference = Ref::new(Address::of(instance));
    if !T::IS_GROUP || entity == instance.type_name() {
        return model.update(reference, root);
    }

    let mut changed = model.clone();
    for (attribute, _) in instance.attributes() {
        changed.unset(handle, attribute.name())?;
    }
    changed.set_entity(handle, entity)?;
    changed.update(reference, root)?;
    *model = changed;
    Ok(())
}

impl<T: Entity> Deref for Fragment<T> {
    type Target = T;

    fn deref(&self) -> &T {
        match &self.ahead {
            Ahead::Model(root) => root.get_or_init(|| self.read_root()).as_ref().unwrap_or(&self.root),
            _ => &self.root,
        }
    }
}

impl<T: Entity> DerefMut for Fragment<T> {
    fn deref_mut(&mut self) -> &mut T {
        if let Ahead::Model(root) = &self.ahead {
            root.get_or_init(|| self.read_root());
        }
        self.take_struct_from_model();
        self.ahead = Ahead::Struct(OnceLock::new());
        &mut self.root
    }
}

/// Reads an entity's element in either layout. The root of a whole document is its first instance, or else its only
/// `T`. Without a namespace, the release is that of `T`. Repairs are in the model's [`warnings`](Model::warnings).
impl<T: Entity> FromStr for Fragment<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut document = xml::read(text, T::RELEASES[0])?;
        let handle = xml::root_of(&document, Some(T::NAME))?.handle();
        if document.is_fragment {
            warn_of_what_is_not_written(&mut document.model, handle);
        }
        Self::of(document.model, handle)
    }
}

/// The reader takes any inverse inside an element, but the writer only those of the XSD.
fn warn_of_what_is_not_written(model: &mut Model, root: Handle) {
    let message =
        "the XSD has no place for this inside the root; it is in the model, but `to_xml` leaves it out";
    let mut warnings = Warnings::default();
    for instance in crate::xml::left_out_of_fragment(model.at(root)) {
        warnings.add(Code::NotRepresentable, Some(instance), None, message);
    }
    model.warnings.extend(warnings.finish());
}

impl<T: Entity + fmt::Debug> fmt::Debug for Fragment<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fragment").field("root", &**self).field("model", self.model()).finish()
    }
}

/// Fragments are equal when they write the same XML, or else have the same root and model.
impl<T: Entity> PartialEq for Fragment<T> {
    fn eq(&self, other: &Self) -> bool {
        let parts =
            |fragment: &Self| (Fields::of(&**fragment).ok(), serde_json::to_string(fragment.model()).ok());
        match (self.to_xml(), other.to_xml()) {
            (Ok(first), Ok(second)) => first == second,
            (Err(_), Err(_)) => parts(self) == parts(other),
            _ => false,
        }
    }
}
