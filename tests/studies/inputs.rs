//! Bad input, awkward names, and files that are in the way.

use crate::Desk;
use std::fs;

const BIAS: &str = "--w 10u --l 0.2u --vgs 0.6,0.9 --vds 1";

#[test]
fn a_bad_option_is_named_and_nothing_is_written() {
    let desk = Desk::new();
    for (options, expected) in [
        ("--w 0 --l 1u --vgs 1 --vds 1", "--w"),
        ("--w 1u --l nan --vgs 1 --vds 1", "--l"),
        ("--w 1u --l 1u --vgs 0:1:0 --vds 1", "--vgs"),
        ("--w 1u --l 1u --vgs 1 --vds one", "--vds"),
        ("--w 1u --l 1u --vgs 1 --vds 1 --nf 2.5", "whole numbers"),
        ("--w 1u --l 1u --vgs 1 --vds 1 --temp -300", "273.15"),
        ("--w 1u --l 1u --vgs 1 --vds 1 --fstart 1M", "meg"),
        ("--w 1u --l 1u --vgs 1 --vds 1 --fstart 1g --fstop 1meg", "wrong order"),
        ("--w 1u --l 1u --vgs 1 --vds 1 --spot 2t", "--spot"),
        ("--w 1u --l 1u --vgs 1 --vds 1 --param w=2u", "use --w"),
        ("--w 1u --l 1u --vgs 1 --vds 1 --param colour=1", "colour"),
        ("--w 1u --l 1u --vgs 0:1:1m --vds 0:1:1m", "too many"),
        ("--w 80 --l 0.18 --vgs 1 --vds 1", "80u"),
        ("--w 1u --l 10n --vgs 1 --vds 1", "L = 10 nm"),
    ] {
        let error = desk.acmos(&format!("rf --card acmos.lib --model nch {options} --out out")).failure();
        assert!(error.contains(expected), "{options}: {error}");
        assert!(!desk.path("out").exists(), "{options}");
    }
}

#[test]
fn a_bad_card_is_named_with_its_fault() {
    for (card, expected) in [
        ("", "no .model"),
        (".model other acmos", "only other"),
        (".model n acmos\n+ vtoo=1", "card.lib:2"),
        (".model n acmos tox=-1", "tox"),
        (".model n acmos vto={missing}", "missing"),
        (".model n acmos_ov cold=1f", "of type acmos_ov"),
        (".model n npn", "of type npn"),
        (".subckt n a b w=1 l=1\nr1 a b 1\n.ends", "terminals"),
        (".subckt n d g s b\nm1 d g s b inner w=1u l=1u\n.model inner nmos\n.ends", "no parameter w"),
        (".include gone.lib\n.model n acmos", "gone.lib"),
    ] {
        let desk = Desk::with_card(card);
        for command in ["rf", "design"] {
            let error =
                desk.acmos(&format!("{command} --card card.lib --model n {BIAS} --out out")).failure();
            assert!(error.contains(expected), "{card}: {error}");
            assert!(!desk.path("out").exists(), "{card}");
        }
    }
}

#[test]
fn awkward_paths_stay_text_in_decks_pages_and_tables() {
    let desk = Desk::new();
    let cards = ["=a <b>&\"c\" $HOME `d`;\n.end.lib", "sub dir/µ\u{1b}[2J'.lib"];
    cards.iter().for_each(|name| desk.write(name, &desk.read("acmos.lib")));
    let out = "re sults/$x 'y'";
    let more = ["--card", cards[0], "--card", cards[1], "--out", out];
    let printed = desk.acmos_with(&format!("rf --model nch {BIAS}"), &more).success();
    assert!(!printed.contains('\u{1b}'));
    let page = desk.read(&format!("{out}/report.html"));
    assert!(page.contains("&lt;b&gt;&amp;&quot;c&quot;") && !page.contains("<b>"));
    let rows = desk.rows(&format!("{out}/summary.csv"));
    assert_ne!(rows[0].text("model"), rows[2].text("model"));
    assert_eq!(rows[0].get("ft"), rows[2].get("ft"));
    assert!(rows.iter().all(|row| desk.path(out).join(row.text("touchstone")).is_file()));
}

