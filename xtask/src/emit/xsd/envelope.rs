//! The declarations that do not come from EXPRESS: roots, the header, and what every instance may carry.

use super::{derived, list_of, named, one_of, wrapper, xs};

const HEADER_FIELDS: [&str; 8] = [
    "name",
    "time_stamp",
    "author",
    "organization",
    "preprocessor_version",
    "originating_system",
    "authorization",
    "documentation",
];

fn attributes(declared: &[(&str, &str)]) -> String {
    declared
        .iter()
        .map(|(name, ty)| xs("attribute", &format!(" name=\"{name}\" type=\"{ty}\""), ""))
        .collect()
}

fn header(element: &str, name_type: &str, occurs: &str) -> String {
    let field = |name| {
        let ty = match name {
            "name" => name_type,
            "time_stamp" => "xs:dateTime",
            _ => "xs:string",
        };
        xs("element", &format!(" name=\"{name}\" type=\"{ty}\"{occurs}"), "")
    };
    let fields = xs("complexType", "", &xs("sequence", "", &HEADER_FIELDS.map(field).concat()));
    xs("element", &format!(" name=\"{element}\" minOccurs=\"0\""), &fields)
}

fn instances(prefix: &str) -> String {
    format!("<xs:element ref=\"{prefix}:Entity\" minOccurs=\"0\" maxOccurs=\"unbounded\"/>")
}

/// The root of the attribute layout.
pub fn root() -> Vec<String> {
    let children =
        xs("sequence", "", &(header("header", "xs:string", " minOccurs=\"0\"") + &instances("ifc")));
    let attributes = attributes(&[("id", "xs:ID"), ("express", "ifc:uris"), ("configuration", "ifc:uris")]);
    vec![named("element", "ifcXML", &xs("complexType", "", &(children + &attributes)))]
}

/// The root of the element layout, and the abstract unit that a release fills with its instances.
pub fn document() -> Vec<String> {
    let children = xs(
        "sequence",
        "",
        &(header("iso_10303_28_header", "xs:anyURI", "") + "<xs:element ref=\"ex:uos\"/>"),
    );
    let version = "<xs:attribute name=\"version\" type=\"xs:string\" use=\"required\"/>";
    let unit = xs("sequence", "", &instances("ex"))
        + "<xs:attribute name=\"id\" type=\"xs:ID\" use=\"required\"/>"
        + &attributes(&["express", "configuration", "schemaLocation"].map(|name| (name, "ex:uris")))
        + &attributes(&[("edo", "xs:anyURI"), ("description", "xs:string")]);
    vec![
        named("element", "iso_10303_28", &xs("complexType", "", &(children + version))),
        xs("element", " name=\"uos\" abstract=\"true\"", &xs("complexType", "", &unit)),
    ]
}

/// A release's side of [`document`].
pub fn unit(namespace: &str, file: &str) -> Vec<String> {
    vec![
        xs("import", &format!(" namespace=\"{namespace}\" schemaLocation=\"{file}\""), ""),
        xs("element", " name=\"uos\" substitutionGroup=\"ex:uos\"", ""),
    ]
}

/// What entities and lists build on, in the namespace that `prefix` stands for.
pub fn common(prefix: &str) -> Vec<String> {
    let own = |name: &str| format!("{prefix}:{name}");
    let mut links = attributes(&[("ref", "xs:IDREF"), ("href", "xs:anyURI")]);
    if prefix == "ex" {
        links += &attributes(&[("proxy", "xs:IDREF"), ("edo", "xs:anyURI")]);
    }
    let kinds = [
        "list",
        "set",
        "bag",
        "array",
        "list-unique",
        "array-unique",
        "array-optional",
        "array-optional-unique",
    ];
    let mut all = vec![
        xs("element", &format!(" name=\"Entity\" type=\"{prefix}:Entity\" abstract=\"true\""), ""),
        xs(
            "complexType",
            " name=\"Entity\" abstract=\"true\"",
            &format!("{links}<xs:attributeGroup ref=\"{prefix}:identity\"/>"),
        ),
        named(
            "attributeGroup",
            "identity",
            &attributes(&[("id", "xs:ID"), ("path", "xs:NMTOKENS"), ("pos", &own("indices"))]),
        ),
        named(
            "attributeGroup",
            "listing",
            &format!("<xs:attribute ref=\"{prefix}:itemType\"/><xs:attribute ref=\"{prefix}:arraySize\"/>"),
        ),
        attributes(&[("itemType", &own("names")), ("arraySize", &own("indices")), ("cType", &own("kinds"))]),
        named("simpleType", "indices", &list_of("xs:integer", 1, None)),
        named("simpleType", "uris", &list_of("xs:anyURI", 0, None)),
        named("simpleType", "names", &list_of("xs:QName", 0, None)),
        named("simpleType", "kinds", &xs("list", &format!(" itemType=\"{prefix}:kind\""), "")),
        named("simpleType", "kind", &one_of(kinds)),
        named("simpleType", "logical", &one_of(["true", "false", "unknown"])),
        named(
            "complexType",
            "hexBinary",
            &derived("simple", "extension", "xs:hexBinary", &attributes(&[("extraBits", "xs:integer")])),
        ),
    ];
    let (logical, binary) = (own("logical"), own("hexBinary"));
    let wrapped = [
        ("double", "xs:double"),
        ("long", "xs:long"),
        ("boolean", "xs:boolean"),
        ("string", "xs:normalizedString"),
    ];
    let wrapped = wrapped.into_iter().chain([("logical", &*logical), ("hexBinary", &*binary)]);
    all.extend(wrapped.map(|(name, base)| wrapper(&format!("{name}-wrapper"), "simple", base, prefix)));
    all
}
