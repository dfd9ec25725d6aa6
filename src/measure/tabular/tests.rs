//! One family of curves in each layout gives the same points, or is refused with what to do.

use crate::io::text::FileError;
use crate::measure::{ColumnNames, Hints, MeasuredTable, parse_bytes};
use std::path::Path;

/// Vg, Vd and Id.
pub const FAMILY: [[f64; 3]; 6] = [
    [0.6, 0.1, 1e-5],
    [0.6, 0.2, 2e-5],
    [0.6, 0.3, 3e-5],
    [0.9, 0.1, 4e-5],
    [0.9, 0.2, 5e-5],
    [0.9, 0.3, 6e-5],
];

/// Bodies for the headers below: in microamperes, or in amperes.
const COLUMNS: &str = "0.1,10,40\n0.2,20,50\n0.3,30,60\n";
const PAIRS: &str = "0.1,1e-5,0.1,4e-5\n0.2,2e-5,0.2,5e-5\n0.3,3e-5,0.3,6e-5\n";

pub const EASYEXPERT: &str = "SetupTitle, Output
PrimitiveTest, I/V Sweep
TestParameter, Channel.Unit, SMU1:HR, SMU2:HR, SMU3:HR, SMU4:HR
TestParameter, Channel.IName, Id, Is, Ig, Ib
TestParameter, Channel.VName, Vd, Vs, Vg, Vb
TestParameter, Channel.Mode, V, COMMON, V, V
TestParameter, Channel.Func, VAR1, CONST, VAR2, CONST
TestParameter, Measurement.Primary.Start, 0.1
TestParameter, Measurement.Primary.Stop, 0.3
TestParameter, Measurement.Primary.Step, 0.1
TestParameter, Measurement.Primary.Compliance, 0.02
TestParameter, Measurement.Secondary.Start, 0.6
TestParameter, Measurement.Secondary.Count, 2
TestParameter, Measurement.Secondary.Step, 0.3
TestParameter, Measurement.Bias.Source, 0.1, 0, 0.6, -0.5
MetaData, TestRecord.IterationIndex, 1
MetaData, TestRecord.Remarks, W=10u L=0.5u
AnalysisSetup, Analysis.Setup.Vector.List.Datum.Name, Vd, Id
Dimension1, 3, 3, 3
Dimension2, 2, 2, 2
DataName, Vd, Id, absId
DataValue, 0.1, 1E-05, 1E-05
DataValue, 0.2, 2E-05, 2E-05
DataValue, 0.3, 3E-05, 3E-05
DataValue, 0.1, 4E-05, 4E-05
DataValue, 0.2, 5E-05, 5E-05
DataValue, 0.3, 6E-05, 6E-05
";

pub const APPLICATION_TEST: &str = "SetupTitle, Id-Vd
ApplicationTest, Id-Vd, Public
TestParameter, Name, Drain, Gate, VdStart, VdStop, VdStep, VgStart, VgStop, VgStep, Vsubs
TestParameter, Value, SMU1:HR, SMU2:HR, 0.1, 0.3, 0.1, 0.6, 0.9, 0.3, -0.5
DutParameter, Name, Polarity, Lg, Wg, Temp, IdMax
DutParameter, Value, 1, 5E-07, 1E-05, 25, 0.01
Dimension1, 3, 3
Dimension2, 2, 2
DataName, Vdrain, Idrain
DataValue, 0.1, 1E-05
DataValue, 0.2, 2E-05
DataValue, 0.3, 3E-05
DataValue, 0.1, 4E-05
DataValue, 0.2, 5E-05
DataValue, 0.3, 6E-05
";

pub const HP4155: &str = r#""Output"
"VD=",0.1,"to",0.3,"in",0.1,"step"
"VG=",0.6,"to",0.9,"in",0.3,"step"
"NO.","VD","ID"
"","V","A"
1,0.1,1E-05
2,0.2,2E-05
3,0.3,3E-05
4,0.1,4E-05
5,0.2,5E-05
6,0.3,6E-05
"#;

