//! Seeded fuzzing of every parser: damaged samples give a sound result or an error that says where.
//!
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer or another run.

use crate::io::number;
use crate::io::text::{self, FileError};
use crate::measure::network_files::tests::{ANALYSER_CSV, CITI, MDIF};
use crate::measure::tests::{CSV, CSV_LAYOUTS, MDM, MDM_TWO_PORT, TOUCHSTONE_1, TOUCHSTONE_2};
use crate::measure::{self, Deembedding, MeasuredTable};
use crate::rf::TwoPortMatrix;
use crate::spice;
use crate::study::sparams;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::path::Path;

/// Separated by `¦`.
const TOKENS: &str = "¦ ¦\n¦\r¦\t¦,¦;¦\"¦'¦=¦:¦#¦!¦*¦$¦+¦-¦.¦/¦_¦(¦)¦[¦]¦{¦}¦\\\\¦\0¦µ¦İ¦ẞ¦−¦€¦\u{a0}¦\u{2003}¦\u{feff}¦😀¦\
    0¦1¦2¦-1¦-0¦1e308¦-1e308¦1e-320¦1e29¦1e2147483647¦18446744073709551615¦nan¦inf¦-inf¦e¦m¦u¦k¦v¦meg¦mil¦\
    vg¦vd¦vs¦vb¦vgs¦vdg¦vsb¦id¦isd¦cgg¦freq¦w¦l¦wf¦nf¦ad¦temp¦type¦pmos¦W/L=¦ at ¦_by_¦(1)¦(mA)¦@ Vd=1¦\
    \nBEGIN_DB\n¦\nEND_DB\n¦\nICCAP_VAR ¦\nUSER_VAR ¦ CON ¦ LIST ¦ LIN ¦R:S(1,1)¦\
    \n[Reference] ¦\n[Matrix Format] Lower\n¦\n[Noise Data]\n¦\n[Version] 1\n¦ Y ¦ H ¦ DB ¦ R ¦\
    \n.model ¦\n.subckt ¦\n.ends\n¦\n.lib ¦\n.endl\n¦\n.include ¦\n.control\n¦\n+ ¦acmos¦a.lib¦dims=¦\
    \n.if (¦\n.else\n¦\n.endif\n¦\n.param ¦\n.func ¦\nx9 d g s b x m=2\n¦agauss(¦f(¦**¦?¦==¦~/¦$=";

const CARD: &str = "* title\n.param v=0.4\n.lib tt\n.model p acmos (pmos vto=-450m)\n.endl\n.lib a.lib tt\n\
    .model n acmos type=1 tox=4n $ oxide\n+ vto={v + 0.1} u0 = '0.04' \\\\\ngamma=0.5 ; body\n.model b.1 nmos level=54\n\
    .subckt x d g s b w=1u\nn1 d g s b n w={w} l=1u nf=2\n.ends\nn2 1 2 0 0 n w=1u m=2\n\
    .func f(a) {a*gauss(v,1,3)}\n.option scale=1u\n.if (v > 0 ? 1 : 0)\nx1 1 2 0 0 x w=f(2) m=2\n.elseif(v)\n.endif\n.op\n\
    .control\npre_osdi a.osdi\nop\nwrite out.raw\n.endc\n.end\n";

const RAW: &str = "Title: t\nPlotname: AC Analysis\nFlags: complex\nNo. Variables: 2\nNo. Points: 1\nVariables:\n\
    \t0\tfrequency\tfrequency\n\t1\tv(a)\tvoltage dims=1\nBinary:\n0123456789abcdef0123456789abcdef";

/// Replaces a few bytes, a word or a line by a token, by any byte or by another such piece, or cuts the text off.
fn damage(bytes: &mut Vec<u8>, (kind, here, there, token, byte): (u8, Index, Index, &str, u8)) {
    let piece = |index: Index| {
        let at = index.index(bytes.len() + 1);
        let around = |ends: &[u8]| {
            let start = bytes[..at].iter().rposition(|b| ends.contains(b)).map_or(0, |end| end + 1);
            start..at + bytes[at..].iter().take_while(|b| !ends.contains(b)).count()
        };
        match kind % 4 {
            0 => at..bytes.len().min(at + usize::from(byte % 3)),
            1 | 2 => around(b" \t\n,;=\""),
            _ => around(b"\n"),
        }
    };
    let (target, source) = (piece(here), piece(there));
    let new = match kind / 4 {
        0..=4 => token.as_bytes().to_vec(),
        5 | 6 => bytes[source].to_vec(),
        7 => [&bytes[target.clone()], b"\n", &bytes[source]].concat(),
        8 => vec![byte],
        _ => return bytes.truncate(target.end),
    };
    bytes.splice(target, new);
}

