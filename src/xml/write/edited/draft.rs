//! A text on its way to being saved, and what it reads as.

use crate::{Handle, Instance, Model, Position, ReadOptions, diagnostic::Locator, model::kept::KeptSource};
use std::borrow::Cow;

/// An instance of `model` is called *old* here, and one of the model to save is called *new*.
pub(super) struct Draft<'a> {
    pub text: Cow<'a, str>,
    pub model: Cow<'a, Model>,
    /// By old handle: the new instance that it stands for.
    counterparts: Vec<Option<Handle>>,
}

impl<'a> Draft<'a> {
    pub fn original(source: &'a KeptSource, wanted: &Model) -> Self {
        let handles = (0..source.original.handle_count()).map(Handle::from_index);
        let counterparts = handles.map(|handle| wanted.instance(handle).map(Instance::handle)).collect();
        Self { text: Cow::Borrowed(&source.text), model: Cow::Borrowed(&source.original), counterparts }
    }

    /// `elements` tells where each element starts, and which new instance it is meant to define.
    pub fn read(
        text: String,
        elements: Vec<(usize, Option<Handle>)>,
        options: &ReadOptions,
        wanted: &Model,
    ) -> Option<Self> {
        let model = crate::xml::read(&mut text.as_bytes(), "UTF-8", options).ok()?;
        if model.release() != wanted.release() {
            return None;
        }

        let counterparts = defining(&text, elements, &model).into_iter().map(Option::flatten).collect();
        Some(Self { text: Cow::Owned(text), model: Cow::Owned(model), counterparts })
    }

    pub fn counterpart(&self, old: Instance<'_>) -> Option<Handle> {
        self.counterparts[old.handle().index()]
    }
}

/// By handle: the element that defines each instance of the model that `text` reads as. The elements come in
/// their order, each with where it starts.
pub(super) fn defining<T: Copy>(text: &str, elements: Vec<(usize, T)>, model: &Model) -> Vec<Option<T>> {
    let mut locator = Locator::new(0, Position::START);
    let located =
        elements.into_iter().map(|(offset, element)| (locator.locate(text.as_bytes(), offset), element));
    let mut located = located.peekable();

    let mut found = vec![None; model.handle_count()];
    for instance in model.instances() {
        while let Some((_, element)) = located.next_if(|(start, _)| Some(*start) <= instance.position()) {
            found[instance.handle().index()] = Some(element);
        }
    }
    found
}
