//! Writes a STEP file, one instance a line.

use super::{
    ITEM_KEY, LABEL_KEY, PARAMETER_KEY, RELEASE_COMMENT, label::labelled_release, parser::Parser, strings,
};
use crate::{
    Code, Id, Instance, Limits, Model, Release, Result, Value, WriteOptions, codec::parallel,
    model::Warnings, model::lexical,
};
use std::io::Write;

/// Most STEP readers hold an instance's number in 32 bits.
const HIGHEST_NUMBER: u64 = i32::MAX as u64;
const NO_EXTRA: &str = "STEP cannot hold `extra`; left out";

/// The numbers for ids, dangling ones included, that are not `i<N>` with a usable N.
type Renumbering<'a> = foldhash::HashMap<Id<'a>, u64>;

pub(crate) fn write(
    model: &Model,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let numbers = renumber(model, warnings);
    let label = labelled_release(model);
    out.write_all(&header(model, label, warnings))?;
    parallel::write_batches(model, options.threads, out, warnings, |batch, out| {
        let mut writer = Writer { label, numbers: &numbers, out, warnings: Warnings::default() };
        model.instances_in(batch).for_each(|instance| writer.instance(instance));
        writer.warnings
    })?;
    Ok(out.write_all(b"ENDSEC;\nEND-ISO-10303-21;\n")?)
}

fn usable_number(id: Id<'_>) -> Option<u64> {
    id.number().filter(|number| (1..=HIGHEST_NUMBER).contains(number))
}

fn renumber<'a>(model: &'a Model, warnings: &mut Warnings) -> Renumbering<'a> {
    let (mut numbers, mut unused) = (Renumbering::default(), model.unused_id_numbers());
    let mut replace = |id: Id<'a>, instance| {
        if usable_number(id).is_none() {
            numbers.entry(id).or_insert_with(|| {
                warnings.add(
                    Code::IdReplaced,
                    Some(instance),
                    None,
                    "an id that is not `i<N>` becomes a fresh number",
                );
                unused.next().unwrap_or_default()
            });
        }
    };
    for instance in model.instances() {
        replace(instance.id(), instance);
        if model.may_dangle() {
            instance.visit_cells(|_, cell| {
                if cell.is_id() {
                    replace(Id::of(cell, &model.store), instance);
                }
            });
        }
    }
    numbers
}

fn header(model: &Model, label: Release, warnings: &mut Warnings) -> Vec<u8> {
    let string = |text: &str| {
        let mut out = Vec::new();
        strings::encode(&mut out, text);
        String::from_utf8_lossy(&out).into_owned()
    };
    let [name, time_stamp, author, organization, preprocessor, system, authorization, documentation] =
        model.header().fields().map(|(field, text)| match field {
            "author" | "organization" | "documentation" => {
                format!(
                    "({})",
                    text.unwrap_or_default().split('\n').map(string).collect::<Vec<_>>().join(",")
                )
            }
            _ => string(text.unwrap_or_default()),
        });
    let (release, schema) = (model.release(), label.step_name());
    if schema != release.step_name() {
        let message = format!(
            "few programs read {release}, so the file is labelled {schema}, where every instance reads the same"
        );
        warnings.add(Code::NearestRelease, None, None, &message);
    }
    if !model.extra().is_empty() {
        warnings.add(Code::NotRepresentable, None, None, NO_EXTRA);
    }
    let is_implied = Release::nearest(schema) == Some((release, true));
    let comment = if is_implied { String::new() } else { format!("{RELEASE_COMMENT}{release} */\n") };
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION({documentation},'2;1');\n\
         FILE_NAME({name},{time_stamp},{author},{organization},{preprocessor},{system},{authorization});\n\
         FILE_SCHEMA(('{schema}'));\n{comment}ENDSEC;\nDATA;\n"
    );
    text.into_bytes()
}

struct Writer<'a> {
    label: Release,
    numbers: &'a Renumbering<'a>,
    out: &'a mut Vec<u8>,
    warnings: Warnings,
}

/// Why a value cannot be written.
type Written = Result<(), &'static str>;

impl<'a> Writer<'a> {
    fn instance(&mut self, instance: Instance<'a>) {
        self.reference(instance.id());
        self.out.push(b'=');
        if self.keyword(instance.type_name()).is_err() {
            self.warnings.add(
                Code::NotRepresentable,
                Some(instance),
                None,
                "STEP cannot hold this entity's name; written as UNKNOWN",
            );
            self.out.extend(b"UNKNOWN");
        }
        self.out.push(b'(');
        let is_relabelled = self.label != instance.model().release();
        let labelled = instance
            .entity()
            .filter(|_| is_relabelled)
            .and_then(|own| self.label.schema().entity(own.name()));
        let (written, trimmed) = instance
            .declared()
            .split_at(labelled.map_or(instance.declared().len(), |entity| entity.attributes().len()));
        for attribute in trimmed.iter().filter(|attribute| instance.at(attribute.index()).is_some()) {
            let message = "the labelled schema lacks this attribute; its empty list is left out";
            self.warnings.add(Code::NotRepresentable, Some(instance), Some(attribute.name()), message);
        }
        for attribute in written {
            let start = self.out.len();
            match instance.at(attribute.index()).map(|value| self.value(value)) {
                Some(Ok(())) => {}
                Some(Err(cause)) => {
                    self.out.truncate(start);
                    self.out.push(b'$');
                    self.warnings.add(Code::NotRepresentable, Some(instance), Some(attribute.name()), cause);
                }
                None => self.out.push(if attribute.is_derived() { b'*' } else { b'$' }),
            }
            self.out.push(b',');
        }
        for (key, value) in instance.extra().iter() {
            let start = self.out.len();
            if key != PARAMETER_KEY || self.kept_parameters(value).is_err() {
                self.out.truncate(start);
                self.warnings.add(Code::NotRepresentable, Some(instance), None, NO_EXTRA);
            }
        }
        self.close();
        self.out.extend(b";\n");
    }

