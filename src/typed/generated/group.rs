//! The traits and accessors of a substitution group.
//!
//! The groups of a release have thousands of variants in all. So each group matches on its variants only to look
//! into one and to make one, and all else is built on those two.

use super::{
    not_in,
    record::{EachField, Field, MapReader, Record, deserialize_record, serialize_record},
};
use crate::{
    Instance,
    typed::{GROUP_MARK, de::read_attributes, formats},
};
use serde::{
    Deserialize, Deserializer, Serializer,
    de::{self, IgnoredAny, MapAccess, Visitor},
};
use std::{any::Any, fmt, marker::PhantomData};

pub(crate) trait Group: Sized {
    const GROUP: &'static str;

    fn look<'a, L: Look<'a>>(&'a self, look: &mut L);
    /// The variant for `entity`, if there is one.
    fn make<M: Make>(entity: &str, maker: &mut M) -> Option<Self>;
}

pub(crate) trait Look<'a> {
    fn at<T: Record>(&mut self, record: &'a T);
}

pub(crate) trait Make {
    /// A maker that fails keeps its error, and gives a struct that is not to be used.
    fn record<T: Record>(&mut self) -> T;
}

/// The field for an attribute, unless the variant derives that.
pub(crate) fn field_of<'a, G: Group, T: Any>(group: &'a G, attribute: &'static str) -> Option<&'a T> {
    struct Pick<'a> {
        attribute: &'static str,
        keys: std::slice::Iter<'static, &'static str>,
        found: Option<&'a dyn Any>,
    }

    impl<'a> Look<'a> for Pick<'a> {
        fn at<T: Record>(&mut self, record: &'a T) {
            self.keys = T::KEYS.iter();
            record.fields(self);
        }
    }

    impl<'a> EachField<'a> for Pick<'a> {
        fn field<A, T: Field>(&mut self, field: &'a T) {
            if self.keys.next() == Some(&self.attribute) {
                self.found = Some(field);
            }
        }
    }

    let mut pick = Pick { attribute, keys: [].iter(), found: None };
    group.look(&mut pick);
    pick.found?.downcast_ref()
}

pub(crate) fn debug_group<G: Group>(group: &G, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    struct Show<'f, 'w>(&'f mut fmt::Formatter<'w>, fmt::Result);

    impl Look<'_> for Show<'_, '_> {
        fn at<T: Record>(&mut self, record: &T) {
            self.1 = self.0.debug_tuple(T::ENTITY).field(record).finish();
        }
    }

    let mut show = Show(f, Ok(()));
    group.look(&mut show);
    show.1
}

pub(crate) fn are_equal<G: Group>(first: &G, second: &G) -> bool {
    #[derive(Default)]
    struct Compare<'a> {
        previous: Option<&'a dyn Any>,
        is_equal: bool,
    }

    impl<'a> Look<'a> for Compare<'a> {
        fn at<T: Record>(&mut self, record: &'a T) {
            let previous = self.previous.replace(record);
            self.is_equal = previous.and_then(<dyn Any>::downcast_ref) == Some(record);
        }
    }

    let mut compare = Compare::default();
    first.look(&mut compare);
    second.look(&mut compare);
    compare.is_equal
}

pub(crate) fn serialize_group<G: Group, S: Serializer>(group: &G, serializer: S) -> Result<S::Ok, S::Error> {
    struct Write<S: Serializer>(Option<S>, Option<Result<S::Ok, S::Error>>);

    impl<S: Serializer> Look<'_> for Write<S> {
        fn at<T: Record>(&mut self, record: &T) {
            if let Some(serializer) = self.0.take() {
                self.1 = Some(serialize_record(record, serializer));
            }
        }
    }

    let mut write = Write(Some(serializer), None);
    group.look(&mut write);
    write.1.expect("a group holds one record")
}

pub(crate) fn read_group<G: Group>(instance: Instance<'_>) -> crate::Result<G> {
    read_attributes(instance, GroupReader(PhantomData))
}

pub(crate) fn deserialize_group<'de, G: Group, D: Deserializer<'de>>(deserializer: D) -> Result<G, D::Error> {
    if formats::reads_model::<D>() {
        return deserializer.deserialize_unit_struct(GROUP_MARK, GroupReader(PhantomData));
    }
    if formats::is_xml::<D::Error>() {
        return Err(formats::refuse_xml(G::GROUP));
    }

    // In other formats `type` may come last.
    let instance = serde_json::Value::deserialize(deserializer)?;
    let entity = instance["type"].as_str().ok_or_else(|| de::Error::missing_field("type"))?;
    let mut maker = FromJson(&instance, Ok(()));
    let group = G::make(entity, &mut maker).ok_or_else(|| not_in(entity, G::GROUP))?;
    maker.1.map(|()| group).map_err(de::Error::custom)
}

struct FromJson<'a>(&'a serde_json::Value, serde_json::Result<()>);

impl Make for FromJson<'_> {
    fn record<T: Record>(&mut self) -> T {
        deserialize_record(self.0).map_err(|error| self.1 = Err(error)).unwrap_or_default()
    }
}

/// Reads from a model, which gives `type` first.
struct GroupReader<G>(PhantomData<G>);

impl<'de, G: Group> Visitor<'de> for GroupReader<G> {
    type Value = G;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an instance for {}", G::GROUP)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<G, A::Error> {
        let first: Option<(IgnoredAny, &str)> = map.next_entry()?;
        let (_, entity) = first.ok_or_else(|| de::Error::missing_field("type"))?;

        let mut maker = MapReader::new(map);
        let group = G::make(entity, &mut maker).ok_or_else(|| not_in(entity, G::GROUP))?;
        maker.outcome.map(|()| group)
    }
}
