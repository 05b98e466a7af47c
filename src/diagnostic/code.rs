//! The stable codes of errors, warnings and findings.

use std::fmt;

macro_rules! codes {
    ($($variant:ident $name:literal $doc:literal,)*) => {
        /// What kind of thing an [`Error`](crate::Error) or a [`Diagnostic`](crate::Diagnostic) reports.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $name, "`: ", $doc)] $variant,)*
        }

        impl Code {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            /// The code as it is printed, such as `decimal-comma`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        #[test]
        fn the_manual_lists_every_code() {
            let manual = include_str!("../../docs/diagnostics.md");
            let missing: Vec<_> = [$($name),*].into_iter().filter(|name| !manual.contains(&format!("| `{name}` |"))).collect();
            assert_eq!(missing, [""; 0]);
        }
    };
}

codes! {
    Io "io" "A file or stream could not be read or written.",
    Syntax "syntax" "The input is not well-formed, or is cut short.",
    Encoding "encoding" "The bytes do not match the declared encoding.",
    UnknownFormat "unknown-format" "The input is not ifcXML, this crate's JSON or STEP, or the output format is unclear.",
    Archive "archive" "An archive is damaged, or holds no model or several.",
    Limit "limit" "The input is past one of the [`Limits`](crate::Limits).",
    Strict "strict" "Strict mode met a warning.",
    IllegalCharacter "illegal-character" "XML 1.0 cannot hold a character.",
    InvalidArgument "invalid-argument" "A call was given a handle, id or option that cannot be used.",

    NearestRelease "nearest-release" "The file names a draft, an unknown release or none.",
    LetterCase "letter-case" "A name in the wrong letter case was read as meant.",
    DecimalComma "decimal-comma" "A decimal comma was read as a point.",
    Spelling "spelling" "A value in an unusual spelling was read as meant.",
    UnknownEntity "unknown-entity" "The release has no such entity.",
    UnknownType "unknown-type" "The release has no such defined type.",
    UnknownAttribute "unknown-attribute" "The entity has no such attribute.",
    UnknownContent "unknown-content" "Markup or text stands where the schema has none.",
    WrongType "wrong-type" "A value is not of its declared type.",
    MisshapenValue "misshapen-value" "A value has a label, list level or syntax that its type does not take, and was read as meant.",
    DerivedAttribute "derived-attribute" "A derived attribute has a value, or an explicit one is marked as derived.",
    RepeatedAttribute "repeated-attribute" "An attribute has more than one value.",
    AttributeCount "attribute-count" "A STEP instance has too few or too many parameters.",
    DanglingReference "dangling-reference" "A reference leads to nothing.",
    DuplicateId "duplicate-id" "Two instances have one id.",
    ReferenceWithContent "reference-with-content" "A reference also has content.",
    NilWithContent "nil-with-content" "A nil element also has content.",
    ListShape "list-shape" "The rows or positions of a list are unclear.",
    UndeclaredPrefix "undeclared-prefix" "A namespace prefix is not declared.",
    AttachmentsIgnored "attachments-ignored" "An archive holds files beside the model.",
    TooManyWarnings "too-many-warnings" "Further warnings were counted but not kept.",

    BeyondXsd "beyond-xsd" "The XML keeps the data, but the published XSD does not allow it.",
    IdReplaced "id-replaced" "An id is not legal in the output format.",
    NotRepresentable "not-representable" "The output format cannot hold a value, which is left out.",

    MissingAttribute "missing-attribute" "A required attribute has no value.",
    AbstractEntity "abstract-entity" "An instance is of an abstract entity.",
    WrongReference "wrong-reference" "A reference leads to an instance of the wrong entity.",
    AggregateSize "aggregate-size" "An aggregate or one of its rows has too few or too many items.",
    AggregateUnique "aggregate-unique" "A set or unique list repeats an item.",
    InverseCardinality "inverse-cardinality" "Too few or too many instances refer to this one.",
    StringWidth "string-width" "Text is longer than its type allows.",
    ValueRange "value-range" "A value breaks a rule of its defined type.",
    GlobalId "global-id" "A GlobalId is malformed.",
    UniqueRule "unique-rule" "Two instances share values that must be unique.",
    DateTime "date-time" "A date, time or duration is malformed.",
    SingleProject "single-project" "There is more than one IfcProject.",


    BrokenTopology "broken-topology" "An edge, loop, face, shell or mesh lacks a part that it names.",
    OrientedEdge "oriented-edge" "An oriented edge wraps an oriented edge.",
    LoopClosed "loop-closed" "An edge loop does not end where it starts.",
    LoopContinuous "loop-continuous" "An edge of a loop does not start where the one before it ends.",
    PathContinuous "path-continuous" "An edge of a path does not start where the one before it ends.",
    OuterBound "outer-bound" "A face has more than one outer bound.",
    AdvancedFace "advanced-face" "An advanced face or B-rep uses a surface, edge, curve or face that it may not.",
    EdgeExtent "edge-extent" "An edge has zero or infinite extent.",
    ShellEdgeUse "shell-edge-use" "A closed shell does not use each edge twice, once each way.",
    ShellConnected "shell-connected" "A shell is in more than one piece.",

    Repaired "repaired" "A slip in the syntax was passed over or read as meant.",
    UnparsedInstance "unparsed-instance" "An instance cannot be parsed, and is kept as text.",
    ReferenceType "reference-type" "A reference names one entity, and its target is of another.",
    SourceNotKept "source-not-kept" "The input is not ifcXML, or an edit cannot be made in the kept text, so the whole file is written anew.",
    ReleaseLabel "release-label" "Other tools will take the output for another release.",
    WhereRule "where-rule" "An instance or the model breaks a WHERE rule.",
    Header "header" "The header of a STEP file is malformed.",
    VertexOffCurve "vertex-off-curve" "A vertex does not lie on its edge's curve.",
    BrokenSolid "broken-solid" "A solid or its profile has no sound shape.",
    LeftOut "left-out" "A solid or a cut is of a kind that is not built.",

    Cycle "cycle" "References lead in a circle where they may not.",
    RepeatedName "repeated-name" "Two property sets or properties have one name.",
    ReleaseMismatch "release-mismatch" "A model is of another release than the call needs.",
    UnitMismatch "unit-mismatch" "Two models have different units.",
    Conflict "conflict" "Two models disagree about something that both have.",
    PlaceMismatch "place-mismatch" "An element from another model may not keep its place.",
    Migrated "migrated" "Migration gave something another form, and kept it.",
    Lost "lost" "The target release has no place for something.",
    AmbiguousItem "ambiguous-item" "A changed item of a list does not say which instance it stands for.",
    SharedEdit "shared-edit" "An edit has changed something that other objects have too.",
    LooseCopy "loose-copy" "A topology was written as a copy into a model that has its items already.",
    AmbiguousUnit "ambiguous-unit" "Several units of one kind are assigned, and a value names none.",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
