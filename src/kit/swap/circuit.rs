//! One deck's circuit, with the library's devices in place of the foundry's and without what it never uses.

use super::census::Census;
use super::choice::Chooser;
use super::paths::with_letter;
use super::stand_ins::{StandIn, StandIns};
use crate::io::text::{FileError, excerpt};
use crate::spice::{Findings, Frame, Netlist, Scope, SourceLine, Statement, TOP};
use crate::spice::{scopes, split_statements, used_by_deck};
use std::collections::{BTreeMap, HashMap, HashSet};

/// A device that was replaced.
pub struct Replacement {
    pub device: String,
    /// The library and its section.
    pub source: String,
    /// The paths of the foundry's inner instances, such as `m.x1.m1`.
    pub paths: Vec<String>,
    /// The metres in one unit of size, where the foundry's instance is an M device.
    pub built_in_scale: Option<f64>,
    /// The kit's parameters on which the foundry's device depends, and ours does not.
    pub parameters: Vec<String>,
    /// Of the models and elements in the foundry's subcircuit.
    pub inner_names: Vec<String>,
}

#[derive(Default)]
pub struct SwappedCircuit {
    pub replacements: Vec<Replacement>,
    pub census: Census,
    /// For each inclusion, whether each line is left out.
    dropped: Vec<Vec<bool>>,
    /// What goes after a line of an inclusion.
    inserted: HashMap<(usize, usize), Vec<Statement>>,
}

impl SwappedCircuit {
    pub fn new(deck: &Netlist, stand_ins: &StandIns, findings: &mut Findings) -> Result<Self, FileError> {
        if let Some(unread) = deck.unread.first() {
            return Err(unread.clone());
        }
        let all = scopes(&deck.statements);
        let top = Frame::top(&all, deck.settings.follows_hspice);
        let is_foundry_s = |name: &&String| {
            let inside = top.enter(name, "x", HashMap::new());
            inside
                .is_some_and(|inside| inside.transistors().iter().all(|placed| placed.model_type != "acmos"))
        };
        let mut devices: Vec<&String> = stand_ins.0.keys().filter(is_foundry_s).collect();
        let switches = devices.iter().flat_map(|&device| &stand_ins.0[device]).flat_map(|one| &one.switches);
        let used = used_by_deck(deck, &all, &devices, &Vec::from_iter(switches));
        let start = |name: &String| all[all[TOP].subcircuits[name]].span.start;
        devices.retain(|name| used[start(name)]);

        let mut chooser = Chooser::new(deck, &all, &devices);
        let mut chosen = BTreeMap::new();
        for &device in &devices {
            chosen.insert(device.clone(), chooser.choose(&stand_ins.0[device], findings)?);
        }
        let mut circuit = Self::default();
        let stand_in_at = chosen.iter().map(|(device, &stand_in)| (start(device), stand_in)).collect();
        let mut swapped = deck.with_statements(circuit.exchange(deck, &all[TOP], &used, &stand_in_at));

        let of_kit = all[TOP].subcircuits.keys().filter(|name| {
            deck.around(start(name)).any(|inclusion| deck.inclusions[inclusion].section.is_some())
        });
        let now = scopes(&swapped.statements);
        let top = Frame::top(&now, deck.settings.follows_hspice);
        circuit.census = Census::take(&top, &now, &chosen, &of_kit.cloned().collect());
        for (device, stand_in) in chosen {
            let foundry_s = &all[all[TOP].subcircuits[&device]];
            let read = chooser.actual[&device].parameters.keys();
            let parameters = Vec::from_iter(read.filter(|name| !stand_in.switches.contains(name)).cloned());
            findings.mistakes.extend(shadowed(&swapped.statements, &now, stand_ins, &device, &parameters));
            let replacement = circuit.replacement(deck, foundry_s, stand_in, parameters, findings);
            circuit.replacements.push(replacement);
        }
        let saves = circuit.saved_currents(deck);
        swapped.statements.extend(saves.iter().cloned());
        circuit.inserted.insert((0, 1), saves);

        let Findings { mistakes, notes } = swapped.findings();
        findings.mistakes.extend(circuit.census.warnings.drain(..).chain(mistakes));
        findings.notes.extend(notes);
        Ok(circuit)
    }

    pub fn drops(&self, line: &SourceLine) -> bool {
        self.dropped[line.inclusion].get(line.number) == Some(&true)
    }

    pub fn inserted_after(&self, line: &SourceLine) -> &[Statement] {
        self.inserted.get(&(line.inclusion, line.number)).map_or(&[], Vec::as_slice)
    }

