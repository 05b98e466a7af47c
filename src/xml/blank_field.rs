//! The mark for a header field of only white space.
//!
//! xbim refuses a whole file for such a field, so it is written as absent, and a processing instruction keeps the
//! characters by their code points: `<?ifcxml blank author 20 A?>`.

const START: &str = "ifcxml blank ";

pub(super) fn is_blank(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|space| matches!(space, ' ' | '\t' | '\n' | '\r'))
}

/// The content of the processing instruction.
pub(super) fn mark(field: &str, text: &str) -> String {
    let code_points: String = text.chars().map(|space| format!(" {:X}", u32::from(space))).collect();
    format!("{START}{field}{code_points}")
}

/// The field and its text, if the processing instruction is such a mark.
pub(super) fn parse(instruction: &str) -> Option<(&str, String)> {
    let (field, code_points) = instruction.strip_prefix(START)?.split_once(' ')?;
    let character = |digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let text: String = code_points.split(' ').map(character).collect::<Option<_>>()?;
    is_blank(&text).then_some((field, text))
}
