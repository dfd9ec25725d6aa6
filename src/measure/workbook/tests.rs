//! Each format of workbook gives the same tables, and stays within the limits.

#[path = "../../../tests/measurements/workbook_writer.rs"]
pub mod writer;

use super::sheet_name;
use crate::io::text::FileError;
use crate::measure::tabular::tests::{EASYEXPERT, FAMILY, layouts, points};
use crate::measure::{Hints, MeasuredTable, parse_bytes};
use std::path::Path;
use writer::{FORMATS, Page, page};

const PLAIN: &str = "Vg,Vd,Id\n0.6,0.1,1e-5\n0.6,0.2,2e-5\n";

fn read(bytes: &[u8]) -> Result<Vec<MeasuredTable>, String> {
    parse_bytes(Path::new("book"), bytes, &Hints::default())
        .map_err(|refusal| FileError::from(refusal).to_string())
}

/// What all three formats give.
#[track_caller]
fn read_each(pages: &[Page]) -> Result<Vec<MeasuredTable>, String> {
    let [xlsx, ods, xls] = FORMATS.map(|(_, write)| read(&write(pages)));
    assert_eq!((&xlsx, &xlsx), (&ods, &xls));
    xlsx
}

pub fn settings_block(title: &str, bulk: f64) -> String {
    format!(
        "==========\n{title}\n==========\nTest Name,vds-id#1@1\nMode,Sweeping\n\n\
         Device Terminal,Source,Drain,Gate,Bulk\nInstrument,GNDU,SMU1,SMU2,SMU3\nName,N/A,DrainV,GateV,BulkV\n\
         Operation Mode,Common,Voltage Linear Sweep,Voltage Step,Voltage Bias\nStart/Bias,N/A,0.1,0.6,{bulk}\n\
         Stop,N/A,0.3,0.9,N/A\nStep,N/A,0.1,0.3,N/A\nNumber of Points,N/A,3,2,N/A\nCompliance,N/A,0.05,0.001,0.1\n\n\
         Formulas\nID = ABS(DRAINI)*1000\n\n"
    )
}

/// In single precision, with a computed column.
pub fn run_text(has_gate: bool) -> String {
    let width = if has_gate { 4 } else { 3 };
    let names = |step: usize| {
        ["DrainI", "DrainV", "ID", "GateV"].map(|name| format!("{name}({step})"))[..width].join(",")
    };
    let values = |[g, d, i]: [f64; 3]| {
        [i, d, 1e3 * i, g].map(|value| f64::from(value as f32).to_string())[..width].join(",")
    };
    let rows: String =
        (0..3).map(|row| format!("{},{}\n", values(FAMILY[row]), values(FAMILY[row + 3]))).collect();
    format!("{},{}\n{rows}", names(1), names(2))
}

fn run_sheet(name: &str, has_gate: bool) -> Page {
    page(name, &run_text(has_gate))
}

pub fn clarius() -> [Page; 4] {
    let settings = settings_block("Run12", -1.0) + &settings_block("Run1", -0.5);
    [run_sheet("Run1", true), page("Calc", ""), page("Settings", &settings), run_sheet("Run12", false)]
}

#[test]
fn each_clarius_run_has_the_settings_under_its_name() {
    let tables = read_each(&clarius()).unwrap();
    assert_eq!(tables.len(), 2);
    for (table, (path, bulk)) in tables.iter().zip([("book[Run1]", -0.5), ("book[Run12]", -1.0)]) {
        assert_eq!((table.path.as_path(), points(table)), (Path::new(path), FAMILY.to_vec()));
        assert_eq!(table.values("vb").unwrap(), [bulk; 6]);
        assert_eq!(table.column("id").unwrap().compliance, Some(0.05));
        assert!(table.notes.iter().any(|note| note.starts_with("BulkV has no column")), "{:?}", table.notes);
    }
}

#[test]
fn older_settings_have_other_words_and_no_first_title() {
    let settings = (settings_block("", -1.0) + &settings_block("Append 1", -2.0))
        .replace("Operation Mode", "Forcing Function")
        .replace("Start/Bias", "Start/Level");
    let pages = [
        run_sheet("Data", false),
        page("Settings", &settings),
        run_sheet("Append1", false),
        page("Copy", PLAIN),
    ];
    let tables = read_each(&pages).unwrap();
    let bulk: Vec<_> = tables.iter().map(|table| table.values("vb").map(|values| values[0])).collect();
    assert_eq!(bulk, [Some(-1.0), Some(-2.0), None]);
    assert!(tables[2].notes.iter().any(|note| note.contains("no settings under this sheet's name")));
}

#[test]
fn every_layout_of_text_reads_from_a_sheet_wherever_it_starts() {
    for text in layouts()
        .into_iter()
        .filter(|text| text.contains(',') && !text.contains('"') && !text.contains("L=1u"))
    {
        let moved = format!("\n\n,,{}", text.replace('\n', "\n,,"));
        let mut found = points(&read_each(&[page("a", &moved)]).unwrap()[0]);
        found.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert_eq!(found, FAMILY, "{text}");
    }
}

