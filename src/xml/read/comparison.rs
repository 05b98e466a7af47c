//! Holds the fast path to quick-xml, for the tests and for the fuzzer. No other build has it.

use super::{Document, reader::Reader, schedule};
use crate::{Format, ReadOptions};

/// Everything that a caller could see of reading `bytes`.
pub(super) fn outcome(mut bytes: &[u8], reader: Reader, options: &ReadOptions, chunk_size: usize) -> String {
    match schedule::read(&mut bytes, reader, options, chunk_size) {
        Ok(Document { model, .. }) => {
            let positions: Vec<_> = model.instances().map(|instance| instance.position()).collect();
            let json = crate::to_string(&model, Format::Json);
            format!("{json:?}{:?}{:?}{positions:?}", model.source(), model.warnings())
        }
        Err(error) => format!("{error:?}"),
    }
}

impl ReadOptions {
    /// Panics unless UTF-8 ifcXML gives the same model, warnings and error with and without the fast path.
    #[doc(hidden)]
    pub fn assert_fast_path_agrees(&self, bytes: &[u8]) {
        let options = self.clone().threads(1);
        let reader = || Reader::new(&options, "UTF-8", None);

        // Small chunks make the fast path start and stop at many more places.
        for chunk_size in [bytes.len() + 1, 61] {
            let fast = outcome(bytes, reader(), &options, chunk_size);
            let general = outcome(bytes, reader().without_fast_path(), &options, chunk_size);
            assert_eq!(fast, general, "in chunks of {chunk_size}");
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Limits, ReadOptions};
    use proptest::{prelude::*, sample::Index, test_runner::RngSeed};

    const SAMPLES: [&str; 3] = [
        include_str!("../../../examples/house.ifcxml"),
        include_str!("../../../tests/fixtures/element-layout.ifcxml"),
        include_str!("../../../tests/fixtures/oddities.ifcxml"),
    ];

    /// What changes the meaning of a start tag, or of all tags inside its element.
    const ATTRIBUTES: [&str; 14] = [
        " xmlns='urn:other'",
        " xmlns=''",
        " xmlns:xsi='urn:other'",
        " xmlns:p='http://www.w3.org/2001/XMLSchema-instance' p:nil='1'",
        " q:a='1'",
        " xsi:nil='no'",
        " xsi:type='p:IfcWall'",
        " pos='x'",
        " pos='1'",
        " ref='i1'",
        " href='#i2'",
        " cType='bag' itemType='a'",
        " name='&lt;\t\"'",
        " Name='a'",
    ];

    const SLIPS: [&str; 16] = [
        "<", ">", "/", "\"", "'", "&", "&amp;", "]]>", " ", "\r\n", "\u{feff}", "ü", "x", ":", "<!---->",
        "\u{1}",
    ];

    /// Doubles the instances, so that the shape of each tag is known by the second half.
    fn doubled(sample: &str) -> String {
        let start = sample.find("<Ifc").unwrap();
        let end = sample.rfind("</Ifc").unwrap();
        let end = end + sample[end..].find('>').unwrap() + 1;
        [&sample[..end], &sample[start..]].concat()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 200,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_fast_path_gives_the_same_model_warnings_and_error(
            sample in 0..SAMPLES.len(),
            attributes in prop::collection::vec((any::<Index>(), 0..ATTRIBUTES.len()), 0..6),
            slips in prop::collection::vec((any::<Index>(), 0..SLIPS.len(), 0..2usize), 0..3),
            has_low_limits in prop::bool::weighted(0.1),
        ) {
            let mut text = doubled(SAMPLES[sample]);
            for (tag, attribute) in attributes {
                let starts: Vec<_> = text.match_indices("<Ifc").map(|(start, _)| start).collect();
                let start = *tag.get(&starts);
                let name_end = start + text[start..].find([' ', '/', '>']).unwrap();
                text.insert_str(name_end, ATTRIBUTES[attribute]);
            }

            let mut bytes = text.into_bytes();
            for (offset, slip, replaced) in slips {
                let offset = offset.index(bytes.len());
                bytes.splice(offset..offset + replaced, SLIPS[slip].bytes());
            }

            let low = Limits { max_depth: 5, max_value_size: 400, ..Limits::default() };
            let limits = if has_low_limits { low } else { Limits::default() };
            ReadOptions::new().limits(limits).assert_fast_path_agrees(&bytes);
        }
    }
}
