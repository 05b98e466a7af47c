//! The frames of the open elements, and how a finished element's value reaches its parent.

use super::{
    context::Context,
    element::Element,
    envelope::{self, Envelope, Part},
    instance::InstanceFrame,
    items::{Item, Items},
    run::RunFrame,
    unknown::UnknownFrame,
    unwrapped::UnwrappedFrame,
    value::ValueFrame,
};
use crate::xml::read::syntax::Text;

pub(super) enum Frame {
    Envelope(Part),
    Instance(InstanceFrame),
    Value(ValueFrame),
    Unknown(UnknownFrame),
    /// Always shares its element with an instance.
    Unwrapped(UnwrappedFrame),
    /// Stands for the parent of a [`Run`](super::Run), which is not known.
    Run(RunFrame),
}

/// What a start tag turned out to be.
pub(super) enum Opened {
    /// It was dealt with at once.
    Nothing,
    /// An empty element whose value is known at once.
    Item(Item),
    One(Frame),
    /// The element is two things, the outer first. `<EdgeStart xsi:type="IfcVertex">` is a value and an instance.
    /// The box keeps the other cases cheap to move.
    Two(Box<(Frame, Frame)>),
}

impl Opened {
    pub fn two(outer: Frame, inner: Frame) -> Self {
        Self::Two(Box::new((outer, inner)))
    }
}

/// The frames of the open elements, each with whether it shares its element with the one below.
#[derive(Default)]
pub(super) struct Stack(Vec<(Frame, bool)>);

impl Frame {
    /// Takes the instance or the reference that a child element stood for.
    #[inline(always)]
    fn take(&mut self, item: Item, cx: &mut Context<'_, '_>) {
        match self {
            Frame::Value(frame) => frame.take(item, cx.items, cx.builder),
            Frame::Run(frame) => frame.take(item, cx),
            Frame::Unknown(frame) => frame.hold(item.value),
            Frame::Unwrapped(frame) => frame.take(item.value, cx),
            Frame::Instance(_) | Frame::Envelope(_) => {}
        }
    }

    /// Whether the element's text is its value, should the element end now.
    #[inline]
    fn takes_text(&self, items: &Items) -> bool {
        match self {
            Frame::Value(frame) => !frame.has_items(items),
            Frame::Unknown(_) | Frame::Envelope(Part::HeaderField { .. }) => true,
            _ => false,
        }
    }

    /// Keeps text that is no value, unless it is only white space.
    #[cold]
    pub fn keep_stray_text(&mut self, text: &Text<'_>, cx: &mut Context<'_, '_>) {
        if !self.takes_text(cx.items) {
            cx.cursor.move_to_text(text);
        }

        let words = text.as_str().trim_ascii();
        match self {
            _ if words.is_empty() => {}
            Frame::Instance(frame) => frame.keep_text(words, cx),
            Frame::Value(frame) => cx.keep_stray_text(Some(frame.slot().owner), words),
            Frame::Unknown(frame) => frame.add_text(text.as_str(), cx),
            Frame::Envelope(Part::Outside) => {}
            Frame::Envelope(_) | Frame::Unwrapped(_) | Frame::Run(_) => cx.keep_stray_text(None, words),
        }
    }
}

impl Stack {
    pub fn on(bottom: Frame) -> Self {
        Self(vec![(bottom, false)])
    }

    pub fn into_bottom(self) -> Option<Frame> {
        self.0.into_iter().next().map(|(frame, _)| frame)
    }

    #[inline(always)]
    pub fn top(&self) -> Option<&Frame> {
        self.0.last().map(|(frame, _)| frame)
    }

    #[inline(always)]
    pub fn top_mut(&mut self) -> Option<&mut Frame> {
        self.0.last_mut().map(|(frame, _)| frame)
    }

    /// Returns whether there is a frame to close when the element ends.
    #[inline(always)]
    pub fn push(&mut self, opened: Opened, cx: &mut Context<'_, '_>) -> bool {
        match opened {
            Opened::Nothing => return false,
            Opened::Item(item) => {
                self.deliver(item, cx);
                return false;
            }
            Opened::One(frame) => self.0.push((frame, false)),
            Opened::Two(frames) => self.0.extend([(frames.0, false), (frames.1, true)]),
        }
        true
    }

    /// A value's first child may show that the value's element is an instance after all.
    #[inline(always)]
    pub fn reconsider_top(&mut self, child: &Element<'_>, cx: &mut Context<'_, '_>) {
        if let Some(Frame::Value(frame)) = self.top_mut()
            && frame.may_be_instance(child, cx.items)
            && let Some(instance) = frame.begin_instance(child, cx)
        {
            // An element with an unknown name was only guessed to be a value; an attribute's still is one.
            let is_still_value = instance.has_entity();
            if !is_still_value {
                self.0.pop();
            }
            self.0.push((Frame::Instance(instance), is_still_value));
        }
    }

    /// Ends the innermost element, whose text since the last tag is `text`.
    #[inline(never)]
    pub fn close(&mut self, name: &str, text: &Text<'_>, envelope: &mut Envelope, cx: &mut Context<'_, '_>) {
        let mut text = text;
        while self.close_frame(name, text, envelope, cx) {
            text = Text::NONE;
        }
    }

    /// Returns whether the frame below is of the same element.
    #[inline(always)]
    fn close_frame(
        &mut self,
        name: &str,
        text: &Text<'_>,
        envelope: &mut Envelope,
        cx: &mut Context<'_, '_>,
    ) -> bool {
        // Frames are closed in place, since they are too large to move for each element.
        let [below @ .., (frame, shares_element)] = &mut self.0[..] else { return false };
        let shares_element = *shares_element;
        let parent = below.last_mut().map(|(frame, _)| frame);

        let mut value_text = text.as_str();
        if !text.is_empty() && !frame.takes_text(cx.items) {
            frame.keep_stray_text(text, cx);
            value_text = "";
        }

        match frame {
            Frame::Value(frame) => frame.close(value_text, cx),
            Frame::Instance(frame) => {
                let (item, is_definition) = frame.close(cx);
                match parent {
                    Some(Frame::Envelope(_)) | None if is_definition => {}
                    Some(Frame::Envelope(_)) | None => {
                        envelope::keep_top_level_reference(name, item.value, cx)
                    }
                    Some(parent) => parent.take(item, cx),
                }
            }
            Frame::Unknown(frame) => match parent {
                Some(Frame::Unknown(parent)) => frame.close_inside(parent, value_text, cx),
                _ => frame.close(value_text, cx),
            },
            Frame::Envelope(part) => envelope.close(*part, text),
            Frame::Unwrapped(_) | Frame::Run(_) => {}
        }

        self.0.truncate(self.0.len() - 1);
        shares_element
    }

    #[inline(always)]
    fn deliver(&mut self, item: Item, cx: &mut Context<'_, '_>) {
        if let Some(parent) = self.top_mut() {
            parent.take(item, cx);
        }
    }
}
