//! Measures acmos beside its peers in one run, and prints the tables of `docs/speed.md`.

#[path = "../../tests/common/mod.rs"]
mod common;
mod contenders;
mod replay;
mod ring;

use contenders::{ACMOS, BSIM4, CORE, Contender, PSP, PSP_LEAKY, TWIN};
use replay::Replay;
use ring::Ring;

/// Other work on the machine only ever adds time, so each figure is the best of this many rounds.
const ROUNDS: usize = 5;

fn main() {
    if let Some(job) = replay::Job::from_arguments() {
        return job.run();
    }
    let all = contenders::all();
    let named = |name: &str| all.iter().position(|contender| contender.name == name).unwrap();
    let [bsim4, psp, leaky, twin, acmos, core] = [BSIM4, PSP, PSP_LEAKY, TWIN, ACMOS, CORE].map(named);

    let rings = best_of(ROUNDS, &all, Ring::single, Ring::best);
    let replays = best_of(ROUNDS, &all, |contender| Replay::run(contender, 202), Replay::best);
    let instructions: Vec<_> = all.iter().map(replay::instructions).collect();
    print_models(&all, &rings, &rings[bsim4], &replays, &instructions);

    let replay = |index: usize| replays[index].unwrap();
    println!("\n| Target | Limit | Measured | |\n|---|---|---|---|");
    at_most("Load time, × BSIM4", 0.35, rings[acmos].load_ns / rings[bsim4].load_ns);
    at_most("Wall time, × BSIM4", 0.5, rings[acmos].seconds / rings[bsim4].seconds);
    at_most("Iterations per time point", 4.0, rings[acmos].iterations);
    at_most("Instructions", 2000.0, instructions[acmos].unwrap());
    at_most("Instructions, core alone", 1200.0, instructions[core].unwrap());
    at_most("Time per evaluation, × PSP", 0.1, replay(acmos).ns / replay(psp).ns);
    at_most("Time per evaluation, × PSP with leakage", 0.1, replay(acmos).ns / replay(leaky).ns);
    at_most("Time per evaluation, × the twin", 0.5, replay(acmos).ns / replay(twin).ns);

    print_sizes(&[all[bsim4].clone(), all[acmos].clone()]);
}

/// Takes the contenders in turn within each round, so that a slow spell of the machine hits them alike.
fn best_of<T>(
    rounds: usize,
    contenders: &[Contender],
    measure: impl Fn(&Contender) -> T,
    best: impl Fn(T, T) -> T,
) -> Vec<T> {
    let rounds = (0..rounds).map(|_| contenders.iter().map(&measure).collect::<Vec<T>>());
    rounds.reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| best(a, b)).collect()).unwrap()
}

fn whole(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{value:.0}"))
}

fn print_models(
    contenders: &[Contender],
    rings: &[Ring],
    bsim4: &Ring,
    replays: &[Option<Replay>],
    instructions: &[Option<f64>],
) {
    println!(
        "| Model | Load, ns | Load, × BSIM4 | Wall time, × BSIM4 | Iterations per time point \
         | Full evaluation, ns | Instructions | Bytes per instance |\n|---|---|---|---|---|---|---|---|"
    );
    for (index, (contender, ring)) in contenders.iter().zip(rings).enumerate() {
        println!(
            "| {} | {:.0} | {:.2} | {:.2} | {:.1} | {} | {} | {} |",
            contender.name,
            ring.load_ns,
            ring.load_ns / bsim4.load_ns,
            ring.seconds / bsim4.seconds,
            ring.iterations,
            whole(replays[index].map(|replay| replay.ns)),
            whole(instructions[index]),
            whole(replays[index].map(|replay| replay.bytes.into())),
        );
    }
}

fn at_most(what: &str, limit: f64, measured: f64) {
    let digits = if limit < 10.0 { 3 } else { 0 };
    println!(
        "| {what} | {limit} | {measured:.digits$} | {} |",
        if measured <= limit { "met" } else { "missed" }
    );
}

fn print_sizes(pair: &[Contender; 2]) {
    println!(
        "\n| Devices | BSIM4 load, ns | acmos load, ns | acmos full evaluation, ns |\n|---|---|---|---|"
    );
    for copies in [1, 10, 100] {
        let devices = copies * ring::DEVICES;
        let rings = best_of(2, pair, |contender| Ring::many(contender, copies), Ring::best);
        let replays = best_of(2, &pair[1..], |contender| Replay::run(contender, devices), Replay::best);
        let replay = replays[0].map(|replay| replay.ns);
        println!("| {devices} | {:.0} | {:.0} | {} |", rings[0].load_ns, rings[1].load_ns, whole(replay));
    }
}
