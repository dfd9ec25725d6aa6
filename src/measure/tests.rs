//! Files as people save them read like a clean file, or fail with their name and line.

use super::{MeasuredTable, parse, write_touchstone};
use crate::rf::{Complex, Matrix, Network, ParameterSet, TwoPortMatrix};
use std::path::Path;

pub const CSV: &str = "\
# NMOS W=10u L=0.13u T=27
Vg,Vd,Id
0.5,0.05,1.5e-06
1.0,0.05,2.5e-04
0.5,1.2,3.5e-06
1.0,1.2,1.25e-03
";

/// The same measurement as people and instruments lay it out.
pub const CSV_LAYOUTS: [&str; 6] = [
    "Transfer curves, lot 7\nType,nmos\nW (um),10\nL,130,nm\nTemperature:,300.15 K\n\n\
     No,Vgs,Vds,Ids,Remark\n,V,mV,mA,\n1,0.5,50,0.0015,\"a\nb\"\n2,1,50,0.25,\n3,0.5,1200,0.0035,\n4,1,1200,1.25,\n",
    "W,L,Temp,Type\n10u,130n,27,N\nVG,VD,ID\n500m,50m,1.5u\n1,50m,250u\n500m,1.2,3.5u\n1,1.2,1.25m\n",
    "nfet, W/L = 10/0.13, T = 27 °C\n# Vds = 50 mV\nVg (V);Id [µA]\n0,5;1,5\n1;250\nVds = 1,2 V\n0,5;3,5\n1;1250\n",
    "NMOS W=10um L=0.13um 27C\nT=27\nVg,Id (A) @ Vd=0.05,Id (Vd = 1.2 V)\n0.5,1.5e-6,3.5e-6\n1,2.5e-4,1.25e-3\n",
    "# nmos w=10u l=130n temp=27\nDrainI(1),DrainV(1),GateV(1),DrainI(2),DrainV(2),GateV(2)\n\
     1.5e-6,0.05,0.5,3.5e-6,1.2,0.5\n2.5e-4,0.05,1,1.25e-3,1.2,1\n",
    "SetupTitle, IdVg NMOS\nDataName, Vg, Vd, Id, W, L, T (C)\nDataValue, 0.5, 0.05, 1.5E-06, 10, 0.13, 27\n\
     DataValue, 1, 0.05, 2.5E-04, 10, 0.13, 27.1\nDataValue, 1.5, 0.05, 9.91E+37, 10, 0.13, 27\n\
     DataValue, 0.5, 1.2, 3.5E-06, 10, 0.13, 26.9\nDataValue, 1, 1.2, 1.25E-03, 10, 0.13, 27\n",
];

pub const MDM: &str = r#"! VERSION = 6.00
BEGIN_HEADER
 ICCAP_INPUTS
  vg V G GROUND SMU2 0.001 LIN 1 0.5 1 2 0.5
  vd V D GROUND SMU1 0.1 LIST 2 2 0.05 1.2
 ICCAP_OUTPUTS
  id I D GROUND SMU1 B
 ICCAP_VALUES
  TYPE "1"
  TEMP " 27.0 "
  MAIN.W "10.00u"
  MAIN.L "130.0n"
END_HEADER
BEGIN_DB
 ICCAP_VAR vd 0.05
 #vg id
  0.5 1.5e-006
  1 0.00025
END_DB
BEGIN_DB
 ICCAP_VAR vd 1.2
 #vg id
  0.5 3.5e-006
  1 0.00125
END_DB
"#;

pub const MDM_TWO_PORT: &str = "BEGIN_HEADER
 USER_INPUTS
  L LIST 1 1 1e-6
 ICCAP_INPUTS
  vg V G GROUND SMU2 0.001 LIN 1 0 1 2 1
  freq F LIST 2 2 2e9 1e9
  vd V D GROUND SMU1 0.1 CON 1.2
 ICCAP_OUTPUTS
  id I D GROUND SMU1 M
  S S G D GROUND NWA M
END_HEADER
BEGIN_DB
 USER_VAR L 1e-6
 ICCAP_VAR freq 2e9
 #vg id R:S(1,1) I:S(1,1) R:S(1,2) I:S(1,2) R:S(2,1) I:S(2,1) R:S(2,2) I:S(2,2)
 0 1e-9 0.9 -0.2 0.01 0.02 0.01 0.02 0.8 -0.1
 1 1e-3 0.8 -0.4 0.02 0.04 -2 0.6 0.6 -0.2
