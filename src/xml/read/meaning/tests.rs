use super::*;
use crate::xml::read::syntax::Parser;

const START: &str = "<ifcXML xmlns='http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2' \
    xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'><IfcProject/>";

/// An interpreter and its parser, after `text`.
fn after(text: &str) -> (Interpreter, Parser) {
    let mut interpreter = Interpreter::new(&ReadOptions::new(), None);
    let mut parser = Parser::new(Limits::default(), "UTF-8");
    parser.feed(format!("{START}{text}").as_bytes(), false, &mut interpreter).unwrap();
    (interpreter, parser)
}

#[test]
fn an_open_element_has_the_frame_that_its_place_and_content_call_for() {
    for (text, expected) in [
        ("<header>", "envelope"),
        ("<IfcEdge>", "instance"),
        ("<IfcEdge><EdgeStart>", "value"),
        ("<IfcEdge><EdgeStart xsi:type='IfcVertexPoint'>", "instance"),
        ("<IfcEdge><EdgeStart><IfcVertex/>", "value"),
        ("<IfcOrientedEdge><EdgeElement><EdgeStart/>", "instance"),
        ("<IfcEdge><EdgeStart xsi:type='IfcVertexPoint'></EdgeStart></IfcEdge>", "envelope"),
        ("<IfcPropertySingleValue><NominalValue><IfcFuture>", "value"),
        ("<IfcPropertySingleValue><NominalValue><IfcFuture><A/>", "instance"),
        ("<IfcEdge><Colour>", "unknown"),
        ("<IfcEdge><Colour><IfcColourRgb>", "instance"),
    ] {
        let found = match after(text).0.stack.top().unwrap() {
            Frame::Envelope(_) => "envelope",
            Frame::Instance(_) => "instance",
            Frame::Value(_) => "value",
            Frame::Unknown(_) => "unknown",
            Frame::Unwrapped(_) => "unwrapped",
            Frame::Run(_) => "run",
        };
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn a_run_fits_under_a_value_and_definitions_also_at_the_top() {
    let (definitions, references) = ("<IfcFace/><IfcFace/>", "<IfcFace/><IfcFace ref='i1'/>");
    for (before, elements, fits) in [
        ("", definitions, true),
        ("", references, false),
        ("<IfcOpenShell><CfsFaces>", references, true),
        ("<IfcOpenShell>", definitions, false),
        ("<IfcWall><Name>", definitions, false),
        ("<Unknown>", definitions, false),
        ("<header>", definitions, false),
    ] {
        let (mut interpreter, parser) = after(before);
        let mut apart = interpreter.run_setting().unwrap().interpreter();
        parser.sibling_parser().read(elements, apart.start(None));

        let is_taken = interpreter.take_over(&mut apart.finish(), Position::START);
        assert_eq!(is_taken, fits, "{before}{elements}");
    }
}
