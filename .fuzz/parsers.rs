//! Feeds every parser. `run` in this folder starts it.

#![no_main]

#[path = "../tests/suite/fuzzed.rs"]
mod fuzzed;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fuzzed::levels(bytes);
    fuzzed::names(bytes);
});
