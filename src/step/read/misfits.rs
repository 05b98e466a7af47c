//! Parameters that are not what the schema declares, or are not spelt as the standard has it. Each is read as
//! meant or kept raw, with a warning.

use super::{
    instances::Instances,
    place::Place,
    values::{takes_label, text},
};
use crate::{
    Code,
    diagnostic::quoted,
    model::{
        Cell, Tag,
        build::{Loose, Site},
        lexical,
    },
    schema::Type,
    step::{
        raw,
        syntax::{Kind, Parameter, joined, numbers, numbers::Number},
    },
};

impl Instances {
    #[cold]
    pub(super) fn misfit(&mut self, parameter: Parameter<'_>, ty: Type, place: &mut Place<'_>) -> Cell {
        let site = place.of(parameter);
        match (parameter.kind(), ty.as_aggregate()) {
            (Kind::Typed, _) => self.labelled(parameter, ty, place),
            (Kind::List, _) => {
                self.note_misfit();
                self.builder.warn_surplus_list(site, ty);
                self.list(parameter, ty, place)
            }
            (_, Some(aggregate)) => {
                self.warn_misshapen(site, format!("a single value stands for a {ty}; read as its only item"));
                let item = self.value(parameter, aggregate.item, place);
                self.builder.store.add_list([item])
            }
            _ => self.scalar(parameter, ty, place),
        }
    }

    fn scalar(&mut self, parameter: Parameter<'_>, ty: Type, place: &mut Place<'_>) -> Cell {
        let site = place.of(parameter);
        let token = joined(parameter.bytes());
        let word = token.trim_matches('.');

        if let (Kind::Number, Type::Real | Type::Number) = (parameter.kind(), ty.base())
            && let Some(real) = numbers::misspelt_real(&token)
        {
            self.builder.warn_reading(Code::Spelling, site, &token, ty, 1);
            return Cell::real(real);
        }

        let loose = match parameter.kind() {
            Kind::Number => loose_number(&token, ty),
            Kind::Text => Loose::Text(text(parameter, place, &mut self.builder)),
            Kind::Binary => Loose::Binary(token.trim_matches('"')),
            Kind::Word | Kind::BareWord => match (long_logical(word), ty.base()) {
                (Some(letter), Type::Boolean | Type::Logical)
                    if letter != "U" || ty.base() == Type::Logical =>
                {
                    self.builder.warn_reading(Code::Spelling, site, &token, ty, 1);
                    Loose::Word(letter)
                }
                _ => Loose::Word(word),
            },
            _ => Loose::Raw(token.clone()),
        };

        let cell = self.builder.lower(&loose, ty, site);
        match cell.tag() {
            Tag::Raw => {
                let plain = self.builder.store.text(cell).to_owned();
                self.raw(parameter, &plain, ty)
            }
            // In a draft, the attribute in this place may well be of another type.
            Tag::Text if self.dialect.is_draft && parameter.kind() == Kind::Word => {
                self.raw(parameter, word, ty)
            }
            Tag::Enumerator | Tag::Constant => {
                self.check_case(word, parameter, place);
                cell
            }
            _ => cell,
        }
    }

    /// Keeps `plain` as raw text if the writer would make the same token of it, and else the token.
    fn raw(&mut self, parameter: Parameter<'_>, plain: &str, ty: Type) -> Cell {
        self.note_misfit();
        let token = parameter.respelled();
        let text = if is_same_token(raw::token(plain, ty), plain, parameter) { plain } else { &token };
        self.builder.store.add_text(Tag::Raw, text)
    }

    fn labelled(&mut self, parameter: Parameter<'_>, ty: Type, place: &mut Place<'_>) -> Cell {
        let (label, arguments, site) = (parameter.label(), parameter.arguments(), place.of(parameter));
        let named = self.dialect.release.schema().named_type(&label);

        match (named, arguments.only_item()) {
            (None, Some(inner)) if takes_label(ty) => self.under_unknown_label(&label, inner, place, site),
            (_, Some(inner)) if !is_other_value(&label, inner, ty) => {
                self.warn_misshapen(
                    site,
                    format!("a value of {ty} takes no label; {} is dropped", quoted(&label)),
                );
                self.value(inner, ty, place)
            }
            (Some(named), None)
                if takes_label(ty)
                    && let Some(value) = self.several_under_label(arguments, Type::Named(named), place) =>
            {
                self.builder.store.add_typed(named, value)
            }
            _ => {
                let token = parameter.respelled();
                self.builder.warn_reading(Code::WrongType, site, &token, ty, 1);
                self.raw(parameter, &token, ty)
            }
        }
    }

