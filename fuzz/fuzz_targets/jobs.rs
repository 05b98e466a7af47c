#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ifcxml_fuzz::do_jobs(bytes));
