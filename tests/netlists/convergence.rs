//! Real circuits converge with default options: under both solvers, with the example cards and the
//! shipped ones. With `--nocapture` it prints the help that each needed, beside built-in BSIM4.

use crate::common::{self, Outcome, repo};
use crate::run_edited;
use std::fmt::Write;
use std::fs;

const CIRCUITS: [&str; 7] =
    ["sram", "opamp", "current_reference", "lc_oscillator", "passive_mixer", "charge_pump", "lna"];
const CHAIN_STAGES: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Cards {
    Example,
    Sg13g2,
    Bsim4,
}

impl Cards {
    /// The cards, as models `nch` and `pch`.
    fn text(self) -> String {
        let read = |path| fs::read_to_string(repo(path)).unwrap();
        match self {
            Self::Example => read("netlists/cards.lib"),
            Self::Sg13g2 => read("ngspice-plugin/cards/sg13g2.lib")
                .replace("sg13_lv_n", "nch")
                .replace("sg13_lv_p", "pch"),
            Self::Bsim4 => read("tests/netlists/bsim4.lib"),
        }
    }

    /// A built-in transistor is an M line.
    fn adapt(self, deck: &str) -> String {
        let is_transistor =
            |line: &str| line.starts_with('n') && (line.contains(" nch ") || line.contains(" pch "));
        let prefix = |line| if self == Self::Bsim4 && is_transistor(line) { "m" } else { "" };
        deck.lines().map(|line| format!("{}{line}\n", prefix(line))).collect()
    }
}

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
    let edit = |file: &str, text: String| {
        if file == "cards.lib" { cards.text() + &solver.option() } else { cards.adapt(&text) }
    };
    let run = run_edited(name, edit);
    solver.assert_used(&run.outcome);
    crate::physics::assert_works(&run);
    if cards == Cards::Example {
        run.compare().unwrap();
    }
    Help::needed(&run.outcome)
}

/// 10,000 transistors: an operating point from nothing, then an edge that runs into the chain.
fn chain(cards: Cards, solver: Solver) -> Help {
    let mut deck = "vdd vdd 0 1.2\nvin s0 0 pulse(0 1.2 0 20p)\n.option noinit\n".to_owned();
    for (from, to) in (0..CHAIN_STAGES).zip(1..) {
        writeln!(
            deck,
            "nn{to} s{to} s{from} 0 0 nch w=1u l=0.13u\nnp{to} s{to} s{from} vdd vdd pch w=2.5u l=0.13u"
        )
        .unwrap();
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
    // From a cold start, high gain defeats plain Newton at most supplies, with BSIM4 too.
    let allowed = if ["opamp", "chain"].contains(&name) { Help::GminStepping } else { Help::None };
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
    compare_with_bsim4("chain", Solver::Sparse, |cards| chain(cards, Solver::Sparse));
}

#[test]
fn a_chain_of_10_000_transistors_converges_with_klu() {
    compare_with_bsim4("chain", Solver::Klu, |cards| chain(cards, Solver::Klu));
}
