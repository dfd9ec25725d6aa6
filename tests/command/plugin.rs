//! `acmos plugin`.

use crate::Folder;
use crate::common::{self, Outcome};
use std::fs;

#[test]
fn both_flavours_give_the_same_current_in_plain_ngspice() {
    let circuit = crate::CIRCUIT.trim_start_matches("title");
    let current = |osdi| common::simulate_with(osdi, circuit, &["op"])[0].scalar("i(v1)");
    assert!(current(common::plugin()) < -1e-6);
    assert_eq!(current(common::plugin()), current(common::plugin_0_3()));
    assert_ne!(fs::read(common::plugin()).unwrap(), fs::read(common::plugin_0_3()).unwrap());
}

#[test]
fn it_makes_the_folder_and_replaces_another_acmos_plugin() {
    let folder = Folder::new();
    Outcome::of(&mut folder.acmos(&["plugin", "--osdi", "0.3", "--out", "new dir/a.osdi"])).success();
    Outcome::of(&mut folder.acmos(&["plugin", "--out", "new dir/a.osdi"])).success();
    assert!(fs::read(folder.path("new dir/a.osdi")).unwrap() == fs::read(common::plugin()).unwrap());
    assert_eq!(fs::read_dir(folder.path("new dir")).unwrap().count(), 1);
}

#[test]
fn it_keeps_any_other_file_unless_forced() {
    let folder = Folder::new();
    folder.write("deck.cir", "a day's work");
    fs::copy(env!("CARGO_BIN_EXE_acmos"), folder.path("acmos")).unwrap();
    for name in ["deck.cir", "acmos"] {
        let before = fs::read(folder.path(name)).unwrap();
        let error = Outcome::of(&mut folder.acmos(&["plugin", "--out", name])).failure();
        assert!(error.contains(name) && error.contains("--force"), "{error}");
        assert!(fs::read(folder.path(name)).unwrap() == before);
    }
    Outcome::of(&mut folder.acmos(&["plugin", "--force", "--out", "deck.cir"])).success();
    assert!(fs::read(folder.path("deck.cir")).unwrap().starts_with(b"\x7fELF"));
}

#[test]
fn a_folder_or_an_unknown_flavour_is_refused() {
    let folder = Folder::new();
    assert!(Outcome::of(&mut folder.acmos(&["plugin", "--out", "."])).failure().contains("is a folder"));
    assert!(Outcome::of(&mut folder.acmos(&["plugin", "--out", "new/"])).failure().contains("is a folder"));
    assert!(
        Outcome::of(&mut folder.acmos(&["plugin", "--osdi", "0.5", "--out", "a"])).failure().contains("0.3")
    );
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 0);
}
