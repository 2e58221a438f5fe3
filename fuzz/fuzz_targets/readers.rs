//! Every parser, the reply decoder and the reader of saved cases.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| whilecheck::internal::fuzz_readers(bytes));
