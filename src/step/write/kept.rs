//! Writes back the STEP text that an extra holds. An extra can come from anywhere, so its text is parsed first:
//! it must not be able to add to the file's structure.

use super::{
    NO_EXTRA,
    instances::{Writer, Written},
};
use crate::{
    Code, Id, Instance, Limits, Value,
    step::{
        ITEM_KEY, LABEL_KEY, UNPARSED_KEY, UNPARSED_REFERENCES_KEY,
        syntax::{self, Input, Kind, Scanner, strings},
    },
};

/// Ends a string or comment that the text before it left open, and is otherwise a comment itself.
const GUARD: &str = " /* ' */";

impl<'a> Writer<'a> {
    /// Writes parameters that no attribute took, each followed by a comma.
    pub(super) fn kept_parameters(&mut self, nodes: Value<'a>) -> Written {
        for node in nodes.as_list().ok_or(NO_EXTRA)? {
            match node {
                Value::Text(text) => {
                    let text = strings::to_ascii(text);
                    let is_sound = syntax::with_parameter(&text, |parameter| !parameter.holds(Kind::Ref));
                    is_sound.filter(|&is_sound| is_sound).ok_or(NO_EXTRA)?;
                    self.out.extend(text.bytes());
                }
                Value::Markup(markup)
                    if markup.iter().all(|(key, _)| key == ITEM_KEY || key == LABEL_KEY) =>
                {
                    if let Some(label) = markup.get(LABEL_KEY) {
                        self.keyword(label.as_str().unwrap_or_default())?;
                    }
                    self.out.push(b'(');
                    self.kept_parameters(markup.get(ITEM_KEY).ok_or(NO_EXTRA)?)?;
                    self.close();
                }
                _ => self.reference(target(node).ok_or(NO_EXTRA)?),
            }
            self.out.push(b',');
        }
        Ok(())
    }

    /// Writes the rest of an instance that was kept as text, unless it has been given values since.
    #[cold]
    pub(super) fn unparsed(&mut self, instance: Instance<'a>) -> bool {
        let extra = instance.extra();
        let Some(Value::Text(text)) = extra.get(UNPARSED_KEY) else { return false };
        if instance.attributes().next().is_some() {
            return false;
        }

        let mut rest = self.renumbered(&strings::to_ascii(text), extra.get(UNPARSED_REFERENCES_KEY)) + ";";
        if syntax::leaves_open(rest.as_bytes()) {
            rest += GUARD;
        }
        rest.push('\n');
        if !is_one_instance(&rest) {
            return false;
        }

        self.out.extend(rest.bytes());
        let message =
            "an instance that could not be parsed is written as it was read; other programs may refuse it";
        self.warnings.add(Code::UnparsedInstance, Some(instance), None, message);
        if extra.iter().any(|(key, _)| key != UNPARSED_KEY && key != UNPARSED_REFERENCES_KEY) {
            self.warnings.add(Code::NotRepresentable, Some(instance), None, NO_EXTRA);
        }
        true
    }

    /// `text` with the numbers that its references have in this file.
    fn renumbered(&self, text: &str, references: Option<Value<'a>>) -> String {
        let targets: Vec<_> =
            references.and_then(Value::as_list).into_iter().flatten().filter_map(target).collect();
        let spans = syntax::reference_spans(text.as_bytes());
        if spans.len() != targets.len() {
            return text.into();
        }

        let (mut renumbered, mut copied) = (String::new(), 0);
        for (digits, id) in spans.into_iter().zip(targets) {
            renumbered += &text[copied..digits.start];
            renumbered += &self.numbering.number(id).to_string();
            copied = digits.end;
        }
        renumbered + &text[copied..]
    }
}

fn target(value: Value<'_>) -> Option<Id<'_>> {
    match value {
        Value::Ref(target) => Some(target.id()),
        Value::Dangling(id) => Some(id),
        _ => None,
    }
}

/// Whether `rest`, after an id, reads as one instance and leaves the next one whole.
fn is_one_instance(rest: &str) -> bool {
    const NEXT: &str = "#2=A();";
    let text = format!("#1={rest}{NEXT}");
    let mut input = Input { text: text.as_bytes(), at: 0, is_last: true };
    let mut scanner = Scanner::new(Limits::default());
    let mut starts = Vec::new();
    while let Ok(Some(statement)) = scanner.next(&mut input, &|_| None) {
        if statement.text != GUARD.trim_start().as_bytes() {
            starts.push(statement.start);
        }
    }
    starts == [0, text.len() - NEXT.len()]
}
