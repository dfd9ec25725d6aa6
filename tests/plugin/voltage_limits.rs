//! A device warns once of each limit that it passes in an accepted solution, and of nothing on the way there.

use crate::common::{self, Outcome, Plot, acmos, ngspice, ngspice_with, plugin, plugin_0_3};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

const CARD: &str = "acmos voxmax=2.5 vdsmax=2 vjmax=3";

/// Each warning as `n1: Vds = 2.2 V is beyond vdsmax = 2 V`, with whatever follows.
fn warnings(log: &str) -> Vec<String> {
    let parts = log.lines().filter_map(|line| line.split_once(" acmos warning: "));
    parts.map(|(before, warning)| format!("{} {warning}", before.rsplit(' ').next().unwrap())).collect()
}

fn warnings_of(circuit: &str, commands: &str) -> Vec<String> {
    warnings(&ngspice(circuit, commands).success())
}

/// A transistor between sources at these drain, gate, source and bulk voltages.
fn biased(card: &str, instance: &str, volts: [f64; 4]) -> String {
    let [d, g, s, b] = volts;
    format!(
        ".model dut {card}\nn1 d g s b dut {instance}\nvd d 0 {d} ac 1\nvg g 0 {g}\nvs s 0 {s}\nvb b 0 {b}"
    )
}

#[test]
fn each_limit_bounds_its_voltages_in_both_polarities_and_flavours() {
    for (volts, passed) in [
        ([2.0, 2.5, 0.0, -1.0], None),
        ([1.0, 2.6, 0.0, 0.0], Some(("Vgs", 2.6, "voxmax = 2.5"))),
        ([0.0, 2.6, 1.0, 0.0], Some(("Vgd", 2.6, "voxmax = 2.5"))),
        ([1.8, -1.0, 0.0, 0.0], Some(("Vgd", -2.8, "voxmax = 2.5"))),
        // The channel screens the bulk, but an accumulation layer is the bulk.
        ([2.0, 4.0, 2.0, 0.0], None),
        ([-0.3, -2.7, -0.3, 0.0], Some(("Vgb", -2.7, "voxmax = 2.5"))),
        ([2.2, 1.0, 0.0, 0.0], Some(("Vds", 2.2, "vdsmax = 2"))),
        ([0.0, 1.0, 2.2, 0.0], Some(("Vds", -2.2, "vdsmax = 2"))),
        ([1.0, 1.0, 0.0, -2.1], Some(("Vdb", 3.1, "vjmax = 3"))),
        ([0.0, 1.0, 1.0, -2.1], Some(("Vsb", 3.1, "vjmax = 3"))),
        ([-3.5, -2.0, -3.5, 0.0], None),
    ] {
        for (polarity, osdi) in [(1.0, plugin()), (-1.0, plugin()), (-1.0, plugin_0_3())] {
            let circuit = biased(&format!("{CARD} type={polarity}"), "m=3", volts.map(|v| polarity * v));
            let expected =
                passed.map(|(name, v, limit)| format!("n1: {name} = {} V is beyond {limit} V", polarity * v));
            let log = ngspice_with(osdi, &circuit, "op").0.success();
            assert_eq!(warnings(&log), Vec::from_iter(expected), "{circuit}");
        }
    }
}

#[test]
fn a_limit_needs_a_value_and_a_device_and_holds_behind_the_resistances() {
    let count = |card, instance| warnings_of(&biased(card, instance, [9.0, 6.0, 0.0, 0.0]), "op").len();
    assert_eq!([count(CARD, ""), count("acmos vjmax=3", "")], [3, 1]);
    assert_eq!([count("acmos", ""), count(CARD, "m=0"), count("acmos vdsmax=2 rd=1meg", "")], [0; 3]);
}

