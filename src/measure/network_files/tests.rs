//! Two-ports in CITI, MDIF and analysers' CSV read like the same numbers in a Touchstone file.

use crate::measure::{MeasuredTable, parse};
use crate::rf::{Complex, Network, ParameterSet, TwoPortMatrix};
use std::path::Path;

/// Every sample holds this network, at Vgs = 0.8 V if it has several.
const TOUCHSTONE: &str = "# GHz S RI R 50\n1 1 0 -10 0 0 0.01 0 -0.1\n2 0 -1 0 10 0.1 0 -1 0\n";

pub const CITI: [&str; 3] = [
    "CITIFILE A.01.01\n!Analyser\n#NA VERSION 1\nNAME CH1_DATA\nCONSTANT TIME 2024 1 2 3 4 5\nVAR Freq MAG 2\n\
     DATA S[1,1] RI\nDATA S[2,1] RI\nDATA S[1,2] RI\nDATA S[2,2] RI\nSEG_LIST_BEGIN\nSEG 1E9 2E9 2\nSEG_LIST_END\n\
     BEGIN\n1,0\n0,-1\nEND\nBEGIN\n-10,0\n0,10\nEND\nBEGIN\n0,1E-2\n.1,0\nEND\nBEGIN\n0,-.1\n-1,0\nEND\n",
    "# NMOS W=10u L=0.13u\nCITIFILE A.01.00\nNAME Sweep1.SP\nCONSTANT Vds 1.2\nVAR Vgs MAG 2\nVAR freq MAG 2\n\
     DATA SP.S[1,1] MAGANGLE\nDATA SP.S[1,2] DBANGLE\nDATA SP.S[2,1] DBANGLE\nDATA SP.S[2,2] MAGANGLE\n\
     DATA PortZ[1] RI\nDATA Id MAG\nVAR_LIST_BEGIN\n0.4\n0.8\nVAR_LIST_END\nVAR_LIST_BEGIN\n1e9\n2e9\nVAR_LIST_END\n\
     BEGIN\n1, 5\n1, 6\n1, 0\n1, -90\nEND\nBEGIN\n-9, 1\n-9, 2\n-40, 90\n-20, 0\nEND\n\
     BEGIN\n-9, 1\n-9, 2\n20, 180\n20, 90\nEND\nBEGIN\n1, 3\n1, 4\n0.1, -90\n1, 180\nEND\n\
     BEGIN\n50,0\n50,0\n50,0\n50,0\nEND\nBEGIN\n1e-6\n1e-6\n2e-3\n2e-3\nEND\n",
    "CITIFILE A.01.00\nVAR FREQ MAG 2\nDATA S11 RI\nDATA S21 RI\nVAR_LIST_BEGIN\n2e9\n1e9\nVAR_LIST_END\n\
     BEGIN\n0,-1\n1,0\nEND\nBEGIN\n0,10\n-10,0\nEND\n\
     CITIFILE A.01.00\nVAR FREQ MAG 2\nDATA S12 RI\nDATA S22 RI\nVAR_LIST_BEGIN\n2e9\n1e9\nVAR_LIST_END\n\
     BEGIN\n0.1,0\n0,0.01\nEND\nBEGIN\n-1,0\n0,-0.1\nEND\n",
];

