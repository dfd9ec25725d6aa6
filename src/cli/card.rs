//! The options that go with `--card` in every command.

use crate::spice::{Definition, Ngspice};
use crate::testbench::Dut;
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct KitArgs {
    /// The .lib section of the card file, such as a corner; rf and design compare several
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "card")]
    section: Vec<String>,
    #[command(flatten)]
    pub plugins: PluginArgs,
}

#[derive(clap::Args)]
pub struct PluginArgs {
    /// Another compiled plugin that the models need, such as PSP; repeat it for several
    #[arg(long, value_name = "FILE")]
    pub osdi: Vec<PathBuf>,
}

impl PluginArgs {
    pub fn ngspice(&self) -> Result<Ngspice> {
        Ngspice::with_plugins(&self.osdi)
    }
}

impl KitArgs {
    /// The one model of a command that takes one.
    pub fn read(&self, file: &Path, name: &str) -> Result<Definition> {
        ensure!(self.section.len() <= 1, "this command takes one --section");
        read(file, self.section.first(), name)
    }

    /// Pairs files, sections and names in order. Where only one is given, it serves all of the others.
    pub fn read_all(&self, files: &[PathBuf], names: &[String], extra: &[(String, f64)]) -> Result<Vec<Dut>> {
        let sections = &self.section;
        let count = files.len().max(names.len()).max(sections.len());
        ensure!(
            [files.len(), names.len(), sections.len()].iter().all(|&given| given <= 1 || given == count),
            "{} cards{} do not pair up with {} models: give one of each, or one for each of the others",
            files.len(),
            if sections.is_empty() { String::new() } else { format!(" and {} sections", sections.len()) },
            names.len()
        );
        let mut models: Vec<Dut> = Vec::new();
        for (index, (file, name)) in files.iter().cycle().zip(names.iter().cycle()).take(count).enumerate() {
            let section = sections.get(index).or(sections.first());
            let mut model = Dut::new(read(file, section, name)?, extra)?;
            if names.len() < count
                || names.iter().filter(|other| other.eq_ignore_ascii_case(name)).count() > 1
            {
                let stem = file.file_stem().unwrap_or_default().to_string_lossy();
                model.label += &suffix(section.filter(|_| sections.len() > 1).map_or(&stem, String::as_str));
            }
            while models.iter().any(|other| other.label == model.label) {
                model.label += &format!("-{}", models.len() + 1);
            }
            model.source = file.display().to_string()
                + &section.map_or(String::new(), |name| format!(", section {name}"));
            models.push(model);
        }
        Ok(models)
    }
}

fn read(file: &Path, section: Option<&String>, name: &str) -> Result<Definition> {
    let definition = Definition::read(file, section.map(String::as_str), name)?;
    definition.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(definition)
}

/// The end of a label, safe in a file name.
fn suffix(text: &str) -> String {
    let plain = text.chars().take(40).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    std::iter::once('-').chain(plain).collect()
}
