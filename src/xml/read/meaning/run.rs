//! Runs of sibling entity elements, read without their parent.
//!
//! An entity's element means the same under nearly any parent: its instance, with all that is nested in it, and
//! one value for the parent. So a run can be read apart, and be taken over once its parent is known.

use super::{
    Interpreter,
    context::Context,
    element::{Element, EntityName, IDLE_ON_INSTANCE, Kind, Outlines},
    envelope::{Envelope, Part},
    instance::{InstanceFrame, Standing},
    items::{Item, Items},
    spaces::Spaces,
    stack::{Frame, Opened, Stack},
};
use crate::{
    Error, Layout, Limits, Position, Release, Result,
    model::build::{Builder, Mark},
    xml::read::syntax::Handler,
};

/// What a run of elements holds. Positions count from its start.
pub(crate) struct Run {
    builder: Builder,
    /// The value of each element.
    items: Items,
    /// Whether some element, such as a reference, would mean something else at the top level.
    needs_value: bool,
}

/// The parent of a run's elements.
#[derive(Default)]
pub(super) struct RunFrame {
    /// The whole elements so far: how many there are, and what the builder held after the last.
    count: usize,
    mark: Mark,
    needs_value: bool,
}

impl RunFrame {
    /// Refuses any element but an entity's, and one with markup that only its parent could keep. That ends the run.
    #[inline(always)]
    pub fn open_child(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        let is_plain = element.is_ifc() && !element.has_any(&IDLE_ON_INSTANCE);
        if !is_plain || element.declared_name(cx).entity().is_none() {
            return Err(Error::syntax("the element is not an entity's"));
        }

        self.needs_value |= element.has_any(&[Kind::Ref, Kind::Href, Kind::Nil, Kind::Pos]);
        if let Some(reference) = element.bare_reference(cx) {
            return Ok(Opened::Item(reference));
        }

        let entity = element.entity(None, cx);
        self.needs_value |= matches!(entity, EntityName::Unknown(_));
        Ok(Opened::One(Frame::Instance(InstanceFrame::open(element, entity, Standing::Value, cx))))
    }

    #[inline]
    pub fn take(&mut self, item: Item, cx: &mut Context<'_, '_>) {
        cx.items.push(item);
        self.count += 1;
        self.mark = cx.builder.mark();
    }
}

/// What the meaning of a run depends on, besides the namespaces in scope.
pub(crate) struct RunSetting {
    limits: Limits,
    release: Release,
    layout: Layout,
    spaces: Spaces,
}

impl RunSetting {
    pub fn interpreter(&self) -> RunInterpreter {
        RunInterpreter(Interpreter {
            limits: self.limits,
            envelope: Envelope::settled(self.layout),
            spaces: self.spaces.clone(),
            outlines: Outlines::default(),
            stack: Stack::default(),
            items: Items::new(),
            builder: Builder::new(self.release, 0),
        })
    }
}

/// Interprets runs as a document's own interpreter would at some point in it.
pub(crate) struct RunInterpreter(Interpreter);

impl RunInterpreter {
    /// Starts a run, which reuses the memory of `spent`. Its elements go to the handler that is returned.
    pub fn start(&mut self, spent: Option<Run>) -> &mut impl Handler {
        let Interpreter { stack, items, builder, .. } = &mut self.0;
        if let Some(spent) = spent {
            (*builder, *items) = (spent.builder, spent.items);
        }

        builder.roll_back(Mark::default());
        items.clear();
        *stack = Stack::on(Frame::Run(RunFrame::default()));
        &mut self.0
    }

    /// The whole elements since the start.
    pub fn finish(&mut self) -> Run {
        let Interpreter { stack, items, builder, .. } = &mut self.0;
        let frame = match std::mem::take(stack).into_bottom() {
            Some(Frame::Run(frame)) => frame,
            _ => RunFrame::default(),
        };
        builder.roll_back(frame.mark);
        items.truncate(frame.count);

        let builder = std::mem::replace(builder, Builder::new(builder.release, 0));
        Run { builder, items: std::mem::take(items), needs_value: frame.needs_value }
    }
}

impl Interpreter {
    /// The setting for runs from here on. There is none until the release is settled.
    pub fn run_setting(&self) -> Option<RunSetting> {
        self.envelope.is_settled().then(|| RunSetting {
            limits: self.limits,
            release: self.builder.release,
            layout: self.envelope.layout(),
            spaces: self.spaces.clone(),
        })
    }

    /// Whether an element means the same here as in `setting`, given the same namespaces.
    pub fn has_setting(&self, setting: &RunSetting) -> bool {
        self.envelope.layout() == setting.layout && self.spaces.agrees_with(&setting.spaces)
    }

    /// Takes over a run that starts at `origin`, if its elements would mean the same as the next children of the
    /// open element. Returns whether it did.
    pub fn take_over(&mut self, run: &mut Run, origin: Position) -> bool {
        let parent = match self.stack.top() {
            Some(Frame::Value(frame)) if frame.takes_entities() => Some(frame),
            Some(Frame::Envelope(Part::Container)) if !run.needs_value => None,
            _ => return false,
        };

        let shift = self.builder.append(&mut run.builder, origin);
        if let Some(parent) = parent {
            for item in &run.items {
                let item = Item { value: item.value.shifted(&shift), ..*item };
                parent.take(item, &mut self.items, &mut self.builder);
            }
        }
        true
    }
}
