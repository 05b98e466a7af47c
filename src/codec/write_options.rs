//! The options of writing.

use crate::Format;

/// How to write. The same model and options always give the same bytes.
///
/// ```
/// use ifcxml::{Format, WriteOptions};
///
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let mut step = Vec::new();
/// WriteOptions::new().format(Format::Step).threads(1).write(&mut step, &model)?;
/// assert!(step.starts_with(b"ISO-10303-21;"));
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct WriteOptions {
    pub(crate) format: Option<Format>,
    pub(crate) strict: bool,
    pub(crate) pretty: bool,
    pub(crate) nested: bool,
    pub(crate) embedded: bool,
    pub(crate) namespace: Option<String>,
    pub(crate) threads: usize,
}

impl WriteOptions {
    /// The defaults, which [`save`](crate::save) uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes this format. Without it, a path's extension decides, and a stream gets JSON.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Puts each attribute of JSON and ifcJSON on a line of its own. ifcXML is always indented.
    pub fn pretty(self, pretty: bool) -> Self {
        Self { pretty, ..self }
    }

    /// Defines each instance where it is first used, in ifcXML and JSON, and not in one flat list. The project
    /// holds its spatial tree through inverse attributes, in ifcXML as far as the release's XSD has them.
    ///
    /// ```
    /// use ifcxml::{Format, WriteOptions};
    ///
    /// let model = ifcxml::open("examples/house.ifcxml")?;
    /// let mut xml = Vec::new();
    /// WriteOptions::new().format(Format::Xml).nested(true).write(&mut xml, &model)?;
    /// assert_eq!(ifcxml::from_slice(&xml)?.len(), model.len());
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn nested(self, nested: bool) -> Self {
        Self { nested, ..self }
    }

    /// Leaves out the XML declaration, so that ifcXML can go into a document of the caller's, such as a SOAP
    /// body. The text is UTF-8, and declares all the namespaces that it uses.
    ///
    /// ```
    /// use ifcxml::{Format, WriteOptions};
    ///
    /// let model = ifcxml::open("examples/house.ifcxml")?;
    /// let mut message = b"<Body>".to_vec();
    /// WriteOptions::new().format(Format::Xml).embedded(true).write(&mut message, &model)?;
    /// message.extend(b"</Body>");
    /// assert!(message.starts_with(b"<Body><ifcXML xmlns="));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn embedded(self, embedded: bool) -> Self {
        Self { embedded, ..self }
    }

    /// Fails before writing anything if there would be a warning, with the code [`Code::Strict`](crate::Code::Strict).
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Labels ifcXML with this namespace in place of the release's own.
    pub fn namespace(self, uri: impl Into<String>) -> Self {
        Self { namespace: Some(uri.into()), ..self }
    }

    /// How many threads format a large model; see [`ReadOptions::threads`](crate::ReadOptions::threads).
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether these options leave the form of ifcXML open, so that a kept source can decide it.
    pub(crate) fn keeps_layout(&self) -> bool {
        !self.nested && !self.embedded && self.namespace.is_none()
    }
}
