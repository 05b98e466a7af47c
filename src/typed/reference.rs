//! Typed references.

use super::{Entity, IsA, REF_MARK};
use crate::{
    Handle, Id, Instance, OwnedValue,
    model::key::{Place, Sealed},
};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, IgnoredAny, MapAccess, Visitor},
    ser::SerializeMap,
};
use std::{fmt, hash, marker::PhantomData};

/// A reference to an instance of `T`, or of a subtype. [`Model::get`](crate::Model::get) follows it.
///
/// Where the instance's id is `i<N>` it holds that id, and otherwise the instance's [`Handle`]. After
/// [`set_id`](crate::Model::set_id), take a new one with [`Instance::to_ref`].
pub struct Ref<T>(Place, PhantomData<fn() -> T>);

impl<T> Ref<T> {
    pub(super) fn new(place: Place) -> Self {
        Self(place, PhantomData)
    }

    /// The same reference, as one to a supertype's group.
    pub fn upcast<U>(self) -> Ref<U>
    where
        T: IsA<U>,
    {
        Ref::new(self.0)
    }
}

impl Place {
    pub(super) fn of(instance: Instance<'_>) -> Self {
        instance.id().number().map_or(Self::Handle(instance.handle()), Self::Number)
    }

    /// Writes `{"ref":"i2"}` or `{"handle":1}`, with a `type` if one is given.
    pub(super) fn serialize<S: Serializer>(
        self,
        entity: Option<&str>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(1 + entity.iter().len()))?;
        entity.iter().try_for_each(|name| map.serialize_entry("type", name))?;
        match self {
            Self::Number(number) => map.serialize_entry("ref", &format!("i{number}"))?,
            Self::Handle(handle) => map.serialize_entry("handle", &handle.0)?,
        }
        map.end()
    }

    /// Reads the value of the next entry, whose key is `key`, as a place if it is one.
    pub(super) fn next_in<'de, A: MapAccess<'de>>(key: &str, map: &mut A) -> Result<Option<Self>, A::Error> {
        match key {
            "handle" => Ok(Some(Self::Handle(Handle(map.next_value()?)))),
            "ref" => {
                let id: String = map.next_value()?;
                let unusable = || {
                    de::Error::custom(format!(
                        "without its model, a typed reference needs an id like `i7`, not {id:?}"
                    ))
                };
                Ok(Some(Self::Number(Id::parse(&id).number().ok_or_else(unusable)?)))
            }
            _ => map.next_value::<IgnoredAny>().map(|_| None),
        }
    }
}

impl<T> Sealed for Ref<T> {
    fn place(self) -> Place {
        self.0
    }
}

impl<T> From<Ref<T>> for OwnedValue {
    fn from(reference: Ref<T>) -> Self {
        match reference.0 {
            Place::Handle(handle) => Self::Ref(handle),
            Place::Number(number) => Self::Dangling(format!("i{number}")),
        }
    }
}

impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<T> {}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Ref<T> {}

impl<T> hash::Hash for Ref<T> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Place::Number(number) => write!(f, "Ref(i{number})"),
            Place::Handle(handle) => write!(f, "Ref({handle:?})"),
        }
    }
}

impl<T> Serialize for Ref<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(None, serializer)
    }
}

impl<'de, T: Entity> Deserialize<'de> for Ref<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The model's deserializer checks the target against the entity named here.
        deserializer.deserialize_struct(REF_MARK, const { &[T::NAME] }, PlaceVisitor).map(Self::new)
    }
}

struct PlaceVisitor;

impl<'de> Visitor<'de> for PlaceVisitor {
    type Value = Place;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a reference")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Place, A::Error> {
        let mut place = None;
        while let Some(key) = map.next_key::<String>()? {
            place = Place::next_in(&key, &mut map)?.or(place);
        }
        place.ok_or_else(|| de::Error::custom("a reference needs `ref`"))
    }
}