/// Calls `check` on damaged copies of `samples`, `effort` times as often as proptest's default.
fn fuzz(samples: &[impl AsRef<[u8]>], effort: u32, check: impl Fn(&[u8])) {
    let defaults = Config::default();
    let rng_seed = if defaults.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { defaults.rng_seed };
    let config = Config { cases: effort * defaults.cases, rng_seed, failure_persistence: None, ..defaults };
    let tokens: Vec<&str> = TOKENS.split('¦').collect();
    let edit = (0..37_u8, any::<Index>(), any::<Index>(), select(tokens), any::<u8>());
    let damaged = (any::<Index>(), prop::collection::vec(edit, 1..5)).prop_map(|(sample, edits)| {
        let mut bytes = sample.get(samples).as_ref().to_vec();
        edits.into_iter().for_each(|edit| damage(&mut bytes, edit));
        Damaged(bytes)
    });
    let run = TestRunner::new(config).run(&damaged, |Damaged(bytes)| {
        check(&bytes);
        Ok(())
    });
    run.unwrap_or_else(|failure| panic!("{failure}"));
}

struct Damaged(Vec<u8>);

impl std::fmt::Debug for Damaged {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "b\"{}\"", self.0.escape_ascii())
    }
}

fn assert_located(error: &FileError, text: &str) {
    assert!(error.line.is_none_or(|line| (1..=text.lines().count().max(1)).contains(&line)), "{error}");
    assert!(error.message.len() < 500 && !error.message.contains(char::is_control), "{error:?}");
}

/// What the users of a table rely on.
fn assert_sound(table: &MeasuredTable) {
    let ends = [0].into_iter().chain(table.sweeps.iter().map(|sweep| sweep.end));
    assert!(
        table.rows() > 0
            && table.sweeps.iter().zip(ends).all(|(sweep, end)| sweep.start == end && !sweep.is_empty())
    );
    for (index, column) in table.columns.iter().enumerate() {
        assert!(
            column.values.len() == table.rows() && column.values.iter().all(|v| v.is_finite()),
            "{column:?}"
        );
        assert!(
            table.columns[..index].iter().all(|other| other.name != column.name),
            "{} twice",
            column.name
        );
    }
    let facts = table.facts;
    assert!(
        [facts.w, facts.l, facts.nf, facts.m].iter().flatten().all(|size| size.is_finite() && *size > 0.0)
    );
    assert!(table.networks.iter().all(|set| set.networks.len() == table.rows()));
    for network in table.networks.iter().flat_map(|set| &set.networks) {
        assert!(network.freq[0] >= 0.0 && network.freq.is_sorted_by(|a, b| a < b), "{:?}", network.freq);
        assert!(network.values.len() == network.freq.len() && network.values.iter().all(|m| m.is_finite()));
    }
}

fn read_measurement(name: &str, bytes: &[u8]) -> Vec<MeasuredTable> {
    let path = Path::new(name);
    let Ok(text) = text::decode(path, bytes) else { return Vec::new() };
    let tables =
        measure::parse(path, &text).inspect_err(|error| assert_located(error, &text)).unwrap_or_default();
    tables.iter().for_each(assert_sound);
    tables
}

#[test]
fn mdm() {
    fuzz(&[MDM, MDM_TWO_PORT], 40, |bytes| _ = read_measurement("a.mdm", bytes));
}

#[test]
fn csv() {
    fuzz(&[&CSV_LAYOUTS[..], &[CSV, &CSV.replace(',', " ")]].concat(), 40, |bytes| {
        _ = read_measurement("a.csv", bytes)
    });
}

