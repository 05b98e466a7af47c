//! Parses an EXPRESS expression.

use anyhow::{Context, Result, ensure};

/// The binary operators, those that bind most loosely first.
const LEVELS: [&[&str]; 3] = [
    &["=", "<>", "<", "<=", ">", ">=", ":=:", ":<>:", "IN"],
    &["+", "-", "OR", "XOR"],
    &["*", "/", "MOD", "AND", "||"],
];
const SUM_LEVEL: usize = 1;

#[derive(Debug, Clone, PartialEq)]
pub enum Expression {
    Number(f64),
    Text(String),
    Name(String),
    List(Vec<Expression>),
    Call(String, Vec<Expression>),
    Field(Box<Expression>, String),
    Index(Box<Expression>, Box<Expression>),
    Not(Box<Expression>),
    Binary(&'static str, Box<Expression>, Box<Expression>),
    Query { variable: String, source: Box<Expression>, test: Box<Expression> },
}

impl Expression {
    /// The argument, if this is a call of `function` with one.
    pub fn argument_of(&self, function: &str) -> Option<&Self> {
        match self {
            Self::Call(name, arguments) if name == function && arguments.len() == 1 => arguments.first(),
            _ => None,
        }
    }

    fn binary(operator: &'static str, left: Self, right: Self) -> Self {
        match (operator, left, right) {
            ("+", Self::Text(start), Self::Text(end)) => Self::Text(start + &end),
            (_, left, right) => Self::Binary(operator, left.into(), right.into()),
        }
    }
}

pub fn parse(tokens: &[&str]) -> Result<Expression> {
    let mut parser = Parser { rest: tokens };
    let expression = parser.level(0)?;

    ensure!(parser.rest.is_empty(), "unexpected {:?}", parser.rest);
    Ok(expression)
}

struct Parser<'a> {
    rest: &'a [&'a str],
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Result<&'a str> {
        self.rest.split_off_first().copied().context("the expression is cut short")
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.first() == Some(&token) && self.next().is_ok()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        ensure!(self.eat(token), "expected {token} before {:?}", self.rest);
        Ok(())
    }

    fn operator(&mut self, level: usize) -> Option<&'static str> {
        LEVELS[level].iter().copied().find(|operator| self.eat(operator))
    }

    fn level(&mut self, level: usize) -> Result<Expression> {
        if level == LEVELS.len() {
            return self.factor();
        }

        let mut left = self.level(level + 1)?;
        while let Some(operator) = self.operator(level) {
            left = Expression::binary(operator, left, self.level(level + 1)?);
        }
        Ok(left)
    }

    fn factor(&mut self) -> Result<Expression> {
        if self.eat("NOT") {
            return Ok(Expression::Not(self.factor()?.into()));
        }

        let mut value = self.primary()?;
        loop {
            if self.eat(".") {
                value = Expression::Field(value.into(), self.next()?.into());
            } else if self.eat("[") {
                value = Expression::Index(value.into(), self.closed_by("]")?.into());
            } else if self.eat("\\") {
                // A group qualifier changes nothing, since no IFC entity has two attributes of one name.
                self.next()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn primary(&mut self) -> Result<Expression> {
        Ok(match self.next()? {
            "(" => self.closed_by(")")?,
            "[" => Expression::List(self.items("]")?),
            "{" => self.interval()?,
            "QUERY" => self.query()?,
            text if text.starts_with('\'') => Expression::Text(text.trim_matches('\'').into()),
            digits if digits.starts_with(|c: char| c.is_ascii_digit()) => Expression::Number(digits.parse()?),
            name if self.eat("(") => Expression::Call(name.into(), self.items(")")?),
            name => Expression::Name(name.into()),
        })
    }

    fn closed_by(&mut self, end: &str) -> Result<Expression> {
        let inner = self.level(0)?;
        self.expect(end)?;
        Ok(inner)
    }

    fn items(&mut self, end: &str) -> Result<Vec<Expression>> {
        let mut items = Vec::new();
        while !self.eat(end) {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(self.level(0)?);
        }
        Ok(items)
    }

    fn query(&mut self) -> Result<Expression> {
        self.expect("(")?;
        let variable = self.next()?.into();
        self.expect("<*")?;

        let source = self.closed_by("|")?.into();
        let test = self.closed_by(")")?.into();
        Ok(Expression::Query { variable, source, test })
    }

    /// An interval becomes two comparisons, each with the value on its left.
    fn interval(&mut self) -> Result<Expression> {
        let low = self.level(SUM_LEVEL)?;
        let above = if self.eat("<") { ">" } else { self.expect("<=").map(|()| ">=")? };
        let value = self.level(SUM_LEVEL)?;
        let below = self.operator(0).context("an interval has an upper end")?;
        let high = self.closed_by("}")?;

        let lower_end = Expression::binary(above, value.clone(), low);
        Ok(Expression::binary("AND", lower_end, Expression::binary(below, value, high)))
    }
}
