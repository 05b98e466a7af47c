//! The report for people. All that comes from a model passes through `inert`.

use crate::{
    OwnedValue, Value,
    diff::{Change, ChangeKind, Diff, Difference, PairedBy},
    inert,
};
use foldhash::HashMap;

/// Of two longer texts, only the part that differs is shown, with some context.
const MAX_TEXT: usize = 72;
const CONTEXT: usize = 24;

/// A value that only one side has is cut at this many characters.
const MAX_VALUE: usize = 120;

/// How many differences in a row are shown under one path, such as the cells of a column.
const MAX_ALIKE: usize = 3;

/// How many ids or parents are named on a line that stands for several entries.
const MAX_IDS: usize = 5;

const KINDS: [ChangeKind; 3] = [ChangeKind::Changed, ChangeKind::Added, ChangeKind::Removed];

#[derive(Clone, Copy)]
enum Colour {
    Bold = 1,
    Faint = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
}

struct Report {
    text: String,
    is_coloured: bool,
}

pub(super) fn report(diff: &Diff, is_coloured: bool) -> String {
    let mut report = Report { text: String::new(), is_coloured };
    report.summary(diff);

    for kind in KINDS {
        let groups = groups(diff, kind);
        for (index, group) in groups.iter().enumerate() {
            if index == 0 || kind == ChangeKind::Changed {
                report.text.push('\n');
            }
            report.group(group);
        }
    }
    report.text
}

/// Entries that say the same stand together: those with the same differences, the nameless ones of one entity, and
/// those that differ only in their parents.
fn groups(diff: &Diff, kind: ChangeKind) -> Vec<Vec<&Change>> {
    let changes = diff.changes.iter().filter(|change| change.kind == kind);
    grouped(changes, |change| match kind {
        ChangeKind::Changed => {
            format!("{:?}", change.differences.iter().map(without_ids).collect::<Vec<_>>())
        }
        _ if is_nameless(change) => change.type_name.clone(),
        _ => identity(change),
    })
}

/// The entries of each key, in the order in which the keys first come.
fn grouped<'c>(
    changes: impl Iterator<Item = &'c Change>,
    key: impl Fn(&Change) -> String,
) -> Vec<Vec<&'c Change>> {
    let mut groups: Vec<Vec<&Change>> = Vec::new();
    let mut indexes = HashMap::default();

    for change in changes {
        let index = *indexes.entry(key(change)).or_insert(groups.len());
        match groups.get_mut(index) {
            Some(group) => group.push(change),
            None => groups.push(vec![change]),
        }
    }
    groups
}

/// All that an entry's heading says, its parent aside.
fn identity(change: &Change) -> String {
    let Change { type_name, name, code, occurrences, paired_by, .. } = change;
    format!("{:?}", (type_name, name, code, label(change), occurrences, paired_by))
}

fn without_ids(difference: &Difference) -> Difference {
    Difference { old_id: None, new_id: None, ..difference.clone() }
}

/// What an entry can be looked up by, unless its code is that.
fn label(change: &Change) -> Option<&str> {
    change.global_id.as_deref().or(id(change).filter(|_| change.code.is_none()))
}

fn is_nameless(change: &Change) -> bool {
    change.global_id.is_none() && change.name.is_none() && change.code.is_none()
}

fn id(change: &Change) -> Option<&str> {
    change.new_id.as_deref().or(change.old_id.as_deref())
}

impl Report {
    fn put(&mut self, text: &str) {
        self.text += &inert(text);
    }

    fn paint(&mut self, colour: Colour, text: &str) {
        if self.is_coloured {
            self.text += &format!("\x1b[{}m{}\x1b[0m", colour as u8, inert(text));
        } else {
            self.put(text);
        }
    }

