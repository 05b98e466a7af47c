//! What lies between two tags.

pub(super) const BLANKS: [char; 2] = [' ', '\t'];
pub(super) const LINE_ENDS: [char; 2] = ['\r', '\n'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Piece {
    Space,
    /// Character data that is not only white space.
    Text,
    /// A comment or a processing instruction.
    Remark,
}

pub(crate) fn pieces(mut gap: &str) -> impl Iterator<Item = (Piece, &str)> {
    const BRACKETS: [(&str, &str, Piece); 3] =
        [("<!--", "-->", Piece::Remark), ("<?", "?>", Piece::Remark), ("<![CDATA[", "]]>", Piece::Text)];

    std::iter::from_fn(move || {
        let bracketed = BRACKETS.iter().find_map(|&(open, close, piece)| {
            Some((piece, open.len() + gap.strip_prefix(open)?.find(close)? + close.len()))
        });
        let (piece, len) = bracketed.or_else(|| {
            let first = gap.chars().next()?.len_utf8();
            let run = &gap[..gap[first..].find('<').map_or(gap.len(), |end| first + end)];
            Some(match (run.len() - run.trim_ascii_start().len(), run.trim_ascii_end().len()) {
                (0, len) => (Piece::Text, len.max(first)),
                (len, _) => (Piece::Space, len),
            })
        })?;

        let text;
        (text, gap) = gap.split_at(len);
        Some((piece, text))
    })
}

pub(super) fn remarks(gap: &str) -> impl Iterator<Item = &str> {
    pieces(gap).filter(|(piece, _)| *piece == Piece::Remark).map(|(_, text)| text)
}

/// Where the gap's first line ends. A comment counts as part of the line on which it starts.
pub(super) fn first_line_end(gap: &str) -> Option<usize> {
    if gap.starts_with(LINE_ENDS) {
        return Some(0);
    }

    let mut offset = 0;
    pieces(gap).find_map(|(piece, text)| {
        let found = text.find(LINE_ENDS).filter(|_| piece == Piece::Space).map(|at| offset + at);
        offset += text.len();
        found
    })
}

/// The indentation of the gap's last line, if it has a line end.
pub(super) fn final_indent(gap: &str) -> Option<&str> {
    let line = &gap[gap.rfind(LINE_ENDS)? + 1..];
    Some(&line[..line.len() - line.trim_start_matches(BLANKS).len()])
}

/// The gap without the line end that it starts with, if it starts with one.
pub(super) fn after_line_end(gap: &str) -> Option<&str> {
    gap.strip_prefix("\r\n").or(gap.strip_prefix(LINE_ENDS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_falls_into_space_text_and_remarks() {
        let gap = " ä b <!-- <?x -->\n<![CDATA[<!--]]><?p q?>";
        let texts: Vec<_> = pieces(gap).map(|(_, text)| text).collect();
        assert_eq!(texts, [" ", "ä b", " ", "<!-- <?x -->", "\n", "<![CDATA[<!--]]>", "<?p q?>"]);
        assert_eq!(remarks(gap).collect::<Vec<_>>(), ["<!-- <?x -->", "<?p q?>"]);
        assert_eq!(first_line_end(" <!--\n--> \r\n"), Some(10));
    }
}
