//! Writes ifcXML in the release's standard layout: flat, nested, or as one instance's fragment.
//!
//! Data comes first. Where the published XSD has no place for something, it is written in the nearest form
//! that the reader takes back, with a `beyond-xsd` warning.

mod conformance;
mod disguise;
mod document;
mod edited;
mod escape;
mod fragment;
mod ids;
mod instances;
mod inverses;
mod markup;
mod nested;
mod values;

pub(crate) use edited::write_edited;
pub(crate) use fragment::{
    fragment_to_string, left_out_of_fragment, members as fragment_members, model_to_string, write_fragment,
};

use crate::{Code, Instance, Model, Release, Result, WriteOptions, codec::parallel, model::Warnings};
use ids::Ids;
use instances::Opening;
use inverses::Inverses;
use nested::Nest;
use std::io::Write;
use values::Pos;

/// What all batches share.
struct Plan<'a> {
    model: &'a Model,
    has_element_layout: bool,
    /// Whether a value in a select has `-wrapper` after its type's name.
    wraps_typed_values: bool,
    /// A fragment leaves out the header and the model's extra.
    is_fragment: bool,
    ids: Ids,
    inverses: Inverses,
}

impl<'a> Plan<'a> {
    fn new(model: &'a Model, ids: Ids, inverses: Inverses) -> Self {
        let has_element_layout = model.release() == Release::Ifc2x3;
        Self {
            model,
            has_element_layout,
            wraps_typed_values: !has_element_layout,
            is_fragment: false,
            ids,
            inverses,
        }
    }
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    out: Vec<u8>,
    /// How many bytes have left `out`.
    flushed: usize,
    warnings: Warnings,
    /// How many elements are open.
    depth: usize,
    /// What is being written, for warnings.
    instance: Option<Instance<'a>>,
    attribute: Option<&'static str>,
    /// Whether that is the content of a reference, which defines nothing.
    is_restating: bool,
    /// Without it, every use of an instance is a reference.
    nest: Option<Nest<'a>>,
}

pub(crate) fn write(
    model: &Model,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let namespace = document::namespace_of(model, options, warnings)?;
    let ids = Ids::new(model, model.instances(), warnings);
    let plan = Plan::new(model, ids, Inverses::new(model, model.instances()));

    let mut writer = Writer::new(&plan, Vec::new(), 0);
    if !options.embedded {
        writer.push(document::DECLARATION);
    }
    if options.nested {
        writer.nest = Some(Nest::of_model(&plan, out));
        writer.nested_document(namespace);
        return writer.finish(warnings);
    }

    writer.start_document(namespace);
    out.write_all(&writer.out)?;
    let depth = writer.depth;
    parallel::write_batches(model, options.threads, out, warnings, |batch, text| {
        let mut writer = Writer::new(&plan, std::mem::take(text), depth);
        for instance in model.instances_in(batch) {
            writer.instance(instance, Opening::Item(Pos::Alone));
        }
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
        Self {
            plan,
            out,
            flushed: 0,
            warnings: Warnings::default(),
            depth,
            instance: None,
            attribute: None,
            is_restating: false,
            nest: None,
        }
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
        let end = self.out.len() + 1 + 2 * self.depth;
        self.out.extend_from_slice(LINE_START);
        self.out.resize(end, b' ');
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
        self.text(text);
        self.out.push(b'"');
    }

    /// Ends a start tag, and then the element, with whatever `content` writes on lines of its own.
    #[inline]
    fn children(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.out.push(b'>');
        let start = self.flushed + self.out.len();
        self.depth += 1;
        content(self);
        self.depth -= 1;
        if self.flushed + self.out.len() == start {
            self.out.pop();
            self.push("/>");
        } else {
            self.new_line();
            self.end_tag(name);
        }
    }

    /// Ends a start tag, and then the element, with the text that `content` writes. The name is in two parts.
    #[inline]
    fn text_element(&mut self, name: [&str; 2], content: impl FnOnce(&mut Self)) {
        self.out.push(b'>');
        let start = self.out.len();
        content(self);
        if self.out.len() == start {
            // xbim reads a start tag and an end tag with nothing between them as null.
            self.out.pop();
            return self.push("/>");
        }
        self.push("</");
        self.push(name[0]);
        self.push(name[1]);
        self.out.push(b'>');
    }

    #[inline]
    fn end_tag(&mut self, name: &str) {
        self.push("</");
        self.push(name);
        self.out.push(b'>');
    }
}
