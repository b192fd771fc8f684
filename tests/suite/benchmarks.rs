//! The programs of the VM benchmark suite stay valid. They are too slow to run here, so it is
//! `benches/run` that checks what they print.

use bcasm::Options;

use crate::support::*;

#[test]
fn every_program_verifies_and_has_a_lua_twin() {
    // The published package has no benchmarks.
    if !project("benches").exists() {
        return;
    }

    for path in files("benches/programs", "s") {
        let program = ok(bcasm::link(&[input(&path)], &Options::new().verify(true)));

        let name_and_target = path.with_extension("");
        let target = name_and_target.extension().unwrap();
        assert_eq!(target, program.target().name(), "{}", path.display());

        let twin = name_and_target.with_extension("lua");
        assert!(twin.exists(), "{} is missing", twin.display());
    }
}
