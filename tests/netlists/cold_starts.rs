//! How often plain Newton iteration finds an operating point from nothing, beside built-in BSIM4.
//! With `--nocapture` it prints the counts of docs/circuits.md.

use crate::cards::Cards;
use crate::common::{self, repo};
use std::fmt::Write;
use std::fs;

const SUPPLIES: [f64; 5] = [0.9, 1.2, 1.5, 1.8, 2.5];
const TEMPERATURES: [f64; 3] = [-40.0, 27.0, 125.0];

#[derive(Debug, Default)]
struct Count {
    starts: usize,
    solved: usize,
    gmin_stepping: usize,
    source_stepping: usize,
    iterations: usize,
}

fn count(cards: Cards) -> Count {
    let library = fs::read_to_string(repo("tests/netlists/cold_starts.lib")).unwrap();
    let mut commands = String::new();
    for celsius in TEMPERATURES {
        for volts in SUPPLIES {
            writeln!(commands, "option temp={celsius}\nalter vdd dc={volts}\nop").unwrap();
        }
    }
    commands.push_str("rusage totiter");
    let definitions = cards.text() + &cards.adapt(&library);
    let mut count = Count::default();
    for header in library.lines().filter_map(|line| line.strip_prefix(".subckt ")) {
        let name = header.split(' ').next().unwrap();
        let circuit = format!("{definitions}vdd vdd 0 1\nemid mid 0 vdd 0 0.5\nx1 vdd mid {name}");
        let log = common::ngspice(&circuit, &commands).log();
        let iterations = log.lines().find_map(|line| line.strip_prefix("Total iterations = "));
        count.iterations += iterations.unwrap_or_else(|| panic!("{log}")).trim().parse::<usize>().unwrap();
        count.starts += SUPPLIES.len() * TEMPERATURES.len();
        count.solved += log.matches("No. of Data Rows").count();
        count.gmin_stepping += log.matches("Starting dynamic gmin stepping").count();
        count.source_stepping += log.matches("Starting source stepping").count();
    }
    println!("{cards:?}: {count:?}");
    count
}

#[test]
fn every_start_converges_and_stepping_is_rarer_than_with_bsim4() {
    let bsim4 = count(Cards::Bsim4);
    for cards in [Cards::Example, Cards::Sg13g2, Cards::Sky130] {
        let ours = count(cards);
        assert!(ours.starts == 240 && ours.solved == ours.starts, "{cards:?}: {ours:?}");
        assert!(ours.source_stepping == 0 && 20 * ours.gmin_stepping <= ours.starts, "{cards:?}: {ours:?}");
        assert!(ours.gmin_stepping < bsim4.gmin_stepping && ours.iterations < bsim4.iterations);
    }
}
