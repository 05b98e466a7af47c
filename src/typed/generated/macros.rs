//! The declarations that the generated modules are written in. Each module defines `RELEASES`.

/// Says which groups, and which selects, a reference to a struct or group may stand in.
macro_rules! kinds {
    ($name:ident: $($group:ident)* $(| $($select:ident)*)?) => {
        $(impl IsA<$group> for $name {})*
        $($(impl InSelect<$select> for $name {})*)?
    };
}

/// Ties a struct to its entity, and its fields to their attributes. A field may have a serde_with adapter.
macro_rules! entity {
    ($name:ident { $($field:ident = $attribute:literal $(as $adapter:ty)?,)* }) => {
        impl Record for $name {
            const ENTITY: &'static str = stringify!($name);
            const EDITIONS: &'static [crate::Release] = RELEASES;
            const KEYS: &'static [&'static str] = &[$($attribute,)* "type"];

            fn fields<'a, V: EachField<'a>>(&'a self, _visitor: &mut V) {
                $(V::field::<Adapter<$($adapter)?>, _>(_visitor, &self.$field);)*
            }

            fn fields_mut<V: EachFieldMut>(&mut self, _visitor: &mut V) {
                $(V::field::<Adapter<$($adapter)?>, _>(_visitor, &mut self.$field);)*
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serialize_record(self, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserialize_record(deserializer)
            }
        }
    };
}

/// A substitution group: an enum of the concrete entities that may stand for one entity.
macro_rules! group {
    (
        $(#[$meta:meta])* $name:ident for $entity:literal = [$($variant:ident)*]
        $($(#[$field_meta:meta])* $field:ident = $attribute:literal: $ty:ty = $absent:expr;)*
    ) => {
        $(#[$meta])*
        #[derive(Clone)]
        #[allow(missing_docs, clippy::large_enum_variant)]
        pub enum $name {
            $($variant($variant),)*
        }

        impl $name {$(
            #[doc = concat!("The `", stringify!($field), "` of any variant.")]
            $(#[$field_meta])*
            #[inline]
            pub fn $field(&self) -> &$ty {
                field_of(self, $attribute).unwrap_or(&$absent)
            }
        )*}

        impl Group for $name {
            const GROUP: &'static str = stringify!($name);

            fn look<'a, L: Look<'a>>(&'a self, look: &mut L) {
                match self {
                    $(Self::$variant(record) => L::at(look, record),)*
                }
            }

            fn make<M: Make>(entity: &str, maker: &mut M) -> Option<Self> {
                Some(match entity {
                    $(stringify!($variant) => Self::$variant(M::record(maker)),)*
                    _ => return None,
                })
            }
        }

        impl Entity for $name {
            const NAME: &'static str = $entity;
        }

        impl Generated for $name {
            const RELEASES: &'static [crate::Release] = RELEASES;
            const IS_GROUP: bool = true;

            #[inline]
            fn read(instance: crate::Instance<'_>) -> crate::Result<Self> {
                read_group(instance)
            }
        }

        impl std::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                debug_group(self, f)
            }
        }

        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                are_equal(self, other)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serialize_group(self, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserialize_group(deserializer)
            }
        }
    };
}

macro_rules! enumeration {
    ($name:ident { $($variant:ident = $word:literal,)* }) => {
        #[doc = concat!("The enumeration `", stringify!($name), "`.")]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[allow(missing_docs)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            /// Every enumerator, in the schema's order.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];
            const WORDS: &'static [&'static str] = &[$($word),*];

            /// The enumerator as EXPRESS and JSON spell it.
            #[inline]
            pub fn as_str(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }

        impl Plain for $name {}

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serialize_defined(stringify!($name), &self.as_str(), serializer)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                word_index(deserializer, Self::WORDS).map(|index| Self::ALL[index])
            }
        }
    };
}

macro_rules! select {
    ($name:ident [$($entity:ident: $target:ident,)*] [$($ty:ident)*]) => {
        #[doc = concat!("The select `", stringify!($name), "`, with the members of any select inside it.")]
        #[derive(Debug, Clone, PartialEq)]
        #[allow(missing_docs)]
        pub enum $name {
            $($entity(Ref<$target>),)*
            $($ty($ty),)*
        }

        impl Plain for $name {}

        impl IsSelect for $name {}

        impl<E: Entity + InSelect<Self>> From<Ref<E>> for $name {
            fn from(target: Ref<E>) -> Self {
                select_for(target)
            }
        }

        $(impl From<$ty> for $name {
            #[inline]
            fn from(value: $ty) -> Self {
                Self::$ty(value)
            }
        })*

        #[allow(unused_variables)]
        impl Select for $name {
            const NAMES: &'static [&'static str] = &[$(stringify!($entity),)* $(stringify!($ty),)*];
            const ENTITY_COUNT: usize = <[&str]>::len(&[$(stringify!($entity)),*]);
            const SELECT: &'static str = stringify!($name);

            #[inline]
            fn from_reference(entity: &str, address: crate::model::key::Address) -> Option<Self> {
                match entity {
                    $(stringify!($entity) => Some(Self::$entity(reference(address))),)*
                    _ => None,
                }
            }

            fn from_value<'de, D: Deserializer<'de>>(ty: &str, value: D) -> Result<Self, D::Error> {
                $(if ty == stringify!($ty) {
                    return $ty::deserialize(value).map(Self::$ty);
                })*
                Err(not_in(ty, stringify!($name)))
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match self {
                    $(Self::$entity(target) => serialize_reference::<Self, S>(stringify!($entity), *target, serializer),)*
                    $(Self::$ty(value) => serialize_typed(stringify!($ty), value, serializer),)*
                }
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserialize_select(deserializer)
            }
        }
    };
}

/// A defined type, as a newtype. `$adapter` is a serde_with adapter for its content.
macro_rules! defined {
    ($(#[$meta:meta])* $name:ident($inner:ty) as $adapter:ty $(, from $source:ty)?) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq)]
        pub struct $name(pub $inner);

        impl Plain for $name {}

        impl From<$inner> for $name {
            #[inline]
            fn from(value: $inner) -> Self {
                Self(value)
            }
        }

        $(impl From<$source> for $name {
            #[inline]
            fn from(value: $source) -> Self {
                Self(value.into())
            }
        })?

        impl std::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serialize_defined(stringify!($name), &SerializeAsWrap::<_, $adapter>::new(&self.0), serializer)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                As::<$adapter>::deserialize(deserializer).map(Self)
            }
        }
    };
}

pub(crate) use {defined, entity, enumeration, group, kinds, select};