#[test]
fn every_analysis_names_the_first_point_beyond_the_limit_even_its_last() {
    let circuit = |drain: &str| format!(".model dut {CARD}\nn1 d g 0 0 dut\nvg g 0 1 ac 1\n{drain}");
    let (high, ramp) = ("vdd dd 0 2.2\nr1 dd d 1u", "vd d 0 pwl(0 0 1n 2 2n 2 2.001n 2.2 3n 1)");
    let (sweep, peak) = ("vd d 0 0", "vd a 0 0\nb1 d 0 v=2.2-abs(v(a)-1)");
    for osdi in [plugin(), plugin_0_3()] {
        for (drain, analysis, ending) in [
            (high, "ac dec 2 1 1k", ""),
            (high, "noise v(d) vg dec 2 1 1k", ""),
            (high, "tf v(d) vg", ", in the last point solved"),
            (high, "dc temp 0 100 10", ", in the last point solved"),
            (high, "tran 1n 9n", " at t = 0"),
            (high, "tran 1n 100n uic", " at t = 1e-11 s"),
            (sweep, "dc vd 0 2.8 0.55", ""),
            (sweep, "dc vd 2.2 0 -0.55", ""),
            (sweep, "dc vd 0 2.2 0.55", ", in the last point solved"),
            (sweep, "dc vd 0 2.2 0.55 vg 0 1 1", ""),
            (peak, "dc vd 0 2 0.5", ""),
        ] {
            let log = ngspice_with(osdi, &circuit(drain), analysis).0.success();
            let expected = format!("n1: Vds = 2.2 V is beyond vdsmax = 2 V{ending}");
            assert_eq!(warnings(&log), [expected], "{analysis}");
        }
        for (drain, analysis, is_last) in [
            (ramp, "tran 0.1n 3n", false),
            (ramp, "tran 0.1n 3n uic", false),
            ("vd d 0 pwl(0 0 1n 2.001)", "tran 0.1n 1n", true),
        ] {
            let (outcome, plots) = ngspice_with(osdi, &circuit(drain), &format!("{analysis}\nwrite out.raw"));
            let (times, volts) = (plots[0].real("time"), plots[0].real("v(d)"));
            let first = volts.iter().position(|&v| v > 2.0001).unwrap();
            assert_eq!(first == volts.len() - 1, is_last);
            let [warning] = &warnings(&outcome.success())[..] else { panic!("not one warning: {analysis}") };
            for (label, expected) in [("Vds = ", volts[first]), ("at t = ", times[first])] {
                assert!((number_after(label, warning) / expected - 1.0).abs() < 1e-5, "{warning}");
            }
        }
    }
}

fn number_after(label: &str, text: &str) -> f64 {
    text.split_once(label).unwrap().1.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_device_warns_again_only_after_a_reset_or_a_new_limit() {
    let circuit = biased(CARD, "", [2.2, 1.0, 0.0, 0.0]);
    for (between, count) in [
        ("tran 1n 5n", 1),
        ("alter vd=2.4", 1),
        ("alter n1 w=3u", 1),
        ("altermod dut vto=0.3", 1),
        ("altermod dut vdsmax=2.1", 2),
        ("reset", 2),
    ] {
        assert_eq!(warnings_of(&circuit, &format!("op\n{between}\nop\nop")).len(), count, "{between}");
    }
    // The last point of a sweep outlives its circuit, and is not taken for a point of the next analysis.
    let circuit = biased(CARD, "", [1.0, 1.0, 0.0, 0.0]);
    for next in ["op", "reset\nop", "altermod dut vdsmax=0\nop", "remcirc"] {
        let log = ngspice(&circuit, &format!("dc vd 0 2.2 1.1\n{next}")).success();
        assert_eq!(warnings(&log), ["n1: Vds = 2.2 V is beyond vdsmax = 2 V, in the last point solved"]);
    }
}

#[test]
fn each_device_has_its_own_line_under_its_own_name_on_any_number_of_threads() {
    let names: Vec<String> = (10..40).map(|index| format!("n%s%n{index}")).collect();
    let devices: Vec<String> = names.iter().map(|name| format!("{name} d g 0 0 dut")).collect();
    let circuit = format!(".model dut {CARD}\nvd d 0 2.2\nvg g 0 1\nn1 g g 0 0 dut\n{}", devices.join("\n"));
    for commands in ["op", "set num_threads=2\nop", "dc vd 0 2.2 1.1", "dc vd 0 2.2 1.1\ndc vd 0 1 1"] {
        let warnings = warnings_of(&circuit, commands);
        let mut named: Vec<_> =
            warnings.iter().map(|line| line.split_once(": Vds = 2.2").unwrap().0).collect();
        named.sort_unstable();
        assert_eq!(named, names, "{commands}");
    }
}

/// A module that prints its voltage in every iteration.
fn spy() -> &'static Path {
    const SOURCE: &str = "`include \"disciplines.vams\"\nmodule spy(p, n); inout p, n; electrical p, n;\n\
        analog begin $strobe(\"spied %g V\", V(p, n)); I(p, n) <+ 1e-30 * V(p, n); end endmodule\n";
    static PATH: OnceLock<PathBuf> = OnceLock::new();
    PATH.get_or_init(|| {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("spy.va");
        fs::write(&path, SOURCE).unwrap();
        Outcome::of(Command::new(common::openvaf()).arg(&path)).success();
        path.with_extension("osdi")
    })
}