#[test]
fn names_and_values_cannot_add_lines_to_a_deck() {
    let desk = Desk::new();
    for more in [
        ["--model", "nch\nr1 d 0 1"],
        ["--model", "../nch"],
        ["--param", "ad=1p\nr1 d 0 1"],
        ["--param", "ad=1p as=1p"],
        ["--param", "a b=1"],
    ] {
        desk.acmos_with(&format!("rf --card acmos.lib --model nch {BIAS} --out out"), &more).failure();
        assert!(!desk.path("out").exists(), "{more:?}");
    }
}

#[test]
fn a_whole_deck_serves_as_a_card_and_its_commands_do_not_run() {
    let desk = Desk::new();
    let marker = desk.path("marker").display().to_string();
    let rest = format!(
        "vg g 0 5\nr1 d 0 1\n.temp 100\n.options savecurrents rshunt=1k temp=90\n*# echo a > {marker}\n.control\necho b > {marker}\n.endc\n.end"
    );
    desk.write("amplifier.cir", &format!("\u{feff}My amplifier\r\n.INCLUDE acmos.lib\r\n{rest}"));
    let rows = ["acmos.lib", "amplifier.cir"].map(|card| {
        desk.acmos(&format!("rf --card {card} --model NCH {BIAS} --out out")).success();
        desk.rows("out/summary.csv")
    });
    assert_eq!(rows[0], rows[1]);
    assert!(!desk.path("marker").exists());
}

#[test]
fn a_file_that_we_did_not_write_survives_every_study() {
    for (line, name) in [
        (format!("rf --card acmos.lib --model nch {BIAS}"), "summary.csv"),
        (format!("rf --card acmos.lib --model nch {BIAS}"), "plots/cgd_vdg.svg"),
        (format!("design --card acmos.lib --model nch {BIAS}"), "report.html"),
        ("design --card acmos.lib --model nch --l 1u --gmid 10 --id 10u".into(), "sizes.csv"),
        ("papers".into(), "overlap.lib"),
    ] {
        let (desk, path) = (Desk::new(), format!("out/{name}"));
        desk.write(&path, "mine");
        let error = desk.acmos(&format!("{line} --out out")).failure();
        assert!(error.contains(name) && error.contains("--force"), "{error}");
        assert_eq!(desk.read(&path), "mine");
        assert_eq!(fs::read_dir(desk.path("out")).unwrap().count(), 1, "{line} wrote a part of its results");
        desk.acmos(&format!("{line} --out out --force")).success();
        assert_ne!(desk.read(&path), "mine");
    }
}

#[test]
fn a_second_run_replaces_our_results_unless_they_were_edited() {
    let desk = Desk::new();
    let run = |vgs: f64| {
        desk.acmos(&format!("rf --card acmos.lib --model nch --w 1u --l 1u --vgs {vgs} --vds 1 --out out"))
    };
    run(0.6).success();
    run(0.7).success();
    assert_eq!(desk.rows("out/summary.csv")[0].get("vgs"), 0.7);
    desk.write("out/gains.csv", "my notes");
    assert!(run(0.8).failure().contains("gains.csv"));
    assert_eq!(desk.rows("out/summary.csv")[0].get("vgs"), 0.7);
}

#[test]
fn odd_but_valid_studies_finish_without_nonsense() {
    let desk = Desk::new();
    for options in [
        "--vgs -1 --vds 0",
        "--vgs 0:1.2:0.6 --vds -0.5,0,0.5",
        "--vgs 1,1,1.0 --vds 1 --fstart 1g --fstop 1g",
        "--vgs 1.2:0:-0.4 --vds 1 --fstart 1g --fstop 1.01g",
        "--vgs 1 --vds 1 --temp -55:175:115 --per-decade 1",
    ] {
        for card in ["acmos.lib", "bsim4.lib"] {
            let line = format!("rf --card {card} --model nch --w 10u --l 0.2u {options} --out out");
            let shown =
                desk.acmos(&line).success() + &desk.read("out/report.html") + &desk.read("out/summary.csv");
            assert!(!shown.contains("NaN") && !shown.contains("inf,"), "{line}");
        }
    }
}
