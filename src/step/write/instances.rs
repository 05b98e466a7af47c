//! Writes instances and their values.

use super::{NO_EXTRA, fit::is_empty_list, label::Label, numbering::Numbering};
use crate::{
    Code, Format, Id, Instance, Model, Typed, Value,
    model::{Warnings, lexical},
    schema::{Attribute, Type},
    step::{
        NAMELESS, PARAMETER_KEY, raw,
        syntax::{numbers, strings},
    },
};

const NO_RAW_TEXT: &str = "STEP cannot hold raw text; the attribute is left out";

/// Why a value cannot be written.
pub(super) type Written = Result<(), &'static str>;

pub(super) struct Writer<'a> {
    model: &'a Model,
    label: &'a Label,
    pub numbering: &'a Numbering<'a>,
    pub out: &'a mut Vec<u8>,
    pub warnings: Warnings,
    /// The warning that the attribute earns which is being written, unless that is left out after all.
    caveat: Option<(Code, &'static str)>,
}

impl<'a> Writer<'a> {
    pub fn new(
        model: &'a Model,
        label: &'a Label,
        numbering: &'a Numbering<'a>,
        out: &'a mut Vec<u8>,
    ) -> Self {
        Self { model, label, numbering, out, warnings: Warnings::default(), caveat: None }
    }

    pub fn instance(&mut self, instance: Instance<'a>) {
        self.reference(instance.id());
        self.out.push(b'=');
        if !instance.extra().is_empty() && self.unparsed(instance) {
            return;
        }

        if self.keyword(instance.type_name()).is_err() {
            let message = format!("STEP cannot hold this entity's name; written as {NAMELESS}");
            self.warnings.add(Code::NotRepresentable, Some(instance), None, &message);
            self.out.extend(NAMELESS.bytes());
        }
        self.out.push(b'(');
        self.parameters(instance);
        self.close();
        self.out.extend(b";\n");
    }

    /// Writes as many as the labelled schema has, or more where they hold data, each followed by a comma.
    fn parameters(&mut self, instance: Instance<'a>) {
        let wanted = instance.entity().map_or(0, |entity| self.label.parameter_count(entity));
        let surplus = instance.extra().get(PARAMETER_KEY);

        let mut attributes = instance.declared();
        while let [others @ .., last] = attributes
            && attributes.len() > wanted
            && surplus.is_none()
            && instance.at(last.index()).is_none_or(is_empty_list)
        {
            attributes = others;
        }
        for attribute in attributes {
            self.attribute(instance, attribute);
            self.out.push(b',');
        }

        let mut count = attributes.len();
        for (key, value) in instance.extra().iter() {
            let start = self.out.len();
            if key == PARAMETER_KEY && self.kept_parameters(value).is_ok() {
                count += value.as_list().map_or(0, |kept| kept.len());
            } else if !attributes.iter().any(|own| own.name() == key && self.takes_from_extra(own)) {
                self.out.truncate(start);
                self.warnings.add(Code::NotRepresentable, Some(instance), None, NO_EXTRA);
            }
        }
        for _ in count..wanted {
            self.out.extend(b"$,");
        }
    }

    /// A value for a derived attribute stands in the extra. It goes back only where it came from STEP, since
    /// ifcXML exporters write such values as a matter of course.
    fn takes_from_extra(&self, attribute: &Attribute) -> bool {
        attribute.is_derived() && self.is_from_step()
    }

    fn is_from_step(&self) -> bool {
        self.model.source().format == Some(Format::Step)
    }

    #[inline]
    fn attribute(&mut self, instance: Instance<'a>, attribute: &'static Attribute) {
        let value = match self.takes_from_extra(attribute) {
            true => instance.extra().get(attribute.name()),
            false => instance.at(attribute.index()),
        };
        let Some(value) = value.filter(|&value| !is_forbidden_empty_list(value, attribute)) else {
            return self.out.push(if attribute.is_derived() { b'*' } else { b'$' });
        };

        let start = self.out.len();
        let written = self.value(value, attribute.ty());
        let caveat = self.caveat.take();
        if let Err(cause) = written {
            self.out.truncate(start);
            self.out.push(b'$');
            self.warnings.add(Code::NotRepresentable, Some(instance), Some(attribute.name()), cause);
        } else if let Some((code, message)) = caveat {
            self.warnings.add(code, Some(instance), Some(attribute.name()), message);
        }
    }

    /// Ends a list whose items were each followed by a comma.
    pub fn close(&mut self) {
        self.out.pop_if(|last| *last == b',');
        self.out.push(b')');
    }

