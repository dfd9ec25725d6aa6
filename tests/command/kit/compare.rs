//! `--compare`.

use super::*;
use crate::common::Plot;
use std::fs;

const AMPLIFIER: &str = "vd d 0 2\nvg g 0 dc 0.8 ac 1 pulse(0.8 1 1n 1n 1n 3n)\nrl d out 10k\ncl out 0 50f\nx1 out g 0 0 fet w=2 l=1\n";

/// The foundry's value and ours in the row of a result file that starts with `start`.
fn row(folder: &Folder, file: &str, start: &str) -> [f64; 2] {
    let text = fs::read_to_string(folder.path("both").join(file)).unwrap();
    let line =
        text.lines().find(|line| line.starts_with(start)).unwrap_or_else(|| panic!("no {start} in\n{text}"));
    let cells = || text.lines().next().unwrap().split(',').zip(line.split(','));
    ["foundry", "acmos"].map(|name| cells().find(|(heading, _)| *heading == name).unwrap().1.parse().unwrap())
}

#[test]
fn every_analysis_of_a_control_block_is_compared() {
    let folder = with_kit();
    let commands = "set filetype=ascii\nop\nprint v(out)\nwrite op.txt\ndestroy all\ndc vg 0 1 0.1 vd 1 2 1\nac dec 3 1k 1meg\n\
                    noise v(out) vg dec 3 1k 1g\nforeach r 10k 5k\nalter rl = $r\ntran 0.1n\n+ 8n\nend";
    let deck = typical(AMPLIFIER, commands);
    let alone = printed(&run(&folder, &deck, &[]).success(), "v(out)")[0];
    let stdout = run(&folder, &deck, &["--compare", "both"]).success();
    assert_has(&stdout, &["Operating Point", "v(out)", "Wall time", "report.html"]);
    // The square law of the toy kit: 2 V less 10 kΩ × 100 µA/V² × (0.3 V)².
    for [theirs, ours] in
        [row(&folder, "differences.csv", "Operating Point,v(out)"), row(&folder, "values.csv", "v(out)")]
    {
        assert!((theirs - 1.91).abs() < 1e-5 && (ours - alone).abs() < 1e-5 && (ours - theirs).abs() > 0.01);
    }
    // Its gain of 0.6 holds to 1 MHz, far below the pole.
    assert!((row(&folder, "differences.csv", "AC Analysis,v(out)")[0] - 20.0 * 0.6_f64.log10()).abs() < 0.01);
    let page = fs::read_to_string(folder.path("both/report.html")).unwrap();
    assert_has(
        &page,
        &[
            "DC transfer",
            "onoise_spectrum",
            "Transient Analysis 2",
            "v(out): phase",
            "v(out): acmos − foundry",
        ],
    );
    assert_has(&fs::read_to_string(folder.path("op.txt")).unwrap(), &["Values:"]);
}

#[test]
fn dot_analyses_and_their_measurements_are_compared() {
    let folder = with_kit();
    let analyses = ".tran 0.1n 8n\n.ac dec 2 1k 1g\n.meas tran lowest min v(out)\n.save all @m.x1.m0[gm]";
    run(
        &folder,
        &format!("title\n.lib pdk/kit.lib tt\n{AMPLIFIER}{analyses}\n.end\n"),
        &["--compare", "both"],
    )
    .success();
    let [theirs, ours] = row(&folder, "values.csv", "lowest");
    assert!((theirs - 1.75).abs() < 0.005 && ours < 1.7, "{theirs} {ours}");
    for start in ["AC Analysis,v(out)", "Transient Analysis,v(out)", "Transient Analysis,'@m.x1.m0[gm]"] {
        let [theirs, ours] = row(&folder, "differences.csv", start);
        assert!((ours / theirs - 1.0).abs() > 0.01, "{start}");
    }
}

#[test]
fn the_user_s_files_come_from_our_run_alone() {
    let folder = with_kit();
    let commands = "set appendwrite\nop\nwrite op.raw\nprint v(out) >> log.txt\nload op.raw\nprint v(out)";
    run(&folder, &typical(AMPLIFIER, commands), &["--compare", "both"]).success();
    let [theirs, ours] = row(&folder, "values.csv", "v(out)");
    let written = Plot::read_all(&folder.path("op.raw"));
    assert!(
        written.len() == 1 && (written[0].scalar("out") - ours).abs() < 1e-5 && (theirs - 1.91).abs() < 1e-5
    );
    assert_eq!(printed(&fs::read_to_string(folder.path("log.txt")).unwrap(), "v(out)"), [ours]);
}
