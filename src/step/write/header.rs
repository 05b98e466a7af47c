//! Writes all that stands before the first instance.

use super::{
    NO_EXTRA,
    label::{Label, draft_name},
};
use crate::{
    Code, Model, Value,
    model::Warnings,
    step::{
        DRAFT_COUNTS_KEY, FILE_SCHEMA, HEADER_ENTRIES, RELEASE_COMMENT, raw,
        syntax::{self, Kind, strings},
    },
};

/// The header's schema allows this many characters in a string.
const MAX_STRING_LEN: usize = 256;

pub(super) fn text(model: &Model, label: &Label, warnings: &mut Warnings) -> String {
    let [name, time_stamp, author, organization, preprocessor, system, authorization, documentation] =
        model.header().fields().map(|(field, text)| parameter(field, text.unwrap_or_default(), warnings));

    let mut lines = vec![
        "ISO-10303-21;\nHEADER;".to_owned(),
        format!("FILE_DESCRIPTION({documentation},'2;1');"),
        format!(
            "FILE_NAME({name},{time_stamp},{author},{organization},{preprocessor},{system},{authorization});"
        ),
        format!("FILE_SCHEMA(({}));", raw::string(&label.name)),
    ];
    lines.extend(kept_entries(model, warnings));
    if label.needs_comment {
        lines.push(format!("{RELEASE_COMMENT}{} */", model.release()));
    }
    lines.join("\n") + "\nENDSEC;\nDATA;\n"
}

fn parameter(field: &str, text: &str, warnings: &mut Warnings) -> String {
    // Splitting a string would make two authors or descriptions of one.
    let mut string = |text: &str| {
        if text.chars().count() > MAX_STRING_LEN {
            let message = format!(
                "the header's {field} is longer than the {MAX_STRING_LEN} characters that STEP allows; written whole"
            );
            warnings.add(Code::Header, None, None, &message);
        }
        raw::string(text)
    };

    match field {
        "author" | "organization" | "documentation" => {
            format!("({})", text.split('\n').map(string).collect::<Vec<_>>().join(","))
        }
        _ => string(text),
    }
}

/// The further header entries that came from STEP.
fn kept_entries(model: &Model, warnings: &mut Warnings) -> Vec<String> {
    let name_of = model.extra().names();
    let mut entries = Vec::new();
    for (key, value) in model.extra().iter() {
        let is_about_label = key == DRAFT_COUNTS_KEY || key == FILE_SCHEMA && draft_name(value).is_some();
        match kept_entry(name_of(key), value) {
            Some(entry) => entries.push(entry),
            None if is_about_label => {}
            None => warnings.add(Code::NotRepresentable, None, None, NO_EXTRA),
        }
    }
    entries
}

fn kept_entry(name: &str, value: Value<'_>) -> Option<String> {
    let is_free = raw::is_upper_case_word(name.strip_prefix('!').unwrap_or(name))
        && !HEADER_ENTRIES.iter().any(|own| name.ends_with(own))
        && !syntax::is_marker(name);

    let entry = format!("{name}{}", strings::to_ascii(value.as_str()?));
    let is_sound = syntax::with_parameter(&entry, |entry| {
        entry.is_typed() && entry.label() == name && !entry.holds(Kind::Ref)
    })?;
    (is_free && is_sound).then(|| entry + ";")
}
