//! A ring oscillator in ngspice: what a model costs a user.

use crate::common;
use crate::contenders::{Contender, instance};
use std::fmt::Write;
use std::time::Instant;

const STAGES: usize = 101;
pub const DEVICES: usize = 2 * STAGES;

pub struct Ring {
    /// ngspice's matrix load time, per device and iteration.
    pub load_ns: f64,
    /// Of the whole process.
    pub seconds: f64,
    /// Per time point.
    pub iterations: f64,
}

/// Copies of one ring, so that the share of devices that switch stays the same at any size.
fn circuit(contender: &Contender, copies: usize) -> String {
    let (letter, [n_kind, p_kind]) = match &contender.plugin {
        Some((_, module)) => ('n', [*module; 2]),
        None => ('m', ["nmos", "pmos"]),
    };
    let ([nmos, pmos], [narrow, wide]) = (&contender.cards, [1e-6, 2e-6].map(instance));
    let mut text = format!(".option klu noinit\n.model nch {n_kind} {nmos}\n.model pch {p_kind} {pmos}\n");
    for copy in 0..copies {
        let node = |stage: usize| format!("r{copy}_{}", stage % STAGES);
        writeln!(text, "v{copy} vdd{copy} 0 1.2").unwrap();
        for stage in 0..STAGES {
            let (input, output) = (node(stage), node(stage + 1));
            writeln!(text, "{letter}n{input} {output} {input} 0 0 nch {narrow}").unwrap();
            writeln!(text, "{letter}p{input} {output} {input} vdd{copy} vdd{copy} pch {wide}").unwrap();
            writeln!(text, "c{input} {output} 0 10f").unwrap();
            writeln!(text, ".ic v({input})={}", 1.2 * (stage % 2) as f64).unwrap();
        }
    }
    text
}

impl Ring {
    /// About two periods of one ring.
    pub fn single(contender: &Contender) -> Self {
        Self::run(contender, 1, "tran 10p 16n")
    }

    /// The first nanosecond, without an operating point: ngspice's time for holding the initial voltages
    /// there grows with the square of the circuit's size.
    pub fn many(contender: &Contender, copies: usize) -> Self {
        Self::run(contender, copies, "tran 10p 1n uic")
    }

    fn run(contender: &Contender, copies: usize, analysis: &str) -> Self {
        let library = contender.plugin.as_ref().map_or(common::plugin(), |(path, _)| path);
        let commands = format!("save r0_3\n{analysis}\nwrite out.raw r0_3\nrusage all");
        let (circuit, start) = (circuit(contender, copies), Instant::now());
        let (outcome, plots) = common::ngspice_with(library, &circuit, &commands);
        let (seconds, log) = (start.elapsed().as_secs_f64(), outcome.success());

        let wave = plots[0].real("v(r0_3)");
        let swings = wave.iter().any(|&v| v > 1.1) && wave.iter().any(|&v| v < 0.1);
        assert!(swings, "the ring of {} does not run", contender.name);
        let statistic = |name: &str| -> f64 {
            let value = log.lines().find_map(|line| line.strip_prefix(name)?.trim().strip_prefix('='));
            value.and_then(|value| value.trim().parse().ok()).unwrap_or_else(|| panic!("no {name} in\n{log}"))
        };
        let loads = statistic("Total iterations") * (copies * DEVICES) as f64;
        Self {
            load_ns: statistic("Matrix load time") * 1e9 / loads,
            seconds,
            iterations: statistic("Transient iterations") / statistic("Transient timepoints"),
        }
    }

    pub fn best(self, other: Self) -> Self {
        Self { load_ns: self.load_ns.min(other.load_ns), seconds: self.seconds.min(other.seconds), ..self }
    }
}