#[test]
fn touchstone() {
    fuzz(&[TOUCHSTONE_1, TOUCHSTONE_2], 40, |bytes| _ = read_measurement("a.s2p", bytes));
}

/// Separated by `¦`.
const COLUMN_LISTS: &str = "vgs,id[mA]¦vds,id,...¦-,vds,id@vgs=1¦vds\\vgs,id¦X=vgs,Vgs=w,Id=-";

/// Reads the bytes without `--columns`, and with one of the lists.
fn read_with_columns(bytes: &[u8]) {
    let lists: Vec<&str> = COLUMN_LISTS.split('¦').collect();
    for columns in [None, Some(lists[bytes.len() % lists.len()].parse().unwrap())] {
        match measure::parse_bytes(Path::new("a"), bytes, &measure::Hints::new(columns, true, &[])) {
            Ok(tables) => tables.iter().for_each(assert_sound),
            Err(refusal) => {
                let error = FileError::from(refusal);
                assert!(
                    error.line != Some(0)
                        && error.message.len() < 500
                        && !error.message.contains(char::is_control),
                    "{error:?}"
                );
            }
        }
    }
}

#[test]
fn instrument_and_simulator_text() {
    use measure::tabular_samples::{APPLICATION_TEST, EASYEXPERT, HP4155, LTSPICE, ascii_raw};
    let blanks = HP4155.replace('"', "").replace(',', " ");
    fuzz(&[EASYEXPERT, APPLICATION_TEST, HP4155, &blanks, LTSPICE, &ascii_raw()], 6, read_with_columns);
}

#[test]
fn matrices_and_columns_side_by_side() {
    fuzz(&measure::tabular_samples::layouts(), 10, read_with_columns);
}

#[test]
fn lists_of_columns() {
    fuzz(&Vec::from_iter(COLUMN_LISTS.split('¦')), 10, |bytes| {
        let hints = measure::Hints::new(String::from_utf8_lossy(bytes).parse().ok(), true, &[]);
        let tables = measure::parse_bytes(Path::new("a"), b"X,Id,Vgs\n0,1,2\n1,2,3\n2,3,4\n", &hints);
        tables.iter().flatten().for_each(assert_sound);
    });
}

#[test]
fn workbook_cells_and_sheet_names() {
    use measure::workbook_samples::writer::{FORMATS, page};
    use measure::workbook_samples::{run_text, settings_block};
    let sample = format!("W10 L0.5\n{}\u{c}Settings\n{}", run_text(false), settings_block("W10 L0.5", -1.0));
    fuzz(&[sample], 3, |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let sheets = text.split('\u{c}').filter_map(|sheet| sheet.split_once('\n'));
        let pages: Vec<_> = sheets.map(|(name, cells)| page(&text::excerpt(name), cells)).collect();
        read_with_columns(&FORMATS[2].1(&pages));
    });
}

#[test]
fn workbook_files() {
    use measure::workbook_samples::{clarius, writer};
    for parts in [writer::xlsx_parts(&clarius()), writer::ods_parts(&clarius())] {
        let (name, sample) = parts.last().unwrap();
        fuzz(&[str::from_utf8(sample).unwrap()], 1, |bytes| {
            read_with_columns(&writer::zipped(
                &[&parts[..parts.len() - 1], &[(name.clone(), bytes.to_vec())]].concat(),
            ));
        });
    }
    fuzz(&[writer::xls_stream(&clarius())], 2, |bytes| read_with_columns(&writer::compound_file(bytes)));
    fuzz(&writer::FORMATS.map(|(_, write)| write(&clarius())), 2, read_with_columns);
}

#[test]
fn citi() {
    fuzz(&CITI, 20, |bytes| _ = read_measurement("a.cti", bytes));
}

#[test]
fn mdif() {
    fuzz(&MDIF, 20, |bytes| _ = read_measurement("a.mdf", bytes));
}

#[test]
fn analyser_csv() {
    fuzz(&ANALYSER_CSV, 20, |bytes| _ = read_measurement("a.csv", bytes));
}

