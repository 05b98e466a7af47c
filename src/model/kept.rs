//! What is kept of the input beside the model, so that saving can give it back.

#[derive(Clone, Default)]
pub(crate) struct Kept {}
