use super::*;
use proptest::{prelude::*, test_runner::RngSeed};

/// Writes down each call.
#[derive(Default)]
pub(super) struct Log {
    calls: Vec<String>,
    drops_space: bool,
}

fn expanded(name: Name<'_>, namespaces: &Namespaces) -> String {
    match (name.namespace, namespaces.uri(name.namespace)) {
        (Namespace::None, _) => name.local.into(),
        (_, Some(uri)) => format!("{{{uri}}}{}", name.local),
        (other, None) => format!("{other:?}:{}", name.local),
    }
}

impl Handler for Log {
    fn keeps_leading_space(&self) -> bool {
        !self.drops_space
    }

    fn text_before_child(&mut self, text: &Text<'_>, cursor: &mut Cursor<'_>) {
        cursor.move_to_text(text);
        self.calls.push(format!("{:?}@{}", text.as_str(), cursor.position()));
    }

    fn start(&mut self, tag: &StartTag<'_>, cursor: &mut Cursor<'_>) -> Result<()> {
        cursor.move_to(tag.offset);
        let mut call = format!("<{}@{}", expanded(tag.name(), tag.namespaces), cursor.position());
        for attribute in tag.attributes {
            let name = tag.name_of(attribute);
            if name.namespace != Namespace::Declaration {
                call += &format!(" {}={:?}", expanded(name, tag.namespaces), attribute.value);
            }
        }
        self.calls.push(call + if tag.is_empty { "/>" } else { ">" });
        if tag.local_name == "refused" { Err(Error::syntax("refused")) } else { Ok(()) }
    }

    fn end(&mut self, name: &str, text: &Text<'_>, _: &mut Cursor<'_>) {
        self.calls.push(format!("{:?}</{name}>", text.as_str()));
    }

    fn instruction(&mut self, content: &str) {
        self.calls.push(format!("?{content}"));
    }

    fn notice(&mut self, notice: Notice, position: Position) {
        self.calls.push(format!("{notice:?}@{position}"));
    }
}

fn parser() -> Parser {
    Parser::new(Limits { max_depth: 4, ..Limits::default() }, "UTF-8")
}

fn read_all<'a>(
    mut parser: Parser,
    pieces: impl Iterator<Item = &'a [u8]>,
    log: &mut Log,
) -> Result<Position> {
    for piece in pieces {
        parser.feed(piece, false, log)?;
    }
    parser.feed(b"", true, log)?;
    parser.finish(log)
}

fn outcome<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> String {
    let mut log = Log::default();
    match read_all(parser(), pieces, &mut log) {
        Ok(_) => log.calls.join(" "),
        Err(error) => error.to_string(),
    }
}

/// The calls or the error, which must be the same if the document is cut before every `<`.
fn calls(document: impl AsRef<[u8]>) -> String {
    let bytes = document.as_ref();
    let whole = outcome([bytes].into_iter());
    assert_eq!(outcome(bytes.chunk_by(|_, &next| next != b'<')), whole);
    whole
}

