//! The manual's examples run, and its figures are today's.

use crate::{Desk, common, papers, rows};
use std::fs;

fn page(name: &str) -> String {
    fs::read_to_string(common::repo(&format!("docs/{name}.md"))).unwrap()
}

#[test]
fn every_example_runs() {
    let desk = Desk::new();
    for folder in ["ngspice-plugin", "netlists", "tests"] {
        std::os::unix::fs::symlink(common::repo(folder), desk.path(folder)).unwrap();
    }
    for name in ["rf", "design", "papers"] {
        let text = page(name).replace("\\\n", " ");
        let blocks = text.split("```sh\n").skip(1).filter_map(|block| block.split_once("```"));
        let examples: Vec<_> = blocks.flat_map(|(block, _)| block.lines()).collect();
        assert!(examples.len() >= 2, "{name}");
        for example in examples {
            desk.acmos(example.strip_prefix("acmos ").unwrap()).success();
        }
    }
}

#[test]
fn the_gmax_errors_are_those_that_the_command_finds() {
    for row in &rows(&papers().0.join("gmax_error.csv")) {
        let columns = [
            "fit_rms_percent",
            "cgd_error_percent",
            "error_db_percent",
            "error_ratio_percent",
            "paper_percent",
        ];
        let cells = columns.map(|column| format!("{:.2} %", row.get(column))).join(" | ");
        assert!(page("papers").contains(&cells), "docs/papers.md lacks {cells}");
    }
}

#[test]
fn so_are_the_errors_of_the_capacitances() {
    for row in rows(&papers().0.join("physics_capacitances.csv")) {
        let columns = ["id", "cgg", "cgd", "cgs", "cdg", "cdd", "cds", "csg", "csd", "css"];
        let cells = columns.map(|column| format!("{:.1}", row.get(column))).join(" | ");
        assert!(page("papers").contains(&cells), "docs/papers.md lacks {cells}");
    }
}
