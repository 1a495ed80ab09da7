#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nfe::fuzzing::aiger(bytes));
