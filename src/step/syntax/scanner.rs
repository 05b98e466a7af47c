//! Text to statements, one after another, whatever is wrong with them.
//!
//! The text may be only part of a file. A statement is handed out only if nothing that follows could change
//! it, so the statements are the same however the file is cut into parts.

use super::{
    lexer::{Lexer, Marker, is_line_end},
    parser::{Failure, Parser, Tree},
    quotes::Quotes,
    recovery::{self, Head},
    slip::{Fault, Repair, Slip},
    tree::Parameter,
};
use crate::{Limits, Result, diagnostic::limits::MAX_VALUE_DEPTH, model::lexical::is_space};

/// Part of a file, which starts between two statements.
pub(crate) struct Input<'a> {
    pub text: &'a [u8],
    /// Where the next statement starts.
    pub at: usize,
    /// Whether the file ends with this part.
    pub is_last: bool,
}

pub(crate) struct Statement<'a> {
    /// Where it starts in the input.
    pub start: usize,
    pub text: &'a [u8],
    /// The digits after `#`, among which may be line ends.
    pub id: Option<&'a [u8]>,
    /// Whether something that is meant as an id stands before its keyword.
    pub has_head: bool,
    pub content: Content<'a>,
    pub repairs: &'a [Repair],
}

#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    /// An instance or header entry: a typed value, or a list of them for an instance of several entities.
    Record(Parameter<'a>),
    Unparsed(Unparsed<'a>),
    Marker(Marker),
    Comment,
    Junk(Junk),
}

#[derive(Clone, Copy)]
pub(crate) struct Unparsed<'a> {
    pub name: Option<&'a [u8]>,
    /// All between the id and the semicolon.
    pub text: &'a [u8],
    pub fault: Fault,
}

/// Text between statements.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Junk {
    Semicolon,
    LineComment,
    UnclosedComment,
    Other,
}

/// A statement without its borrows.
enum Found {
    Record(Head),
    Unparsed(Head, Fault),
    Other(Content<'static>),
}

/// How many parameters the entity or header entry of this name takes. A guess must give that number.
pub(crate) type Arity<'a> = &'a dyn Fn(&str) -> Option<usize>;

pub(crate) struct Scanner {
    limits: Limits,
    tree: Tree,
    /// How far the latest failed attempts got. A string that is not closed runs on into later statements.
    /// Where this many have done so, the next attempt is kept within its statement, so time stays linear.
    overruns: [usize; 4],
    may_close_comments: bool,
}

impl Scanner {
    pub fn new(mut limits: Limits) -> Self {
        limits.max_value_size = limits.max_value_size.clamp(1, u32::MAX as usize / 2);
        Self { limits, tree: Tree::default(), overruns: [0; 4], may_close_comments: true }
    }

    /// Prepares for an input that starts `len` bytes after the last one did.
    pub fn advance(&mut self, len: usize) {
        self.overruns = self.overruns.map(|reach| reach.saturating_sub(len));
    }

    /// The length that a statement must stay under if the caller reads it from [`super::PlainTokens`]. There is
    /// none in text that a failed attempt has run through, or if the depth of values must be watched.
    pub fn max_plain_len(&self, input: &Input<'_>) -> Option<usize> {
        let is_untouched = self.overruns.iter().all(|&reach| reach <= input.at);
        (is_untouched && self.limits.max_depth >= MAX_VALUE_DEPTH).then_some(self.limits.max_value_size)
    }

    /// The next statement, or `None` if the input holds no more whole ones. Only a limit is an error.
    #[inline]
    pub fn next<'s, 'a: 's>(
        &'s mut self,
        input: &mut Input<'a>,
        arity: Arity<'_>,
    ) -> Result<Option<Statement<'s>>> {
        input.at += input.text[input.at..].iter().take_while(|&&byte| is_space(byte)).count();
        let (start, rest) = (input.at, &input.text[input.at..]);
        let Some(&first) = rest.first() else { return Ok(None) };

        // Comments are no values, so the limit does not hold for them.
        let may_be_comment = matches!(first, b'/' | b'\\');
        let mut lexer = Lexer { may_close_comments: self.may_close_comments, ..Lexer::new(rest) };
        let comment = if may_be_comment { comment(&mut lexer) } else { None };

        self.tree.repairs.clear();
        let mut reach = None;
        let found = match comment {
            Some(content) => Ok(Found::Other(content)),
            None => {
                lexer.text = &rest[..rest.len().min(self.limits.max_value_size)];
                let found = self.statement(&mut lexer, start, &mut reach, arity);
                if lexer.saw_end {
                    self.limits.check_value_size(rest.len())?;
                }
                found
            }
        };
        if lexer.saw_end && !input.is_last {
            return Ok(None);
        }