END_DB
BEGIN_DB
 USER_VAR L 1e-6
 ICCAP_VAR freq 1e9
 #vg id R:S(1,1) I:S(1,1) R:S(1,2) I:S(1,2) R:S(2,1) I:S(2,1) R:S(2,2) I:S(2,2)
 0 1e-9 0.95 -0.1 0.005 0.01 0.005 0.01 0.9 -0.05
 1 1e-3 0.9 -0.2 0.01 0.02 -2.5 0.3 0.7 -0.1
END_DB
";

pub const TOUCHSTONE_1: &str = "! pmos w=80u l=0.18u vgs=-0.8 vds=-1
# GHz S RI R 50
1 0.2 0 0.4 0 0.3 0 -0.2 0
2 0.2 0.1 0.4 0.1 0.3 0.1 -0.2 0.1
1 0.5 0.3 90 0.4
";

pub const TOUCHSTONE_2: &str = "[Version] 2.0
# MHz S RI R 50
[Number of Ports] 2
[Two-Port Data Order] 12_21
[Number of Frequencies] 2
[Number of Noise Frequencies] 1
[Reference] 50
50
[Begin Information]
[Anything] goes 1 2 3
[End Information]
[Network Data]
1000 0.2 0 0.3 0
0.4 0 -0.2 0
2000 0.2 0.1 0.3 0.1 0.4 0.1 -0.2 0.1 ! the last point
[Noise Data]
1000 0.5 0.3 90 20
[End]
";

fn tables(name: &str, text: &str) -> Vec<MeasuredTable> {
    parse(Path::new(name), text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
fn assert_refused(name: &str, text: &str, start: &str) {
    let message = parse(Path::new(name), text).expect_err(start).to_string();
    assert!(message.starts_with(start), "{message}");
}

#[track_caller]
fn assert_is_the_sample(name: &str, text: &str) {
    let [table] = &tables(name, text)[..] else { panic!("several tables in\n{text}") };
    let facts = table.facts;
    assert_eq!(
        [facts.polarity, facts.w, facts.l, facts.temp],
        [1.0, 10e-6, 0.13e-6, 27.0].map(Some),
        "{text}"
    );
    assert_eq!(table.values("vg").unwrap(), [0.5, 1.0, 0.5, 1.0], "{text}");
    assert_eq!(table.values("vd").unwrap(), [0.05, 0.05, 1.2, 1.2], "{text}");
    assert_eq!(table.values("id").unwrap(), [1.5e-6, 2.5e-4, 3.5e-6, 1.25e-3], "{text}");
    assert_eq!(table.sweeps, [0..2, 2..4], "{text}");
}

fn network(name: &str, text: &str) -> Network {
    tables(name, text).remove(0).networks.remove(0).networks.remove(0)
}

#[test]
fn separators_case_and_empty_rows_do_not_matter() {
    let (title, body) = CSV.split_once('\n').unwrap();
    let quoted: String =
        body.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","))).collect();
    for text in [
        CSV.to_owned(),
        CSV.to_uppercase(),
        CSV.trim_end().to_owned(),
        CSV.replace(',', ";").replace('.', ","),
        CSV.replace(',', "\t").replace('.', ","),
        CSV.replace(',', "   ").replace("Vg", "# Vg"),
        CSV.replace(',', " , "),
        CSV.replace('\n', ",,\n,,,,\n\n"),
        format!("sep=,\n{title}\n{quoted}"),
        CSV.replace("Id\n", "Id\n-,-,-\n==========\n"),
        CSV.replace("Vg,Vd,Id", "Curves; Vg; Id\nVg_set,Vd（V）,Id measured (A)"),
        CSV.replace("Vg,Vd,Id", "v(g),v(d),i(vd)"),
        format!(
            "T,L,Vg,Vd,Id,Id_meas\n{}",
            body[9..].lines().map(|row| format!("27,130n,{row},0\n")).collect::<String>()
        )
        .replacen("T,", "nmos w=10u\nT,", 1),
        format!("{CSV}\nEnd of measurement\n"),
        CSV.replace("0.5,1.2", "Vg,Vd,Id\n0.5,1.2"),
    ] {
        assert_is_the_sample("a.csv", &text);
    }
}

#[test]
fn layouts_of_people_and_instruments_read_alike() {
    for text in CSV_LAYOUTS {
        assert_is_the_sample("a.csv", text);
    }
    assert_is_the_sample("nfet_w10u_l0p13u_27C.txt", CSV.split_once('\n').unwrap().1);
}

