//! `design/` holds the table and the list of outputs that the released command wrote for [`STUDY`] at `--vgs 0.4,0.8`.

use crate::common::{Outcome, acmos_command, repo};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use tempfile::TempDir;

const STUDY: &str = "design --model nch --l 0.13u --vds 0.6";
const TABLE: &str = "design.csv";
const OUTPUTS: &str = ".acmos-outputs";

fn copy_of(names: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in names {
        fs::copy(repo("tests/released/design").join(name), folder.path().join(name)).unwrap();
    }
    folder
}

fn study(vgs: &str, folder: &TempDir) -> Outcome {
    let mut command = acmos_command();
    command.args(STUDY.split(' ')).args(["--vgs", vgs]).arg("--out").arg(folder.path());
    Outcome::of(command.arg("--card").arg(repo("tests/released/cards/cards.lib")))
}

fn rows(folder: &Path) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(folder.join(TABLE)).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_released_folder_is_replaced_as_our_own_and_keeps_its_columns() {
    let folder = copy_of(&[TABLE, OUTPUTS]);
    study("0.4,0.8,1.2", &folder).success();
    let (released, today) = (rows(&repo("tests/released/design")), rows(folder.path()));
    assert_eq!((released.len(), today.len()), (2, 3));
    for (released, today) in released.iter().zip(&today) {
        for (column, cell) in released {
            match (cell.parse::<f64>(), today[column].parse::<f64>()) {
                (Ok(old), Ok(new)) => {
                    assert!((new - old).abs() <= 1e-6 * old.abs(), "{column}: {old}, now {new}")
                }
                _ => assert_eq!(&today[column], cell, "{column}"),
            }
        }
    }
}

#[test]
fn its_table_is_kept_if_it_was_edited_or_is_not_listed() {
    let (edited, unlisted) = (copy_of(&[TABLE, OUTPUTS]), copy_of(&[TABLE]));
    let table = |folder: &TempDir| fs::read_to_string(folder.path().join(TABLE)).unwrap();
    fs::write(edited.path().join(TABLE), table(&edited).replace("nch", "mine")).unwrap();
    for folder in [edited, unlisted] {
        let before = table(&folder);
        assert!(study("1.2", &folder).failure().contains(TABLE));
        assert_eq!(table(&folder), before);
    }
}
