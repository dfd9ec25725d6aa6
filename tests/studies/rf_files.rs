//! The files that `acmos rf` writes, read by other programs.

use crate::common::{self, Outcome};
use crate::{Desk, assert_close};
use std::process::Command;

const STUDY: &str = "rf --card acmos.lib --model nch --w 80u --l 0.18u --nf 16 --vgs 0.6,1.2 --vds 1 \
                     --fstart 100meg --fstop 300g --per-decade 5 --out out";

const SCIKIT_RF: &str = "
import sys, numpy as np, skrf
print('freq,s21_re,s12_im,y11_im,y21_re,k,gmax_db,u_db,h21_db,nfmin_db,rn')
for path in sys.argv[1:]:
    n = skrf.Network(path)
    db = lambda power: 10 * np.log10(abs(power))
    columns = (n.f, n.s[:, 1, 0].real, n.s[:, 0, 1].imag, n.y[:, 0, 0].imag, n.y[:, 1, 0].real, n.stability,
               db(n.max_gain), db(n.unilateral_gain), 2 * db(n.h[:, 1, 0]), n.nfmin_db, n.rn)
    np.savetxt(sys.stdout, np.transpose(columns).real, delimiter=',')
";

#[test]
fn scikit_rf_reads_the_same_figures_from_the_touchstone_files() {
    let desk = Desk::new();
    desk.acmos(STUDY).success();
    let summary = desk.rows("out/summary.csv");
    let files = summary.iter().map(|row| desk.path("out").join(row.text("touchstone")));
    let mut python = Command::new(common::venv_program("python"));
    desk.write("theirs.csv", &Outcome::of(python.args(["-c", SCIKIT_RF]).args(files)).success());
    let (ours, theirs) = (desk.rows("out/gains.csv"), desk.rows("theirs.csv"));
    assert_eq!(ours.len(), theirs.len());
    assert!(ours.iter().any(|row| row.get("k") > 1.0) && ours.iter().any(|row| row.get("k") < 1.0));
    for (ours, theirs) in ours.iter().zip(&theirs) {
        for column in theirs.0.keys() {
            assert_close(ours.get(column), theirs.get(column), 1e-6);
        }
    }
}

#[test]
fn a_saved_deck_runs_again_without_the_card_file() {
    let desk = Desk::new();
    desk.acmos(STUDY).success();
    std::fs::remove_file(desk.path("acmos.lib")).unwrap();
    desk.acmos("run out/decks/nch_w80u_l180n_nf16_t27.cir").success();
    let first = &common::Plot::read_all(&desk.path("out.raw"))[0];
    assert_close(-first.scalar("i(vd1)"), desk.rows("out/summary.csv")[0].get("id"), 1e-10);
}

#[test]
fn the_page_holds_every_plot_and_needs_no_other_file() {
    let desk = Desk::new();
    desk.acmos(STUDY).success();
    let page = desk.read("out/report.html");
    for (name, axis) in [
        ("ft_fmax_vgs", "Frequency (GHz)"),
        ("ft_fmax_id_w", "Id/W (A/µm)"),
        ("cgd_vdg", "Cgd (fF)"),
        ("gains_1", "Gain (dB)"),
        ("nfmin_freq", "NFmin (dB)"),
    ] {
        let plot = desk.read(&format!("out/plots/{name}.svg"));
        assert!(plot.contains(axis) && page.contains(&plot), "{name}");
    }
    for outside in ["<script", "<link", "<img", "src=", "url(", "href=\"http", "NaN"] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn a_long_sweep_is_split_over_decks_and_stays_in_order() {
    let desk = Desk::new();
    let printed = desk
        .acmos(
            "rf --card acmos.lib --model nch --w 8u --l 1u --vgs 0:1.2:4m --vds 1 --per-decade 2 --out out",
        )
        .success();
    assert!(printed.lines().count() < 15, "{printed}");
    let rows = desk.rows("out/summary.csv");
    assert_eq!(rows.len(), 301);
    assert!(rows.windows(2).all(|pair| pair[1].get("id") > pair[0].get("id")));
    assert_eq!(std::fs::read_dir(desk.path("out/decks")).unwrap().count(), 2);
}
