//! `acmos cards` and `acmos symbols`, for users who have no checkout.

use crate::Folder;
use crate::common::{Outcome, repo};
use std::fs;

#[test]
fn every_shipped_card_and_symbol_is_written_as_it_is() {
    for (command, source, place) in
        [("cards", "cards", ""), ("cards", "kits", "kits"), ("symbols", "xschem", "")]
    {
        let folder = Folder::new();
        Outcome::of(&mut folder.acmos(&[command, "--out", "."])).success();
        for file in fs::read_dir(repo("ngspice-plugin").join(source)).unwrap().map(Result::unwrap) {
            let written = fs::read(folder.path(place).join(file.file_name())).ok();
            assert!(written == fs::read(file.path()).ok(), "{}", file.path().display());
        }
    }
}

#[test]
fn each_written_card_runs_without_a_warning() {
    let folder = Folder::new();
    Outcome::of(&mut folder.acmos(&["cards", "--out", "my cards"])).success();
    for (file, stem, supply) in [("sg13g2", "sg13_lv", 1.2), ("sky130", "sky130_01v8", 1.8)] {
        let outcome = folder.run(&format!(
            "inverter\n.include \"my cards/{file}.lib\"\nvdd vdd 0 {supply}\nvin in 0 0\n\
             n1 out in 0 0 {stem}_n w=1u l=0.15u\nn2 out in vdd vdd {stem}_p w=3u l=0.15u\n\
             .dc vin 0 {supply} 0.01\n.meas dc trip when v(out)={}\n",
            supply / 2.0
        ));
        assert!(!outcome.log().to_lowercase().contains("warning"), "{}", outcome.log());
        let stdout = outcome.success();
        let trip = stdout.lines().find_map(|line| line.strip_prefix("trip")?.split_once('=')).unwrap().1;
        assert!((0.35..0.65).contains(&(trip.trim().parse::<f64>().unwrap() / supply)), "{stdout}");
    }
}

#[test]
fn an_edited_card_is_kept_unless_forced() {
    let folder = Folder::new();
    Outcome::of(&mut folder.acmos(&["cards", "--out", "."])).success();
    let card = folder.write("sky130.lib", "my own values");
    assert!(Outcome::of(&mut folder.acmos(&["cards", "--out", "."])).failure().contains("sky130.lib"));
    assert_eq!(fs::read_to_string(&card).unwrap(), "my own values");
    Outcome::of(&mut folder.acmos(&["cards", "--out", ".", "--force"])).success();
    assert!(fs::read_to_string(&card).unwrap().contains(".model sky130_01v8_n"));
}