    /// Notes which lines go and come, and returns the statements that result.
    fn exchange(
        &mut self,
        deck: &Netlist,
        top: &Scope,
        used: &[bool],
        stand_in_at: &HashMap<usize, &StandIn>,
    ) -> Vec<Statement> {
        self.dropped = vec![Vec::new(); deck.inclusions.len()];
        let (mut statements, mut taken) = (Vec::new(), HashSet::new());
        for (position, (statement, &home)) in deck.statements.iter().zip(&deck.homes).enumerate() {
            if let Some(stand_in) = stand_in_at.get(&position) {
                let mut ours = stand_in.statements(top);
                // Two devices may share a card.
                ours.retain(|line| taken.insert((line.file.clone(), line.line())));
                statements.extend(ours.iter().cloned());
                self.inserted.insert((home, statement.line()), ours);
            } else if used[position] {
                statements.push(statement.clone());
                continue;
            }
            self.dropped[home].resize(statement.last_line() + 1, false);
            self.dropped[home][statement.line()..].fill(true);
        }
        statements
    }

    fn replacement(
        &mut self,
        deck: &Netlist,
        foundry_s: &Scope,
        stand_in: &StandIn,
        parameters: Vec<String>,
        findings: &mut Findings,
    ) -> Replacement {
        let mut paths = self.census.replaced.remove(&stand_in.device).unwrap_or_default();
        let has =
            |letter: char| foundry_s.elements.iter().any(|line| line.statement.keyword().starts_with(letter));
        let (scale, option) = deck.scale(&deck.options(|_| true));
        let built_in_scale = (has('m') && !has('n')).then_some(scale);
        if built_in_scale.is_some() {
            paths.iter_mut().for_each(|path| *path = with_letter(path, 'n', 'm'));
            let fitted = stand_in.provenance.as_ref().map_or(scale, |known| known.scale);
            if (scale / fitted - 1.0).abs() > 1e-9 {
                findings.mistakes.push(option.unwrap_or(&deck.statements[foundry_s.span.start]).error(format!(
                    "the deck's scale is {scale:e}, but acmos reads the sizes of {} with the scale of its fit, {fitted:e}",
                    excerpt(&stand_in.device)
                )));
            }
        }
        Replacement {
            device: stand_in.device.clone(),
            source: format!("{}, section {}", stand_in.library, excerpt(&stand_in.section)),
            paths,
            built_in_scale,
            parameters,
            inner_names: foundry_s
                .models
                .keys()
                .cloned()
                .chain(foundry_s.elements.iter().map(|line| line.statement.keyword()))
                .collect(),
        }
    }

    /// What `.option savecurrents` did for the foundry's M devices, and does not do for N devices.
    fn saved_currents(&self, deck: &Netlist) -> Vec<Statement> {
        let asks =
            |line: &&Statement| line.fields().iter().any(|field| field.name.starts_with("savecurrents"));
        let Some(option) = deck.options(|_| true).into_iter().find(asks) else { return Vec::new() };
        let built_in = self.replacements.iter().filter(|one| one.built_in_scale.is_some());
        let save = |path| format!(".save @{}[id]\n", with_letter(path, 'm', 'n'));
        let mut text: String = built_in.flat_map(|one| &one.paths).map(|path| save(path)).collect();
        let saves = |line: &Statement| line.keyword().trim_start_matches('.') == "save";
        if !text.is_empty() && !deck.statements.iter().chain(&deck.commands).any(saves) {
            text += ".save all\n";
        }
        split_statements(&option.file, &text, 0)
    }
}

/// ngspice looks a parameter up in the callers first, so a subcircuit's own can change the foundry's devices.
fn shadowed(
    statements: &[Statement],
    scopes: &[Scope],
    stand_ins: &StandIns,
    device: &str,
    parameters: &[String],
) -> Vec<FileError> {
    let mut warnings = Vec::new();
    for scope in scopes.iter().filter(|scope| scope.parent.is_some()) {
        let start = &statements[scope.span.start];
        let calls = || scope.elements.iter().any(|line| line.statement.text.starts_with(['x', 'X']));
        let names = parameters.iter().filter(|&name| scope.params.contains_key(name) && calls());
        warnings.extend(
            names.filter(|_| !stand_ins.0.contains_key(&start.defined_name().unwrap_or_default())).map(
                |name| {
                    start.error(format!(
                        "this subcircuit has its own {}, which the foundry's {} obeys and acmos does not",
                        excerpt(name),
                        excerpt(device)
                    ))
                },
            ),
        );
    }
    warnings
}
