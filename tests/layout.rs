//! The layout of `src`: dependencies point one way, no files import each other, and a type's name has one meaning.

#[path = "layout/sources.rs"]
mod sources;

use sources::{Graph, Sources};
use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

/// A module may use those before it.
const ORDER: [&str; 16] = [
    "math",
    "model",
    "osdi",
    "export",
    "io",
    "spice",
    "testbench",
    "rf",
    "measure",
    "report",
    "data",
    "fit",
    "kit",
    "study",
    "cli",
    "lib.rs",
];
const MODEL_ORDER: [&str; 4] = ["params", "channel", "branches", "network"];
/// Each command has clap's `Args`.
const COMMANDS: (&str, &str) = ("Args", "cli/");

fn files_below(folder: &Path, prefix: &str) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            files.extend(files_below(&path, &format!("{prefix}{name}/")));
        } else if name.ends_with(".rs") && !["main.rs", "tests.rs", "fuzz.rs"].contains(&name) {
            files.push((format!("{prefix}{name}"), fs::read_to_string(&path).unwrap()));
        }
    }
    files
}

fn product() -> Sources {
    Sources::new(files_below(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), ""))
}

/// For each file that lies on a ring, the shortest one.
fn cycles(uses: &Graph) -> BTreeSet<String> {
    let ring_through = |start: &str| {
        let (mut seen, mut trails) = (BTreeSet::new(), VecDeque::from([vec![start]]));
        while let Some(mut trail) = trails.pop_front() {
            let next = &uses[*trail.last()?];
            if next.contains(start) {
                let first = (0..trail.len()).min_by_key(|&index| trail[index])?;
                trail.rotate_left(first);
                return Some(format!("{} -> {}", trail.join(" -> "), trail[0]));
            }
            let unseen = next.iter().filter(|&file| seen.insert(file));
            trails.extend(unseen.map(|file| [&trail[..], &[file.as_str()]].concat()));
        }
        None
    };
    uses.keys().filter_map(|file| ring_through(file)).collect()
}

fn wrong_ways(uses: &Graph) -> BTreeSet<String> {
    let rank = |file: &str| {
        let mut folders = file.split('/');
        let module = folders.next().unwrap();
        let place = ORDER.iter().position(|&known| known == module);
        let room = folders.next().filter(|_| module == "model").map(|room| room.trim_end_matches(".rs"));
        let inner = MODEL_ORDER.iter().position(|&known| Some(known) == room);
        (place.unwrap_or_else(|| panic!("{module} has no place in the order of modules")), inner)
    };
    let mut wrong = BTreeSet::new();
    for (file, used) in uses {
        let (place, inner) = rank(file);
        for other in used {
            let (other_place, other_inner) = rank(other);
            let is_later =
                other_place > place || inner.zip(other_inner).is_some_and(|(own, other)| other > own);
            // The fitter shows its progress, but what it found is for a study to show.
            let fit_reports =
                file.starts_with("fit/") && other.starts_with("report/") && other != "report/progress.rs";
            if is_later || fit_reports {
                wrong.insert(format!("{file} uses {other}"));
            }
        }
    }
    wrong
}

fn namesakes(types: &Graph) -> BTreeSet<String> {
    let is_command = |name: &str, file: &str| name == COMMANDS.0 && file.starts_with(COMMANDS.1);
    let is_ambiguous = |(name, files): &(&String, &BTreeSet<String>)| {
        files.len() > 1 && !files.iter().all(|file| is_command(name, file))
    };
    types.iter().filter(is_ambiguous).map(|(name, files)| format!("{name} in {files:?}")).collect()
}

#[track_caller]
fn assert_none(faults: BTreeSet<String>) {
    assert!(faults.is_empty(), "\n{}", Vec::from_iter(faults).join("\n"));
}

#[test]
fn no_files_import_each_other() {
    let uses = product().uses();
    assert!(uses["lib.rs"].iter().any(|file| file.starts_with("cli/")), "the sources were not understood");
    assert_none(cycles(&uses));
}

#[test]
fn modules_depend_one_way() {
    assert_none(wrong_ways(&product().uses()));
}

#[test]
fn a_type_name_has_one_meaning() {
    assert_none(namesakes(&product().types()));
}

fn example(files: &[(&str, &str)]) -> Sources {
    let root = [("lib.rs", "")];
    Sources::new(root.iter().chain(files).map(|&(file, text)| (file.into(), text.into())))
}

#[test]
fn a_cycle_is_found_however_it_is_written() {
    let parent = "mod a; mod b; pub use a::{A, a}; pub use b::*; use a::A as Renamed;";
    let with = |b: &str| {
        let b = format!("pub struct B; {b}");
        let a = "use super::B; pub struct A; pub fn a() {}";
        cycles(&example(&[("io/mod.rs", parent), ("io/a.rs", a), ("io/b.rs", &b)]).uses())
    };
    for cyclic in [
        "use super::a::A;",
        "use super::A;",
        "use super::a;",
        "use super::Renamed;",
        "use super::a::*;",
        "use crate::{io::{self as parent}}; fn f(_: parent::A) {}",
        "fn f() { println!(\"{}\", crate::io::a()); }",
        "mod inner { use super::super::A; }",
    ] {
        assert_eq!(Vec::from_iter(with(cyclic)), ["io/a.rs -> io/b.rs -> io/a.rs"], "{cyclic}");
    }
    for sound in [
        "use std::io::A;",
        "// use super::A;",
        "const S: &str = \"super::A\";",
        "mod tests { use crate::io::A; }",
    ] {
        assert_none(with(sound));
    }
    let parent_and_child =
        [("io/mod.rs", "pub use a::A; fn help() {}"), ("io/a.rs", "use super::help; pub struct A;")];
    assert_eq!(cycles(&example(&parent_and_child).uses()).len(), 1);
}

#[test]
fn a_wrong_way_and_a_namesake_are_found() {
    let sources = example(&[
        ("io/mod.rs", "use crate::data::Card; enum Point {} impl X for Y { type Output = Z; }"),
        ("data/mod.rs", "declare!(Card); struct Point; struct Output; use crate::io::Point as P;"),
        ("fit/mod.rs", "trait Card {} use crate::report::Page;"),
        ("report/mod.rs", "pub struct Page;"),
    ]);
    let wrong = Vec::from_iter(wrong_ways(&sources.uses()));
    assert_eq!(wrong, ["fit/mod.rs uses report/mod.rs", "io/mod.rs uses data/mod.rs"]);
    let twice = Vec::from_iter(namesakes(&sources.types()));
    assert_eq!(
        twice,
        [r#"Card in {"data/mod.rs", "fit/mod.rs"}"#, r#"Point in {"data/mod.rs", "io/mod.rs"}"#]
    );
}
