//! A fragment as a field in other serde formats.

use super::Fragment;
use crate::{
    Code, Error, Instance, Model, Result,
    typed::{Entity, formats},
};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, MapAccess, Visitor, value::MapAccessDeserializer},
    ser,
};
use std::{borrow::Cow, fmt, marker::PhantomData};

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