        if let Some((reach, oldest)) = reach.zip(self.overruns.iter_mut().min()) {
            *oldest = start + reach;
        }
        if let Some(Content::Junk(Junk::UnclosedComment)) = comment {
            self.may_close_comments = false;
        }
        let found = found?;
        input.at += lexer.at;
        Ok(Some(self.view(found, start, &rest[..lexer.at])))
    }

    #[inline]
    fn view<'s>(&'s self, found: Found, start: usize, text: &'s [u8]) -> Statement<'s> {
        let (head, content) = match found {
            Found::Record(head) => (head, Content::Record(Parameter::new(text, &self.tree.nodes))),
            Found::Unparsed(head, fault) => {
                let record = text[head.len..].trim_ascii_start();
                let name = recovery::name(record).map(|name| &record[name]);
                let text = record.strip_suffix(b";").unwrap_or(record);
                (head, Content::Unparsed(Unparsed { name, text, fault }))
            }
            Found::Other(content) => (Head::default(), content),
        };
        let id = head.id.map(|digits| &text[digits]);
        Statement { start, text, id, has_head: head.len > 0, content, repairs: &self.tree.repairs }
    }

    /// Leaves the lexer at the statement's end, and sets `reach` if an attempt got somewhere and failed.
    #[inline]
    fn statement(
        &mut self,
        lexer: &mut Lexer<'_>,
        start: usize,
        reach: &mut Option<usize>,
        arity: Arity<'_>,
    ) -> Result<Found> {
        if lexer.text[0] != b'#'
            && let Some(content) = self.punctuation(lexer)
        {
            return Ok(Found::Other(content));
        }

        if self.overruns.iter().any(|&reach| reach <= start) {
            if let Some(head) = recovery::sound_head(lexer) {
                match Parser::new(lexer, &mut self.tree, &self.limits, false).record() {
                    Ok(()) => return Ok(self.record_or_data_marker(lexer.text, head)),
                    Err(Failure::Refused(error)) => return Err(error),
                    Err(Failure::Broken(_)) => {}
                }
            }
            *reach = Some(lexer.at);
        }

        lexer.at = recovery::extent(lexer);
        self.recover(&lexer.text[..lexer.at], arity)
    }

    /// Takes a marker, or a semicolon that ends nothing.
    fn punctuation(&mut self, lexer: &mut Lexer<'_>) -> Option<Content<'static>> {
        if lexer.eat(b';') {
            return Some(Content::Junk(Junk::Semicolon));
        }

        let marker = lexer.marker()?;
        let end = lexer.at;
        match lexer.skip_space() {
            Some(b';') => lexer.at += 1,
            Some(b'(') => {
                lexer.at = 0;
                return None;
            }
            _ => {
                lexer.at = end;
                self.tree.repairs.push(Repair { slip: Slip::MissingSemicolon, offset: end });
            }
        }
        Some(Content::Marker(marker))
    }

    /// A data section may have a name and schemas as parameters, which say nothing that IFC needs.
    #[inline]
    fn record_or_data_marker(&self, text: &[u8], head: Head) -> Found {
        if head.len == 0 && Lexer::new(text).marker() == Some(Marker::Data) {
            return Found::Other(Content::Marker(Marker::Data));
        }
        Found::Record(head)
    }

    /// Tries the readings of a broken statement, whose end is known.
    #[cold]
    fn recover(&mut self, statement: &[u8], arity: Arity<'_>) -> Result<Found> {
        self.tree.repairs.clear();
        let Some(head) = recovery::head(statement) else {
            return Ok(Found::Other(Content::Junk(Junk::Other)));
        };

        let found = match self.parse(statement, &head, Quotes::Strict, false)? {
            None => self.record_or_data_marker(statement, head.clone()),
            Some(fault) if self.guess(statement, &head, fault, arity)? => Found::Record(head.clone()),
            Some(fault) => {
                self.tree.repairs.clear();
                Found::Unparsed(head.clone(), fault)
            }
        };
        if head.is_malformed {
            self.tree.repairs.push(Repair { slip: Slip::MalformedId, offset: 0 });
        }
        self.tree.repairs.sort_by_key(|repair| repair.offset);
        Ok(found)
    }

    /// Looks for a repair that gives the record as many parameters as it should have.
    fn guess(&mut self, statement: &[u8], head: &Head, fault: Fault, arity: Arity<'_>) -> Result<bool> {
        for quotes in [Quotes::Loose, Quotes::Strict] {
            if self.parse(statement, head, quotes, quotes == Quotes::Strict)?.is_some() {
                continue;
            }

            let record = Parameter::new(statement, &self.tree.nodes);
            if record.is_typed() && arity(&record.label()) == Some(record.arguments().items().count()) {
                if quotes == Quotes::Loose {
                    self.tree.repairs.push(Repair { slip: Slip::Apostrophe, offset: fault.offset });
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Parses all of a statement into the tree, or returns the fault.
    fn parse(&mut self, text: &[u8], head: &Head, quotes: Quotes, guesses: bool) -> Result<Option<Fault>> {
        let mut lexer = Lexer { at: head.len, quotes, ..Lexer::new(text) };
        match Parser::new(&mut lexer, &mut self.tree, &self.limits, guesses).record() {
            Ok(()) if lexer.skip_space().is_none() => Ok(None),
            Ok(()) => Ok(Some(Fault::expected("the end of the statement", lexer.at))),
            Err(Failure::Broken(fault)) => Ok(Some(fault)),
            Err(Failure::Refused(error)) => Err(error),
        }
    }
}

/// Takes a comment. One in the style of C++ ends with its line, and one that nothing closes before the next
/// statement.
fn comment(lexer: &mut Lexer<'_>) -> Option<Content<'static>> {
    if lexer.separator() {
        return Some(Content::Comment);
    }

    let junk = if lexer.comment_start() {
        lexer.at = recovery::extent(lexer);
        Junk::UnclosedComment
    } else if recovery::line_comment_start(lexer) {
        lexer.skip_while(|byte| !is_line_end(byte));
        Junk::LineComment
    } else {
        return None;
    };
    Some(Content::Junk(junk))
}
