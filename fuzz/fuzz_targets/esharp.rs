#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bcasm_fuzz::binary("esharp", data));
