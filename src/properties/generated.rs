//! What must hold for every generated program.

use super::*;
use crate::collections::HashSet;

#[test]
fn come_back_through_text_and_end_well() {
    for_each_case(cases(), |settings, rng| {
        let settings = &Settings {
            portable: rng.u8(..4) == 0,
            ..*settings
        };
        let options = options(settings);
        let program = build(&items(settings, rng).concat(), &options);

        let text = ok(crate::disassemble(
            &binary(program.bytes(), settings),
            &options,
        ));
        let rebuilt = build(&text, &options);
        assert!(rebuilt.bytes() == program.bytes(), "{text}");
        for built in [&program, &rebuilt] {
            assert!(built.warnings().is_empty(), "{}", built.warnings());
        }

        let ran = ok(run_both_ways(&program, ENOUGH));
        assert_eq!(ran.outcome.trap, None);
    });
}

#[test]
fn reach_every_instruction() {
    for target in Target::formats() {
        let mut unseen: HashSet<_> = target
            .vocabulary()
            .instructions
            .iter()
            .map(|row| row.mnemonic)
            .collect();
        assert!(!unseen.is_empty());

        for seed in 0..100 {
            let text = items(&Settings::new(target.info()), &mut Rng::with_seed(seed)).concat();
            for line in text.lines() {
                if let Some(mnemonic) = line.split_whitespace().next() {
                    unseen.remove(mnemonic);
                }
            }
        }
        assert!(unseen.is_empty(), "no {target} program has {unseen:?}");
    }
}

#[test]
fn stop_part_of_the_way_and_at_the_same_place_both_ways() {
    let mut stopped = 0;
    for_each_case(cases(), |settings, rng| {
        let program = build(&items(settings, rng).concat(), &options(settings));
        let whole = ok(run(&program, ENOUGH, Mode::Fast));

        for round in 0..8 {
            let depth = (round == 0).then(|| rng.u64(1..4));
            let steps = Some(rng.u64(..8 << round));
            let limits = Limits {
                steps,
                depth,
                memory: None,
            };
            let run = ok(run_both_ways(&program, limits));
            if let Some(TrapKind::StepLimit | TrapKind::DepthLimit) = run.outcome.trap_kind() {
                assert!(whole.output.starts_with(&run.output), "{limits:?}");
                stopped += 1;
            } else {
                assert_eq!(run, whole, "{limits:?}");
            }
        }
    });
    assert!(stopped > 0);
}

#[test]
fn behave_the_same_when_split_and_linked() {
    for_each_case(cases(), |settings, rng| {
        let options = options(settings);
        let items = items(settings, rng);
        let whole = behaviour(&build(&items.concat(), &options));

        // The items keep their order, and a new file starts after about every third.
        let mut sources = Vec::new();
        let mut objects = Vec::new();
        for (number, file) in items.chunk_by(|_, _| rng.u8(..3) > 0).enumerate() {
            let source = Input::new(format!("{number}.s"), file.concat());
            let object = ok(crate::assemble(&source, &options));
            objects.push(Input::new("part.bco", object.bytes()));
            sources.push(source);
        }

        for gc in [false, true] {
            let options = options.clone().gc(gc);
            let linked = ok(crate::link(&sources, &options));
            assert_eq!(behaviour(&linked), whole, "with gc {gc}");
            assert!(
                ok(crate::link(&objects, &options)).bytes() == linked.bytes(),
                "objects give other bytes"
            );
        }
    });
}
