//! The DC files of instruments, simulators and spreadsheets, as a user fits them.

use crate::workbook_writer::{FORMATS, page};
use crate::{Desk, common};
use std::fs;
use std::path::PathBuf;

const SIZE: &str = "--w 10u --l 0.5u";

fn sample(name: &str) -> PathBuf {
    common::repo("tests/measurements/lab").join(name)
}

fn reference() -> String {
    fs::read_to_string(sample("../misread/ref_out.csv")).unwrap()
}

fn run(desk: &Desk, line: &str) -> common::Outcome {
    let words: Vec<&str> = line.split(' ').collect();
    desk.acmos(&words.iter().map(|word| word as _).collect::<Vec<_>>())
}

/// Scores the card that the samples come from, and returns the number of points and what was said.
#[track_caller]
fn assert_matches_the_truth(desk: &Desk, arguments: &str) -> (f64, String) {
    desk.write("truth.lib", fs::read(common::repo("tests/decks/truth.lib")).unwrap());
    let outcome = run(desk, &format!("compare --card truth.lib --model nch {arguments}"));
    let said = outcome.log();
    outcome.success();
    let errors = desk.table("errors.csv");
    // The raw sample holds ngspice's own solution, which is good to its RELTOL.
    let limit = if arguments.starts_with("sweep.raw") { 0.1 } else { 0.01 };
    assert!(errors.numbers("error").iter().all(|&percent| percent < limit), "{arguments}\n{said}");
    (errors.numbers("points").iter().sum(), said)
}

#[test]
fn each_kind_of_file_holds_the_points_of_the_plain_one() {
    let points = |name: &str| {
        let desk = Desk::new();
        desk.write(name, fs::read(sample(name)).unwrap());
        assert_matches_the_truth(&desk, &format!("{name} {SIZE}")).0
    };
    let expected = points("../misread/ref_out.csv");
    assert!(expected > 50.0);
    for name in [
        "easyexpert_var2_in_header.csv",
        "easyexpert_appended.csv",
        "ltspice_step_subckt.txt",
        "lab_matrix.csv",
        "viva_xy.csv",
        "sweep.raw",
    ] {
        assert_eq!(points(name), expected, "{name}");
    }
}

#[test]
fn a_folder_names_the_table_without_a_header_and_how_to_read_it() {
    let desk = Desk::new();
    desk.write("in/transfer.dat", fs::read(sample("headerless/transfer.dat")).unwrap());
    let error = run(&desk, &format!("fit in {SIZE}")).failure();
    assert!(
        error.contains("transfer.dat") && error.contains("--columns") && !desk.path("out").exists(),
        "{error}"
    );
    desk.write("in/output.csv", reference());
    let (_, said) = assert_matches_the_truth(&desk, &format!("in {SIZE} --vds 1.5 --columns vgs,id"));
    assert!(said.contains("as --columns names them (transfer.dat)") && !said.contains("skipped"), "{said}");
}

#[test]
fn what_ngspice_writes_is_read_back() {
    let desk = Desk::new();
    let [ascii, named, bare] =
        ["ascii.raw", "named.txt", "bare.txt"].map(|name| desk.path(name).display().to_string());
    let circuit = format!(
        ".include {}\nvg g 0 0\nvd d 0 0\nn1 d g 0 0 nch w=10u l=0.5u\n.options reltol=1e-6",
        common::repo("tests/decks/truth.lib").display()
    );
    let commands = format!(
        "dc vd 0 1.5 0.1 vg 0.6 1.5 0.3\nwrdata {bare} v(g) i(vd)\nset wr_vecnames\nwrdata {named} v(g) i(vd)\n\
         set filetype=ascii\nwrite {ascii}"
    );
    common::ngspice(&circuit, &commands).success();
    for file in ["ascii.raw", "named.txt", "bare.txt --columns vds,vgs,-,id"] {
        assert!(assert_matches_the_truth(&desk, &format!("{file} {SIZE}")).0 > 50.0);
    }
}

#[test]
fn flags_serve_the_sheets_that_state_no_size() {
    let doubled = |line: &str| {
        let (bias, current) = line.rsplit_once(',').unwrap();
        current.parse().map_or(format!("m=2\n{line}\n"), |current: f64| format!("{bias},{}\n", 2.0 * current))
    };
    let doubled: String = reference().lines().map(doubled).collect();
    for (extension, write) in FORMATS {
        let desk = Desk::new();
        desk.write(
            &format!("in/book.{extension}"),
            write(&[page("W10 L0.5", &reference()), page("Sheet2", &doubled)]),
        );
        let error = run(&desk, "fit in").failure();
        assert!(error.contains(&format!("book.{extension}[Sheet2]")) && error.contains("--w"), "{error}");
        assert!(assert_matches_the_truth(&desk, &format!("in {SIZE}")).0 > 100.0);
    }
}

#[test]
fn a_workbook_that_was_saved_as_csv_is_read_once() {
    let desk = Desk::new();
    desk.write("in/a.xlsx", FORMATS[0].1(&[page("Sheet1", &reference())]));
    desk.write("in/a.csv", format!("W=10u L=0.5u\n{}", reference()));
    assert!(assert_matches_the_truth(&desk, "in").1.contains("skipped in/a.xlsx"));
}

#[test]
fn overlap_takes_workbooks_and_named_columns() {
    let desk = Desk::new();
    let text = fs::read_to_string(sample("../misread/cv_ref.csv")).unwrap();
    desk.write("a.csv", &text);
    let card = |arguments: &str| {
        run(&desk, &format!("overlap {arguments} {SIZE}")).success();
        desk.result("card.lib").lines().filter(|line| !line.starts_with('*')).collect::<String>()
    };
    let (header, rows) = text.split_once('\n').unwrap();
    desk.write("b.ods", FORMATS[1].1(&[page("C-V", rows)]));
    assert_eq!(card(&format!("b.ods --columns {}", header.replace(' ', ""))), card("a.csv"));
}

#[test]
fn a_sheet_s_name_stays_text_in_the_results() {
    let desk = Desk::new();
    let name = "=1+1<script>\n.include x";
    desk.write("a.xlsx", FORMATS[0].1(&[page(name, &reference()), page(&format!("{name}2"), "<b>,x")]));
    run(&desk, &format!("fit a.xlsx {SIZE}")).success();
    assert!(!desk.result("card.lib").lines().any(|line| line.starts_with(".include")));
    let page = desk.result("report.html");
    assert!(
        page.contains("=1+1&lt;script&gt;") && !page.contains("<script>") && !page.contains("'<b>"),
        "{page}"
    );
    for file in fs::read_dir(desk.path("out")).unwrap().map(|entry| entry.unwrap().path()) {
        let text = fs::read_to_string(&file).unwrap();
        assert!(!text.contains("<script>") || file.extension().unwrap() != "svg", "{file:?}");
        assert!(!text.split([',', '\n', '"']).any(|cell| cell.starts_with("=1+1")), "{file:?}");
    }
}