#[test]
fn voltage_differences_become_terminal_voltages() {
    let table = tables("a.csv", "Vsg,Vsd,Vsb,Isd\n1,0.5,-0.3,2m\n").remove(0);
    let values = ["vg", "vd", "vs", "vb", "id"].map(|name| table.values(name).unwrap()[0]);
    assert_eq!(values, [-1.0, -0.5, 0.0, 0.3, -2e-3]);
    let table = tables("a.csv", "# Vds = 0.25\nVs,Vgs,Id\n0.5,1,2m\n").remove(0);
    assert_eq!(["vg", "vd"].map(|name| table.values(name).unwrap()[0]), [1.5, 0.75]);
}

#[test]
fn each_size_and_each_kind_of_reading_gets_a_table() {
    let found = tables("a.csv", "L,Vg,Id,Cgg\n1u,0,1n,\n2u,0,2n,\n1u,1,3n,\n1u,0,,5f\n1u,1,,\n");
    let shapes: Vec<_> =
        found.iter().map(|t| (t.facts.l.unwrap(), t.rows(), t.columns[1].name.as_str())).collect();
    assert_eq!(shapes, [(1e-6, 2, "id"), (2e-6, 1, "id"), (1e-6, 1, "cgg")]);
    assert_eq!(found[0].notes, ["rows without a valid reading were left out"]);
}

#[test]
fn compliance_is_kept_with_its_current() {
    assert_eq!(tables("a.mdm", MDM)[0].column("id").unwrap().compliance, Some(0.1));
    let stated = tables("a.csv", &format!("Compliance: 10 mA\n{CSV}"));
    assert_eq!(stated[0].column("id").unwrap().compliance, Some(0.01));
}

#[test]
fn a_damaged_csv_names_its_line() {
    let long: String = (1..9).map(|step| format!("{step},{step}.5e-09\n")).collect();
    for (text, start) in [
        (CSV.replace("1.0,1.2,1.25e-03\n", "1.0,1"), "a.csv:6: expected 3 values as on line 2, found 2"),
        (CSV.replace("2.5e-04", "2.5e-O4"), "a.csv:4: '2.5e-O4' is not a value of id"),
        (CSV.replace("1.0,0.05", "\n\n1.0,"), "a.csv:6: the value of vd is missing"),
        (CSV.replace("0.5,1.2", "lost probe\n0.5,1.2"), "a.csv:5: expected numbers, not 'lost probe'"),
        (
            CSV.replace("1.0,0.05", "1,0,0,05"),
            "a.csv:4: expected 3 values as on line 2, found 5; decimal commas",
        ),
        (CSV.replace(',', ";").replace("1.25e-03", "1,250"), "a.csv:6: '1,250' has another decimal mark"),
        (CSV.replace("2.5e-04", "\"2.5e-04"), "a.csv:4: a quotation mark is never closed"),
        (CSV.replace("Id", "Id (A/um)"), "a.csv:2: (A/um) is not a unit of id"),
        (CSV.replace("0.5,1.2", "#DIV/0!,1.2"), "a.csv:5: '#DIV/0!' is not a value of vg"),
        (CSV.replace("Vd,", "Ids,"), "a.csv:2: columns 2 and 3 both stand for id"),
        (CSV.replace("Vg,Vd,Id\n", ""), "a.csv:1: no header row names a voltage"),
        (CSV.replace("W=10u", "W=0"), "a.csv:3: w is 0"),
        (format!("Vg,Id\n{long}9,9.5e-0"), "a.csv:10: the last value is incomplete"),
        ("Vg,Id\n".to_owned(), "a.csv:1: no rows of numbers"),
        (String::new(), "a.csv: the file is empty"),
    ] {
        assert_refused("a.csv", &text, start);
    }
}

#[test]
fn mdm_reads_in_any_case_and_under_any_name() {
    for text in
        [MDM.to_owned(), MDM.to_lowercase(), MDM.to_uppercase(), MDM.replace(' ', "\t").replace('\n', "\n\n")]
    {
        assert_is_the_sample("a.txt", &text);
    }
}

#[test]
fn an_mdm_file_cut_anywhere_is_refused_with_a_line() {
    for length in 1..MDM.trim_end().len() {
        let error = parse(Path::new("a.mdm"), &MDM[..length]).expect_err(&MDM[..length]);
        assert!(error.line.is_some(), "{error}");
    }
    assert_refused("a.mdm", &MDM.replace("0.00025", "0.00025 7"), "a.mdm:18: expected 2 values, found 3");
    assert_refused("a.mdm", &MDM.replace("130.0n", "short"), "a.mdm:12: 'short' is not a value of l");
}