    #[inline]
    pub fn reference(&mut self, id: Id<'a>) {
        self.out.push(b'#');
        lexical::write_integer(self.out, self.numbering.number(id));
    }

    pub fn keyword(&mut self, name: &str) -> Written {
        // `!` marks a keyword that is the exporter's own.
        let word = name.strip_prefix('!').unwrap_or(name);
        let is_legal = word.starts_with(|first: char| first.is_ascii_alphabetic())
            && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && (word.starts_with("If") || lexical::spelled_non_finite(word).is_none());
        if !is_legal {
            return Err("STEP cannot hold this type's name; the attribute is left out");
        }
        self.out.extend(name.bytes().map(|byte| byte.to_ascii_uppercase()));
        Ok(())
    }

    fn value(&mut self, value: Value<'a>, ty: Type) -> Written {
        match value {
            Value::Nil => self.out.push(b'$'),
            Value::Boolean(value) => self.out.extend(if value { b".T." } else { b".F." }),
            Value::Unknown => self.out.extend(b".U."),
            Value::Integer(value) => lexical::write_integer(self.out, value),
            Value::Real(value) if value.is_finite() => numbers::write_real(self.out, value),
            Value::Real(value) => self.non_finite(value)?,
            Value::Text(text) => strings::encode(self.out, text),
            Value::Enum(word) => self.delimited(b'.', word),
            Value::Binary(bits) => self.delimited(b'"', bits),
            Value::Ref(target) => self.reference(target.id()),
            Value::Dangling(id) => self.reference(id),
            Value::Typed(typed) => self.typed(typed)?,
            Value::List(list) => {
                let item_type = ty.as_aggregate().map_or(ty, |aggregate| aggregate.item);
                self.out.push(b'(');
                for item in list {
                    self.value(item, item_type)?;
                    self.out.push(b',');
                }
                self.close();
            }
            Value::Raw(text) => self.raw(text, raw::token(text, ty))?,
            Value::Markup(_) => return Err(NO_RAW_TEXT),
        }
        Ok(())
    }

    /// The standard has no such numbers, so they only go back where they came from. IfcOpenShell reads them if
    /// they have a sign.
    fn non_finite(&mut self, value: f64) -> Written {
        if !self.is_from_step() {
            return Err("STEP cannot hold NaN or infinity; the attribute is left out");
        }

        self.out.extend(match value {
            f64::INFINITY => b"+INF",
            f64::NEG_INFINITY => b"-INF",
            _ => b"+NAN",
        });
        let message =
            "NaN or infinity goes back to STEP, which has no spelling for it; other programs may refuse it";
        self.caveat = Some((Code::Spelling, message));
        Ok(())
    }

    fn delimited(&mut self, delimiter: u8, text: &str) {
        self.out.push(delimiter);
        self.out.extend_from_slice(text.as_bytes());
        self.out.push(delimiter);
    }

    fn typed(&mut self, typed: Typed<'a>) -> Written {
        self.keyword(typed.type_name())?;
        self.out.push(b'(');
        match (typed.named_type(), typed.value()) {
            (Some(named), value) => self.value(value, Type::Named(named))?,
            (None, Value::Raw(text)) => self.raw(text, raw::as_written(text, |_| true))?,
            (None, Value::Text(text)) => {
                let token = raw::token_under_label(text, typed.type_name());
                self.out.extend(token.unwrap_or_else(|| raw::string(text)).bytes());
            }
            (None, value) => self.value(value, Type::String(None))?,
        }
        self.out.push(b')');
        Ok(())
    }

    /// Text that spells no token was a string, if it came from STEP at all. In ifcXML it is far more often an
    /// exporter's mistake, and a string in its place would only be a second one.
    fn raw(&mut self, text: &str, token: Option<String>) -> Written {
        let may_be_from_step = !matches!(self.model.source().format, None | Some(Format::Xml));
        let token = token.or_else(|| may_be_from_step.then(|| raw::string(text))).ok_or(NO_RAW_TEXT)?;
        self.out.extend(token.bytes());
        if !self.is_from_step() {
            let message = "raw text is written as it is, though it is not of its declared type";
            self.caveat = Some((Code::WrongType, message));
        }
        Ok(())
    }
}

/// ifcXML writes an optional list that is unset as an empty one. In STEP that is invalid.
#[inline]
fn is_forbidden_empty_list(value: Value<'_>, attribute: &Attribute) -> bool {
    is_empty_list(value)
        && attribute.is_optional()
        && attribute.ty().as_aggregate().is_some_and(|aggregate| aggregate.min > 0)
}
