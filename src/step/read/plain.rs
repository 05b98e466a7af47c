//! A short cut for nearly every instance of a real file: one in plain spelling that earns no warning is read in
//! a single pass, led by the schema. The result is what the scanner and [`Instances::statement`] would give.

use super::{
    instances::Instances,
    values::{takes_label, word},
};
use crate::{
    Position,
    diagnostic::Locator,
    model::{Cell, Tag},
    schema::{Declaration, Type},
    step::{
        raw::is_upper_case_word,
        syntax::{Input, PlainTokens, Scanner, numbers::Number, strings},
    },
};

impl Instances {
    /// Reads up to the first statement that is not plain or not whole.
    pub fn read_plain(&mut self, input: &mut Input<'_>, scanner: &Scanner, locator: &mut Locator) {
        let Some(max_len) = scanner.max_plain_len(input) else { return };
        let offset_of = |tokens: &PlainTokens<'_>| input.text.len() - tokens.rest.len();

        let mut tokens = PlainTokens::new(&input.text[input.at..]);
        tokens.peek();
        let mut start = offset_of(&tokens);
        let mut position = locator.locate(input.text, start);

        loop {
            tokens.lines = 0;
            let mark = self.builder.mark();
            if self.plain_instance(&mut tokens, position).is_none() || offset_of(&tokens) - start >= max_len {
                self.builder.roll_back(mark);
                self.items.clear();
                break;
            }

            tokens.peek();
            start = offset_of(&tokens);
            if input.text[start - 1] == b'\n' {
                let next_line = Position { line: position.line.saturating_add(tokens.lines), column: 1 };
                *locator = Locator::new(start, next_line);
            }
            position = locator.locate(input.text, start);
        }
        input.at = start;
    }

    #[inline]
    fn plain_instance(&mut self, tokens: &mut PlainTokens<'_>, position: Position) -> Option<()> {
        let id = Cell::numbered_id(tokens.id()?);
        tokens.expect(b'=')?;
        let Declaration::Entity(entity) = self.keyword(tokens)? else { return None };
        if self.dialect.is_draft && entity.is_abstract() {
            return None;
        }

        let handle = self.builder.begin(entity, id, position);
        for attribute in entity.attributes() {
            if attribute.index() > 0 {
                tokens.expect(b',')?;
            }
            match (tokens.peek()?, attribute.is_derived()) {
                (b'$', false) => tokens.expect(b'$')?,
                (_, true) => tokens.expect(b'*')?,
                _ => {
                    let value = self.plain_value(tokens, attribute.ty())?;
                    self.builder.try_set(handle, attribute, value);
                }
            }
        }
        tokens.expect(b')')?;
        tokens.expect(b';')
    }

    /// Takes a name in upper case and its opening parenthesis.
    #[inline]
    fn keyword(&mut self, tokens: &mut PlainTokens<'_>) -> Option<Declaration> {
        tokens.peek()?;
        let keyword = tokens.name_before(b'(')?;
        self.keywords.get(keyword).copied().or_else(|| self.first_keyword(keyword))
    }

    #[cold]
    fn first_keyword(&mut self, keyword: &[u8]) -> Option<Declaration> {
        let name = str::from_utf8(keyword).ok().filter(|name| is_upper_case_word(name))?;
        let declaration = self.dialect.release.schema().declaration(name)?;
        self.keywords.insert(keyword.into(), declaration);
        Some(declaration)
    }

    #[inline(always)]
    fn plain_value(&mut self, tokens: &mut PlainTokens<'_>, ty: Type) -> Option<Cell> {
        match (tokens.peek()?, ty.base()) {
            (_, Type::Aggregate(aggregate)) => self.plain_list(tokens, aggregate.item),
            (b'#', _) => tokens.id().map(Cell::numbered_id),
            (_, Type::Real | Type::Number) => Some(match tokens.number()? {
                Number::Real(real) => Cell::real(real),
                Number::Integer(whole) => Cell::real(whole as f64),
            }),
            (_, Type::Integer) => match tokens.number()? {
                Number::Integer(whole) => Some(self.builder.store.add_integer(whole)),
                Number::Real(_) => None,
            },
            (_, Type::String(_)) => self.plain_text(tokens),
            (b'.', base) => tokens.sign().and_then(|_| word(tokens.name_before(b'.')?, base)),
            _ => self.plain_typed(tokens, ty),
        }
    }

    fn plain_list(&mut self, tokens: &mut PlainTokens<'_>, item_type: Type) -> Option<Cell> {
        let (start, item_type) = (self.items.len(), item_type.base());
        tokens.expect(b'(')?;
        loop {
            let item = self.plain_value(tokens, item_type)?;
            self.items.push(item);
            match tokens.sign()? {
                b',' => {}
                b')' => return Some(self.builder.store.add_list(self.items.drain(start..))),
                _ => return None,
            }
        }
    }

    fn plain_text(&mut self, tokens: &mut PlainTokens<'_>) -> Option<Cell> {
        let (text, oddities) = strings::decode(tokens.string()?);
        (oddities == strings::Oddities::default()).then(|| self.builder.store.add_text(Tag::Text, &text))
    }

    fn plain_typed(&mut self, tokens: &mut PlainTokens<'_>, ty: Type) -> Option<Cell> {
        let Declaration::Type(named) = self.keyword(tokens)? else { return None };
        // A list of references could hold a label in turn, and so nest without bound.
        if !takes_label(ty) || takes_label(Type::Named(named).leaf()) {
            return None;
        }

        let value = self.plain_value(tokens, Type::Named(named))?;
        tokens.expect(b')')?;
        Some(self.builder.store.add_typed(named, value))
    }
}
