//! Reading types that serde buffers: structs with a flattened field, and enums with a tag.
//!
//! Such a type does not tell the names of its fields, nor which references it follows. It takes a whole map, and
//! passes over keys that it does not know, so that a wrong guess would leave its fields empty in silence. We
//! therefore try it on views of the instance in which each key that the view cannot serve holds a decoy, a value
//! that no field accepts. A view on which the type succeeds has all that it wants.

use super::{
    Input, Pass,
    reader::{Reader, Source},
};
use crate::{
    Code, Error, Instance, Result, Value,
    schema::XmlForm,
    typed::{names::Member, serde_probe},
};
use serde::{
    Deserialize,
    de::{Visitor, value::MapDeserializer},
};
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Ifc,
    Snake,
    Camel,
    /// quick-xml's: `@` before the name of an XML attribute.
    Xml,
}

const SPELLINGS: [Spelling; 4] = [Spelling::Ifc, Spelling::Snake, Spelling::Camel, Spelling::Xml];
const DEPTHS: [usize; 8] = [0, 1, 2, 4, 8, 16, 32, super::MAX_NESTING];

impl Spelling {
    fn of(self, member: Member) -> Cow<'static, str> {
        let name = member.name();
        match (self, member) {
            (Self::Snake, _) => snake_case(name).into(),
            (Self::Camel, _) => format!("{}{}", name[..1].to_lowercase(), &name[1..]).into(),
            (Self::Xml, Member::Id) => "@id".into(),
            (Self::Xml, Member::Attribute(attribute)) if attribute.xml_form() == XmlForm::Attribute => {
                format!("@{name}").into()
            }
            _ => name.into(),
        }
    }
}

/// `UDegree` becomes `u_degree`, and `SourceCRS` becomes `source_crs`.
fn snake_case(name: &str) -> String {
    let letters = name.as_bytes();
    let mut snake = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let is_lower = |at: usize| letters.get(at).is_some_and(u8::is_ascii_lowercase);
        let follows_word = at > 0 && letters[at - 1] != b'_';
        if follows_word && letter.is_ascii_uppercase() && (is_lower(at - 1) || is_lower(at + 1)) {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase().into());
    }
    snake
}

#[derive(Clone, Copy, PartialEq)]
enum Decoys {
    None,
    /// Under every key that the view does not serve.
    Unserved,
    /// Under a key that no field has, to see whether the type passes over unknown keys at all.
    Control,
}

/// How an instance is shown to a type that does not name its fields.
#[derive(Clone, Copy)]
pub(super) struct View {
    spelling: Spelling,
    /// How many references in a row are shown with their targets.
    depth: usize,
    decoys: Decoys,
    /// Whether a buffer gets a value in a select without its type.
    pub hides_labels: bool,
}

impl View {
    /// The shape of the project's JSON.
    pub const PLAIN: Self =
        Self { spelling: Spelling::Ifc, depth: 0, decoys: Decoys::None, hides_labels: false };
}

/// Reads a type of the user's.
pub(in crate::typed) fn read<'a, T: Deserialize<'a>>(instance: Instance<'a>, input: Input) -> Result<T> {
    read_from(View::PLAIN, instance, input).or_else(|error| {
        if error.code() == Code::Limit {
            return Err(error);
        }
        serde_probe::check_buffers()?;
        // A buffer cannot tell that it is to become a plain value, as in `enum Reading { Real(f64), Text(String) }`.
        read_from(View { hides_labels: true, ..View::PLAIN }, instance, input).map_err(|_| error)
    })
}