    /// Ends a list whose items were each followed by a comma.
    fn close(&mut self) {
        self.out.pop_if(|last| *last == b',');
        self.out.push(b')');
    }

    #[inline]
    fn reference(&mut self, id: Id<'a>) {
        self.out.push(b'#');
        lexical::write_integer(
            self.out,
            usable_number(id).or_else(|| self.numbers.get(&id).copied()).unwrap_or_default(),
        );
    }

    fn keyword(&mut self, name: &str) -> Written {
        let is_legal = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
        if !is_legal {
            return Err("STEP cannot hold this type's name; the attribute is left out");
        }
        self.out.extend(name.bytes().map(|byte| byte.to_ascii_uppercase()));
        Ok(())
    }

    fn value(&mut self, value: Value<'a>) -> Written {
        match value {
            Value::Nil => self.out.push(b'$'),
            Value::Boolean(value) => self.out.extend(if value { b".T." } else { b".F." }),
            Value::Unknown => self.out.extend(b".U."),
            Value::Integer(value) => lexical::write_integer(self.out, value),
            Value::Real(value) if value.is_finite() => self.real(value),
            Value::Real(_) => return Err("STEP cannot hold NaN or infinity; the attribute is left out"),
            Value::Text(text) => strings::encode(self.out, text),
            Value::Enum(word) => self.out.extend([b".", word.as_bytes(), b"."].into_iter().flatten()),
            Value::Binary(bits) => self.out.extend([b"\"", bits.as_bytes(), b"\""].into_iter().flatten()),
            Value::Ref(target) => self.reference(target.id()),
            Value::Dangling(id) => self.reference(id),
            Value::Typed(typed) => {
                self.keyword(typed.type_name())?;
                self.out.push(b'(');
                self.value(typed.value())?;
                self.out.push(b')');
            }
            Value::List(list) => {
                self.out.push(b'(');
                for item in list {
                    self.value(item)?;
                    self.out.push(b',');
                }
                self.close();
            }
            Value::Raw(_) | Value::Markup(_) => {
                return Err("STEP cannot hold raw text; the attribute is left out");
            }
        }
        Ok(())
    }

    /// STEP wants a point in every real, and a capital E.
    fn real(&mut self, value: f64) {
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(value);
        let (mantissa, exponent) =
            text.split_once('e').map_or((text, None), |(mantissa, exponent)| (mantissa, Some(exponent)));
        let mantissa = mantissa.strip_suffix(".0").unwrap_or(mantissa);
        self.out.extend_from_slice(mantissa.as_bytes());
        self.out.extend((!mantissa.contains('.')).then_some(b'.'));
        self.out.extend(exponent.into_iter().flat_map(|exponent| [b'E'].into_iter().chain(exponent.bytes())));
    }

    /// Writes back parameters that were read from STEP, each followed by a comma.
    fn kept_parameters(&mut self, nodes: Value<'a>) -> Written {
        for node in nodes.as_list().ok_or(NO_EXTRA)? {
            match node {
                Value::Text(text) if is_one_parameter(text) => self.out.extend(text.bytes()),
                Value::Ref(_) | Value::Dangling(_) => self.value(node)?,
                Value::Markup(markup)
                    if markup.iter().all(|(key, _)| key == ITEM_KEY || key == LABEL_KEY) =>
                {
                    markup
                        .get(LABEL_KEY)
                        .map_or(Ok(()), |label| self.keyword(label.as_str().unwrap_or_default()))?;
                    let items = markup.get(ITEM_KEY).filter(|items| {
                        markup.len() == 1 || items.as_list().is_some_and(|list| list.len() == 1)
                    });
                    self.out.push(b'(');
                    self.kept_parameters(items.ok_or(NO_EXTRA)?)?;
                    self.close();
                }
                _ => return Err(NO_EXTRA),
            }
            self.out.push(b',');
        }
        Ok(())
    }
}

/// An extra can come from anywhere, and its text must not be able to add to the file's structure.
fn is_one_parameter(text: &str) -> bool {
    let followed = format!("{text},");
    let mut parser = Parser::new(followed.as_bytes(), Limits::default());
    parser.parameter(1).is_ok_and(|parameter| !parameter.has_references()) && parser.at == text.len()
}
