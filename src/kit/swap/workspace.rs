//! The temporary folder of one run, and the commands by which a deck's copy leaves its traces there.

use super::paths::Paths;
use crate::io::output;
use crate::spice::{Ngspice, Vectors, parse_raw};
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// The paths in it need no quoting.
pub struct Workspace {
    folder: TempDir,
    /// What each numbered file stands for.
    named: Vec<String>,
}

impl Workspace {
    pub fn new(ngspice: &Ngspice) -> Result<Self> {
        let folder = tempfile::tempdir_in(ngspice.scratch()).context("cannot make a temporary folder")?;
        Ok(Self { folder, named: Vec::new() })
    }

    pub fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    /// A path that keeps a user's path out of a deck.
    pub fn link(&mut self, target: &Path) -> Result<String> {
        let link = self.substitute(&format!("link to {}", target.display()));
        if fs::symlink_metadata(&link).is_err() {
            std::os::unix::fs::symlink(std::path::absolute(target)?, &link)
                .with_context(|| format!("cannot link {} into a temporary folder", target.display()))?;
        }
        Ok(link)
    }

    /// A file to use in place of the one that a deck calls `name`.
    pub fn substitute(&mut self, name: &str) -> String {
        if !self.has_substitute(name) {
            self.named.push(name.into());
        }
        self.path(&format!("file{}", self.named.iter().take_while(|known| *known != name).count()))
    }

    pub fn has_substitute(&self, name: &str) -> bool {
        self.named.iter().any(|known| known == name)
    }

    /// A command that notes a file as written. Only ngspice knows what the variables in its name hold.
    pub fn note_written(&self, file: &str) -> String {
        format!("echo wrote {file} >> {}", self.path("journal"))
    }

    pub fn note_entered(&self, folder: &str) -> String {
        format!("echo entered {folder} >> {}", self.path("journal"))
    }

    /// Gives the files that the deck wrote the foundry's spelling of paths, which schematics look for.
    pub fn restore_written(&self, paths: &Paths) -> Result<()> {
        let (mut folder, mut files) = (PathBuf::new(), BTreeSet::new());
        for line in fs::read_to_string(self.path("journal")).unwrap_or_default().lines() {
            match line.trim_end().split_once(' ') {
                Some(("entered", entered)) => folder.push(entered),
                Some((_, file)) => _ = files.insert(folder.join(file)),
                None => {}
            }
        }
        for file in files.iter().filter(|file| file.is_file()) {
            let written = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
            let restored = paths.theirs_in_file(&written);
            if restored != written {
                output::write_file(file, &restored, |_| true)?;
            }
        }
        Ok(())
    }

    /// The commands to put before and after an analysis to keep its plots. They leave the deck's settings alone.
    pub fn recorder(&self) -> [String; 2] {
        let after = format!(
            "set acmos_append = $?appendwrite\nset acmos_type = binary\n\
             if $?filetype\nset acmos_type = $filetype\nend\nset filetype = binary\nset appendwrite\n\
             if $#plots > $acmos_count\nset acmos_plots = ( $plots )\nshift acmos_plots $acmos_count\n\
             foreach acmos_plot $acmos_plots\nsetplot $acmos_plot\nremzerovec\nwrite {}\nend\nend\n\
             set filetype = $acmos_type\nif $acmos_append = 0\nunset appendwrite\nend",
            self.path("recorded.raw")
        );
        ["set acmos_count = $#plots".into(), after]
    }

    /// The plots that [`Self::recorder`] kept, in the foundry's spelling.
    pub fn recorded(&self, paths: &Paths) -> Result<Vec<Vectors>> {
        let mut plots = parse_raw(&fs::read(self.path("recorded.raw")).unwrap_or_default())?;
        for (name, _) in plots.iter_mut().flat_map(|plot| &mut plot.vectors) {
            *name = paths.theirs(name).into_owned();
        }
        Ok(plots)
    }
}