/// Tries `first`, and then the views that differ from it in spelling and depth.
fn read_from<'a, T: Deserialize<'a>>(first: View, instance: Instance<'a>, input: Input) -> Result<T> {
    let attempt = |view: View| {
        let pass = Pass::new(instance, input, view);
        let outcome = T::deserialize(Reader::whole(instance, &pass));
        (outcome.map_err(|error| error.about(instance, None)), pass)
    };
    let with = |decoys, view| attempt(View { decoys, ..view });

    let (plain, pass) = attempt(first);
    if !pass.was_asked_blindly.get() {
        return plain;
    }
    serde_probe::check_buffers()?;
    if plain.is_ok() && (with(Decoys::Unserved, first).0.is_ok() || with(Decoys::Control, first).0.is_err()) {
        return plain;
    }

    let mut deepest = first;
    for depth in DEPTHS {
        let mut goes_deeper = false;
        for spelling in SPELLINGS {
            deepest = View { spelling, depth, ..first };
            let (outcome, pass) = with(Decoys::Unserved, deepest);
            match outcome {
                Ok(_) => return attempt(deepest).0,
                Err(error) if error.code() == Code::Limit => return Err(error),
                Err(_) => goes_deeper |= pass.was_cut.get(),
            }
        }
        if !goes_deeper {
            break;
        }
    }

    // A wrong spelling only makes fields miss, so any other error is the true one.
    let errors = SPELLINGS.map(|spelling| attempt(View { spelling, ..deepest }).0.err());
    let has_success = errors.iter().any(Option::is_none);
    let errors = errors.into_iter().flatten();
    let telling = errors.min_by_key(|error| error.code() == Code::MissingAttribute);
    Err(telling.filter(|error| !has_success || error.code() != Code::MissingAttribute).unwrap_or_else(|| {
        let message = "flattened structs and tagged enums must spell all their fields in one way, and cannot name \
                       an inverse or deny unknown fields";
        Error::new(Code::InvalidArgument, message).about(instance, None)
    }))
}

impl<'a> Reader<'a, '_> {
    /// Gives an instance, or a reference to one, to a visitor that has not said what it wants.
    pub(super) fn show<V: Visitor<'a>>(self, instance: Instance<'a>, visitor: V) -> Result<V::Value> {
        if self.pass.input == Input::Document && self.shown == 0 && serde_probe::is_buffer::<V>() {
            let message = "an untagged enum cannot choose between entities; name its variants after them";
            return Err(Error::new(Code::InvalidArgument, message));
        }

        let (entries, is_open) = self.entries(instance);
        let entries = MapDeserializer::new(entries.into_iter());
        if is_open {
            self.pass.inside(instance, || visitor.visit_map(entries))
        } else {
            visitor.visit_map(entries)
        }
    }

    /// The keys and values, and whether the attributes are among them.
    fn entries(self, instance: Instance<'a>) -> (Vec<(Key<'a>, Self)>, bool) {
        let View { spelling, depth, decoys, .. } = self.pass.view;
        let is_reference = !matches!(self.source, Source::Whole(_));
        let is_open = !is_reference || self.shown < depth;
        self.pass.was_asked_blindly.set(true);
        self.pass.was_cut.set(self.pass.was_cut.get() || !is_open);

        let attributes = instance.attributes().map(|(attribute, _)| Member::Attribute(attribute));
        let extra = (!instance.extra().is_empty()).then_some(Member::Extra);
        let members = [Member::Id, Member::Type].into_iter().chain(attributes).chain(extra);

        let mut entries = Vec::new();
        entries.extend(is_reference.then(|| (Cow::from("ref"), Source::Id(instance.id()))));
        if is_open {
            let served =
                members.clone().filter_map(|each| Some((spelling.of(each), Source::of(instance, each)?)));
            entries.extend(served);
        }
        match decoys {
            Decoys::None => {}
            Decoys::Control => entries.push(("no such field".into(), Source::Decoy)),
            Decoys::Unserved => {
                let inverses = instance.entity().into_iter().flat_map(|entity| entity.inverses());
                // A select takes `type` as a choice, and whatever else needs it fails without it.
                let members = members.filter(|member| !matches!(member, Member::Type));
                let members = members.chain(inverses.map(Member::Inverse));
                for key in members.flat_map(|member| SPELLINGS.map(|spelling| spelling.of(member))) {
                    if entries.iter().all(|(known, _)| *known != key) {
                        entries.push((key, Source::Decoy));
                    }
                }
            }
        }

        let shown = self.shown + 1;
        let entries = entries.into_iter().map(|(key, source)| (Key(key), Self { source, shown, ..self }));
        (entries.collect(), is_open)
    }

    /// A list of booleans, which no attribute holds.
    pub(super) fn decoy<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.seq(&mut [Value::Boolean(true); 8].into_iter(), visitor)
    }
}

/// A key that a map of the user's may borrow wherever it is not respelt.
struct Key<'a>(Cow<'a, str>);

impl<'a> serde::de::IntoDeserializer<'a, Error> for Key<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'a> serde::Deserializer<'a> for Key<'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match self.0 {
            Cow::Borrowed(key) => visitor.visit_borrowed_str(key),
            Cow::Owned(key) => visitor.visit_string(key),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(serde::de::value::CowStrDeserializer::new(self.0))
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>> bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