/// Runs a circuit whose drain `d` and source `s` are more than 2 V apart in some iteration.
fn overshooting(circuit: &str, commands: &str) -> (Outcome, Vec<Plot>) {
    let circuit = format!(".model dut acmos vdsmax=2\n.model spy spy\nn1 d g s 0 dut\nn2 d s spy\n{circuit}");
    let commands = format!("pre_osdi {}\n{commands}\nwrite out.raw", spy().display());
    let (outcome, plots) = ngspice_with(plugin(), &circuit, &commands);
    let mut spied = outcome.stdout.lines().filter(|line| line.contains("spied "));
    assert!(spied.any(|line| number_after("spied ", line).abs() > 2.05), "no overshoot: {commands}");
    (outcome, plots)
}

const GROUNDED: &str = "vs s 0 0\nvg g 0 0";
/// Newton's method fails at each step of `floor`, and so does every fallback but the transient one.
const STAIRS: &str = "v1 a 0 1\nb1 d 0 i=atan(10*(v(d)-0.8*floor(v(a))))\nr1 d 0 1k\nc1 d 0 1u";

#[test]
fn the_way_to_a_solution_draws_no_warning() {
    let diode = "vs s 0 0\nvg g d 0\ni1 0 d dc 20u pwl(0 1n 1n 1n 1.01n 20u)".to_owned();
    let divider = "vg g 0 0\nv1 d 0 3\nr1 d s 100k\nr2 s 0 100k\nc1 s 0 1p".to_owned();
    let hump = format!("{GROUNDED}\nv1 a 0 3\nb1 d 0 v=2*v(a)*(3.25-v(a))");
    // A long step runs past the end of the charging.
    let charging = format!("{GROUNDED}\ni1 0 d 1.3m\nb1 d 0 i=time>5.3n ? 1.3m : 0\nc1 d 0 3p\n.ic v(d)=0");
    let unsettled = "vg g 0 0\nvs s 0 2\nc1 d 0 1p\n.ic v(d)=3".to_owned();
    let (stairs, both) = (format!("{GROUNDED}\n{STAIRS}"), ["op", "tran 1n 10n"]);
    for (circuit, method, analyses, evidence) in [
        (&diode, "", &["dc i1 1n 21u 10u"][..], ""),
        (&divider, "optran 0 1 0 0 0 0", &both, "Dynamic gmin stepping completed"),
        (&divider, "optran 0 10 0 0 0 0", &both, "spice3 gmin stepping completed"),
        (&divider, "optran 0 0 0 10n 10u 0", &both, "Transient op finished"),
        (&hump, "optran 0 0 1 0 0 0", &both, "Source stepping completed"),
        (&hump, "optran 0 0 10 0 0 0", &both, "Starting source stepping"),
        (&stairs, "", &["dc v1 0.5 2.5 1"], "Transient op finished"),
        (&charging, "", &["tran 5n 500n"], ""),
        (&unsettled, "", &["tran 1n 10n uic"], ""),
    ] {
        for analysis in analyses {
            let (outcome, plots) = overshooting(circuit, &format!("{method}\n{analysis}"));
            assert!(outcome.log().contains(evidence), "{method}: {}", outcome.stderr);
            let (drain, source) = (plots[0].real("v(d)"), plots[0].real("v(s)"));
            assert!(drain.iter().zip(source).all(|(d, s)| (d - s).abs() < 2.0), "{circuit}");
            assert_eq!(warnings(&outcome.success()), [""; 0], "{circuit}\n{method}\n{analysis}");
        }
    }
}

