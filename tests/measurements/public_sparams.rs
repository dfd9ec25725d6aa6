//! `acmos sparams` against other tools' results on public files.

use crate::common::{self, Outcome};
use crate::{Csv, Desk, largest_difference};
use num_complex::Complex64;
use std::fs;
use std::process::Command;

#[test]
fn gmax_equals_a_commercial_simulators() {
    let Some(dir) = common::data("touchstone") else { return };
    let desk = Desk::new();
    desk.acmos(&[&"sparams", &dir.join("fet.s2p")]).success();
    desk.write(
        "ads.csv",
        format!("freq,gmax_db\n{}", fs::read_to_string(dir.join("maxgain_ads.csv")).unwrap()),
    );
    let (ours, theirs) = (desk.table("gains.csv"), Csv::read(&desk.path("ads.csv")));
    assert_eq!(ours.numbers("freq"), theirs.numbers("freq"));
    let error = largest_difference(&ours.numbers("gmax_db"), &theirs.numbers("gmax_db"));
    println!("Gmax differs by at most {error:.1e} dB");
    assert!(error < 1e-5);
}

#[test]
fn open_short_equals_the_foundrys_own_result() {
    let Some(dir) = common::data("rf/hbt") else { return };
    for (name, biases) in [("spar_vb.mdm", 25), ("spar_vcb05.mdm", 37)] {
        // S_deemb is the last eight numbers of each row.
        let text = fs::read_to_string(dir.join(name)).unwrap();
        let rows = text.lines().filter_map(|line| line.split_whitespace().map(|w| w.parse().ok()).collect());
        let entries = |row: Vec<f64>| {
            row.as_rchunks().1.iter().map(|&[re, im]| Complex64::new(re, im)).collect::<Vec<_>>()
        };
        let expected: Vec<Complex64> = rows
            .filter_map(|row: Vec<f64>| Some(row.last_chunk::<8>()?.to_vec()))
            .flat_map(entries)
            .collect();

        let desk = Desk::new();
        let (open, short) = (dir.join("dummy_open_D53.mdm"), dir.join("dummy_short_D63.mdm"));
        desk.acmos(&[&"sparams", &dir.join(name), &"--open", &open, &"--short", &short]).success();
        assert_eq!(desk.table("summary.csv").rows.len(), biases);
        let error = largest_difference(&desk.table("gains.csv").scattering(), &expected);
        println!("{name}: S differs by at most {error:.1e}");
        assert!(error < 2e-4);

        desk.acmos(&[&"sparams", &dir.join(name), &"--dataset", &"s_deemb"]).success();
        assert!(largest_difference(&desk.table("gains.csv").scattering(), &expected) < 1e-11);
    }
}

#[test]
fn every_touchstone_file_and_our_copy_of_it_read_as_in_scikit_rf() {
    let Some(dir) = common::data("touchstone") else { return };
    let paths = fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|end| end == "s2p" || end == "ts"));
    let desks: Vec<_> = paths.map(|path| (path, Desk::new())).collect();
    assert!(desks.len() >= 10);
    let mut python = Command::new(common::venv_program("python"));
    python.arg(common::repo("tests/measurements/scikit_rf.py"));
    for (path, desk) in &desks {
        desk.acmos(&[&"sparams", path]).success();
        let copy = desk.path("out").join(desk.table("summary.csv").texts("touchstone")[0]);
        python.args([path.clone(), desk.path("original"), copy, desk.path("copy")]);
    }
    Outcome::of(&mut python).success();

    for ((path, desk), stem) in desks.iter().flat_map(|file| [(file, "original"), (file, "copy")]) {
        let what = format!("the {stem} of {}", path.display());
        let (ours, theirs) = (desk.table("gains.csv"), Csv::read(&desk.path(&format!("{stem}.csv"))));
        assert!(largest_difference(&ours.numbers("freq"), &theirs.numbers("freq")) < 1e-3, "{what}");
        let error = largest_difference(&ours.scattering(), &theirs.scattering());
        assert!(error < 1e-9, "{what}: {error:e}");

        let noise = desk.path(&format!("{stem}.noise.csv"));
        assert_eq!(desk.path("out/noise.csv").exists(), noise.exists(), "{what}");
        if noise.exists() {
            let (ours, theirs) = (desk.table("noise.csv"), Csv::read(&noise));
            for name in &theirs.header {
                assert!(
                    largest_difference(&ours.numbers(name), &theirs.numbers(name)) < 1e-9,
                    "{name} of {what}"
                );
            }
        }
    }
}