#[test]
fn easyexpert_keeps_its_settings_above_the_list_or_on_another_sheet() {
    let text = EASYEXPERT.replace(", ", ",");
    let (setup, list) = text.split_once("DataName,").unwrap();
    let apart = [
        page("List(1)", &list.replace("DataValue,", "")),
        page("Setup(1)", &setup.replace("TestParameter,", "")),
    ];
    for pages in [&[page("a", &text)][..], &apart] {
        assert_eq!(points(&read_each(pages).unwrap()[0]), FAMILY);
    }
}

#[test]
fn a_sheet_s_name_states_what_its_cells_do_not() {
    let pages = [
        page("W10 L2", PLAIN),
        page("Notes", "Lot 7"),
        page("10x1", &format!("L,3,um\n{PLAIN}")),
        page("Sheet1", PLAIN),
    ];
    let tables = read_each(&pages).unwrap();
    let sizes: Vec<_> = tables.iter().map(|table| table.facts.w.zip(table.facts.l)).collect();
    assert_eq!(sizes, [Some((10e-6, 2e-6)), Some((10e-6, 3e-6)), None]);
    assert!(tables[0].notes.iter().any(|note| note.starts_with("skipped the sheet 'Notes'")));
    for (name, size) in [
        ("W=10um L=0,5um", [Some(10e-6), Some(0.5e-6)]),
        ("nfet_w10u_l0p5u", [Some(10e-6), Some(0.5e-6)]),
        ("die3 10 µm × 0.5 µm", [Some(10e-6), Some(0.5e-6)]),
        ("500x180nm IdVg", [Some(500e-9), Some(180e-9)]),
        ("W10L2", [Some(10.0), Some(2.0)]),
        ("L=180n", [None, Some(180e-9)]),
        ("L0p5u", [None, Some(0.5e-6)]),
        ("Run12", [None, None]),
        ("L2_W3", [None, None]),
        ("0x1F", [None, None]),
    ] {
        let values = sheet_name::values(name);
        assert_eq!([values.get("w"), values.get("l")], size, "{name}");
    }
}

#[test]
fn an_error_names_the_sheet_and_the_row() {
    let damaged = page("Run 2", &format!("\n{PLAIN}0.6,0.3,1e-S\n"));
    assert_eq!(
        read_each(&[page("a", PLAIN), damaged]).unwrap_err(),
        "book[Run 2]:5: '1e-S' is not a value of id"
    );
    assert_eq!(read_each(&[page("Calc", "")]).unwrap_err(), "book: the workbook has no table");
    for (_, write) in FORMATS {
        let bytes = write(&[page("a", &PLAIN.repeat(100))]);
        let message = read(&bytes[..bytes.len() / 2]).unwrap_err();
        assert!(message.starts_with("book: the workbook is damaged"), "{message}");
    }
    assert!(read(&writer::zipped(&[("a.csv".to_owned(), PLAIN.into())])).unwrap_err().contains("unpack it"));
}

#[test]
fn an_xls_file_need_not_fill_its_last_sector() {
    let pages = [page("a", &PLAIN.repeat(100))];
    let (stream, bytes) = (writer::xls_stream(&pages), FORMATS[2].1(&pages));
    let end = bytes.len() - (stream.len().next_multiple_of(512) - stream.len());
    assert!(end < bytes.len() && bytes[..end].ends_with(&stream[stream.len() - 30..]));
    assert_eq!(read(&bytes[..end]).unwrap(), read(&bytes).unwrap());
    assert!(read(&bytes[..end - 8]).unwrap_err().contains("damaged"));
}

#[test]
fn a_workbook_past_a_limit_is_refused() {
    let mut far = page("a", PLAIN);
    far.1.push((65_000, 250, "x".to_owned()));
    assert!(read_each(&[far]).unwrap_err().contains("limit of 5000000 cells"));
    let spread =
        |index: usize| Page(format!("s{index}"), vec![(0, 0, "x".to_owned()), (9_999, 99, "x".to_owned())]);
    assert!(read_each(&Vec::from_iter((0..6).map(spread))).unwrap_err().contains("limit of 5000000 cells"));
    let many: Vec<Page> = (0..1001).map(|index| page(&format!("s{index}"), "")).collect();
    assert!(read_each(&many).unwrap_err().contains("limit of 1000 sheets"));

    let mut parts = writer::xlsx_parts(&[page("a", PLAIN)]);
    parts.push(("padding".to_owned(), vec![b' '; 256 << 20]));
    assert!(read(&writer::zipped(&parts)).unwrap_err().contains("limit of 256 MiB"));

    let mut parts = writer::ods_parts(&[page("a", &"x".repeat(1000))]);
    let content = String::from_utf8(parts[2].1.clone()).unwrap();
    parts[2].1 = content
        .replace("<table:table-row>", r#"<table:table-row table:number-rows-repeated="900000">"#)
        .into();
    assert!(read(&writer::zipped(&parts)).unwrap_err().contains("limit of 256 MiB"));
}
