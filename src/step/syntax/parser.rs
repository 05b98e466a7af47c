//! The tokens of one record to a tree.

use super::{
    lexer::{Kind, Lexer, Token, is_line_end},
    recovery,
    slip::{Cause, Fault, Repair, Slip},
    tree::{Node, Parameter},
};
use crate::{Error, Limits};

pub(super) enum Failure {
    Broken(Fault),
    /// Past a limit, which ends the reading.
    Refused(Error),
}

type Parsed<T = ()> = Result<T, Failure>;

/// What a parser makes. It is used again for each statement.
#[derive(Default)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    pub repairs: Vec<Repair>,
}

pub(super) struct Parser<'a, 'p> {
    lexer: &'p mut Lexer<'a>,
    tree: &'p mut Tree,
    limits: &'p Limits,
    /// Whether to supply missing commas and parentheses. That could take in the next statement, so the
    /// lexer's text must then end with this one.
    guesses: bool,
}

impl<'a, 'p> Parser<'a, 'p> {
    #[inline]
    pub fn new(lexer: &'p mut Lexer<'a>, tree: &'p mut Tree, limits: &'p Limits, guesses: bool) -> Self {
        tree.nodes.clear();
        tree.repairs.clear();
        Self { lexer, tree, limits, guesses }
    }

    /// A keyword with its parameters, or a list of several such, and the semicolon.
    #[inline]
    pub fn record(&mut self) -> Parsed {
        let first = self.token();
        match first.kind {
            Kind::Keyword => {
                let open = self.expect(Kind::Open, "`(`")?;
                self.typed(first, open, 1)?;
            }
            Kind::Open => self.complex(first)?,
            _ => return Err(self.unexpected(first, "an entity's name")),
        }
        self.semicolon()
    }

    #[inline(always)]
    fn token(&mut self) -> Token {
        let token = self.lexer.token();
        if token.kind == Kind::Stray && self.guesses { self.past_strays(token) } else { token }
    }

    /// Passes over invisible characters, and comments in the style of C++.
    #[cold]
    fn past_strays(&mut self, mut token: Token) -> Token {
        while token.kind == Kind::Stray {
            match self.lexer.text[token.start..token.end] {
                // Control characters, a no-break space in Latin-1 and UTF-8, and a byte-order mark.
                [0..0x20 | 0x7F | 0xA0] | [0xC2, 0xA0] | [0xEF, 0xBB, 0xBF] => {
                    self.repair(Slip::InvisibleCharacter, token.start);
                }
                [b'/'] if self.lexer.eat(b'/') => {
                    self.repair(Slip::LineComment, token.start);
                    self.lexer.skip_while(|byte| !is_line_end(byte));
                }
                _ => break,
            }
            token = self.lexer.token();
        }
        token
    }

    #[inline]
    fn expect(&mut self, kind: Kind, wanted: &'static str) -> Parsed<Token> {
        let token = self.token();
        if token.kind == kind { Ok(token) } else { Err(self.unexpected(token, wanted)) }
    }

    #[cold]
    fn unexpected(&self, token: Token, wanted: &'static str) -> Failure {
        let cause = match token.kind {
            Kind::UnclosedComment => Cause::UnclosedComment,
            _ => Cause::Expected(wanted),
        };
        Failure::Broken(Fault { cause, offset: token.start })
    }

    /// The fault where `token` cannot start a parameter.
    #[cold]
    fn no_parameter(&self, token: Token) -> Failure {
        match token.kind {
            Kind::UnclosedText => Failure::Broken(Fault { cause: Cause::Apostrophe, offset: token.start }),
            _ => self.unexpected(token, "a parameter"),
        }
    }

    /// The fault where `token` follows a parameter with no comma. Beside a string, that is seldom the comma's.
    #[cold]
    fn no_comma(&self, token: Token) -> Failure {
        let is_word = matches!(token.kind, Kind::Keyword | Kind::BareWord | Kind::Number | Kind::Stray);
        let follows_word = self.lexer.text[..token.start].last().is_some_and(u8::is_ascii_alphanumeric);
        let string = self.tree.nodes.last().filter(|node| node.kind == Kind::Text);

        let offset = match (string, token.kind) {
            (Some(string), _) if is_word => string.end as usize - 1,
            (_, Kind::UnclosedText) => token.start,
            (_, Kind::Text) if follows_word => token.start,
            _ => return self.unexpected(token, "`,` or `)`"),
        };
        Failure::Broken(Fault { cause: Cause::Apostrophe, offset })
    }

    #[cold]
    fn repair(&mut self, slip: Slip, offset: usize) {
        self.tree.repairs.push(Repair { slip, offset });
    }

    /// Adds a node, and returns its place.
    #[inline]
    fn push(&mut self, kind: Kind, start: usize, end: usize) -> usize {
        self.tree.nodes.push(Node { kind, start: start as u32, end: end as u32, descendants: 0 });
        self.tree.nodes.len() - 1
    }

    /// Makes the node at `place` hold all later ones, and end where the lexer is.
    #[inline]
    fn close(&mut self, place: usize) {
        let descendants = self.tree.nodes.len() - place - 1;
        let node = &mut self.tree.nodes[place];
        node.end = self.lexer.at as u32;
        node.descendants = descendants as u32;
    }

