//! The arithmetic of a change of unit.

use crate::{
    model::{Cell, Store, Tag},
    semantics::units::Unit,
};

/// A factor, and for a temperature an offset that is added after it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Scaling {
    pub factor: f64,
    pub offset: f64,
}

impl Scaling {
    pub const NONE: Self = Self::by(1.0);

    pub const fn by(factor: f64) -> Self {
        Self { factor, offset: 0.0 }
    }

    /// `None` stands for the coherent SI unit. There is no way from or to a unit without a size, such as a currency.
    pub fn between(from: Option<&Unit>, to: Option<&Unit>) -> Option<Self> {
        let size =
            |unit: Option<&Unit>| unit.map_or(Some((1.0, 0.0)), |unit| unit.factor().zip(unit.to_si(0.0)));
        let ((from, from_offset), (to, to_offset)) = (size(from)?, size(to)?);
        Some(Self { factor: from / to, offset: (from_offset - to_offset) / to })
    }

    /// Whether it changes no number by more than rounding does.
    pub fn is_none(self) -> bool {
        (self.factor - 1.0).abs() <= 1e-13 && self.offset.abs() <= 1e-10
    }
}

/// The short decimal that a result of arithmetic stands for, if it is within rounding of one: 2.8 for
/// 2.8000000000000003.
#[inline]
pub(in crate::exchange) fn tidy(number: f64) -> f64 {
    /// Adding and subtracting it rounds to a whole number, faster than `round` does.
    const ROUNDER: f64 = 3.0 * (1u64 << 51) as f64;

    let steps = if number.abs() < 1e5 { 1e9 } else { 1e4 };
    let short = (number * steps + ROUNDER - ROUNDER) / steps;
    if (short - number).abs() <= 2e-15 * number.abs() { short } else { number }
}

/// Makes scaled copies of values. Cells may be shared, so none is changed in place.
pub(super) struct Scaler<'s> {
    pub store: &'s mut Store,
    /// Whether it has met text in place of a number, or a number that would overflow. Either stays as it is.
    pub has_left_one: bool,
}

impl Scaler<'_> {
    /// `scalings` has one for all the numbers of the value, or else one for each item of its list.
    #[inline]
    pub fn scaled(&mut self, value: Cell, scalings: &[Scaling]) -> Cell {
        match value.tag() {
            _ if scalings == [Scaling::NONE] => value,
            Tag::Real => self.number(value, value.as_real(), scalings[0]),
            Tag::Integer => self.number(value, value.as_integer() as f64, scalings[0]),
            Tag::List | Tag::Grid | Tag::Typed => self.parts(value, scalings),
            Tag::Raw | Tag::WideInteger => {
                self.has_left_one = true;
                value
            }
            _ => value,
        }
    }

    #[inline]
    fn number(&mut self, value: Cell, number: f64, scaling: Scaling) -> Cell {
        let result = number * scaling.factor + scaling.offset;
        if result.is_finite() {
            return Cell::real(tidy(result));
        }
        self.has_left_one |= number.is_finite();
        value
    }

    fn parts(&mut self, value: Cell, scalings: &[Scaling]) -> Cell {
        let (old, start) = (self.store.range(value), self.store.cells.len());
        self.store.cells.extend_from_within(old.clone());

        let with_numbers = match value.tag() {
            Tag::Grid => 0..1,
            Tag::Typed => 1..2,
            _ => 0..old.len(),
        };
        for index in with_numbers {
            let is_by_item = scalings.len() > 1 && value.is(Tag::List);
            let own = if is_by_item { &scalings[index..=index] } else { scalings };
            self.store.cells[start + index] = self.scaled(self.store.cells[start + index], own);
        }
        self.store.span(value.tag(), start, old.len())
    }
}
