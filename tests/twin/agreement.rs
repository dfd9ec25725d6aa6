//! Twin and plugin give the same numbers, and a small change to one of them does not pass.

use crate::common::cards::{self, Case, INNER_NODES, LEAKAGE, ONE_SIDED, Random};
use crate::common::host::Kind;
use crate::common::values::values;
use crate::{Pair, compile, source, twin};

/// Groups of parameters that switch a part of the model on. Leaving one out takes the other path,
/// and uncovers small currents and charges that it would hide.
const EFFECTS: [&str; 26] = [
    INNER_NODES,
    ONE_SIDED,
    LEAKAGE,
    "jgc jgb",
    "jgov jgv",
    "jgidl",
    "aii",
    "js jsw jswg",
    "jswg",
    "cjswg",
    "ldifo",
    "cj cjsw cjswg cgbo cgdo cgso cpgd cpgs cold cold_s cgdl cgsl cjov cjov_s",
    "vmax",
    "lc",
    "clmi clmw",
    "kknee",
    "nweak",
    "kpoly",
    "theta theta2 thetac thetab thetas",
    "sigmab sigmai k2 k3 dits nd nb nsat nweak kknee thetas",
    "dvtq vacc",
    "knqs",
    "ovsmooth",
    "co co_s",
    "ldif ldifo",
    "vto temp",
];

/// The case without these parameters and their size and temperature terms.
fn switched_off(mut case: Case, names: &str) -> Case {
    case.card.0.retain(|known, _| !names.split(' ').any(|name| known.starts_with(&format!("{name}_"))));
    case.without(names)
}

fn random_transistors(pair: Pair, count: usize) -> Result<(), String> {
    let mut random = Random(6);
    (0..count).try_for_each(|_| {
        let mut case = random.case();
        for effect in EFFECTS {
            if random.unit() < 0.3 {
                case = switched_off(case, effect);
            }
        }
        let rare = ["", "opsign=1", "m=7.5", "dtemp=31", "fc=0", "mj=1 mjsw=1.002", "ad=0 ps=0", "as=0 pd=0"];
        let case = case.and(random.pick(&rare));
        // Far biases reach the straight part of the diode law, and both tails of every function.
        [1.0, 1.0, 1.0, 1.0, 3.0, 30.0].into_iter().try_for_each(|reach| {
            let bias = random.bias(case.card.polarity()).map(|voltage| reach * voltage);
            pair.compare(&case, &bias, &mut random)
        })
    })
}

/// Values at the ends of their ranges reach the bounds inside the laws.
fn extreme_transistors(pair: Pair, count: usize) -> Result<(), String> {
    let mut random = Random(10);
    (0..count).try_for_each(|_| {
        let case = random.extreme_case(0.05);
        pair.compare(&case, &random.bias(case.card.polarity()), &mut random)
    })
}

fn mapped_transistors(pair: Pair, count: usize) -> Result<(), String> {
    let mut random = Random(11);
    (0..count).try_for_each(|index| {
        let (case, nf) = (random.case(), random.pick(&[1.0, 2.0, 3.0, 5.0, 8.0, 30.0, 64.0, 200.0]));
        let case = case.with("w", case.instance["w"] / case.instance["nf"] * nf).with("nf", nf);
        let case = if index % 4 == 3 { random.with_wild_map(&case, 0.02) } else { random.with_map(&case) };
        pair.compare(&case, &random.bias(case.card.polarity()), &mut random)
    })
}

fn random_overlaps(pair: Pair, count: usize) -> Result<(), String> {
    let mut random = Random(7);
    (0..count).try_for_each(|_| {
        let mut card = random.case().card;
        card.0.retain(|name, _| pair.plugin.all(Kind::Model).any(|known| known.name() == name));
        // At and near 1/k, one term of the twin's series is a logarithm.
        let gradings = [random.decades(0.1, 5.0), 1.0, 1.0005, 1.002, 0.5, 0.3333, 0.1, 5.0];
        let card = card.with("mov", random.pick(&gradings)).with("co", random.decades(1e-12, 1e-8));
        let card = card.and(random.pick(&["", "ovmod=1", "ovmod=1 ovsmooth=0", "co=0", "mjov=1"]));
        let case = Case { card, instance: values(random.pick(&["", "w=80u", "w=5u m=3"])) };
        (0..10).try_for_each(|_| {
            let vdg = random.pick(&[-1.0, 1.0]) * random.decades(0.01, 100.0);
            pair.compare(&case, &[0.25, 0.25 + vdg], &mut random)
        })
    })
}