pub const LTSPICE: &str = "vds\tId(M1)\nStep Information: Vgs=600m  (Run: 1/2)\n0.1\t1e-5\n0.2\t2e-5\n0.3\t3e-5\n\
    Step Information: Vgs=900m  (Step: 2/2)\n0.1\t4e-5\n0.2\t5e-5\n0.3\t6e-5\n";

pub fn ascii_raw() -> String {
    let point = |(index, [vg, vd, id]): (usize, [f64; 3])| format!(" {index}\t{vd}\n\t{vg}\n\t{:e}\n\n", -id);
    "Title: nmos w=10u l=0.5u\nPlotname: DC transfer characteristic\nFlags: real\nNo. Variables: 3\nNo. Points: 6\n\
     Variables:\n\t0\tv(v-sweep)\tvoltage\n\t1\tv(gate)\tvoltage\n\t2\ti(vdrain)\tcurrent\nValues:\n"
        .to_owned()
        + &FAMILY.into_iter().enumerate().map(point).collect::<String>()
}

/// The family as people and plotting programs lay it out.
pub fn layouts() -> Vec<String> {
    let matrices = [
        "Id (uA)\nVds (V),Vgs = 0.6 V,Vgs = 0.9 V",
        "Drain current in uA against Vds\nVds,Vgs=600mV,Vgs=900mV",
        "All values in uA\nVds\\Vgs,0.6,0.9",
        "Id [uA]\nVds (V) / Vgs (mV),600,900",
        "Id (uA),Vgs (V),\nVds (V),0.6,0.9",
        "Id (uA)\nVds,Vgs,\n,0.6V,0.9V",
        "Vgs,0.6,0.9\nVds,Id (uA),Id (uA)",
        ",Vgs=0.6,Vgs=0.9\nVds,Id,Id\nV,uA,uA",
        "Vds,Id,Id\nV,uA,uA\n,Vgs = 0.6 V,Vgs = 0.9 V",
        "Vds,Id (uA),\n,Vgs=0.6,Vgs=0.9",
        ",Vgs=0.6,Vgs=0.9\nVds,Id_uA(1),Id_uA(2)",
    ];
    let pairs = [
        "/M0/D (vgs=0.6) X,/M0/D (vgs=0.6) Y,/M0/D (vgs=0.9) X,/M0/D (vgs=0.9) Y",
        "\"IS(\"\"/I0/M1/D\"\") (vgs=6e-01) X\",M1:ids (vgs=6e-01) Y,Id (vgs=9e-01) X,M1:ids (vgs=9e-01) Y",
        "/M0/D (vgs=0.6,L=1u) X,/M0/D (vgs=0.6,L=1u) Y,/M0/D (vgs=0.9,L=1u) X,/M0/D (vgs=0.9,L=1u) Y",
        "Vgs = 0.6 V,,Vgs = 0.9 V,\nVds,Id,Vds,Id",
        "Vgs=0.6,,Vgs=0.9,\nX,Y,X,Y",
        "Vds,Id (Vgs=0.6),Vds,Id (Vgs=0.9)",
    ];
    let stacked =
        |head: &str, row: fn([f64; 3]) -> String| format!("{head}\n{}\n", FAMILY.map(row).join("\n"));
    let mut layouts = vec![
        stacked("Gate,Drain,\nVoltage (V),Voltage (V),Current (A)", |[g, d, i]| format!("{g},{d},{i}")),
        stacked("Vg,Vd,Id,|Id|,,W,10,um", |[g, d, i]| format!("{g},{d},{},{i},,,,", -i)),
        stacked(" v-sweep v(g) v-sweep v(d) v-sweep vd#branch", |[g, d, i]| format!(" {d} {g} {d} {d} {d} {}", -i)),
        stacked(" v-sweep v(vg) @m.xm1.m0[id]", |[g, d, i]| format!(" {d} {g} {i}")),
        stacked("V(vg)\tV(vd)\tIx(u1:DRAIN)", |[g, d, i]| format!("{g}\t{d}\t{i}")),
        "Vg,Vd,Id,,Vg,Vd,Id\n0.6,0.1,1e-5,,0.9,0.1,4e-5\n0.6,0.2,2e-5,,0.9,0.2,5e-5\n0.6,0.3,3e-5,,0.9,0.3,6e-5\n".to_owned(),
        "Id (uA)\nVgs\\Vds,0.1,0.2,0.3\n0.6,10,20,30\n0.9,40,50,60\n".to_owned(),
        "Id (uA)\nVds\\Vgs,0.6\n0.1,10\n0.2,20\n0.3,30\nSecond\nVds\\Vgs,0.9\n0.1,40\n0.2,50\n0.3,60\n".to_owned(),
    ];
    layouts.extend(matrices.map(|head| format!("{head}\n{COLUMNS}")));
    layouts.extend(pairs.map(|head| format!("{head}\n{PAIRS}")));
    layouts
}

