//! Elements to instances, by the schema tables. Nothing here knows of threads, or of how XML is spelt.
//!
//! The [`Interpreter`] keeps a stack with a frame for each open element. The innermost frame decides what a child
//! element is, and when that ends, its value goes back to the frame.
//!
//! | frame | the element is | example |
//! | --- | --- | --- |
//! | [`Part`] | around the instances | `<ifcXML>`, `<header>` |
//! | [`instance::InstanceFrame`] | an instance, or a reference to one | `<IfcWall>` |
//! | [`value::ValueFrame`] | an attribute's value, or an item of it | `<Name>`, `<IfcLabel-wrapper>` |
//! | [`unknown::UnknownFrame`] | not in the schema, and kept in an extra | `<Colour>` |
//! | [`unwrapped::UnwrappedFrame`] | a relationship without its inverse's element | `<IfcRelDeclares>` |
//!
//! Exporters mix the two layouts, so an element's content decides what it is, and the layout only breaks ties.

mod context;
mod element;
mod envelope;
mod instance;
mod items;
mod numbers;
mod release;
mod root;
mod run;
mod spaces;
mod stack;
#[cfg(test)]
mod tests;
mod unknown;
mod unwrapped;
mod value;
mod words;

pub(super) use run::{Run, RunInterpreter, RunSetting};

use super::{
    Document,
    syntax::{Cursor, Handler, Notice, StartTag, Text},
};
use crate::{
    Code, Limits, Position, ReadOptions, Release, Result,
    model::build::{Builder, Site},
};
use context::Context;
use element::{Element, Outlines};
use envelope::{Child, Envelope, Part};
use items::Items;
use spaces::Spaces;
use stack::{Frame, Stack};

pub(super) struct Interpreter {
    limits: Limits,
    envelope: Envelope,
    spaces: Spaces,
    outlines: Outlines,
    stack: Stack,
    items: Items,
    builder: Builder,
}

impl Interpreter {
    /// `default` is the release of a document that names none.
    pub fn new(options: &ReadOptions, default: Option<Release>) -> Self {
        // This stands in until the document has named its release. Its tables are not loaded.
        let release = options.release.unwrap_or(Release::Ifc4Add2);
        Self {
            limits: options.limits,
            envelope: Envelope::new(options, default),
            spaces: Spaces::default(),
            outlines: Outlines::default(),
            stack: Stack::default(),
            items: Items::default(),
            builder: Builder::new(release, options.limits.max_warnings),
        }
    }

    /// Groups the warnings so far, which bounds their memory.
    pub fn group_warnings(&mut self) {
        if !matches!(self.stack.top(), Some(Frame::Instance(frame)) if frame.may_be_retracted()) {
            self.builder.group_warnings();
        }
    }

    /// `position` is where the cursor was left.
    pub fn finish(mut self, position: Position) -> Result<Document> {
        self.envelope.check_found()?;
        self.envelope.settle_release(None, position, &mut self.builder);

        let is_fragment = self.envelope.is_fragment();
        let (header, source) = self.envelope.into_parts();
        Ok(Document { model: self.builder.finish(header, source)?, is_fragment })
    }

    /// The parts that the frames do not own, lent to them for one tag.
    #[inline(always)]
    fn split<'a, 't>(&'a mut self, cursor: &'a mut Cursor<'t>) -> Parts<'a, 't> {
        let Self { limits, envelope, spaces, outlines, stack, items, builder } = self;
        let context = Context { builder, items, cursor, limits, layout: envelope.layout() };
        Parts { stack, envelope, spaces, outlines, context }
    }
}

struct Parts<'a, 't> {
    stack: &'a mut Stack,
    envelope: &'a mut Envelope,
    spaces: &'a Spaces,
    outlines: &'a mut Outlines,
    context: Context<'a, 't>,
}

impl Handler for Interpreter {
    #[inline]
    fn keeps_leading_space(&self) -> bool {
        match self.stack.top() {
            Some(Frame::Value(frame)) => frame.holds_text(),
            Some(Frame::Unknown(_) | Frame::Envelope(Part::HeaderField { .. })) => true,
            _ => false,
        }
    }

    #[cold]
    fn text_before_child(&mut self, text: &Text<'_>, cursor: &mut Cursor<'_>) {
        let Parts { stack, mut context, .. } = self.split(cursor);
        if let Some(frame) = stack.top_mut() {
            frame.keep_stray_text(text, &mut context);
        }
    }

    #[inline(never)]
    fn start(&mut self, tag: &StartTag<'_>, cursor: &mut Cursor<'_>) -> Result<()> {
        if tag.new_bindings > 0 {
            self.spaces.declare(tag);
        }

        let Parts { stack, envelope, spaces, outlines, context: mut cx } = self.split(cursor);
        let element = Element::new(tag, outlines.of(tag, spaces), spaces);
        stack.reconsider_top(&element, &mut cx);
        cx.cursor.move_to(tag.offset);
        if !matches!(stack.top(), Some(Frame::Envelope(_)) | None) {
            element.warn_of_odd_names(&mut cx);
        }

        let mut is_adopted = false;
        let opened = match stack.top_mut() {
            Some(Frame::Instance(parent)) => parent.open_child(&element, &mut cx)?,
            Some(Frame::Value(parent)) => parent.open_child(&element, &mut cx)?,
            Some(Frame::Run(parent)) => parent.open_child(&element, &mut cx)?,
            Some(Frame::Unknown(parent)) => {
                envelope.settle_release_for(&element, &mut cx);
                parent.open_child(&element, &mut cx)?
            }
            outer => {
                let parent = if let Some(Frame::Envelope(part)) = outer { Some(*part) } else { None };
                let Child { opened, lends_namespace } = envelope.open_child(parent, &element, &mut cx)?;
                is_adopted = lends_namespace;
                opened
            }
        };

        if stack.push(opened, &mut cx) && tag.is_empty {
            stack.close("Entity", Text::NONE, envelope, &mut cx);
        }
        if is_adopted {
            self.spaces.adopt(tag);
            self.outlines.forget();
        }
        Ok(())
    }

    #[inline(always)]
    fn end(&mut self, name: &str, text: &Text<'_>, cursor: &mut Cursor<'_>) {
        let Parts { stack, envelope, mut context, .. } = self.split(cursor);
        stack.close(name, text, envelope, &mut context);
    }

    fn instruction(&mut self, content: &str) {
        if let Some(Frame::Envelope(part)) = self.stack.top_mut() {
            self.envelope.read_instruction(part, content);
        }
    }

    fn notice(&mut self, notice: Notice, position: Position) {
        let site = Site { position, instance: None, attribute: None };
        match notice {
            Notice::AttributeDefaults => {
                let message = "attribute defaults in a DOCTYPE are not applied";
                self.builder.warn(Code::UnknownContent, site, "DOCTYPE", message.into());
            }
            Notice::Noncharacters(count) => {
                let message = "XML 1.0 does not allow U+FFFE or U+FFFF; the character is read as it stands";
                self.builder.warn_counted(Code::IllegalCharacter, site, message.into(), count);
            }
        }
    }
}
