//! A generated struct together with all that it refers to.

use super::{Entity, Ref, formats, ser::Fields, xml};
use crate::{Code, Error, Handle, Instance, Model, Release, Result, model::key::Place};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, MapAccess, Visitor, value::MapAccessDeserializer},
    ser,
};
use std::{
    borrow::Cow,
    fmt,
    marker::PhantomData,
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
        Fragment::of(self.closure_of(instance.handle()), Handle::from_index(0))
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
        Ref::new(Place::of(self.model.at(self.handle)))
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
    let reference = Ref::new(Place::of(instance));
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
        let document = xml::read(text, T::RELEASES[0])?;
        let handle = xml::root_of(&document, Some(T::NAME))?.handle();
        Self::of(document.model, handle)
    }
}

impl<T: Entity + fmt::Debug> fmt::Debug for Fragment<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fragment").field("root", &**self).field("model", self.model()).finish()
    }
}

/// Fragments are equal when they write the same XML.
impl<T: Entity> PartialEq for Fragment<T> {
    fn eq(&self, other: &Self) -> bool {
        match (self.to_xml(), other.to_xml()) {
            (Ok(first), Ok(second)) => first == second,
            (Err(_), Err(_)) => serde_json::to_string(self).ok() == serde_json::to_string(other).ok(),
            _ => false,
        }
    }
}

/// A fragment's shape in serde.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Fragment")]
struct Stored<'a> {
    root: String,
    /// The ids that nobody chose, which XML leaves out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    made_up_ids: Vec<String>,
    model: Cow<'a, Model>,
}

impl<'a> Stored<'a> {
    fn of<T: Entity>(fragment: &'a Fragment<T>) -> Result<Self> {
        let model = fragment.current()?;
        let id = |instance: Instance<'_>| instance.id().to_string();
        Ok(Self {
            root: id(model.require(fragment.handle)?),
            made_up_ids: model.instances().filter(|instance| instance.has_made_up_id()).map(id).collect(),
            model: Cow::Borrowed(model),
        })
    }

    fn into_fragment<T: Entity>(self) -> Result<Fragment<T>> {
        let mut model = self.model.into_owned();
        for id in self.made_up_ids {
            if let Some(handle) = model.by_id(&id).map(Instance::handle) {
                model.mark_id_as_made_up(handle);
            }
        }

        let missing = || Error::new(Code::DanglingReference, "the fragment's model lacks its `root`");
        let handle = model.by_id(&self.root).ok_or_else(missing)?.handle();
        Fragment::of(model, handle)
    }
}

impl<T: Entity> Serialize for Fragment<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if formats::writes_model::<S>() {
            return Err(ser::Error::custom("a `Fragment` is a model of its own; write it with its `to_xml`"));
        }
        if formats::is_xml::<S::Error>() {
            return serializer.serialize_str(&self.to_xml().map_err(ser::Error::custom)?);
        }

        let stored = Stored::of(self).map_err(ser::Error::custom)?;
        if serializer.is_human_readable() {
            return stored.serialize(serializer);
        }
        serializer.serialize_str(&serde_json::to_string(&stored).map_err(ser::Error::custom)?)
    }
}

impl<'de, T: Entity> Deserialize<'de> for Fragment<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let reader = FragmentReader(PhantomData);
        if formats::reads_model::<D>() {
            Err(de::Error::custom("a `Fragment` comes from `str::parse` or `Model::fragment`"))
        } else if formats::is_xml::<D::Error>() {
            // Anything but text is the fragment's own elements, which the format has already stripped.
            let text = String::deserialize(deserializer).ok().filter(|text| !text.trim().is_empty());
            reader.visit_str(&text.ok_or_else(|| formats::refuse_xml(T::NAME))?)
        } else if deserializer.is_human_readable() {
            deserializer.deserialize_any(reader)
        } else {
            deserializer.deserialize_str(reader)
        }
    }
}

struct FragmentReader<T>(PhantomData<T>);

impl<'de, T: Entity> Visitor<'de> for FragmentReader<T> {
    type Value = Fragment<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a fragment of {}", T::NAME)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        if text.starts_with('{') {
            return serde_json::from_str::<Stored<'_>>(text)
                .map_err(E::custom)?
                .into_fragment()
                .map_err(E::custom);
        }
        text.parse().map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        Stored::deserialize(MapAccessDeserializer::new(map))?.into_fragment().map_err(de::Error::custom)
    }
}