fn read_with(text: &str, hints: &Hints) -> Result<Vec<MeasuredTable>, String> {
    parse_bytes(Path::new("a.csv"), text.as_bytes(), hints)
        .map_err(|refusal| FileError::from(refusal).to_string())
}

/// An empty list stands for no `--columns`.
fn read(text: &str, columns: &str) -> Result<Vec<MeasuredTable>, String> {
    read_with(text, &Hints::new((!columns.is_empty()).then(|| columns.parse().unwrap()), true, &[]))
}

/// Vg, Vd and the magnitude of Id in each row.
pub fn points(table: &MeasuredTable) -> Vec<[f64; 3]> {
    let [vg, vd, id] =
        ["vg", "vd", "id"].map(|name| table.values(name).unwrap_or_else(|| panic!("no {name}: {table:?}")));
    (0..table.rows()).map(|row| [vg[row], vd[row], id[row].abs()]).collect()
}

#[track_caller]
fn family(text: &str, columns: &str) -> MeasuredTable {
    let mut tables = read(text, columns).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(tables.len(), 1, "{text}\n{tables:?}");
    let mut points = points(&tables[0]);
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(points, FAMILY, "{text}");
    tables.remove(0)
}

#[track_caller]
fn assert_refused(text: &str, columns: &str, part: &str) {
    let message = read(text, columns).expect_err(text);
    assert!(message.contains(part), "{message}");
}

#[track_caller]
fn assert_noted(table: &MeasuredTable, part: &str) {
    assert!(table.notes.iter().any(|note| note.contains(part)), "{:?}", table.notes);
}

#[test]
fn matrices_pairs_and_headers_of_two_rows_give_the_same_points() {
    for text in layouts() {
        family(&text, "");
        if !text.contains("L=1u") && !text.contains(['"', '@', '/']) {
            family(&text.replace(',', ";").replace('.', ","), "");
            family(&text.replace(',', "\t"), "");
        }
    }
}

#[test]
fn what_a_layout_leaves_open_is_noted() {
    assert_noted(
        &family(&format!("Id (uA)\nVds/Vgs,0.6,0.9\n{COLUMNS}"), ""),
        "Vds down its left edge and Vgs along its top",
    );
    let untitled = read(&format!("Vds,Vgs=0.6,Vgs=0.9\n{COLUMNS}"), "").unwrap();
    assert_noted(&untitled[0], "drain currents in amperes");
    let pairs = family(
        &format!("/M0/D (vgs=0.6) X,/M0/D (vgs=0.6) Y,/M0/D (vgs=0.9) X,/M0/D (vgs=0.9) Y\n{PAIRS}"),
        "",
    );
    assert_noted(&pairs, "'X' was read as vds");
    assert_noted(&pairs, "'/M0/D' was read as id");
}