pub const MDIF: [&str; 4] = [
    "! NMOS W=10u L=0.13u\nVAR Vds = 1.2 V\nVAR Vgs = 0.4\nBEGIN ACDATA\n# GHz S DB R 50\n\
     %F n11x n11y n21x n21y n12x n12y n22x n22y\n1 0 5 -9 1 -9 1 0 3\nEND\n\
     VAR Vgs = 800mV\nBEGIN ACDATA\n# AC( MHz S MA R 50 FC 1 0 )\n% F n11x n11y n12x n12y n21x n21y n22x n22y\n\
     1000 1 0 0.01 90 10 180 0.1 -90\n2000 1 -90 0.1 0 10 90 1 180\nEND\n\
     BEGIN NDATA\n# GHz S MA R 50\n%F nfmin n11x n11y rn\n1 0.5 0.3 90 0.4\nEND\n",
    "VAR Vgs(real) = 0.8\nVAR mode(string) = \"hot\"\nBEGIN Sweep1.SP\n% freq(real) S[1,1](complex) S[1,2](complex)\n\
     % S[2,1](complex) S[2,2](complex) PortZ[1](complex) PortZ[2](complex) gain(real)\n\
     1e9 1 0 0 0.01\n-10 0 0 -0.1 50 0 50 0 7\n\n2e9 0 -1 0.1 0\n0 10 -1 0 50 0 50 0 7\nEND\n\
     BEGIN DC\n% index(int) name(string)\n1 \"a\"\nEND\n",
    "REM by a script\nBEGIN ACDATA\nVAR Vg=0.8\n% Freq S11 S12 S21 S22\n# Hz S RI R 50\n\
     1e9 1 0 0 0.01 -10 0 0 -0.1\n2e9 0 -1 0.1 0 0 10 -1 0\nEND ACDATA\n",
    "BEGIN ACDATA\n# GHz S RI R 50\n1 1 0 -10 0 0 0.01 0 -0.1\n2 0 -1 0 10 0.1 0 -1 0\nEND\n",
];

pub const ANALYSER_CSV: [&str; 6] = [
    "!CSV A.01.01\n!Date: Monday\n\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S11(DEG),S21(DB),S21(DEG),S12(DB),S12(DEG),\
     S22(DB),S22(DEG)\n1e9,0,0,20,180,-40,90,-20,-90\n2e9,0,-90,20,90,-20,0,0,180\nEND\n",
    "# Version 1.00\n#\nfreq[Hz];re:Trc1_S11;im:Trc1_S11;re:Trc2_S21;im:Trc2_S21;re:Trc3_S12;im:Trc3_S12;\
     re:Trc4_S22;im:Trc4_S22;\n1,0E9;1;0;-10;0;0;0,01;0;-0,1;\n2,0E9;0;-1;0;10;0,1;0;-1;0;\n",
    "freq[Hz];db:Trc1_S11;ang:Trc1_S11;db:Trc2_S21;ang:Trc2_S21;freq[Hz];db:Trc3_S12;ang:Trc3_S12;db:Trc4_S22;\
     ang:Trc4_S22\n1e9;0;0;20;180;1e9;-40;90;-20;-90\n2e9;0;-90;20;90;2e9;-20;0;0;180\n",
    "MS4000\n!IF.BANDWIDTH: 1KHZ\n!PARAMETER:,S22,,,S12,,,S21,,,S11\nPNT,FREQ1.GHZ,LOGMAG1,PHASE1.DEG,FREQ2.GHZ,REAL2,\
     IMAG2,FREQ3.GHZ,LINMAG3,PHASE3.DEG,FREQ4.GHZ,LOGMAG4,PHASE4.DEG\n\
     1,1,-20,-90,1,0,0.01,1,10,180,1,0,0\n2,2,0,180,2,0.1,0,2,10,90,2,0,-90\n",
    "Frequency,S11_Magnitude,S11_Phase,S21_Magnitude,S21_Phase,S12_Magnitude,S12_Phase,S22_Magnitude,S22_Phase\n\
     1e9,0,0,20,180,-40,90,-20,-90\n2e9,0,-90,20,90,-20,0,0,180\n",
    "Stimulus (MHz)\tS11 Real\tS11 Imag\tS21 Real\tS21 Imag\tS12 Real\tS12 Imag\tS22 Real\tS22 Imag\tZ11 Real\n\
     1000\t1\t0\t-10\t0\t0\t0.01\t0\t-0.1\t7\n2000\t0\t-1\t0\t10\t0.1\t0\t-1\t0\t7\n",
];

fn table(text: &str) -> MeasuredTable {
    parse(Path::new("a.txt"), text).unwrap_or_else(|error| panic!("{error}\n{text}")).remove(0)
}

fn last_network(text: &str) -> Network {
    table(text).networks[0].networks.pop().unwrap()
}

#[test]
fn every_form_gives_the_network_of_the_touchstone_file() {
    let expected = last_network(TOUCHSTONE);
    for sample in [&CITI[..], &MDIF, &ANALYSER_CSV].concat() {
        for text in
            [sample.to_owned(), sample.to_uppercase(), sample.to_lowercase(), sample.replace('\n', "\n\n")]
        {
            let found = last_network(&text);
            assert_eq!((&found.freq, found.kind), (&expected.freq, expected.kind), "{text}");
            assert!(
                found.values.iter().zip(&expected.values).all(|(a, b)| a.error_from(*b) < 1e-14),
                "{text}"
            );
        }
    }
}

