use super::*;
use crate::{Limits, Release, xml::read::comparison};

const HOUSE: &str = include_str!("../../../../examples/house.ifcxml");
const ELEMENT_LAYOUT: &str = include_str!("../../../../tests/fixtures/element-layout.ifcxml");
const ODDITIES: &str = include_str!("../../../../tests/fixtures/oddities.ifcxml");

fn outcome(text: &str, options: &ReadOptions, size: usize, threads: usize) -> String {
    let options = options.clone().threads(threads);
    comparison::outcome(text.as_bytes(), Reader::new(&options, "UTF-8", None), &options, size)
}

#[track_caller]
fn assert_invariant(text: &str, options: &ReadOptions, sizes: &[usize]) {
    let whole = outcome(text, options, CHUNK_SIZE, 1);
    for &size in sizes {
        assert_eq!(outcome(text, options, size, 1), whole, "chunks of {size} of\n{text}");
        assert_eq!(outcome(text, options, size, 3), whole, "chunks of {size} on three threads of\n{text}");
    }
}

fn document(body: &str) -> String {
    let namespace = Release::Ifc4Add2.namespace();
    format!("<ifcXML xmlns='{namespace}' xmlns:xsi='{}'><IfcProject/>{body}</ifcXML>", crate::xml::XSI)
}

/// A catalogue that nests `count` products in one instance, with `oddity` among them.
fn catalogue(count: usize, oddity: &str) -> String {
    let product = |number: usize| {
        format!(
            "<IfcTypeProduct id='t{number}' pos='{number}' Name='ü'>\n<HasPropertySets><IfcPropertySet ref='s'/>
            <IfcPropertySet><HasProperties><IfcPropertySingleValue><NominalValue><IfcReal-wrapper>0,{number}
            </IfcReal-wrapper></NominalValue></IfcPropertySingleValue></HasProperties></IfcPropertySet>
            </HasPropertySets></IfcTypeProduct>"
        )
    };
    let first: String = (0..count / 2).map(product).collect();
    let second: String = (count / 2..count).map(product).collect();
    format!(
        "<IfcRelDeclares><RelatedDefinitions>{first}{oddity}{second}</RelatedDefinitions></IfcRelDeclares>"
    )
}

#[test]
fn the_result_is_the_same_at_any_chunk_size_and_thread_count() {
    for text in [
        HOUSE,
        ELEMENT_LAYOUT,
        ODDITIES,
        &ODDITIES.replace('\n', ""),
        &ODDITIES.replace("<IfcBeam", "<IfcBeam a='1' a='2'"),
        &ODDITIES.replace("</IfcBeam>", "</IfcColumn>"),
        &ODDITIES.replace("<IfcBeam", "<!-- <IfcBeam"),
        &ODDITIES[..ODDITIES.len() - 40],
    ] {
        assert_invariant(text, &ReadOptions::new(), &[1, 37, 100, 211, 400, 777, 1500]);
    }
}

#[test]
fn a_run_is_only_taken_over_where_it_means_the_same() {
    let walls = "<IfcWall/><IfcWall id='w' ref='s'/><IfcWall xsi:nil='true'/><IfcWall ref='s'/>".repeat(4);
    let options = ReadOptions::new().limits(Limits { max_depth: 12, ..Limits::default() });
    for oddity in [
        walls.clone(),
        format!("<IfcWall/>words<IfcWall/>&#32;<IfcWall/>\u{feff}{walls}"),
        format!("<!-- {walls} --><![CDATA[{walls}]]><?pi {walls}?>"),
        format!("<Unknown>{walls}</Unknown><IfcFuture>{walls}</IfcFuture>"),
        format!("<IfcWall><Name>{walls}</Name><Tag/>{walls}</IfcWall>"),
        format!("<IfcWall xmlns='urn:other'><A>{walls}</A></IfcWall>"),
        format!("<IfcFace xmlns:xsi='urn:other'><Bounds>{walls}</Bounds></IfcFace>"),
        format!("<IfcWall xsi:type='Other'/><IfcWall xsi:type='ifcdoor' pos='1'/>{walls}"),
        format!("<IfcWall ref='t1' href='a.xml'/><IfcWall ref='t2'/><IfcDoor pos='x'/>{walls}"),
        format!("<IfcWall Name='\u{ffff}'><IfcRelAggregates/></IfcWall>{walls}<!--\u{fffe}-->"),
        format!("<IfcWall ref='s'><!-- {walls} --></IfcWall>"),
        format!("{}{walls}{}", "<IfcFace><Bounds>".repeat(5), "</Bounds></IfcFace>".repeat(5)),
    ] {
        assert_invariant(&document(&catalogue(6, &oddity)), &options, &[23, 90, 333, 1000]);
        assert_invariant(&document(&oddity.repeat(3)), &options, &[23, 90, 333]);
    }
}

#[test]
fn workers_read_nearly_all_of_a_nested_file() {
    let many_small = catalogue(400, "");
    let few_large = catalogue(30, "").repeat(12);
    for body in [many_small, few_large] {
        let (text, options, size) = (document(&body), ReadOptions::new(), 8 * 1024);
        let (mut input, spare_chunks, spare_runs) = (text.as_bytes(), Spares::default(), Spares::default());
        let mut chunks = Chunks::new(&mut input, size, options.limits, &spare_chunks).map(Result::unwrap);

        let mut reader = Reader::new(&options, "UTF-8", None);
        reader.feed(chunks.next().unwrap().bytes(), false).unwrap();
        let snapshot = Arc::new(reader.snapshot().unwrap());

        let mut taken = 0;
        for chunk in chunks {
            let runs = Search::run(&snapshot, chunk.bytes(), size / RUNS_PER_CHUNK, &spare_runs);
            taken += SearchedChunk { chunk, snapshot: snapshot.clone(), runs }.feed_to(&mut reader).unwrap();
        }
        assert!(taken > (text.len() - size) * 9 / 10, "{taken} of {}", text.len());
    }
}
