//! Saves a model into the text that it was read from.
//!
//! A [`Draft`] is a text, with the model that it reads as. The [`Editor`] changes the text wherever that model
//! differs from the one to save, and the result is read again. Usually nothing differs then. But an edit can
//! change what another place means, as new knots cut a flat list of control points into other rows, so the
//! rounds go on until nothing does. Thus no text is given out that does not read as the model.

mod align;
mod changes;
mod draft;
mod editor;
mod markers;
mod sites;
mod style;
mod tree;

use super::{Plan, ids::Ids, inverses::Inverses};
use crate::{
    Code, Handle, Instance, Layout, Model, ReadOptions, Result, WriteOptions,
    model::{Warnings, kept::KeptSource},
};
use changes::SetOrder;
use draft::Draft;
use editor::Editor;
use sites::Sites;
use style::Style;
use tree::Tree;

const MAX_ROUNDS: usize = 6;

pub(crate) fn write_edited(model: &Model, source: &KeptSource, warnings: &mut Warnings) -> Result<String> {
    if !model.provenance.is_edited() && model.header() == source.original.header() {
        return Ok(source.text.clone());
    }

    let mut own_warnings = Warnings::default();
    let cause = match edit(model, source, &mut own_warnings) {
        Some(text) if check_label(&text, source, &mut own_warnings) => {
            warnings.merge(own_warnings);
            return Ok(text);
        }
        Some(_) => "an edit does not fit the release that the kept text names",
        None => "an edit has no place in the kept text",
    };

    let message = format!("{cause}; the file is written anew, without its layout and comments");
    warnings.add(Code::SourceNotKept, None, None, &message);
    let mut bytes = Vec::new();
    super::write(model, &WriteOptions::new(), &mut bytes, warnings)?;
    Ok(String::from_utf8(bytes).map_err(std::io::Error::other)?)
}

/// A text that was read as another release than it names keeps that name, with a warning. Returns false if the edits
/// would then cost a reader more than the text did before.
fn check_label(edited: &str, source: &KeptSource, warnings: &mut Warnings) -> bool {
    let Some(release) = source.options.release else { return true };
    let options = ReadOptions { release: None, ..source.options.clone() };
    let read = |text: &str| {
        let model = crate::xml::read(&mut text.as_bytes(), "UTF-8", &options).ok()?;
        let faults: usize = model.warnings().iter().map(|warning| warning.count).sum();
        Some((model.release(), faults))
    };

    // What cannot be read without the option could not before the edits either.
    let Some((named, faults)) = read(edited) else { return true };
    if named == release {
        return true;
    }
    if named.step_name() != release.step_name() {
        let message =
            format!("the kept text was read as {release}, but other tools will take it for {named}");
        warnings.add(Code::ReleaseLabel, None, None, &message);
    }
    read(&source.text).is_none_or(|(_, old_faults)| faults <= old_faults)
}

fn edit(model: &Model, source: &KeptSource, warnings: &mut Warnings) -> Option<String> {
    // An id that the file has stays, even if it is no XML name.
    let has_new_id = |instance: &Instance<'_>| {
        let original = source.original.instance(Handle::from_index(instance.handle().index()));
        original.is_none_or(|original| original.id() != instance.id())
    };
    let ids = Ids::new(model, model.instances().filter(has_new_id), warnings);
    let has_element_layout = source.original.source().layout == Some(Layout::Element);
    let mut plan = Plan {
        has_element_layout,
        is_fragment: true,
        ..Plan::new(model, ids, Inverses::new(model, std::iter::empty()))
    };

    let threads = source.options.threads;
    let mut draft = Draft::original(source, model);
    let mut order = SetOrder::Counts;
    for _ in 0..MAX_ROUNDS {
        let changes = draft.changes(&plan, order, threads)?;
        if changes.is_empty() {
            return Some(draft.text.into_owned());
        }

        let (tree, starts) = Tree::parse(&draft.text)?;
        let sites = Sites::new(&tree, starts, &draft, threads)?;
        let style = Style::of(&tree, &sites, source.storage);
        plan.wraps_typed_values = !has_element_layout || style.wraps_typed_values;

        let edited = Editor::new(&draft, &plan, tree, sites, style)?.apply(&changes)?;
        warnings.merge(edited.warnings);
        draft = Draft::read(edited.text, edited.elements, &source.options, model)?;
        order = SetOrder::IsFree;
    }
    None
}
