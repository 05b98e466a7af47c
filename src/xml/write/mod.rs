//! Writes ifcXML in the release's standard layout: every instance at the top level, linked by references.
//!
//! Data comes first. Where the published XSD has no place for something, it is written in the nearest form
//! that the reader takes back, with a `beyond-xsd` warning.

mod conformance;
mod disguise;
mod escape;
mod ids;
mod instances;
mod inverses;
mod markup;
mod values;

use super::{ABSENT_FIELD, XSI};
use crate::{
    Code, Error, Instance, Model, Release, Result, WriteOptions, codec::parallel, model::Warnings,
    model::time,
};
use std::io::Write;

const ENVELOPE_NAMESPACE: &str = "urn:iso.org:standard:10303:part(28):version(2):xmlschema:common";

/// What all batches share.
struct Plan<'a> {
    model: &'a Model,
    has_element_layout: bool,
    ids: ids::Ids,
    inverses: inverses::Inverses,
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    out: Vec<u8>,
    warnings: Warnings,
    depth: usize,
    /// What is being written, for warnings.
    instance: Option<Instance<'a>>,
    attribute: Option<&'static str>,
}

pub(crate) fn write(
    model: &Model,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let namespace =
        options.namespace.as_deref().or(model.kept_namespace()).unwrap_or(model.release().namespace());
    if namespace.is_empty()
        || namespace.contains(|c: char| c.is_whitespace() || c.is_control() || !super::is_xml_char(c))
    {
        return Err(Error::new(Code::InvalidArgument, "a namespace must be a URI, without spaces"));
    }
    escape::check_characters(model)?;
    if let Some((named, true)) = Release::nearest(namespace)
        && named.step_name() != model.release().step_name()
    {
        let message = format!("the namespace is that of {named}, but the content stays {}", model.release());
        warnings.add(Code::NearestRelease, None, None, &message);
    }
    let has_element_layout = model.release() == Release::Ifc2x3;
    let plan = Plan {
        model,
        has_element_layout,
        ids: ids::Ids::new(model, warnings),
        inverses: inverses::Inverses::new(model),
    };
    let depth = 1 + usize::from(has_element_layout);

    let mut writer = Writer::new(&plan, Vec::new(), 0);
    writer.start_document(namespace);
    out.write_all(&writer.out)?;
    parallel::write_batches(model, options.threads, out, warnings, |batch, text| {
        let mut writer = Writer::new(&plan, std::mem::take(text), depth);
        model.instances_in(batch).for_each(|instance| writer.instance(instance));
        *text = writer.out;
        writer.warnings
    })?;
    writer.out.clear();
    writer.end_document();
    warnings.merge(writer.warnings);
    Ok(out.write_all(&writer.out)?)
}

impl<'a> Writer<'a> {
    fn new(plan: &'a Plan<'a>, out: Vec<u8>, depth: usize) -> Self {
        Self { plan, out, warnings: Warnings::default(), depth, instance: None, attribute: None }
    }

    #[cold]
    fn beyond_xsd(&mut self, cause: &str) {
        self.warnings.add(Code::BeyondXsd, self.instance, self.attribute, cause);
    }

    #[inline]
    fn push(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn new_line(&mut self) {
        const LINE_START: &[u8; 16] = b"\n               ";
        // A copy of fixed length is much quicker than one of the length needed.
        let end = self.out.len() + LINE_START.len().min(1 + 2 * self.depth);
        self.out.extend_from_slice(LINE_START);
        self.out.truncate(end);
    }

    /// Starts a line with `<name`.
    #[inline]
    fn start_tag(&mut self, name: &str) {
        self.new_line();
        self.out.push(b'<');
        self.push(name);
    }

    fn xml_attribute(&mut self, name: &str, text: &str) {
        self.out.push(b' ');
        self.push(name);
        self.push("=\"");
        escape::text(&mut self.out, text);
        self.out.push(b'"');
    }

    /// Ends a start tag, and then the element, with whatever `content` writes on lines of its own.
    #[inline]
    fn children(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.out.push(b'>');
        let start = self.out.len();
        self.depth += 1;
        content(self);
        self.depth -= 1;
        if self.out.len() == start {
            self.out.pop();
            self.push("/>");
        } else {
            self.new_line();
            self.end_tag(name);
        }
    }

    #[inline]
    fn end_tag(&mut self, name: &str) {
        self.push("</");
        self.push(name);
        self.out.push(b'>');
    }

    fn start_document(&mut self, namespace: &str) {
        let (model, has_element_layout) = (self.plan.model, self.plan.has_element_layout);
        self.push(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
        self.start_tag(if has_element_layout { "ex:iso_10303_28" } else { "ifcXML" });
        if has_element_layout {
            self.push(&format!(r#" xmlns:ex="{ENVELOPE_NAMESPACE}" xmlns:xsi="{XSI}" version="2.0">"#));
            self.depth += 1;
            self.header("ex:iso_10303_28_header", "ex:");
            self.start_tag("uos");
        }
        self.xml_attribute("xmlns", namespace);
        if has_element_layout {
            let free_id = (1..).map(|number| format!("uos_{number}")).find(|id| model.by_id(id).is_none());
            self.xml_attribute("id", &free_id.unwrap_or_default());
            self.xml_attribute("configuration", "i-ifc2x3");
        } else {
            self.xml_attribute("xmlns:ifc", namespace);
            self.xml_attribute("xmlns:xsi", XSI);
            // A namespace of the caller's own says nothing of the release.
            if Release::nearest(namespace).is_none() {
                self.xml_attribute("express", model.release().namespace());
            }
        }
        self.extra_attributes(model.extra());
        self.push(">");
        self.depth += 1;
        if !has_element_layout {
            self.header("header", "");
        }
    }

    fn header(&mut self, element: &str, prefix: &str) {
        let fields = self.plan.model.header().fields();
        if fields.iter().all(|(_, text)| text.is_none()) {
            return;
        }
        self.start_tag(element);
        self.children(element, |writer| {
            fields.into_iter().for_each(|(name, text)| writer.header_field(prefix, name, text))
        });
        self.attribute = None;
    }

    fn header_field(&mut self, prefix: &str, name: &'static str, text: Option<&str>) {
        let requires_all = self.plan.has_element_layout;
        self.attribute = Some(name);
        match (name, text) {
            (_, None) if !requires_all => return,
            ("time_stamp", None) => return self.beyond_xsd("the XSD requires a time stamp in a header"),
            ("time_stamp", Some(text)) if time::date_time(text).is_none() => {
                self.beyond_xsd("the time stamp is not an xs:dateTime")
            }
            ("name", Some(text)) if requires_all && !conformance::is_uri(text) => {
                self.beyond_xsd("the header's name is not a URI")
            }
            _ => {}
        }
        let element = format!("{prefix}{name}");
        self.start_tag(&element);
        self.push(">");
        match text {
            Some(text) => escape::padded_text(&mut self.out, text),
            None => self.push(&format!("<?{ABSENT_FIELD}?>")),
        }
        self.end_tag(&element);
    }

    fn end_document(&mut self) {
        self.extra_elements(self.plan.model.extra());
        for name in if self.plan.has_element_layout { &["uos", "ex:iso_10303_28"][..] } else { &["ifcXML"] } {
            self.depth -= 1;
            self.new_line();
            self.end_tag(name);
        }
        self.push("\n");
    }
}
