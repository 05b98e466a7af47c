//! A field that tells absent from nil.

use super::{IsA, NILLABLE_MARK, Ref, entity::IsSelect, serde_probe};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_with::{DeserializeAs, SerializeAs, rust::double_option, ser::SerializeAsWrap};

/// The value of an attribute that XML lets be `xsi:nil`.
///
/// `.into()` makes one from a value, from a reference that fits its entity or select, or from a vector or array
/// of those. In a struct of your own that also goes to formats such as JSON, give the field
/// `#[serde(default, skip_serializing_if = "Nillable::is_absent")]`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Nillable<T> {
    /// The attribute is not there.
    #[default]
    Absent,
    /// The attribute is there, and nil.
    Nil,
    /// The attribute has a value.
    Present(T),
}

impl<T> Nillable<T> {
    /// Whether the attribute is not there.
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    /// Whether the attribute is there, and nil.
    pub fn is_nil(&self) -> bool {
        matches!(self, Self::Nil)
    }

    /// The value, if there is one.
    pub fn as_ref(&self) -> Option<&T> {
        if let Self::Present(value) = self { Some(value) } else { None }
    }

    /// The value for changing, if there is one.
    pub fn as_mut(&mut self) -> Option<&mut T> {
        if let Self::Present(value) = self { Some(value) } else { None }
    }

    /// The value, if there is one.
    pub fn into_option(self) -> Option<T> {
        if let Self::Present(value) = self { Some(value) } else { None }
    }
}

impl<T> Nillable<Vec<T>> {
    /// The items; none if the attribute is absent or nil.
    pub fn items(&self) -> &[T] {
        self.as_ref().map_or(&[], Vec::as_slice)
    }
}

/// Marks the types that convert into a `Nillable` of themselves. A [`Ref`] converts more freely.
pub trait Plain {}

impl<T: Plain> Plain for Vec<T> {}
impl Plain for bool {}
impl Plain for i64 {}
impl Plain for f64 {}
impl Plain for String {}
impl Plain for crate::GlobalId {}

impl<T: Plain> From<T> for Nillable<T> {
    fn from(value: T) -> Self {
        Self::Present(value)
    }
}

impl<'a, T: Plain + From<&'a str>> From<&'a str> for Nillable<T> {
    fn from(text: &'a str) -> Self {
        Self::Present(text.into())
    }
}

impl<S: IsA<T>, T> From<Ref<S>> for Nillable<Ref<T>> {
    fn from(reference: Ref<S>) -> Self {
        Self::Present(reference.upcast())
    }
}

impl<S: IsA<T>, T> From<Vec<Ref<S>>> for Nillable<Vec<Ref<T>>> {
    fn from(references: Vec<Ref<S>>) -> Self {
        Self::Present(references.into_iter().map(Ref::upcast).collect())
    }
}

impl<S: IsA<T>, T, const N: usize> From<[Ref<S>; N]> for Nillable<Vec<Ref<T>>> {
    fn from(references: [Ref<S>; N]) -> Self {
        Vec::from(references).into()
    }
}

impl<S, T: IsSelect + From<Ref<S>>> From<Ref<S>> for Nillable<T> {
    fn from(reference: Ref<S>) -> Self {
        Self::Present(reference.into())
    }
}

impl<S, T: IsSelect + From<Ref<S>>> From<Vec<Ref<S>>> for Nillable<Vec<T>> {
    fn from(references: Vec<Ref<S>>) -> Self {
        Self::Present(super::list(references))
    }
}

impl<S, T: IsSelect + From<Ref<S>>, const N: usize> From<[Ref<S>; N]> for Nillable<Vec<T>> {
    fn from(references: [Ref<S>; N]) -> Self {
        Self::Present(super::list(references))
    }
}

impl<T: Serialize> Serialize for Nillable<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(transparent)]
        struct Layers<'a, T: Serialize>(#[serde(with = "double_option")] Option<Option<&'a T>>);

        serializer
            .serialize_newtype_struct(NILLABLE_MARK, &Layers((!self.is_absent()).then(|| self.as_ref())))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Nillable<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Without `#[serde(default)]`, serde would present an absent field as it presents nil.
        if serde_probe::is_missing_field::<D>()? {
            return Ok(Self::Absent);
        }
        Ok(double_option::deserialize(deserializer)?
            .map_or(Self::Absent, |there| there.map_or(Self::Nil, Self::Present)))
    }
}

/// Lets a serde_with adapter for the value serve the field: `As::<Nillable<Adapter>>`.
impl<T, U: SerializeAs<T>> SerializeAs<Nillable<T>> for Nillable<U> {
    fn serialize_as<S: Serializer>(field: &Nillable<T>, serializer: S) -> Result<S::Ok, S::Error> {
        match field {
            Nillable::Absent => Nillable::Absent,
            Nillable::Nil => Nillable::Nil,
            Nillable::Present(value) => Nillable::Present(SerializeAsWrap::<T, U>::new(value)),
        }
        .serialize(serializer)
    }
}

impl<'de, T, U: DeserializeAs<'de, T>> DeserializeAs<'de, Nillable<T>> for Nillable<U> {
    fn deserialize_as<D: Deserializer<'de>>(deserializer: D) -> Result<Nillable<T>, D::Error> {
        Ok(Option::<U>::deserialize_as(deserializer)?.map_or(Nillable::Nil, Nillable::Present))
    }
}