#[test]
fn a_layout_that_says_too_little_is_refused_with_advice() {
    for (text, part) in [
        (format!("Vds,0.6,0.9\n{COLUMNS}"), "a.csv:2: the matrix does not name both of its edges"),
        (format!(",0.6,0.9\n{COLUMNS}"), "--columns 'vds\\vgs,id[mA]'"),
        (format!("Id (mA/um)\nVds\\Vgs,0.6,0.9\n{COLUMNS}"), "a.csv:2: (mA/um) is not a unit of id"),
        (
            format!("/M0/D (L=1u) X,/M0/D (L=1u) Y,/M0/D (L=2u) X,/M0/D (L=2u) Y\n{PAIRS}"),
            "'X' may be any terminal's",
        ),
        (
            format!("gm (vgs=0.6) X,gm (vgs=0.6) Y,gm (vgs=0.9) X,gm (vgs=0.9) Y\n{PAIRS}"),
            "no header row names",
        ),
        (format!("vds,Id(M1),Id(M2)\n{COLUMNS}"), "columns 2 and 3 both stand for id"),
        ("DrainI,DrainV,ID,GateV\n1e-3,1,1,2\n".to_owned(), "columns 1 and 3 both stand for id"),
        (
            format!("Vgs=0.6,,Vgs=0.9,\nVds,Id,Vds,Id\n{PAIRS}").replace("\n0.2,", "\n,"),
            "a.csv:4: the value of vds is missing",
        ),
        (COLUMNS.to_owned(), "name the columns with --columns"),
    ] {
        assert_refused(&text, "", part);
    }
}

#[test]
fn columns_side_by_side_may_be_of_other_devices_and_lengths() {
    let tables = read("NMOS L=1u,,PMOS L=2u,\nVg,Cgg,Vg,Cgg\n0,1f,0,3f\n1,2f,-1,4f\n2,3f\n", "").unwrap();
    let found: Vec<_> = tables
        .iter()
        .map(|t| (t.facts.polarity.unwrap(), t.facts.l.unwrap(), t.values("vg").unwrap()))
        .collect();
    assert_eq!(found, [(1.0, 1e-6, &[0.0, 1.0, 2.0][..]), (-1.0, 2e-6, &[0.0, -1.0])]);
}

#[test]
fn easyexpert_settings_supply_steps_held_voltages_and_compliance() {
    let only_held = EASYEXPERT.replace("Source, 0.1, 0, 0.6, -0.5", "Source, 0, -0.5");
    let unnamed = EASYEXPERT
        .replace("VName, Vd, Vs, Vg, Vb", "VName, V1, V2, V3, V4")
        .replace("DataName, Vd", "DataName, V1");
    let european = EASYEXPERT.replace(", ", ";").replace("0.", "0,");
    for text in [EASYEXPERT, &only_held, &unnamed, &european, &EASYEXPERT.replace(", ", "\t")] {
        let table = family(text, "");
        assert_eq!(table.values("vb").unwrap(), [-0.5; 6]);
        assert_eq!((table.column("id").unwrap().compliance, table.facts.l), (Some(0.02), Some(0.5e-6)));
        assert_noted(&table, "taken from the instrument's settings");
    }
}

#[test]
fn each_appended_run_has_its_own_settings() {
    let sampling = "SetupTitle, Stress\nDataName, Time, R\nDataValue, 0, 5\nDataValue, 1, 6\n";
    let table = &read(&format!("{EASYEXPERT}{sampling}{}", EASYEXPERT.replace("-0.5", "-1")), "").unwrap()[0];
    assert_eq!(points(table), [FAMILY, FAMILY].concat());
    assert_eq!(table.values("vb").unwrap(), [[-0.5; 6], [-1.0; 6]].concat());
    assert_noted(table, "a run without a known voltage");
}

#[test]
fn steps_follow_the_rows_or_the_file_is_refused() {
    let stopped = &read(&EASYEXPERT.replace("DataValue, 0.3, 6E-05, 6E-05\n", ""), "").unwrap()[0];
    assert_eq!(points(stopped), FAMILY[..5]);
    assert_noted(stopped, "stopped early");
    let rows: String =
        [1, 2, 3, 3, 2, 1].repeat(2).iter().map(|tenths| format!("0,0.{tenths},1E-05\n")).collect();
    let out_and_back = HP4155[..HP4155.find("1,0.1,1E").unwrap()].to_owned() + &rows;
    assert_eq!(read(&out_and_back, "").unwrap()[0].values("vg").unwrap(), [[0.6; 6], [0.9; 6]].concat());
    for text in [
        EASYEXPERT.replace("DataValue, 0.2, 2E-05, 2E-05\n", ""),
        EASYEXPERT.replace("Count, 2", "Count, 1"),
        EASYEXPERT.replace("Secondary.Start", "Secondary.Other"),
    ] {
        assert_refused(
            &text,
            "",
            "a.csv:21: Vg has no column, and its values do not follow from the settings",
        );
    }
}

