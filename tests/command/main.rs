//! `acmos plugin`, `cards`, `symbols` and `run`, and `scripts/setup`, as a user runs them.

#[path = "../common/mod.rs"]
mod common;
mod finding_ngspice;
mod includes;
mod kit;
mod mistakes;
mod plugin;
mod run;
mod setup;
mod shipped_files;

use common::Outcome;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

/// A diode-connected transistor, short of its analysis.
const CIRCUIT: &str = "title\n.model nch acmos vto=0.5\nv1 d 0 1\nn1 d d 0 0 nch w=1u l=1u\n";

/// A user's working folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    }

    fn write_script(&self, name: &str, body: &str) -> PathBuf {
        let path = self.path(name);
        // A file that this process had open for writing can be "busy" when another thread starts it.
        let source = self.write(&format!("{name}.source"), &format!("#!/bin/sh\n{body}\n"));
        Outcome::of(Command::new("cp").args([&source, &path])).success();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        path
    }

    fn acmos(&self, args: &[&str]) -> Command {
        let mut command = common::acmos_command();
        command.args(args).current_dir(&self.0).env("HOME", self.0.path());
        command
    }

    /// With the decks of `tests/decks`, each of which was once misjudged.
    fn with_decks() -> Self {
        let folder = Self::new();
        Outcome::of(Command::new("cp").arg("-r").arg(common::repo("tests/decks/.")).arg(folder.path("")))
            .success();
        folder
    }

    fn run(&self, deck: &str) -> Outcome {
        self.write("deck.cir", deck);
        Outcome::of(&mut self.acmos(&["run", "deck.cir"]))
    }
}
