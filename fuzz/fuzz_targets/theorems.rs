//! The built-in theorems, on cases that the campaign's own generators draw from the fuzzer's bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| whilecheck::internal::fuzz_theorems(bytes));
