#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ifcxml_fuzz::read_and_use(bytes, b'I'));