#[test]
fn variables_and_comments_give_the_bias_and_the_size() {
    for text in [CITI[1], MDIF[0]] {
        let table = table(text);
        assert_eq!(["vg", "vd"].map(|name| table.values(name).unwrap()), [[0.4, 0.8], [1.2, 1.2]]);
        assert_eq!(
            (table.facts.w, table.facts.l, table.facts.polarity),
            (Some(10e-6), Some(0.13e-6), Some(1.0))
        );
    }
    assert_eq!(table(CITI[1]).values("id").unwrap(), [1e-6, 2e-3]);
    let noise = last_network(MDIF[0]).noise[0];
    assert_eq!((noise.freq, noise.nfmin_db, noise.rn), (1e9, 0.5, 20.0));
    assert!((noise.gamma_opt(50.0) - Complex::new(0.0, 0.3)).norm() < 1e-15);
}

#[test]
fn an_unknown_variable_is_named_and_passes_for_no_bias() {
    for text in [CITI[1], MDIF[0]] {
        let table = table(&text.replace("Vgs", "Vgg"));
        assert_eq!((table.values("vg"), table.values("var_vgg").unwrap()), (None, &[0.4, 0.8][..]));
        assert!(table.notes[0].starts_with("the variable Vgg was not understood"));
    }
}

#[test]
fn a_port_s_impedance_is_its_reference() {
    let kind = |first: f64, second: f64| ParameterSet::S([first.into(), second.into()]);
    assert_eq!(last_network(&CITI[1].replace("50,0", "75,0")).kind, kind(75.0, 50.0));
    assert_eq!(last_network(&MDIF[1].replace("50 0 7", "25 0 7")).kind, kind(50.0, 25.0));
    assert_eq!(last_network(&MDIF[3].replace("R 50", "R 75")).kind, kind(75.0, 75.0));
}

#[test]
fn a_file_cut_inside_its_frame_is_refused() {
    for text in [CITI[0], CITI[1], MDIF[3], ANALYSER_CSV[0]] {
        for length in 1..text.trim_end().len() {
            assert!(parse(Path::new("a.txt"), &text[..length]).is_err(), "{}", &text[..length]);
        }
    }
}

#[test]
fn what_cannot_be_read_names_its_line_and_cause() {
    let radians = ANALYSER_CSV[4].replace("180", "3.14").replace("90", "1.57");
    for (text, start) in [
        (CITI[0].replace("0,10\n", ""), "20: S[2,1] has 1 values, but 2 are declared"),
        (CITI[0].replace("2E9 2", "2E9 99999999999"), "12: the file is too short"),
        (CITI[0].replace("S[2,2]", "S[3,3]"), "1: the data has more than two ports"),
        (CITI[0].replace("S[2,2]", "E[1]"), "1: S22 needs a real and an imaginary part"),
        (CITI[1].replacen("50,0", "40,0", 1), "2: a port's impedance is not positive, or it varies"),
        (MDIF[3].replace(" -10 0", " -10"), "4: expected 9 numbers for a row, found 17"),
        (MDIF[3].replace("S RI", "Y RI"), "1: tools differ in how they normalise"),
        (MDIF[0].replace("800mV", "high"), "9: 'high' is not a value of vgs"),
        (MDIF[0].replace("BEGIN NDATA", "VAR Vgs=1\nBEGIN NDATA"), "17: a noise block must follow"),
        (ANALYSER_CSV[3].replace("180,2,", "180,3,"), "6: the traces have different frequencies"),
        (ANALYSER_CSV[3].replace("PARAMETER", "TRACE"), "4: no '!PARAMETER:' line"),
        (radians, "1: the phases look like radians"),
        ("Frequency, Formatted Data, Formatted Data\n1e9,1,0\n".into(), " it holds the traces of"),
    ] {
        let message = parse(Path::new("a.txt"), &text).expect_err(start).to_string();
        assert!(message.starts_with(&format!("a.txt:{start}")), "{message}");
    }
}