    /// A label that has several values, or none, between its parentheses.
    fn several_under_label(
        &mut self,
        arguments: Parameter<'_>,
        ty: Type,
        place: &mut Place<'_>,
    ) -> Option<Cell> {
        let site = place.of(arguments);
        if let Some(aggregate) = ty.as_aggregate() {
            self.warn_misshapen(
                site,
                format!("the items of {ty} lack their own parentheses; read as its list"),
            );
            return Some(self.list(arguments, aggregate.item, place));
        }

        // An exporter that prints a decimal comma still adds the point that STEP requires.
        let spelled = arguments.respelled();
        let number = spelled.trim_matches(['(', ')']).trim_end_matches('.');
        let is_two_numbers = arguments.items().map(Parameter::kind).eq([Kind::Number; 2]);
        match (lexical::real(number), ty.base()) {
            (Some((real, Some(code))), Type::Real | Type::Number) if is_two_numbers => {
                self.builder.warn_reading(code, site, number, ty, 1);
                Some(Cell::real(real))
            }
            _ => None,
        }
    }

    fn under_unknown_label(
        &mut self,
        label: &str,
        inner: Parameter<'_>,
        place: &mut Place<'_>,
        site: Site,
    ) -> Cell {
        self.note_misfit();
        let token = inner.respelled();
        let plain = match (inner.kind(), numbers::parse(token.as_bytes())) {
            (Kind::Text, _) => text(inner, place, &mut self.builder).into_owned(),
            (Kind::Word, _) => token.trim_matches('.').into(),
            (_, Some(Number::Real(real))) => format!("{real:?}"),
            _ => token.clone(),
        };

        let value = match is_same_token(raw::token_under_label(&plain, label), &plain, inner) {
            true => self.builder.store.add_text(Tag::Text, &plain),
            false => self.builder.store.add_text(Tag::Raw, &token),
        };
        self.builder.unknown_typed(site, label, value)
    }

    fn warn_misshapen(&mut self, site: Site, message: String) {
        self.builder.warn(Code::MisshapenValue, site, site.attribute.unwrap_or_default(), message);
    }
}

/// Whether a labelled value would lose its meaning without the label, where `ty` takes none.
fn is_other_value(label: &str, inner: Parameter<'_>, ty: Type) -> bool {
    match (inner.kind(), ty.base()) {
        _ if takes_label(ty) => false,
        (Kind::Word, Type::Named(declared)) => !declared.name().eq_ignore_ascii_case(label),
        (Kind::Word, Type::Boolean | Type::Logical) => false,
        (Kind::Number, Type::Integer | Type::Real | Type::Number) => false,
        (Kind::Binary, Type::Binary(_)) => false,
        (Kind::Unset | Kind::Ref | Kind::List | Kind::Typed, _) => false,
        (_, Type::String(_) | Type::Aggregate(_)) => false,
        _ => true,
    }
}

/// Whether the token that the writer infers, or else `plain` as a string, says what `parameter` says.
fn is_same_token(inferred: Option<String>, plain: &str, parameter: Parameter<'_>) -> bool {
    let (written, read) = (inferred.unwrap_or_else(|| raw::string(plain)), parameter.respelled());
    let number = numbers::parse(read.as_bytes());
    written == read || number.is_some() && number == numbers::parse(written.as_bytes())
}

fn loose_number(token: &str, ty: Type) -> Loose<'_> {
    match (numbers::parse(token.as_bytes()), lexical::real(token), ty.base()) {
        (Some(Number::Integer(whole)), ..) => Loose::Integer(whole),
        (Some(Number::Real(real)), ..) => Loose::Real(real),
        // An integer that is too long would be rounded as a real.
        (_, Some((real, None)), Type::Integer) if real.is_finite() && token.contains(['.', 'E', 'e']) => {
            Loose::Real(real)
        }
        _ => Loose::OddNumber(token),
    }
}

/// The letter for a logical that is spelt out.
fn long_logical(word: &str) -> Option<&'static str> {
    ["TRUE", "FALSE", "UNKNOWN"]
        .into_iter()
        .find(|long| long.eq_ignore_ascii_case(word))
        .map(|long| &long[..1])
}