#[test]
fn a_point_that_only_a_fallback_solves_is_judged_by_its_result() {
    for (sweep, point) in [("dc v1 0.5 3.5 1", 3), ("dc v1 3.5 0.5 -1", 0), ("dc v1 0.5 4.5 1", 3)] {
        let (outcome, plots) = overshooting(&format!("{GROUNDED}\n{STAIRS}"), sweep);
        let [warning] = &warnings(&outcome.success())[..] else { panic!("not one warning: {sweep}") };
        assert!((number_after("Vds = ", warning) - plots[0].real("v(d)")[point]).abs() < 1e-4, "{warning}");
    }
}

#[test]
fn the_last_iteration_of_a_failed_analysis_draws_no_warning() {
    let insoluble = "v1 a 0 dc 3 pwl(0 1 1n 3)\nb1 d 0 v=v(a)<2 ? 1 : (v(d)>2.6 ? 2.5 : 2.7)";
    for method in ["", "optran 1 0 0 0 0 0", "optran 1 1 0 0 0 0", "optran 1 0 1 0 0 0"] {
        for analysis in ["dc v1 1 3 1", "tran 0.1n 1n"] {
            let (outcome, _) =
                overshooting(&format!("{GROUNDED}\n{insoluble}"), &format!("{method}\n{analysis}"));
            assert!(outcome.stderr.contains("aborted"), "{}", outcome.stderr);
            assert_eq!(warnings(&outcome.stdout), [""; 0], "{method}\n{analysis}");
        }
    }
}

#[test]
fn acmos_run_passes_the_warning_on_and_succeeds_and_a_study_is_silent() {
    let dir = tempfile::tempdir().unwrap();
    let (deck, circuit) = (dir.path().join("deck.cir"), biased(CARD, "", [1.0, 1.0, 0.0, 0.0]));
    // One job, with no setup between its analyses.
    fs::write(&deck, format!("limits\n{circuit}\n.dc vd 0 2.2 1.1\n.op\n.print dc i(vd)\n.end\n")).unwrap();
    let printed = acmos(&[&"run", &"--strict", &deck]).success();
    assert_eq!(warnings(&printed), ["n1: Vds = 2.2 V is beyond vdsmax = 2 V"]);

    let sweep = ["design", "--model", "dut", "--l", "1u", "--vgs", "0:3:0.1", "--vds", "2.2", "--card"];
    let study =
        Outcome::of(common::acmos_command().args(sweep).arg(&deck).arg("--out").arg(dir.path().join("out")));
    assert_eq!(warnings(&study.log()), [""; 0]);
    study.success();
}

#[test]
fn vacask_warns_in_a_transient_and_before_a_small_signal_analysis() {
    let dir = tempfile::tempdir().unwrap();
    fs::copy(plugin(), dir.path().join("acmos.osdi")).unwrap();
    for (bias, analysis, expected) in [
        (2.2, "ac from=1k to=10k mode=\"dec\" points=1", 1),
        (1.0, "tran step=10n stop=2u", 1),
        (0.5, "tran step=10n stop=2u", 0),
    ] {
        let netlist = format!(
            "limits\nground 0\nload \"acmos.osdi\"\nmodel vsource vsource\nmodel dut {CARD}\nn1 (d 0 0 0) dut\n\
             vd (d 0) vsource mag=1 type=\"sine\" sinedc={bias} ampl=1.2 freq=1M\n\
             control\nabort always\nanalysis one {analysis}\nendc\n"
        );
        fs::write(dir.path().join("test.sim"), netlist).unwrap();
        let outcome = Outcome::of(
            Command::new(common::venv_program("vacask")).args(["-qp", "test.sim"]).current_dir(&dir),
        );
        let found = warnings(&outcome.log());
        assert!(found.len() == expected && found.iter().all(|it| it.starts_with("n1: Vds")), "{found:?}");
        outcome.success();
    }
}