#[test]
fn an_application_test_has_signs_by_polarity_and_sizes_that_flags_outrank() {
    let table = family(APPLICATION_TEST, "");
    assert_eq!([table.facts.w, table.facts.l, table.facts.temp], [10e-6, 0.5e-6, 25.0].map(Some));
    assert_noted(&table, "may be defaults");
    let flagged = read_with(APPLICATION_TEST, &Hints::new(None, true, &[("l", Some(1e-6))])).unwrap();
    assert_eq!(flagged[0].facts.l, None);
    let pmos = APPLICATION_TEST.replace("Value, 1,", "Value, -1,").replace("DataValue, ", "DataValue, -");
    let table = &read(&pmos, "").unwrap()[0];
    assert_eq!(["vg", "vd", "vb"].map(|name| table.values(name).unwrap()[5]), [-0.9, -0.3, 0.5]);
}

#[test]
fn hp4155_text_reads_with_any_separator_mark_and_units() {
    let blanks = HP4155.replace('"', "").replace(',', " ");
    let with_units = blanks.replace("0.6", "600 mV").replace("E-05", "0.0 uA").replace("0.2", "200mV");
    let unrecorded = HP4155.replace(",\"VD\",", ",\"R\",").replace("\"V\"", "\"ohm\"");
    let side_by_side =
        format!("VD= 0.1 to 0.3 in 0.1 step\nVG= 0.6 to 0.9 in 0.3 step\nVD,ID_uA,ID_uA\n{COLUMNS}");
    for text in [HP4155, &HP4155.replace(',', "\t"), &blanks, &with_units, &unrecorded, &side_by_side] {
        family(text, "");
    }
    assert_eq!(read(&HP4155.repeat(2), "").unwrap()[0].rows(), 12);
}

#[test]
fn ltspice_steps_are_read_or_named() {
    family(LTSPICE, "");
    family(&LTSPICE.replace("vds", "v2").replace("Id(M1)", "Ix(x1:D)"), "");
    let anonymous = LTSPICE.replace("Vgs", "V1").replace("Id(M1)", "I(R1)");
    family(&anonymous, "V1=vgs,I(R1)=id");
    assert_refused(
        &LTSPICE.replace("Vgs", "V1"),
        "",
        "a.csv:6: the stepped parameter 'v1' is not understood",
    );
    let widths = LTSPICE.replace("Vgs=600m", "Vgs=1 Wn=2µ").replace("Vgs=900m", "Vgs=1 Wn=4µ");
    assert_refused(&widths, "", "the stepped parameter 'wn'");
    let sizes: Vec<_> = read(&widths, "wn=w").unwrap().iter().map(|table| table.facts.w).collect();
    assert_eq!(sizes, [Some(2e-6), Some(4e-6)]);
}

#[test]
fn raw_files_give_their_dc_sweeps() {
    let raw = ascii_raw();
    assert_eq!(family(&raw.replace('\n', "\r\n"), "").facts.w, Some(10e-6));
    let transient = raw.replace("DC transfer characteristic", "Transient Analysis");
    assert_noted(&family(&format!("{transient}{raw}"), ""), "'Transient Analysis' was skipped");
    assert_refused(&transient, "", "holds no DC sweep");
    assert_refused(raw.trim_end(), "", "a.csv: the raw file is cut short");
    assert_refused(&raw.replace("\t0.9\n", "\tnan\n"), "", "a.csv: point 3: ");
    let anonymous = raw.replace("v(gate)", "v(n1)").replace("vdrain", "v2");
    assert_refused(&anonymous, "", "the vectors 'v(v-sweep), v(n1), i(v2)'");
    family(&anonymous, "v-sweep=vds,v(n1)=vgs,i(v2)=id");
}