#[track_caller]
fn assert_agreement(result: Result<(), String>) {
    result.unwrap_or_else(|why| panic!("{why}"));
}

#[test]
fn on_random_transistors() {
    assert_agreement(random_transistors(Pair::transistor(twin()), 500));
}

#[test]
fn on_extreme_transistors() {
    assert_agreement(extreme_transistors(Pair::transistor(twin()), 1000));
}

#[test]
fn on_transistors_with_a_size_map() {
    assert_agreement(mapped_transistors(Pair::transistor(twin()), 600));
}

#[test]
fn on_random_overlaps() {
    assert_agreement(random_overlaps(Pair::overlap(twin()), 1000));
}

#[test]
fn on_the_defaults_and_in_corners_that_chance_misses() {
    let (pair, mut random) = (Pair::transistor(twin()), Random(8));
    for case in [
        Case::new("", ""),
        Case::new("pmos", ""),
        Case::new("knqs=0.1", ""),
        Case::new("lknot1=1u lknot2=2u sigma_l2w1=0.3", "l=0.5u"),
        Case::new("js=1u ldif=1u", "temp=-250"),
        random.case().and("m=0 ignmod=2"),
    ] {
        for bias in [[0.0; 4], [1.0, 1.0, 0.0, 0.6], [-1.0, -1.0, 0.0, 0.0]] {
            assert_agreement(pair.compare(&case, &bias, &mut random));
        }
    }
}

#[test]
fn on_every_shipped_card() {
    let (pair, mut random, shipped) = (Pair::transistor(twin()), Random(9), cards::shipped());
    assert!(!shipped.is_empty());
    for cards::Shipped { card, shortest, .. } in shipped {
        for index in 0..200 {
            let instance = random.instance();
            let instance = if index % 2 == 0 { instance.with("l", shortest) } else { instance };
            let case = Case { card: card.clone(), instance };
            // The second form holds the rest of the card to the tighter tolerance.
            for case in [case.clone(), case.without("co co_s")] {
                assert_agreement(pair.compare(&case, &random.bias(card.polarity()), &mut random));
            }
        }
    }
}

/// The comparison is symmetric, so this also stands for a change to the plugin alone.
#[test]
fn a_small_change_to_any_part_of_the_physics_is_noticed() {
    let changes = [
        ("the current", "sqrt(psi + 4.0 * phit)", "sqrt(psi + 4.00001 * phit)"),
        ("the charge partition", "(1.0 / 60) - 1.0 / 12", "(1.0 / 60.001) - 1.0 / 12"),
        ("a size law", "levelled(change, 5.0)", "levelled(change, 0.5)"),
        ("the overlap", "depleting * per_volt : 1.0", "depleting * per_volt * 1.0001 : 1.0"),
        ("the junctions", "1.0 + 0.5 * p * (1.0 - x / knee)", "1.0 + 0.50001 * p * (1.0 - x / knee)"),
        ("the gate resistance", "3.0 * ngcon", "3.000001 * ngcon"),
        ("the gate current", "1.0 - 0.15 * sgn", "1.0 - 0.15001 * sgn"),
        ("impact ionisation", "kii_i * spent, 0.1)", "kii_i * spent, 0.1001)"),
        ("the noise", "(1.0 / 108)", "(1.0 / 108.01)"),
        ("an operating-point value", "qh * (qh + 2.0)", "qh * (qh + 2.000001)"),
    ];
    let quickly = ["-O0", "-D", "NO_SIZE_MAP"];
    let unchanged = compile("unchanged", &source(), &quickly);
    assert_agreement(random_transistors(Pair::transistor(&unchanged), 50));
    for (part, old, new) in changes {
        assert_eq!(source().matches(old).count(), 1, "{old}");
        let changed = compile(part, &source().replace(old, new), &quickly);
        assert!(random_transistors(Pair::transistor(&changed), 50).is_err(), "a change to {part} passes");
    }
}
