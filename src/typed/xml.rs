//! XML in and out of a user's own structs.

use super::{
    de::{self, Input},
    ser::{Fields, Store},
};
use crate::{
    Code, Error, Instance, Model, ReadOptions, Release, Result,
    xml::{self, Document},
};
use serde::{
    Deserializer, Serialize,
    de::{DeserializeOwned, Visitor},
};

/// Reads the root element of `xml` into a type of your own. Of a whole document it reads the first instance, or
/// else the only one of the entity that the struct is named after.
///
/// A nested struct is a nested instance, and an enum is a substitution group: see [`typed`](crate::typed). The
/// namespace tells the release; without one it is IFC4 ADD2, or else a release that has the root's entity.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
/// #[serde(rename = "IfcPolyline")]
/// struct Line {
///     points: Vec<Point>,
/// }
///
/// #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
/// struct Point {
///     coordinates: [f64; 2],
/// }
///
/// let line: Line = ifcxml::typed::from_xml(
///     r#"<IfcPolyline><Points>
///          <IfcCartesianPoint Coordinates="0 0"/><IfcCartesianPoint Coordinates="3 4"/>
///        </Points></IfcPolyline>"#,
/// )?;
/// assert_eq!(line.points[1].coordinates, [3.0, 4.0]);
///
/// let xml = ifcxml::typed::to_xml(&line, ifcxml::Release::Ifc2x3)?;
/// assert_eq!(ifcxml::typed::from_xml::<Line>(&xml)?, line);
/// # Ok::<(), ifcxml::Error>(())
/// ```
pub fn from_xml<T: DeserializeOwned>(xml: &str) -> Result<T> {
    let mut document = read(xml, Release::Ifc4Add2)?;
    let first = root_of(&document, None)?;
    let has_entity = |release: &&Release| release.schema().entity(first.type_name()).is_some();
    if first.entity().is_none()
        && let Some(&other) = Release::ALL.iter().find(has_entity)
    {
        document = read(xml, other)?;
    }

    let root = root_of(&document, struct_name::<T>())?;
    root.try_entity()?;
    de::read(root, Input::Document)
}

/// Writes a type of your own as one element, with an instance for each nested struct. See [`from_xml`].
///
/// The entity is the struct's serde name, or the name of an enum's variant. If the XSD has no place inside
/// the element for all of it, as for most inverses, the element is a whole `ifcXML` that starts with the root.
pub fn to_xml<T: Serialize + ?Sized>(value: &T, release: Release) -> Result<String> {
    let mut model = Model::new(release);
    let root = Store::fill(&mut model, &Fields::of(value)?)?;
    xml::model_to_string(model.at(root))
}

/// `default` is the release for a document that names none.
pub(super) fn read(xml: &str, default: Release) -> Result<Document> {
    xml::read_document(xml, default, &ReadOptions::new())
}

/// The first instance. If a whole document starts with another entity than `wanted`, it is the only one of that.
pub(super) fn root_of<'a>(document: &'a Document, wanted: Option<&str>) -> Result<Instance<'a>> {
    let model = &document.model;
    let empty = || Error::new(Code::UnknownFormat, "the XML holds no instance");
    let first = model.instances().next().ok_or_else(empty)?;

    let wanted = wanted.and_then(|name| model.schema().entity(name));
    let Some(wanted) = wanted.filter(|&wanted| !document.is_fragment && !first.is(wanted)) else {
        return Ok(first);
    };
    let message = match model.by_type(wanted.name()).collect::<Vec<_>>()[..] {
        [only] => return Ok(only),
        [] => format!("the document has no {wanted:?}"),
        ref many => format!(
            "the document has {} instances of {wanted:?}; read it as a `Model`, and choose one",
            many.len()
        ),
    };
    Err(Error::new(Code::InvalidArgument, message))
}

/// The serde name of `T`, if it is a struct.
fn struct_name<T: DeserializeOwned>() -> Option<&'static str> {
    let mut name = None;
    // The probe always fails: it only listens to what `T` asks for.
    T::deserialize(NameProbe(&mut name)).err().and(name)
}

struct NameProbe<'a>(&'a mut Option<&'static str>);

impl<'de> Deserializer<'de> for NameProbe<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::new(Code::WrongType, "the probe holds no value"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        *self.0 = Some(name);
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
