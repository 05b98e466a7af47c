//! What stands around the instances: the root element, its namespaces, and the header.

use super::{Writer, conformance};
use crate::{
    Code, Error, Model, Release, Result, WriteOptions,
    model::{Warnings, time},
    xml::{ABSENT_FIELD, XSI, blank_field, is_xml_char},
};

pub(super) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
pub(super) const ENVELOPE_NAMESPACE: &str = "urn:iso.org:standard:10303:part(28):version(2):xmlschema:common";

/// The namespace to write the instances in.
pub(super) fn namespace_of<'a>(
    model: &'a Model,
    options: &'a WriteOptions,
    warnings: &mut Warnings,
) -> Result<&'a str> {
    let release = model.release();
    let namespace = options.namespace.as_deref().or(model.kept_namespace()).unwrap_or(release.namespace());
    let is_illegal = |c: char| c.is_whitespace() || c.is_control() || !is_xml_char(c);
    if namespace.is_empty() || namespace.contains(is_illegal) {
        return Err(Error::new(Code::InvalidArgument, "a namespace must be a URI, without spaces"));
    }

    if let Some((named, true)) = Release::nearest(namespace)
        && named.step_name() != release.step_name()
    {
        let message = format!("the namespace is that of {named}, but the content stays {release}");
        warnings.add(Code::NearestRelease, None, None, &message);
    }
    Ok(namespace)
}

impl Writer<'_> {
    pub fn start_document(&mut self, namespace: &str) {
        let Self { plan, .. } = *self;
        if plan.has_element_layout {
            self.push(&format!(
                r#"<ex:iso_10303_28 xmlns:ex="{ENVELOPE_NAMESPACE}" xmlns:xsi="{XSI}" version="2.0">"#
            ));
            self.depth += 1;
            self.header();

            let mut ids = (1..).map(|number| format!("uos_{number}"));
            let free_id = ids.find(|id| plan.model.by_id(id).is_none()).unwrap_or_default();
            self.start_tag("uos");
            self.xml_attribute("xmlns", namespace);
            self.xml_attribute("id", &free_id);
            self.xml_attribute("configuration", "i-ifc2x3");
        } else {
            self.push("<ifcXML");
            self.namespaces(namespace);
            // A namespace of the caller's own says nothing of the release.
            if Release::nearest(namespace).is_none() {
                self.xml_attribute("express", plan.model.release().namespace());
            }
        }

        if !plan.is_fragment {
            self.extra_attributes(plan.model.extra());
        }
        self.push(">");
        self.depth += 1;
        if !plan.has_element_layout {
            self.header();
        }
    }

    /// Declares the default namespace and every prefix that instances use.
    pub fn namespaces(&mut self, namespace: &str) {
        self.xml_attribute("xmlns", namespace);
        if self.plan.has_element_layout {
            self.xml_attribute("xmlns:ex", ENVELOPE_NAMESPACE);
        } else {
            self.xml_attribute("xmlns:ifc", namespace);
        }
        self.xml_attribute("xmlns:xsi", XSI);
    }

    pub fn header(&mut self) {
        let fields = self.plan.model.header().fields();
        if self.plan.is_fragment || fields.iter().all(|(_, text)| text.is_none()) {
            return;
        }

        let element = if self.plan.has_element_layout { "ex:iso_10303_28_header" } else { "header" };
        self.start_tag(element);
        self.children(element, |writer| {
            for (name, text) in fields {
                writer.header_field(name, text);
            }
        });
        self.attribute = None;
    }

    fn header_field(&mut self, name: &'static str, mut text: Option<&str>) {
        let requires_all = self.plan.has_element_layout;
        self.attribute = Some(name);
        if let Some(blank) = text.take_if(|text| blank_field::is_blank(text)) {
            self.new_line();
            self.push(&format!("<?{}?>", blank_field::mark(name, blank)));
        }

        self.check_header_field(name, text, requires_all);
        if text.is_none() && (!requires_all || name == "time_stamp") {
            return;
        }

        self.new_line();
        if text.is_none() {
            // xbim fails on a mark inside the element.
            self.push(&format!("<?{ABSENT_FIELD}?>"));
        }
        let prefix = if self.plan.has_element_layout { "ex:" } else { "" };
        self.push(&format!("<{prefix}{name}"));
        self.text_element([prefix, name], |writer| writer.padded_text(text.unwrap_or_default()));
    }

    /// `requires_all` tells whether the header is that of IFC2X3's XSD.
    pub fn check_header_field(&mut self, name: &str, text: Option<&str>, requires_all: bool) {
        match (name, text) {
            ("time_stamp", None) if requires_all => {
                self.beyond_xsd("the XSD requires a time stamp in a header")
            }
            ("time_stamp", Some(text)) if time::date_time(text).is_none() => {
                self.beyond_xsd("the time stamp is not an xs:dateTime")
            }
            ("name", Some(text)) if requires_all && !conformance::is_uri(text) => {
                self.beyond_xsd("the header's name is not a URI")
            }
            _ => {}
        }
    }

    pub fn end_document(&mut self) {
        (self.instance, self.attribute) = (None, None);
        if !self.plan.is_fragment {
            self.extra_elements(self.plan.model.extra());
        }

        let open: &[&str] =
            if self.plan.has_element_layout { &["uos", "ex:iso_10303_28"] } else { &["ifcXML"] };
        for name in open {
            self.depth -= 1;
            self.new_line();
            self.end_tag(name);
        }
        self.push("\n");
    }
}
