//! Real circuits converge with default options: under both solvers, with the example cards and the
//! shipped ones. With `--nocapture` it prints the help that each needed, beside built-in BSIM4.

use crate::cards::Cards;
use crate::common::golden::{self, Run};
use crate::common::{self, Outcome};
use crate::run_edited;
use std::fmt::Write;

const CIRCUITS: [&str; 7] =
    ["sram", "opamp", "current_reference", "lc_oscillator", "passive_mixer", "charge_pump", "lna"];
const CHAIN_STAGES: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Solver {
    Sparse,
    Klu,
}

impl Solver {
    fn option(self) -> String {
        format!(".option {self:?}\n")
    }

    fn assert_used(self, outcome: &Outcome) {
        assert_eq!(outcome.log().contains("Using KLU"), self == Self::Klu, "{}", outcome.log());
    }
}

/// The last resort that any operating point of a run needed.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Help {
    None,
    GminStepping,
    SourceStepping,
    Transient,
}

impl Help {
    fn needed(outcome: &Outcome) -> Self {
        let log = outcome.log();
        let signs = [
            ("Transient op", Self::Transient),
            ("source stepping", Self::SourceStepping),
            ("gmin stepping", Self::GminStepping),
        ];
        signs.into_iter().find(|(sign, _)| log.contains(sign)).map_or(Self::None, |(_, help)| help)
    }
}

fn circuit(name: &str, cards: Cards, solver: Solver) -> Help {
    let run_with = |solver: Solver| {
        run_edited(name, |file, text| {
            if file == "cards.lib" { cards.text() + &solver.option() } else { cards.adapt(&text) }
        })
    };
    let run = run_with(solver);
    solver.assert_used(&run.outcome);
    if (name, solver) == ("lna", Solver::Klu) {
        // Under KLU, ngspice 46 gives a wrong noise figure even for resistors and a controlled source.
        let s_parameters = |run: &Run| {
            let vectors = run.plots["lna"].0.vectors.iter();
            vectors.filter(|(name, _)| !name.starts_with("nf")).cloned().collect()
        };
        golden::compare_vectors(&s_parameters(&run_with(Solver::Sparse)), &s_parameters(&run)).unwrap();
    } else {
        crate::physics::assert_works(&run);
        if cards == Cards::Example {
            run.compare().unwrap();
        }
    }
    Help::needed(&run.outcome)
}

/// 10,000 transistors: an operating point from nothing, then an edge that runs into the chain.
fn chain(cards: Cards, solver: Solver) -> Help {
    // The time that the sparse solver takes to order its matrix explodes with the devices on one node.
    let stages_per_supply = if solver == Solver::Klu { CHAIN_STAGES } else { 50 };
    let mut deck = "vin s0 0 pwl(0 0 20p 1.2)\n.option noinit\n".to_owned();
    for supply in 0..CHAIN_STAGES / stages_per_supply {
        writeln!(deck, "vdd{supply} vdd{supply} 0 1.2").unwrap();
    }
    for (from, to) in (0..CHAIN_STAGES).zip(1..) {
        let vdd = format!("vdd{}", from / stages_per_supply);
        writeln!(deck, "nn{to} s{to} s{from} 0 0 nch w=1u l=0.13u").unwrap();
        writeln!(deck, "np{to} s{to} s{from} {vdd} {vdd} pch w=2.5u l=0.13u").unwrap();
    }
    let deck = cards.text() + &solver.option() + &cards.adapt(&deck);
    let commands = format!("save s2 s{CHAIN_STAGES} s{}\ntran 10p 150p\nwrite out.raw", CHAIN_STAGES - 1);
    let (outcome, plots) = common::ngspice_with(common::plugin(), &deck, &commands);
    assert_eq!(outcome.code, Some(0), "{}", outcome.log());
    solver.assert_used(&outcome);
    let ends = |stage: usize| {
        let wave = plots[0].real(&format!("s{stage}"));
        [wave[0], wave[wave.len() - 1]].map(|volts| (volts / 1.2 * 10.0).round() / 10.0)
    };
    assert_eq!([ends(2), ends(CHAIN_STAGES - 1), ends(CHAIN_STAGES)], [[0.0, 1.0], [1.0, 1.0], [0.0, 0.0]]);
    Help::needed(&outcome)
}

/// Prints one row of the table in docs/circuits.md.
fn compare_with_bsim4(name: &str, solver: Solver, simulate: impl Fn(Cards) -> Help) {
    let [example, shipped, bsim4] = [Cards::Example, Cards::Sg13g2, Cards::Bsim4].map(simulate);
    println!("{name} ({solver:?}): example {example:?}, sg13g2 {shipped:?}, BSIM4 {bsim4:?}");
    // The gain of 5000 stages overflows in plain Newton iteration, with BSIM4 too.
    let allowed = if name == "chain" { Help::GminStepping } else { Help::None };
    assert!(example <= allowed && shipped <= allowed, "{name} needs more than {allowed:?}");
}

#[test]
fn circuits_converge_with_the_sparse_solver() {
    for name in CIRCUITS {
        compare_with_bsim4(name, Solver::Sparse, |cards| circuit(name, cards, Solver::Sparse));
    }
}

#[test]
fn circuits_converge_with_klu() {
    for name in CIRCUITS {
        compare_with_bsim4(name, Solver::Klu, |cards| circuit(name, cards, Solver::Klu));
    }
}

#[test]
fn a_chain_of_10_000_transistors_converges_with_the_sparse_solver() {
    assert!(chain(Cards::Sg13g2, Solver::Sparse) <= Help::GminStepping);
}

#[test]
fn a_chain_of_10_000_transistors_converges_with_klu() {
    assert!(chain(Cards::Sg13g2, Solver::Klu) <= Help::GminStepping);
}

#[test]
#[ignore = "takes minutes; it completes the table in docs/circuits.md"]
fn the_chain_beside_bsim4() {
    for solver in [Solver::Klu, Solver::Sparse] {
        compare_with_bsim4("chain", solver, |cards| chain(cards, solver));
    }
}