#[test]
fn file_names() {
    let names =
        ["nfet_w7u_l0p15u_m2(80_IDVD).csv", "W02u0_L0u13~233K.csv", "15p6_by_0p15_vgs-0.5_vbm1v2_m40C.csv"];
    fuzz(&names, 20, |name| _ = read_measurement(&String::from_utf8_lossy(name), b"Vg,Id\n0,1n\n"));
}

#[test]
fn any_network_that_reads_can_be_reported() {
    fuzz(&[TOUCHSTONE_1, TOUCHSTONE_2, MDM_TWO_PORT, CITI[1], MDIF[0]], 6, |bytes| {
        let two_ports = Deembedding::default().two_ports(&read_measurement("a.txt", bytes), &mut Vec::new());
        if let Some(two_ports) = two_ports.ok().filter(|two_ports| !two_ports.is_empty()) {
            let results = sparams::study(two_ports, "none", None, &[]);
            let streamed = results.streams.into_iter().map(|(name, write)| {
                let mut bytes = Vec::new();
                write(&mut bytes).unwrap();
                (name, String::from_utf8(bytes).unwrap())
            });
            for (name, text) in results.files.into_iter().chain(streamed) {
                assert!(!name.ends_with(".svg") || !text.contains("NaN"), "{name}");
                assert!(
                    !name.ends_with(".s2p") || read_measurement(&name, text.as_bytes()).len() == 1,
                    "{text}"
                );
            }
        }
    });
}

#[test]
fn numbers() {
    fuzz(&["-1.5e-3", "0.18 µm", "10MHz", "1meg", "2mil", "0.05,0.4:1.4:0.1", "1u:1n:-100n"], 20, |bytes| {
        let text = String::from_utf8_lossy(bytes);
        if let Some(plain) = text.parse().ok().filter(|value: &f64| value.is_normal()) {
            assert_eq!([number::parse(&text), number::parse_spice(&text)], [Ok(plain), Ok(plain)]);
        }
        for value in [number::parse(&text), number::parse_spice(&text)].into_iter().flatten() {
            let printed = number::parse_spice(&number::spice(value)).unwrap();
            assert!((printed - value).abs() <= 1e-5 * value.abs(), "{printed}");
        }
        if let Ok(list) = number::parse_list(&text) {
            assert!(
                (1..=number::MAX_LIST_LENGTH).contains(&list.len()) && list.iter().all(|v| v.is_finite())
            );
        }
    });
}

#[test]
fn text_decoding() {
    let wide = |mark: &str, order: fn(char) -> [char; 2]| {
        mark.chars().chain(CSV.chars().flat_map(order)).collect::<String>()
    };
    let samples = [CSV.replace('\n', "\r\n"), wide("", |c| [c, '\0']), wide("", |c| ['\0', c])];
    fuzz(&samples.each_ref().map(String::as_str), 10, |bytes| {
        for mark in [&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"] {
            if let Ok(text) = text::decode(Path::new("a"), &[mark, bytes].concat()) {
                assert!(!text.contains(['\r', '\0', '\u{feff}']));
            }
        }
    });
}

#[test]
fn cards_and_decks() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("a.lib");
    fuzz(&[CARD], 8, |bytes| {
        std::fs::write(&path, bytes).unwrap();
        for name in ["n", "p", "b", "x"] {
            match spice::Definition::read(&path, None, name) {
                Ok(card) => assert!(
                    card.polarity().abs() == 1.0
                        && card.params.iter().flat_map(|p| card.number(p)).all(f64::is_finite)
                ),
                Err(error) => assert!(error.to_string().contains("a.lib"), "{error}"),
            }
        }
        let text = text::read(&path).unwrap_or_default();
        let mistakes =
            spice::Batch::read(&path).map(|deck| deck.netlist().findings().mistakes).unwrap_or_default();
        mistakes.iter().for_each(|mistake| assert_located(mistake, &text));
    });
}

#[test]
fn raw_files() {
    fuzz(&[RAW, &RAW.repeat(2)], 20, |bytes| {
        let plots = spice::parse_raw(bytes).unwrap_or_default();
        let values: usize = plots.iter().flat_map(|plot| &plot.vectors).map(|vector| vector.1.len()).sum();
        assert!(8 * values <= bytes.len());
    });
}