    #[inline]
    fn typed(&mut self, keyword: Token, open: Token, depth: usize) -> Parsed {
        let place = self.push(Kind::Typed, keyword.start, keyword.end);
        self.push(Kind::Keyword, keyword.start, keyword.end);
        self.list(open, depth)?;
        self.close(place);
        Ok(())
    }

    /// The parts of an instance of several entities, which have no commas between them.
    #[cold]
    fn complex(&mut self, open: Token) -> Parsed {
        let place = self.push(Kind::List, open.start, open.end);
        let mut token = self.expect(Kind::Keyword, "an entity's name")?;
        while token.kind == Kind::Keyword {
            let open = self.expect(Kind::Open, "`(`")?;
            self.typed(token, open, 1)?;
            token = self.token();
        }

        if token.kind != Kind::Close {
            return Err(self.unexpected(token, "an entity's name or `)`"));
        }
        self.close(place);
        Ok(())
    }

    /// What follows an opening parenthesis.
    fn list(&mut self, open: Token, depth: usize) -> Parsed {
        self.limits.check_value_depth(depth).map_err(Failure::Refused)?;
        let place = self.push(Kind::List, open.start, open.end);

        let mut token = self.token();
        while token.kind != Kind::Close {
            if token.kind == Kind::Comma {
                self.repair(Slip::EmptyParameter, token.start);
                self.push(Kind::Empty, token.start, token.start);
            } else {
                self.parameter(token, depth)?;
                token = self.token();
            }

            match token.kind {
                Kind::Comma => token = self.after_comma(token, depth),
                Kind::Close => {}
                _ if !self.guesses => return Err(self.no_comma(token)),
                Kind::Semicolon | Kind::End => {
                    self.repair(Slip::MissingParenthesis, token.start);
                    self.lexer.at = token.start;
                    break;
                }
                _ => self.repair(Slip::MissingComma, token.start),
            }
        }
        self.close(place);
        Ok(())
    }

    #[inline(always)]
    fn after_comma(&mut self, comma: Token, depth: usize) -> Token {
        let token = self.token();
        if token.kind == Kind::Close {
            self.repair(Slip::TrailingComma, comma.start);
            // Only the entity can tell whether its last parameter is empty or the comma is one too many.
            if depth == 1 {
                self.push(Kind::Empty, token.start, token.start);
            }
        }
        token
    }

    #[inline(always)]
    fn parameter(&mut self, first: Token, depth: usize) -> Parsed {
        use Kind::*;
        match first.kind {
            Unset | Derived | Number | Text | Word | Binary | Ref => {
                self.push(first.kind, first.start, first.end);
            }
            Open => self.list(first, depth + 1)?,
            Keyword if self.lexer.skip_space() == Some(b'(') => {
                let open = self.lexer.token();
                self.typed(first, open, depth + 1)?;
            }
            Keyword | BareWord => {
                self.repair(Slip::BareWord, first.start);
                self.push(BareWord, first.start, first.end);
            }
            _ => return Err(self.no_parameter(first)),
        }
        Ok(())
    }

    #[inline]
    fn semicolon(&mut self) -> Parsed {
        let end = self.lexer.at;
        let token = self.token();
        if token.kind == Kind::Semicolon { Ok(()) } else { self.end_without_semicolon(end, token) }
    }

    /// The record ends at `end`, and `token` stands where its semicolon should.
    #[cold]
    fn end_without_semicolon(&mut self, mut end: usize, mut token: Token) -> Parsed {
        while self.guesses && token.kind == Kind::Close {
            self.repair(Slip::SurplusParenthesis, token.start);
            end = token.end;
            token = self.token();
        }
        if token.kind == Kind::Semicolon {
            return Ok(());
        }

        let reach = self.lexer.at;
        let is_mistyped = matches!(self.lexer.text.get(token.start), Some(b',' | b':' | b'.'));
        self.lexer.at = token.start + usize::from(is_mistyped);
        if !self.lexer.looks_at(recovery::is_between_statements) {
            self.lexer.at = reach;
            return Err(self.unexpected(token, "`;`"));
        }

        self.repair(Slip::MissingSemicolon, end);
        if !is_mistyped {
            self.lexer.at = end;
        }
        Ok(())
    }
}

/// Hands `inspect` the parameter that `text` spells, if it is exactly one.
pub(crate) fn with_parameter<T>(text: &str, inspect: impl FnOnce(Parameter<'_>) -> T) -> Option<T> {
    // What follows a string decides where it ends.
    let followed = format!("{text},");
    let (mut lexer, mut tree) = (Lexer::new(followed.as_bytes()), Tree::default());
    let limits = Limits::default();
    limits.check_value_size(text.len()).ok()?;

    let first = lexer.token();
    Parser::new(&mut lexer, &mut tree, &limits, false).parameter(first, 1).ok()?;

    let parameter = Parameter::new(followed.as_bytes(), &tree.nodes);
    (parameter.bytes().len() == text.len()).then(|| inspect(parameter))
}

/// Whether `text` ends inside a string or comment.
pub(crate) fn leaves_open(text: &[u8]) -> bool {
    let mut lexer = Lexer::new(text);
    loop {
        match lexer.token().kind {
            Kind::End => return false,
            Kind::UnclosedText | Kind::UnclosedComment => return true,
            _ => {}
        }
    }
}