    fn summary(&mut self, diff: &Diff) {
        let mut total = [0; 3];
        let mut by_entity: HashMap<&str, [usize; 3]> = HashMap::default();
        for change in &diff.changes {
            total[change.kind as usize] += 1;
            by_entity.entry(&change.type_name).or_default()[change.kind as usize] += 1;
        }

        self.paint(Colour::Bold, &if diff.is_empty() { "no differences".to_owned() } else { counts(total) });
        if diff.left_out > 0 {
            self.put(&format!(" ({} more outside the selection)", diff.left_out));
        }
        self.text.push('\n');

        // A few entries are their own summary.
        if diff.changes.len() > 5 {
            let mut by_entity: Vec<_> = by_entity.into_iter().collect();
            by_entity.sort_unstable();
            let width = by_entity.iter().map(|(entity, _)| entity.chars().count()).max().unwrap_or(0).min(48);
            for (entity, numbers) in by_entity {
                self.put(&format!("  {entity:width$}  {}", counts(numbers)));
                self.text.push('\n');
            }
        }
    }

    fn group(&mut self, group: &[&Change]) {
        let first = group[0];
        if first.kind != ChangeKind::Changed && group.len() > 1 && is_nameless(first) {
            self.sign(first.kind, &format!("{} {}", group.len(), first.type_name));
            let ids: Vec<_> = group.iter().take(MAX_IDS).filter_map(|change| id(change)).collect();
            let more = if group.len() > MAX_IDS { ", …" } else { "" };
            self.paint(Colour::Faint, &format!("  {}{more}", ids.join(", ")));
            return self.text.push('\n');
        }

        for alike in grouped(group.iter().copied(), identity) {
            self.heading(&alike);
        }

        let ids =
            |change: &Change| change.differences.iter().map(|found| found.new_id.clone()).collect::<Vec<_>>();
        let shows_ids = group.iter().all(|change| ids(change) == ids(first));
        let is_alike = |a: &Difference, b: &Difference| {
            (&a.path, a.old.is_some(), a.new.is_some()) == (&b.path, b.old.is_some(), b.new.is_some())
        };
        for run in first.differences.chunk_by(is_alike) {
            let shown = if run.len() > MAX_ALIKE + 1 { MAX_ALIKE } else { run.len() };
            for difference in &run[..shown] {
                self.difference(&if shows_ids { difference.clone() } else { without_ids(difference) });
            }
            if shown < run.len() {
                self.paint(Colour::Faint, &format!("    … and {} more", run.len() - shown));
                self.text.push('\n');
            }
        }
    }

    fn sign(&mut self, kind: ChangeKind, words: &str) {
        let (colour, sign) = match kind {
            ChangeKind::Changed => (Colour::Yellow, '~'),
            ChangeKind::Added => (Colour::Green, '+'),
            ChangeKind::Removed => (Colour::Red, '-'),
        };
        self.paint(colour, &format!("{sign} {words}"));
    }

    /// One line for entries that differ only in their parents.
    fn heading(&mut self, alike: &[&Change]) {
        let change = alike[0];
        self.sign(change.kind, &change.type_name);
        if let Some(code) = &change.code {
            self.paint(Colour::Bold, &format!(" {code}"));
        }
        if let Some(name) = &change.name {
            self.paint(Colour::Bold, &format!(" \"{name}\""));
        }

        let mut parents = Vec::new();
        for parent in alike.iter().filter_map(|change| change.parent_name.as_deref()) {
            if parents.len() <= MAX_IDS && !parents.contains(&parent) {
                parents.push(parent);
            }
        }
        for (index, parent) in parents.iter().enumerate() {
            let before = if index == 0 { " in" } else { "," };
            self.put(&if index < MAX_IDS { format!("{before} \"{parent}\"") } else { ", …".to_owned() });
        }
        if alike.len() > parents.len().clamp(1, MAX_IDS) {
            self.put(&format!(" ({} times)", alike.len()));
        }

        let mut remarks = Vec::new();
        remarks.extend(label(change).map(str::to_owned));
        remarks.extend(
            change
                .occurrences
                .map(|count| format!("{count} occurrence{}", if count == 1 { "" } else { "s" })),
        );

        // A class goes by its code and a material by its name as a matter of course.
        let is_plain = |method: &PairedBy| {
            change.global_id.is_none() && matches!(method, PairedBy::Code | PairedBy::Name | PairedBy::Entity)
        };
        remarks.extend(
            change
                .paired_by
                .filter(|method| !is_plain(method))
                .map(|method| format!("paired by {}", method.as_str())),
        );
        if !remarks.is_empty() {
            self.paint(Colour::Faint, &format!("  {}", remarks.join(", ")));
        }
        self.text.push('\n');
    }