#[test]
fn an_anonymous_sweep_is_of_the_terminal_that_no_flag_holds() {
    let text = "v-sweep i(vd)\n0.1 -1e-5\n0.2 -2e-5\n";
    assert_refused(text, "", "--columns 'v-sweep=vgs'");
    assert_eq!(read("X,Y,Vg,Id\n1,1,1,1m\n2,1,1,1m\n", "").unwrap()[0].values("vd"), None);
    for (flag, swept) in [("vds", "vg"), ("vgs", "vd")] {
        let tables = read_with(text, &Hints::new(None, true, &[(flag, Some(1.0))])).unwrap();
        assert_eq!(tables[0].values(swept).unwrap(), [0.1, 0.2]);
    }
}

#[test]
fn the_user_names_columns_by_position_by_name_or_as_a_matrix() {
    let bare = FAMILY.map(|[g, d, i]| format!("{g},7,{d},{}\n", (i * 1e6).round())).concat();
    for (text, columns) in [
        (bare.clone(), "vgs,-,vds,id[uA]"),
        (bare.replace(',', " ").replace('.', ","), "Vg,,Vd,Id (uA)"),
        (format!("W,L\n10u,1u\nU1,n,U2,Strom (µA)\n{bare}"), "vgs,-,vds,id"),
        (format!("U1,n,U2,Strom\nV,,V,uA\n{bare}"), "vgs,-,vds,id"),
        (format!("Vd,n,Vg,Id (mA)\n{bare}"), "vgs,-,vds,id[uA]"),
        (format!("U1,Id,U2,Strom (µA)\n{bare}"), "u1=vgs, U2=vds, Id=-, Strom=id"),
        (format!("Vg,n,Vd,Id\n{bare}"), "Id=id[uA]"),
        (COLUMNS.to_owned(), "vds,id[uA]@vgs=0.6,id[uA]@vgs=0.9"),
        (format!("a (vgs=0.6) X,a (vgs=0.6) Y,a (vgs=0.9) X,a (vgs=0.9) Y\n{PAIRS}"), "vds,id,..."),
        (format!("a (V1=0.6) X,a (V1=0.6) Y,a (V1=0.9) X,a (V1=0.9) Y\n{PAIRS}"), "V1=vgs,a=id"),
        (format!(",0.6,0.9\n{COLUMNS}"), "vds\\vgs,id[uA]"),
        (format!("0,0.6,0.9\n{COLUMNS}"), "vds\\vgs,id[uA]"),
        (format!("0.6,0.9\n{COLUMNS}").replace(',', " "), "vds\\vgs,id[uA]"),
        (HP4155.replace("\"ID\"", "\"I1\""), "-,vds,id"),
    ] {
        assert_noted(&family(&text, columns), "as --columns names them");
    }
    assert_noted(&read(&bare, "vgs,id").unwrap()[0], "beyond those that --columns names");
    assert_refused(
        &format!("Vg,n,Vd,Id\n{bare}"),
        "-,-,-,vgs,id",
        "--columns names 5 columns, but the table has 4",
    );
    assert_refused(&bare.replace("7,0.2,50", "7"), "vgs,-,vds,id", "a.csv:5: expected 4 values");
}

#[test]
fn among_several_tables_a_header_outranks_names_by_position() {
    let hints = Hints::new("vgs,id[mA]".parse().ok(), false, &[]);
    let [named, bare] =
        ["Vd,Id\n0,1\n1,2\n", "0,1\n1,2\n"].map(|text| read_with(text, &hints).unwrap().remove(0));
    assert_eq!([named.values("id").unwrap(), bare.values("id").unwrap()], [[1.0, 2.0], [1e-3, 2e-3]]);
    assert_noted(&named, "--columns was not applied");
}

#[test]
fn a_wrong_list_of_columns_says_why() {
    for (list, part) in [
        ("vgs,idd", "'idd' is not a known name"),
        ("vgs,id[mV]", "[mV] is not a unit of id"),
        ("vgs,vds", "needs a voltage and a current"),
        ("vgs,I1=id", "either all by position"),
        ("vds\\vgs", "a matrix needs"),
        ("", "needs a voltage and a current"),
    ] {
        let message = list.parse::<ColumnNames>().unwrap_err();
        assert!(message.contains(part), "{message}");
    }
}
