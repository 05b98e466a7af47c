//! Typed references.

use super::{ADDRESS_MARK, Entity, IsA, REF_MARK, formats};
use crate::{
    Handle, Id, OwnedValue,
    model::{
        key::{Address, Sealed},
        provenance::Origin,
    },
};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, IgnoredAny, MapAccess, Visitor},
    ser::{SerializeMap, SerializeTupleStruct},
};
use std::{fmt, hash, marker::PhantomData};

/// A reference to an instance of `T`, or of a subtype. [`Model::get`](crate::Model::get) follows it.
///
/// Like a [`Handle`], it leads to its instance until that is removed, also in later clones and after
/// [`set_id`](crate::Model::set_id). Any other model refuses it.
///
/// Through serde it is the id that the instance had when the reference was taken: `{"ref":"i7"}`, or
/// `{"handle":6}` for an id of another form. One that was deserialized from such text belongs to no model, and
/// names whatever has that id.
///
/// References of one model are equal if their instance is, and any others if their ids are. The hash goes by the
/// first id that the instance had, so a map keeps working across `set_id`. Only a reference from elsewhere that has
/// the later id hashes differently: look it up with [`Model::instance`](crate::Model::instance), and take it anew.
pub struct Ref<T>(Address, PhantomData<fn() -> T>);

impl<T> Ref<T> {
    pub(super) fn new(address: Address) -> Self {
        Self(address, PhantomData)
    }

    /// The same reference, as one to a supertype's group.
    pub fn upcast<U>(self) -> Ref<U>
    where
        T: IsA<U>,
    {
        Ref::new(self.0)
    }
}

/// An address as other formats see it.
#[derive(PartialEq, Hash)]
enum Spelling {
    Number(u64),
    Handle(u32),
}

/// Addresses of one model are equal if their instance is. Others can go only by its id.
impl PartialEq for Address {
    fn eq(&self, other: &Self) -> bool {
        let is_one_model = self.origin() == other.origin() && self.origin() != Origin::ANY;
        match self.handle().zip(other.handle()) {
            Some((first, second)) if is_one_model => first == second,
            _ => self.spelling() == other.spelling(),
        }
    }
}

impl Address {
    fn spelling(self) -> Spelling {
        let index = self.handle().map_or(u32::MAX, |handle| handle.0);
        self.number().map_or(Spelling::Handle(index), Spelling::Number)
    }

    /// Writes `{"ref":"i2"}` or `{"handle":1}`, with a `type` if one is given.
    pub(super) fn serialize<S: Serializer>(
        self,
        entity: Option<&str>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        if formats::writes_model::<S>() {
            let mut words = serializer.serialize_tuple_struct(ADDRESS_MARK, 3)?;
            for word in self.to_words() {
                words.serialize_field(&word)?;
            }
            return words.end();
        }

        let mut map = serializer.serialize_map(Some(1 + entity.iter().len()))?;
        entity.iter().try_for_each(|name| map.serialize_entry("type", name))?;
        match self.spelling() {
            Spelling::Number(number) => map.serialize_entry("ref", &format!("i{number}"))?,
            Spelling::Handle(index) => map.serialize_entry("handle", &index)?,
        }
        map.end()
    }

    /// Reads the value of the next entry, whose key is `key`, as an address if it is one.
    pub(super) fn next_in<'de, A: MapAccess<'de>>(key: &str, map: &mut A) -> Result<Option<Self>, A::Error> {
        match key {
            ADDRESS_MARK => Ok(Some(Self::from_words(map.next_value()?))),
            "handle" => Ok(Some(Handle(map.next_value()?, Origin::ANY).address())),
            "ref" => {
                let id: String = map.next_value()?;
                let unusable = || {
                    de::Error::custom(format!(
                        "without its model, a typed reference needs an id like `i7`, not {id:?}"
                    ))
                };
                Ok(Some(Self::numbered(Id::parse(&id).number().ok_or_else(unusable)?, Origin::ANY)))
            }
            _ => map.next_value::<IgnoredAny>().map(|_| None),
        }
    }
}

impl<T> Sealed for Ref<T> {
    fn address(self) -> Address {
        self.0
    }
}

impl<T> From<Ref<T>> for OwnedValue {
    fn from(reference: Ref<T>) -> Self {
        match (reference.0.handle(), reference.0.number()) {
            (None, Some(number)) => Self::Dangling(format!("i{number}")),
            (handle, _) => Self::Ref(handle.unwrap_or(Handle::from_index(u32::MAX as usize))),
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
        self.0.with_first_id().spelling().hash(state);
    }
}

impl<T> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.spelling() {
            Spelling::Number(number) => write!(f, "Ref(i{number})"),
            Spelling::Handle(index) => write!(f, "Ref(Handle({index}))"),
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
        deserializer.deserialize_struct(REF_MARK, const { &[T::NAME] }, AddressVisitor).map(Self::new)
    }
}

struct AddressVisitor;

impl<'de> Visitor<'de> for AddressVisitor {
    type Value = Address;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a reference")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Address, A::Error> {
        let mut address = None;
        while let Some(key) = map.next_key::<String>()? {
            address = Address::next_in(&key, &mut map)?.or(address);
        }
        address.ok_or_else(|| de::Error::custom("a reference needs `ref`"))
    }
}
