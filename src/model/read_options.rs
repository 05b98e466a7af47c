//! The options of reading, which a model with a kept source remembers.

use crate::{Limits, Release};

/// How to read.
///
/// ```
/// use ifcxml::{ReadOptions, Release};
///
/// let options = ReadOptions::new().release(Release::Ifc4x3Add2).threads(1);
/// let model = options.open("examples/house.ifcxml")?;
/// assert_eq!(model.release(), Release::Ifc4x3Add2);
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) release: Option<Release>,
    pub(crate) limits: Limits,
    pub(crate) threads: usize,
    pub(crate) strict: bool,
    pub(crate) encoding: Option<String>,
    pub(crate) keep_source: bool,
    pub(crate) embedded: bool,
}

impl ReadOptions {
    /// The defaults, which [`open`](crate::open) uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads with this release's tables, whatever the file says.
    pub fn release(self, release: Release) -> Self {
        Self { release: Some(release), ..self }
    }

    /// Reads the bytes in this encoding, whatever the file declares: a label such as `windows-1252`, `gbk` or
    /// `shift_jis`. An unknown label is an error of the read. Text that is a `str` already is not affected.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Keeps the text of an ifcXML file, so that saving the model as ifcXML changes only what was edited.
    /// Other formats are read as usual, with the warning `source-not-kept`.
    ///
    /// ```
    /// use ifcxml::{Format, ReadOptions};
    ///
    /// let text = "<ifcXML>\n  <!-- by hand -->\n  <IfcMaterial id='oak' Name='Oak'/>\n</ifcXML>";
    /// let mut model = ReadOptions::new().keep_source(true).read_str(text)?;
    /// model.set(model.by_id("oak").unwrap().handle(), "Name", "Ash")?;
    /// assert_eq!(ifcxml::to_string(&model, Format::Xml)?, text.replace("Oak", "Ash"));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn keep_source(self, keep_source: bool) -> Self {
        Self { keep_source, ..self }
    }

    /// Reads ifcXML that stands inside another XML document, such as a SOAP body: every `ifcXML`, `iso_10303_28`
    /// or entity's element in it, at any depth, into one model. The rest of the document is passed over.
    ///
    /// ```
    /// let message = r#"<Envelope xmlns:ifc="http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2">
    ///   <Body><ifc:IfcMaterial id="oak" Name="Oak"/></Body>
    /// </Envelope>"#;
    /// let model = ifcxml::ReadOptions::new().embedded(true).read_str(message)?;
    /// assert_eq!(model.by_id("oak").unwrap().type_name(), "IfcMaterial");
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn embedded(self, embedded: bool) -> Self {
        Self { embedded, ..self }
    }

    /// Makes the first warning an error, with the code [`Code::Strict`](crate::Code::Strict).
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Replaces the default limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// How many threads read a large file. With 1, none is started. The default, 0, is one for each
    /// core, up to eight. The result never depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}