#[test]
fn elements_come_with_their_positions_and_joined_text() {
    for (document, expected) in [
        ("<a x='1'\n y = \"&lt;\t\"/>", r#"<a@1:1 x="1" y="< "/>"#),
        ("<ä>ü<b/>\r\n<c ß=''/></ä >", r#"<ä@1:1> "ü"@1:4 <b@1:5/> "\n"@1:9 <c@2:1 ß=""/> ""</ä>"#),
        ("<a>1<!-- <b> -->&amp;<![CDATA[<c>]]><?p q?>2</a>", r#"<a@1:1> ?p q "1&<c>2"</a>"#),
        ("<!DOCTYPE a [<!ATTLIST a x CDATA 'y'>]>\n<a/>", "AttributeDefaults@1:1 <a@2:1/>"),
        ("<a><!--<b \u{fffe}-->\u{ffff}</a>", r#"<a@1:1> "\u{ffff}"</a> Noncharacters(2)@1:11"#),
    ] {
        assert_eq!(calls(document), expected);
    }
}

#[test]
fn prefixes_resolve_within_their_scope() {
    let document = "<a p:x='' y='' xmlns='u' xmlns:p='v'><p:b xmlns:p='w'/><p:c xml:z=''/><q:d/></a>";
    let expected =
        r#"<{u}a@1:1 {v}x="" y=""> <{w}b@1:38/> <{v}c@1:56 Xml:z=""/> <Undeclared:d@1:71/> ""</a>"#;
    assert_eq!(calls(document), expected);
}

#[test]
fn what_is_not_well_formed_is_refused_at_its_place() {
    for (document, cause, column) in [
        (&b"<a></b>"[..], "does not close `a`", 4),
        (b"<a/></a>", "closes nothing", 5),
        (b"<a/><b/>", "follows the root", 5),
        (b"x<a/>", "outside the root", 1),
        (b"<a/>x", "outside the root", 5),
        (b"<a x='' x=''/>", "given twice", 9),
        (b"<a x=''y=''/>", "expected a space", 8),
        (b"<a x/>", "needs `=`", 4),
        (b"<a x='<b'/>", "holds `<`", 4),
        (b"<1/>", "not an XML name", 1),
        (b"<a>&nbsp;</a>", "five entities", 4),
        (b"<a>&#1;</a>", "U+0001", 4),
        (b"<a>x\x02</a>", "U+0002", 5),
        (b"<a>\xFF</a>", "not valid UTF-8", 4),
        (b"<a>]]></a>", "`]]>`", 4),
        (b"<a><?xml version='1.0'?></a>", "before the root", 4),
        (b"<a><a><a><a><a/>", "max-depth", 13),
        (b"<a><!-- <b>", "cut short", 4),
        (b"<a>", "`a` is not closed", 4),
        (b"<!-- -->", "no root", 9),
        (b"<a><refused/></a>", "refused", 4),
    ] {
        let message = calls(document);
        assert!(
            message.contains(cause) && message.ends_with(&format!("line 1, column {column}")),
            "{message}"
        );
    }
}

#[test]
fn a_run_of_siblings_ends_with_its_last_whole_element() {
    for (text, whole, stop, open_tags) in [
        ("<a/> <!-- --><b><c/></b> </parent><d/>", "<a/> <!-- --><b><c/></b>", 34, &[][..]),
        ("<a/><b><c><d/>", "<a/>", 14, &[4, 7]),
        ("<a/>words<b/>", "<a/>", 13, &[]),
        ("<refused/><a/>", "", 10, &[]),
    ] {
        let attempt = parser().sibling_parser().read(text, &mut Log::default());
        assert_eq!(
            (&text[..attempt.siblings.len], attempt.stop, &attempt.open_tags[..]),
            (whole, stop, open_tags)
        );
    }
}

#[test]
fn siblings_are_skipped_only_where_they_fit() {
    let mut log = Log { drops_space: true, ..Log::default() };
    let siblings = parser().sibling_parser().read("<b>\n<c/></b>", &mut log).siblings;

    for (before, fits) in
        [("<a> ", true), ("", false), ("<a>x", false), ("<a><!--", false), ("<a><a><a>", false)]
    {
        let mut parser = parser();
        parser.feed(before.as_bytes(), false, &mut log).unwrap();
        assert_eq!(parser.can_skip(&siblings), fits, "{before}");
    }

    let mut parser = parser();
    let blind = parser.sibling_parser();
    parser.feed(b"\n<a xmlns='u'>", false, &mut log).unwrap();
    assert!(!parser.has_namespaces_of(&blind) && parser.has_namespaces_of(&parser.sibling_parser()));

    parser.skip(&siblings);
    assert_eq!(parser.position(), Position { line: 3, column: 9 });
}

/// Each call and the result, with and without the fast path.
fn both_ways(document: &str, drops_space: bool) -> [(Vec<String>, String); 2] {
    [true, false].map(|has_fast_path| {
        let limits = Limits { max_depth: 6, max_value_size: 300, ..Limits::default() };
        let parser = Parser { has_fast_path, ..Parser::new(limits, "UTF-8") };
        let mut log = Log { drops_space, ..Log::default() };
        let result = read_all(parser, [document.as_bytes()].into_iter(), &mut log);
        (log.calls, format!("{result:?}"))
    })
}

#[test]
fn more_shapes_than_are_remembered_are_read_all_the_same() {
    let many_names = (0..17_000).map(|number| format!("<n{number}/>"));
    let many_alternatives = (0..50).map(|number| format!("<b x='' y{number}=''/>"));
    let long_markup = format!("<b{}x=''/>", " ".repeat(260));
    let tags: String = many_alternatives.chain([long_markup]).chain(many_names).collect();

    let [fast, general] = both_ways(&format!("<a>{tags}{tags}</a>"), false);
    assert!(fast == general && fast.0.len() == 2 * 17_051 + 2);
}

/// `$` stands for a value, and `*` for content.
const ELEMENTS: [&str; 10] = [
    "<b>*</b>",
    "<b/>*",
    "<b x='$'>*</b>",
    "<b x=\"$\" y='$' />*",
    "<b x='$' p:y = '$'>*</b >",
    "<p:b\n xmlns:p='$'>*</p:b>",
    "<b xmlns='$'>*</b>",
    "<p:ü p:x='$'/>*",
    "<AVeryLongNameThatTakesSeveralBlocks x='$'>*</AVeryLongNameThatTakesSeveralBlocks>",
    "*<!-- -->*",
];
const HARMLESS: [&str; 13] =
    ["", "1", "u", " ", "\n\t", "\r\n", ">", "/>", "=", "ü", "\u{feff}", "&amp;", "sixteen bytes and more"];
const HARMFUL: [&str; 12] =
    ["<", "&", "&x;", "&#1;", "'", "\"", "]]>", "</b>", "</bb>", "<b", "' x='", "<refused/>"];

/// An element or two, with text around, as `choices` has it.
fn write_content(out: &mut String, choices: &mut impl Iterator<Item = usize>) {
    write_word(out, choices);
    let Some(element) = choices.next().and_then(|choice| ELEMENTS.get(choice % 16)) else { return };
    for c in element.chars() {
        match c {
            '$' => write_word(out, choices),
            '*' => write_content(out, choices),
            _ => out.push(c),
        }
    }
}

fn write_word(out: &mut String, choices: &mut impl Iterator<Item = usize>) {
    match choices.next().unwrap_or(usize::MAX) {
        choice if choice < HARMFUL.len() => out.push_str(HARMFUL[choice]),
        choice if choice == HARMFUL.len() => out.push_str(&"x".repeat(301)),
        choice => out.push_str(HARMLESS[choice % HARMLESS.len()]),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_fast_path_makes_the_same_calls_and_errors(
        choices in prop::collection::vec(0..1000usize, 0..200),
        drops_space in any::<bool>(),
    ) {
        let (mut document, mut choices) = (String::from("<a>"), choices.into_iter().peekable());
        while choices.peek().is_some() {
            write_content(&mut document, &mut choices);
        }
        document.push_str("</a>");

        let [fast, general] = both_ways(&document, drops_space);
        prop_assert_eq!(fast, general, "{}", document);
    }
}