    fn difference(&mut self, difference: &Difference) {
        let Difference { path, old, new, old_unit, new_unit, old_id, new_id, note } = difference;
        let is_property = path.len() > 1 && matches!(path[0].as_str(), "properties" | "quantities");
        self.put(&format!("    {}:", path[usize::from(is_property)..].join(".")));

        let [old_words, new_words] = match (old, new) {
            (Some(OwnedValue::Text(old)), Some(OwnedValue::Text(new))) => excerpts(old, new).map(Some),
            (Some(old), Some(new)) => [old, new].map(quoted).map(Some),
            _ => [old, new].map(|value| value.as_ref().map(quoted).map(shortened)),
        };
        let with_unit = |words: String, unit: &Option<String>| match unit {
            Some(unit) => format!("{words} {unit}"),
            None => words,
        };
        match (
            old_words.map(|words| with_unit(words, old_unit)),
            new_words.map(|words| with_unit(words, new_unit)),
        ) {
            (Some(old), Some(new)) => {
                self.paint(Colour::Red, &format!(" {old}"));
                self.put(" →");
                self.paint(Colour::Green, &format!(" {new}"));
            }
            (Some(old), None) => self.paint(Colour::Red, &format!(" removed {old}")),
            (None, Some(new)) => self.paint(Colour::Green, &format!(" added {new}")),
            (None, None) => {}
        }

        let ids = match (old_id, new_id) {
            (Some(old), Some(new)) if old != new => Some(format!("{old} → {new}")),
            _ => new_id.clone().or(old_id.clone()),
        };
        let remarks: Vec<String> = ids.into_iter().chain(note.clone()).collect();
        if !remarks.is_empty() {
            self.paint(Colour::Faint, &format!("  ({})", remarks.join("; ")));
        }
        self.text.push('\n');
    }
}

fn counts(numbers: [usize; 3]) -> String {
    let mut parts = Vec::new();
    for (kind, count) in KINDS.into_iter().zip(numbers) {
        parts.extend((count > 0).then(|| format!("{count} {}", kind.as_str())));
    }
    parts.join(", ")
}

/// Two texts in quotes, without most of what long ones have in common at their ends.
fn excerpts(old: &str, new: &str) -> [String; 2] {
    let texts: [Vec<char>; 2] = [old.chars().collect(), new.chars().collect()];
    if texts.iter().all(|text| text.len() <= MAX_TEXT) {
        return [old, new].map(|text| format!("\"{text}\""));
    }

    let [old, new] = &texts;
    let same_start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let from_the_end = old[same_start..].iter().rev().zip(new[same_start..].iter().rev());
    let same_end = from_the_end.take_while(|(a, b)| a == b).count();

    let (start, end) = (same_start.saturating_sub(CONTEXT), same_end.saturating_sub(CONTEXT));
    let dots = |cut: usize| if cut > 0 { "…" } else { "" };
    texts.each_ref().map(|text| {
        let middle: String = text[start..text.len() - end].iter().collect();
        format!("\"{}{middle}{}\"", dots(start), dots(end))
    })
}

fn shortened(words: String) -> String {
    match words.char_indices().nth(MAX_VALUE) {
        Some((end, _)) => format!("{}…", &words[..end]),
        None => words,
    }
}

fn quoted(value: &OwnedValue) -> String {
    words(value, "\"")
}

/// A value without quotes.
pub(super) fn plain(value: &OwnedValue) -> String {
    words(value, "")
}

fn words(value: &OwnedValue, quote: &str) -> String {
    match value {
        OwnedValue::Boolean(boolean) => boolean.to_string(),
        OwnedValue::Unknown => "UNKNOWN".into(),
        OwnedValue::Integer(integer) => integer.to_string(),
        OwnedValue::Real(real) => Value::Real(*real).to_string(),
        OwnedValue::Text(text) => format!("{quote}{text}{quote}"),
        OwnedValue::Typed(name, value) => format!("{name}({})", words(value, quote)),
        OwnedValue::List(items) => {
            let items: Vec<_> = items.iter().map(|item| words(item, quote)).collect();
            format!("[{}]", items.join(", "))
        }
        _ => "nil".into(),
    }
}