#[test]
fn mdm_networks_are_gathered_by_bias_whichever_sweep_is_innermost() {
    let table = tables("a.mdm", MDM_TWO_PORT).remove(0);
    assert_eq!(table.facts.l, Some(1e-6));
    assert_eq!(
        ["vg", "vd", "id"].map(|name| table.values(name).unwrap()),
        [[0.0, 1.0], [1.2, 1.2], [1e-9, 1e-3]]
    );
    let on = &table.networks[0].networks[1];
    assert_eq!(on.freq, [1e9, 2e9]);
    assert_eq!((on.values[0].m12, on.values[0].m21), (Complex::new(0.01, 0.02), Complex::new(-2.5, 0.3)));
}

#[test]
fn both_touchstone_versions_give_the_same_network() {
    let first = network("a.s2p", TOUCHSTONE_1);
    assert_eq!((first.values[0].m21.re, first.values[0].m12.re, first.noise[0].rn), (0.4, 0.3, 20.0));
    for (name, text) in [
        ("a.ts", TOUCHSTONE_2.to_owned()),
        ("a.txt", TOUCHSTONE_2.to_uppercase()),
        ("A.S2P", TOUCHSTONE_1.replace("GHz S RI R 50", "r 50 ri GHZ").replace('.', ",")),
        ("a.s2p", write_touchstone(&first, &["a comment\n# Hz Z"])),
    ] {
        let other = network(name, &text);
        assert_eq!(
            (&other.freq, &other.values, other.kind),
            (&first.freq, &first.values, first.kind),
            "{text}"
        );
        assert!((other.noise[0].y_opt - first.noise[0].y_opt).norm() < 1e-16 && other.noise[0].rn == 20.0);
    }
    let table = tables("a.s2p", TOUCHSTONE_1).remove(0);
    assert_eq!(
        (table.facts.polarity, table.facts.w, table.values("vg")),
        (Some(-1.0), Some(80e-6), Some(&[-0.8][..]))
    );
}

#[test]
fn version_1_normalises_every_parameter_type_and_version_2_none() {
    // 50 ohm in series, then 50 ohm to ground.
    let s = Matrix::new(0.2.into(), 0.4.into(), 0.4.into(), (-0.2).into());
    for (kind, normalised, plain) in [
        ("Z", "2 0 1 0 1 0 1 0", "100 0 50 0 50 0 50 0"),
        ("Y", "1 0 -1 0 -1 0 2 0", "0.02 0 -0.02 0 -0.02 0 0.04 0"),
        ("H", "1 0 -1 0 1 0 1 0", "50 0 -1 0 1 0 0.02 0"),
        ("G", "0.5 0 0.5 0 -0.5 0 0.5 0", "0.01 0 0.5 0 -0.5 0 25 0"),
    ] {
        let options = format!("# Hz {kind} RI R 50");
        for text in [
            format!("{options}\n1 {normalised}"),
            format!("[Version] 2.0\n{options}\n[Two-Port Data Order] 21_12\n1 {plain}"),
        ] {
            let (_, read) = network("a.s2p", &text).points(ParameterSet::S50).next().unwrap();
            assert!(read.error_from(s) < 1e-14, "{text}");
        }
    }
}

#[test]
fn a_damaged_touchstone_file_names_its_line() {
    let without_noise = TOUCHSTONE_1.replace("1 0.5 0.3 90 0.4\n", "");
    for (text, start) in [
        (without_noise.replace(" -0.2 0.1\n", ""), "a.s2p:4: the file ends inside a frequency point"),
        (TOUCHSTONE_1.replace("0.4 0 ", "0.4 "), "a.s2p:3: expected 9 numbers"),
        (TOUCHSTONE_1.replace("\n2 ", "\n1 "), "a.s2p:4: the frequencies must rise"),
        (TOUCHSTONE_1.replace("R 50", "R -50"), "a.s2p:2: the reference impedance '-50'"),
        (TOUCHSTONE_1.replace("RI", "XY"), "a.s2p:2: 'xy' is no option"),
        (TOUCHSTONE_1.replace("0.3 0.1", "nan 0.1"), "a.s2p:4: 'nan' is not a number"),
        (
            TOUCHSTONE_2.replace("Frequencies] 2", "Frequencies] 3"),
            "a.s2p:18: the file declares 3 frequencies but holds 2",
        ),
        (TOUCHSTONE_2.replace("Ports] 2", "Ports] 4"), "a.s2p:3: 4 ports"),
    ] {
        assert_refused("a.s2p", &text, start);
    }
    assert_refused("a.s4p", TOUCHSTONE_1, "a.s4p: this is a 4-port file");
}
