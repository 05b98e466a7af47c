//! The declarations that the generated modules are written in. Each module defines `RELEASES`.

/// Ties a struct or group to its entity, and to the groups of its supertypes.
macro_rules! entity {
    ($name:ident: $($group:ident)*) => {
        entity!($name, stringify!($name), false, |instance| Self::deserialize(AsStruct(instance)), $($group)*);
    };
    ($name:ident, $entity:expr, $is_group:literal, |$instance:ident| $read:expr, $($group:ident)*) => {
        impl Entity for $name {
            const NAME: &'static str = $entity;
        }

        impl Generated for $name {
            const RELEASES: &'static [crate::Release] = RELEASES;
            const IS_GROUP: bool = $is_group;

            #[inline]
            fn read($instance: crate::Instance<'_>) -> crate::Result<Self> {
                $read
            }
        }

        $(impl IsA<$group> for $name {})*
    };
}

/// A substitution group: an enum of the concrete entities that may stand for one entity.
macro_rules! group {
    ($(#[$meta:meta])* $name:ident for $entity:literal: $($group:ident)* = $variants:tt $($field:ident: $ty:ty $(= $some:tt or $absent:expr)?;)*) => {
        group!(@enum $(#[$meta])* $name $variants);
        entity!($name, $entity, true, |instance| Self::named(instance.type_name(), AsStruct(instance)), $($group)*);

        impl $name {
            $(group!(@field $field: $ty, $($some or $absent,)? $variants);)*
        }
    };
    (@enum $(#[$meta:meta])* $name:ident [$($variant:ident)*]) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq)]
        #[allow(missing_docs, clippy::large_enum_variant)]
        pub enum $name {
            $($variant($variant),)*
        }

        impl $name {
            fn named<'de, D: Deserializer<'de>>(entity: &str, instance: D) -> Result<Self, D::Error> {
                $(if entity == stringify!($variant) {
                    return $variant::deserialize(instance).map(Self::$variant);
                })*
                Err(not_in(entity, stringify!($name)))
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match self {
                    $(Self::$variant(instance) => instance.serialize(serializer),)*
                }
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let (entity, instance) = buffered_instance(deserializer)?;
                Self::named(&entity, &instance).map_err(serde::de::Error::custom)
            }
        }
    };
    (@field $field:ident: $ty:ty, [$($variant:ident)*]) => {
        #[doc = concat!("The `", stringify!($field), "` of any variant.")]
        #[inline]
        pub fn $field(&self) -> &$ty {
            match self {
                $(Self::$variant(instance) => &instance.$field,)*
            }
        }
    };
    (@field $field:ident: $ty:ty, [$($variant:ident)*] or $absent:expr, $all:tt) => {
        #[doc = concat!("The `", stringify!($field), "` of any variant. It is absent where the variant derives it.")]
        #[inline]
        pub fn $field(&self) -> &$ty {
            match self {
                $(Self::$variant(instance) => &instance.$field,)*
                _ => &$absent,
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
                serializer.serialize_str(self.as_str())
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

            fn from_reference<E: serde::de::Error>(entity: &str, place: crate::model::key::Place) -> Result<Self, E> {
                $(if entity == stringify!($entity) {
                    return Ok(Self::$entity(reference(place)));
                })*
                Err(not_in(entity, stringify!($name)))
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
                As::<$adapter>::serialize(&self.0, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                As::<$adapter>::deserialize(deserializer).map(Self)
            }
        }
    };
}

pub(crate) use {defined, entity, enumeration, group, select};
