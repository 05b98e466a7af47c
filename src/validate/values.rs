//! Rules on one attribute's value: its type, bounds, width and range.

use super::{Findings, identity::Fingerprint, operand::means_absent, rules};
use crate::{
    Code, Instance, List, Severity, Typed, Value,
    diagnostic::quoted,
    schema::{Aggregate, Attribute, Definition, NamedType, Rule, Type, suggest},
    semantics::type_rules,
};

pub(super) fn check(
    instance: Instance<'_>,
    attribute: &'static Attribute,
    value: Value<'_>,
    findings: &mut Findings,
) {
    Checker { instance, attribute, findings }.value(value, attribute.ty());
}

/// A range of counts in words.
pub(super) fn bounds(min: usize, max: Option<usize>) -> String {
    match (min, max) {
        (_, None) => format!("at least {min}"),
        (0, Some(max)) => format!("at most {max}"),
        (_, Some(max)) if max == min => format!("exactly {max}"),
        (_, Some(max)) => format!("{min} to {max}"),
    }
}

/// The length of a binary in STEP's spelling, whose first digit counts the unused bits.
pub(super) fn bit_count(digits: &str) -> usize {
    let unused = digits.bytes().next().map_or(0, |digit| digit.saturating_sub(b'0'));
    (4 * digits.len()).saturating_sub(4 + usize::from(unused))
}

struct Checker<'a> {
    instance: Instance<'a>,
    attribute: &'static Attribute,
    findings: &'a mut Findings,
}

impl Checker<'_> {
    fn error(&mut self, code: Code, message: String) {
        self.findings.error(code, self.instance, Some(self.attribute.name()), message);
    }

    #[inline]
    fn value(&mut self, value: Value<'_>, ty: Type) {
        let mut base = ty;
        while let Type::Named(named) = base
            && let Definition::Defined(under) = named.definition()
        {
            named.rules().iter().enumerate().for_each(|(place, rule)| self.rule(rule, place, named, value));
            value.as_str().into_iter().for_each(|text| self.spelling(text, named));
            base = under;
        }
        match (value, base) {
            (Value::Real(_), Type::Real | Type::Number) | (Value::Integer(_), Type::Integer) => {}
            (Value::Boolean(_), Type::Boolean | Type::Logical) | (Value::Unknown, Type::Logical) => {}
            (Value::Enum(_), Type::Named(_))
            | (Value::Binary(_), Type::Binary(None))
            | (Value::Text(_), Type::String(None)) => {}
            (Value::Ref(target), _) if target.entity().is_none_or(|entity| base.admits_entity(entity)) => {}
            (Value::Ref(_), _) => {
                self.error(Code::WrongReference, format!("{} is not a value of {ty}", value.describe()))
            }
            (Value::Dangling(id), _) => self.error(
                Code::DanglingReference,
                format!("no instance has the id {}", quoted(&id.to_string())),
            ),
            // A GlobalId's width is part of its form.
            (Value::Text(text), Type::String(Some(width))) => {
                if text.len() > width.max && !width.fixed && !width.admits(text.chars().count()) {
                    self.error(
                        Code::StringWidth,
                        format!("{ty} holds at most {} characters, not {}", width.max, text.chars().count()),
                    );
                }
            }
            (Value::Binary(bits), Type::Binary(Some(width))) => {
                let len = bit_count(bits);
                if !width.admits(len) {
                    self.error(
                        Code::StringWidth,
                        format!("the binary holds at most {} bits, not {len}", width.max),
                    );
                }
            }
            (Value::List(list), Type::Aggregate(aggregate)) => self.aggregate(list, aggregate),
            (Value::Typed(typed), _) => self.typed(typed, ty),
            _ => self.misfit(value, ty),
        }
    }

    #[cold]
    fn misfit(&mut self, value: Value<'_>, ty: Type) {
        let hint = match (value, ty.base()) {
            (Value::Raw(word), Type::Named(named)) => {
                let (site, known) = ((self.instance, Code::WrongType), named.enumerators().iter().copied());
                match self.findings.suggestion(site, word, named.name(), known, |_| false) {
                    "" => suggest::choices(named),
                    nearest => nearest.into(),
                }
            }
            _ => String::new(),
        };
        let message = format!("{} is not a value of {ty}{hint}", value.describe());
        self.error(Code::WrongType, message);
    }

    fn typed(&mut self, typed: Typed<'_>, ty: Type) {
        match typed.named_type() {
            Some(named) if ty.select_members().is_some() && ty.admits_named(named) => {
                self.value(typed.value(), Type::Named(named))
            }
            Some(_) => self.misfit(Value::Typed(typed), ty),
            None => {
                let (schema, name) = (self.instance.model().schema(), typed.type_name());
                let known = schema.named_types().iter().map(NamedType::name);
                let hint = self.findings.suggestion(
                    (self.instance, Code::UnknownType),
                    name,
                    "TYPE",
                    known,
                    |other| other.named_type(name).is_some(),
                );
                let message = format!("{} has no type {}{hint}", schema.release(), quoted(name));
                self.error(Code::UnknownType, message);
            }
        }
    }

    fn aggregate(&mut self, list: List<'_>, aggregate: &'static Aggregate) {
        let Aggregate { min, max, unique, item, .. } = *aggregate;
        if list.len() < min || max.is_some_and(|max| list.len() > max) {
            let is_whole =
                self.attribute.ty().as_aggregate().is_some_and(|outer| std::ptr::eq(outer, aggregate));
            let is_absent = is_whole && means_absent(self.instance, self.attribute, list);
            let message = format!(
                "{} must have {} items, not {}",
                if is_whole { "the aggregate" } else { "a row" },
                bounds(min, max),
                list.len()
            );
            let severity = if is_absent { Severity::Warning } else { Severity::Error };
            self.findings.add(
                severity,
                Code::AggregateSize,
                self.instance,
                Some(self.attribute.name()),
                message,
            );
        }
        if let Some(repeat) = unique.then(|| first_repeat(list)).flatten() {
            self.error(
                Code::AggregateUnique,
                format!("the items must differ, but {} is there twice", repeat.describe()),
            );
        }
        list.iter().for_each(|value| self.value(value, item));
    }

    #[inline]
    fn rule(&mut self, rule: &Rule, place: usize, named: &NamedType, value: Value<'_>) {
        let Some(message) = type_rules::breach(rule, named, value) else { return };

        let name = rules::of_type(self.instance.model().release(), named, place);
        self.findings.breach(name, Code::ValueRange, self.instance, Some(self.attribute.name()), message);
    }

    #[inline]
    fn spelling(&mut self, text: &str, named: &NamedType) {
        if let Some((code, message)) = type_rules::misspelling(text, named) {
            self.error(code, message);
        }
    }
}

fn first_repeat(list: List<'_>) -> Option<Value<'_>> {
    if let (cells, None) = list.packed()
        && cells.len() <= 16
        && cells.iter().all(|cell| cell.as_handle().is_some())
    {
        return list.get((1..cells.len()).find(|&later| cells[..later].contains(&cells[later]))?);
    }
    let mut seen = foldhash::HashSet::default();
    list.iter().find(|&item| !seen.insert(Fingerprint::of(item)))
}
