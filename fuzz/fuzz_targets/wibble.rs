#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    bcasm_fuzz::binary("wibble", data);
    bcasm_fuzz::binary("mwrt", data);
});
