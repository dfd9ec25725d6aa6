//! One measurement, saved in the ways that people save it, gives one card.

use crate::{Desk, common};
use std::sync::OnceLock;

const TITLE: &str = "PMOS, W = 10 µm, L = 0.5 µm, T = 27 °C";

/// Vgs, Vds and Id of a PMOS in millivolts and picoamperes, so that every spelling is the same number.
fn rows() -> &'static [[i64; 3]] {
    static ROWS: OnceLock<Vec<[i64; 3]>> = OnceLock::new();
    ROWS.get_or_init(|| {
        let circuit = ".model p acmos pmos vto=-0.45 u0=0.012 theta=0.3 vmax=8e4 sigma=0.01 lc=20n\n\
                       vg g 0 0\nvd d 0 0\nn1 d g 0 0 p w=10u l=0.5u";
        let plot = common::simulate(circuit, "dc vg -0.2 -1.2 -0.05 vd -0.05 -1.25 -0.6");
        let [vg, vd, id] = [("g", 1e3), ("d", 1e3), ("i(vd)", -1e12)].map(|(name, scale)| {
            plot.real(name).iter().map(|value| (scale * value).round() as i64).collect::<Vec<_>>()
        });
        (0..vg.len()).map(|row| [vg[row], vd[row], id[row]]).collect()
    })
}

fn decimal(count: i64, power: i32) -> f64 {
    format!("{count}e{power}").parse().unwrap()
}

fn si([vg, vd, id]: [i64; 3]) -> String {
    format!("{},{},{:e}\n", decimal(vg, -3), decimal(vd, -3), decimal(id, -12))
}

fn table(header: &str, row: impl Fn([i64; 3]) -> String) -> String {
    format!("# {TITLE}\n{header}\n{}", rows().iter().copied().map(row).collect::<String>())
}

fn clean() -> String {
    table("vg,vd,id", si)
}

/// The fitted card without its comments, and what the command said.
#[track_caller]
fn fit(contents: impl AsRef<[u8]>) -> (String, String) {
    let desk = Desk::new();
    desk.write("dut.csv", contents);
    let outcome = desk.acmos(&[&"fit", &"dut.csv"]);
    let said = outcome.log();
    outcome.success();
    let card = desk.result("card.lib");
    (card.lines().filter(|line| !line.starts_with('*')).collect::<Vec<_>>().join("\n"), said)
}

#[track_caller]
fn assert_gives_the_clean_card(contents: impl AsRef<[u8]>) {
    static CARD: OnceLock<String> = OnceLock::new();
    let expected = CARD.get_or_init(|| fit(clean()).0);
    assert!(expected.contains("vto=-0."), "{expected}");
    assert_eq!(&fit(contents).0, expected);
}

#[test]
fn encodings_and_line_ends() {
    let marked = format!("\u{feff}{}", clean().replace('\n', "\r\n"));
    assert_gives_the_clean_card(&marked);
    assert_gives_the_clean_card(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_gives_the_clean_card(clean().chars().map(|c| c as u8).collect::<Vec<_>>());
}

#[test]
fn a_european_spreadsheet_with_title_unit_and_empty_rows() {
    let row = |[vg, vd, id]: [i64; 3]| {
        format!("{};{vd};{}\n;;\n", decimal(vg, -3), decimal(id, -9)).replace('.', ",")
    };
    assert_gives_the_clean_card(table("Transfer curves;;\n\nVGS;VDS;IDS\nV;mV;mA", row));
}

#[test]
fn units_in_the_header_and_spice_suffixes() {
    let row = |[vg, vd, id]: [i64; 3]| format!("{vg}m,{},{}\n", decimal(vd, -3), decimal(id, -9));
    assert_gives_the_clean_card(table("Vgs,Vd (V),Id [mA]", row));
    assert_gives_the_clean_card(table("VG\tVD\tID", |[vg, vd, id]| format!("{vg}M\t{vd}mV\t{id}p\n")));
}

#[test]
fn a_pmos_given_as_magnitudes() {
    for header in ["Vgs,Vds,Id", "|Vgs|,|Vds|,|Id|", "Vsg,Vsd,Isd"] {
        assert_gives_the_clean_card(table(header, |row| si(row.map(i64::abs))));
    }
    assert_gives_the_clean_card(table("Vg,Vd,Id", |[vg, vd, id]| si([vg, vd, id.abs()])));
}

#[test]
fn points_at_compliance_are_left_out() {
    const LIMIT: i64 = 200_000_000;
    assert!(rows().iter().filter(|row| row[2] < -LIMIT).count() > 4);
    let (card, said) = fit(table("vg,vd,id", |[vg, vd, id]| si([vg, vd, id.max(-LIMIT)])));
    assert!(said.contains("compliance"), "{said}");
    let desk = Desk::new();
    desk.write("card.lib", card);
    desk.write("below.csv", table("vg,vd,id", |row| if row[2] < -LIMIT { String::new() } else { si(row) }));
    desk.acmos(&[&"compare", &"--card", &"card.lib", &"--model", &"dut", &"below.csv"]).success();
    assert!(desk.table("errors.csv").numbers("error")[0] < 2.0);
}

#[test]
fn a_file_that_is_cut_off_or_too_large_is_named() {
    let (desk, text) = (Desk::new(), clean());
    desk.write("in/whole.csv", &text);
    for cut in [2, 4, 16] {
        desk.write("in/cut.csv", &text[..text.len() - cut]);
        let error = desk.acmos(&[&"fit", &"in"]).failure();
        assert!(error.contains(&format!("cut.csv:{}: ", text.lines().count())), "{error}");
    }
    std::fs::File::create(desk.path("in/cut.csv")).unwrap().set_len(1 << 34).unwrap();
    let error = desk.acmos(&[&"fit", &"in"]).failure();
    assert!(error.contains("cut.csv: the file is over the limit") && !desk.path("out").exists(), "{error}");
}
