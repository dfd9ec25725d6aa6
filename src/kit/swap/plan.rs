//! What is swapped in all the decks of a run, and what there is to say about it.

use super::circuit::{Replacement, SwappedCircuit};
use super::command::{AlteredSize, ControlLine};
use super::copy::{Copies, Transistors};
use super::paths::Paths;
use super::sources::Sources;
use super::stand_ins::StandIns;
use crate::io::text::{FileError, excerpt};
use crate::spice::{Batch, Findings, Ngspice, listed};
use anyhow::Result;

pub struct Swap<'a> {
    sources: Sources<'a>,
    circuits: Vec<SwappedCircuit>,
    paths: Paths,
    no_paths: Paths,
}

impl<'a> Swap<'a> {
    pub fn plan(batch: &'a Batch, stand_ins: &StandIns) -> Result<(Self, Findings)> {
        let mut findings = Findings::default();
        let sources = Sources::find(batch.netlist(), &mut findings.mistakes)?;
        let circuits = sources.decks().map(|deck| SwappedCircuit::new(deck, stand_ins, &mut findings));
        let circuits = circuits.collect::<Result<Vec<_>, _>>()?;
        let mut paths = Paths::default();
        for circuit in &circuits {
            paths.others.extend(circuit.census.other_paths.iter().cloned());
            for Replacement { paths: own, built_in_scale, .. } in &circuit.replacements {
                paths.replaced.extend(own.iter().map(|path| (path.clone(), *built_in_scale)));
            }
        }
        let swap = Self { sources, circuits, paths, no_paths: Paths::default() };
        findings.mistakes.extend(swap.lost_changes());
        findings.mistakes.extend(swap.behind_variables());
        if swap.replacements().next().is_none() {
            let devices = listed(&Vec::from_iter(stand_ins.0.keys().cloned()));
            let message = format!("nothing was replaced: the deck calls none of the foundry's {devices}");
            findings.mistakes.push(FileError::new(&batch.netlist().files[0], message));
        }
        Ok((swap, findings))
    }

    /// One sentence for each replaced device, and one for the transistors that stay.
    pub fn summary(&self) -> Vec<String> {
        let replaced = self.replacements().filter(|one| !one.paths.is_empty());
        let sentence = |one: &Replacement| {
            format!("Replaced {} × {} ({})", one.paths.len(), excerpt(&one.device), one.source)
        };
        let mut sentences: Vec<_> = replaced.map(sentence).collect();
        let kept = self.circuits.iter().flat_map(|circuit| &circuit.census.kept);
        let kept: Vec<_> = kept.map(|(device, count)| format!("{count} × {}", excerpt(device))).collect();
        sentences
            .extend((!kept.is_empty()).then(|| format!("Left to the foundry's models: {}", kept.join(", "))));
        sentences
    }

    /// The decks with our transistors. With `records`, they keep the plots of every analysis.
    pub fn on_ours(&self, ngspice: &Ngspice, records: bool) -> Result<Copies<'_>> {
        Copies::write(&self.sources, Transistors::Ours(&self.circuits), &self.paths, records, ngspice)
    }

    /// The decks as they are, except that they keep their plots and write none of the user's files.
    pub fn on_the_foundry_s(&self, ngspice: &Ngspice) -> Result<Copies<'_>> {
        Copies::write(&self.sources, Transistors::Foundry, &self.no_paths, true, ngspice)
    }

    /// The text of the lines that print, plot or measure, in lower case.
    pub fn requests(&self) -> String {
        const ASKING: [&str; 8] = ["print", "plot", "meas", "four", "let", "wrdata", "write", "save"];
        let lines = self.sources.decks().flat_map(|deck| {
            deck.statements.iter().filter(|line| line.text.starts_with('.')).chain(&deck.commands)
        });
        let asks =
            |keyword: &str| ASKING.iter().any(|start| keyword.trim_start_matches('.').starts_with(start));
        lines.filter(|line| asks(&line.keyword())).map(|line| line.text.to_lowercase() + "\n").collect()
    }

    fn replacements(&self) -> impl Iterator<Item = &Replacement> {
        self.circuits.iter().flat_map(|circuit| &circuit.replacements)
    }

    /// The commands that would be translated if a variable did not hide what they mean.
    fn behind_variables(&self) -> Vec<FileError> {
        let lines = Vec::from_iter(self.sources.decks().flat_map(|deck| deck.command_lines()));
        let all: String = lines.iter().map(|line| line.text.to_lowercase().replace(['{', '}'], "")).collect();
        let is_scaled = self.paths.replaced.values().flatten().any(|&scale| scale != 1.0);
        let trouble = |text: &str| {
            let command = ControlLine::new(text);
            if let Some(AlteredSize { path, .. }) = command.altered_size() {
                return (is_scaled && path.contains('$') && self.paths.meant_by(path).is_none()).then(|| {
                    format!(
                        "cannot tell which device {} is. If it is a replaced one, this size counts in metres",
                        excerpt(path)
                    )
                });
            }
            let mut words = command
                .arguments()
                .flat_map(|word| word.split(['=', '(', ')', '"']))
                .filter(|word| !word.is_empty());
            let variable =
                words.next().filter(|_| ["foreach", "set", "setcs"].contains(&&*command.keyword))?;
            let name = words
                .find(|word| self.paths.is_renamed(word))
                .filter(|_| all.contains(&format!("[${}]", variable.to_lowercase())))?;
            Some(format!(
                "in a variable, {name} is not translated: it gives acmos's value and sign, or none. Write it out in the brackets"
            ))
        };
        lines
            .iter()
            .filter_map(|line| Some(FileError::at(line.file, line.number, trouble(&line.text)?)))
            .collect()
    }

    /// The commands that would change a foundry's device while the deck runs.
    fn lost_changes(&self) -> Vec<FileError> {
        let mut warnings = Vec::new();
        for line in self.sources.decks().flat_map(|deck| deck.command_lines()) {
            let keyword = ControlLine::new(&line.text).keyword;
            let target = line.text.split('=').next().unwrap_or_default().to_lowercase();
            let names = |known: &&String| {
                target.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == *known)
            };
            let changed = self.replacements().find_map(|one| match keyword.as_str() {
                "alterparam" => Some((one, one.parameters.iter().find(names)?)),
                "altermod" => Some((one, one.inner_names.iter().find(names)?)),
                _ => None,
            });
            warnings.extend(changed.map(|(one, name)| {
                let (name, device) = (excerpt(name), excerpt(&one.device));
                let message = format!(
                    "{keyword} of {name} changes the foundry's {device}, but not acmos, which stays at {}",
                    one.source
                );
                FileError::at(line.file, line.number, message)
            }));
        }
        warnings
    }
}
