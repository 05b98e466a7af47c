//! An instance as a serde `Deserializer`.

mod buffered;
mod fields;
mod reader;

#[cfg(all(any(feature = "ifc2x3", feature = "ifc4", feature = "ifc4x3"), not(test)))]
pub(super) use fields::read_attributes;
pub(super) use {buffered::read, reader::Reader};

use crate::{Code, Error, Handle, Instance, Result, model::provenance::Origin};
use buffered::View;
use serde::{Deserializer, de::Visitor, forward_to_deserialize_any};
use std::cell::{Cell, RefCell};

/// How many instances a struct may hold, one inside the other.
pub(super) const MAX_NESTING: usize = 128;

/// Where the instance comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Input {
    /// A model, in which the caller picked it.
    Model,
    /// The root of a document. A struct that is named after an entity asks for that entity, and any simple value
    /// may be read as text, as XML users expect.
    Document,
}

/// What one pass over a struct and all inside it shares.
struct Pass {
    input: Input,
    view: View,
    /// The origin for references that dangle.
    origin: Origin,
    /// The instances that are being read, the outermost first.
    path: RefCell<Vec<Handle>>,
    /// How many instances have been read. One that is shared counts at each use.
    count: Cell<usize>,
    /// Whether an instance was asked for without the names of the fields that are wanted.
    was_asked_blindly: Cell<bool>,
    /// Whether the view showed a reference without its target.
    was_cut: Cell<bool>,
}

impl Pass {
    fn new(root: Instance<'_>, input: Input, view: View) -> Self {
        Self {
            input,
            view,
            origin: root.model().provenance.origins().first(),
            path: RefCell::default(),
            count: Cell::new(0),
            was_asked_blindly: Cell::new(false),
            was_cut: Cell::new(false),
        }
    }

    /// Runs `read`, which reads the content of `instance`.
    fn inside<T>(&self, instance: Instance<'_>, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.enter(instance)?;
        let outcome = read();
        self.path.borrow_mut().pop();
        outcome.map_err(|error| error.about(instance, None))
    }

    fn enter(&self, instance: Instance<'_>) -> Result<()> {
        // Sharing can make a tree of owned structs exponentially larger than the model.
        self.count.set(self.count.get() + 1);
        let most = 1_000_000 + 100 * instance.model().len();
        if self.count.get() > most {
            let message =
                format!("shared instances would be copied more than {most} times; hold them by `Ref`");
            return Err(Error::new(Code::Limit, message));
        }

        let mut path = self.path.borrow_mut();
        if path.len() >= MAX_NESTING {
            return Err(too_deep(instance, &path));
        }
        path.push(instance.handle());
        Ok(())
    }
}

/// A struct that is not recursive may come by one instance twice, so a cycle counts only once nesting has no end.
fn too_deep(instance: Instance<'_>, path: &[Handle]) -> Error {
    let Some(start) = path.iter().rposition(|&outer| outer == instance.handle()) else {
        return Error::new(
            Code::Limit,
            format!("the struct follows more than {MAX_NESTING} references in a row"),
        );
    };

    let mut cycle = path[start..].to_vec();
    let first = path.iter().find_map(|outer| cycle.iter().position(|member| member == outer));
    cycle.rotate_left(first.unwrap_or_default());
    cycle.push(cycle[0]);

    let names: Vec<_> =
        cycle.into_iter().map(|handle| format!("{:?}", instance.model().at(handle))).collect();
    let names = crate::inert(&names.join(" → ")).into_owned();
    Error::new(Code::Limit, format!("nested structs cannot hold the cycle {names}"))
}

macro_rules! forward_to_reader {
    ($($method:ident($($argument:ident: $ty:ty),*))*) => {$(
        fn $method<V: Visitor<'a>>(self, $($argument: $ty,)* visitor: V) -> Result<V::Value> {
            Reader::whole(self, &Pass::new(self, Input::Model, View::PLAIN)).$method($($argument,)* visitor)
        }
    )*};
}

/// See [`Instance::deserialize`], which also fits the names and nesting of a flattened struct or a tagged enum.
impl<'a> Deserializer<'a> for Instance<'a> {
    type Error = Error;

    forward_to_reader! {
        deserialize_any()
        deserialize_option()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    forward_to_deserialize_any! {
        <V: Visitor<'a>> bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit seq tuple
        tuple_struct map identifier ignored_any
    }
}
