//! What the library cannot give is named.

use super::*;

#[test]
fn sizes_outside_the_fit_and_ignored_parameters_are_named_once_for_many() {
    let folder = with_kit();
    let circuit = "vd d 0 1\n.subckt cell d long=1\nxin d d 0 0 fet l={long} w=2\n.ends\nxa d cell long=5\nxb d cell long=5\n\
                   xc d cell\nxd d d 0 0 fet w=40 nf=4 l=4 sa=0\nxe d d 0 0 fet w=2 nf=4 l=0.5\nxf d d 0 0 fet sa=0.3\n";
    let outcome = run(&folder, &typical(circuit, "op"), &[]);
    let warnings: Vec<_> =
        outcome.stderr.lines().filter(|line| line.starts_with("warning: deck.cir")).collect();
    assert_eq!(warnings.len(), 3, "{}", outcome.stderr);
    assert_has(warnings[0], &["deck.cir:5: xa.xin and 1 more", "length of 5 µm", "500 nm to 4 µm"]);
    assert_has(warnings[1], &["deck.cir:11: xe:", "finger width of 500 nm", "1 µm to 10 µm"]);
    assert_has(warnings[2], &["deck.cir:12: xf:", "obeys sa"]);
    outcome.success();
    assert_has(&run(&folder, &typical(circuit, "op"), &["--strict"]).failure(), &["because of --strict"]);
}

#[test]
fn a_deck_that_gets_less_than_it_asks_for_is_told() {
    let folder = with_kit();
    for (deck, warning) in [
        (
            typical("vd d 0 1\nx1 d d 0 0 thick\n", "op"),
            "nothing was replaced: the deck calls none of the foundry's fet",
        ),
        (
            typical(CIRCUIT, "op\nprint @m.x1.m0[qinv]"),
            "deck.cir:9: acmos reports no operating-point value qinv",
        ),
        (
            deck(".option scale=2u\n.lib pdk/kit.lib tt", CIRCUIT, "op"),
            "deck.cir:2: the deck's scale is 2e-6",
        ),
        (typical(CIRCUIT, "op\nprint @m.x1.xcore.m0[gm]"), "deck.cir:9: acmos has no m.x1.xcore.m0"),
        (
            typical(CIRCUIT, "op\nforeach p gm cgs\nprint @m.x1.m0[$p]\nend"),
            "deck.cir:9: in a variable, cgs is not translated",
        ),
        (
            typical(CIRCUIT, "set d=m.x1.m0\nalter @{$d}[w]=5\nop"),
            "deck.cir:9: cannot tell which device {$d} is",
        ),
        (typical(CIRCUIT, "source $other\nop"), "deck.cir:8: cannot tell which file $other is"),
    ] {
        assert_has(&run(&folder, &deck, &["--strict"]).failure(), &[warning]);
    }
}
