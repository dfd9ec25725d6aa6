//! Writes the copies of a run's decks that ngspice gets, and runs them.

use super::circuit::SwappedCircuit;
use super::command::ControlLine;
use super::paths::Paths;
use super::sources::Sources;
use super::workspace::Workspace;
use crate::io::text::FileError;
use crate::spice::{ANALYSES, Batch, Flat, Netlist, Ngspice, Rewritten, SourceLine, Vectors};
use anyhow::{Context, Result};
use std::io::Write;
use std::path::Path;

/// Whose transistors a run has.
#[derive(Clone, Copy)]
pub enum Transistors<'a> {
    /// One circuit for each of the decks.
    Ours(&'a [SwappedCircuit]),
    /// What the decks write is thrown away, so that the user's files come from one run.
    Foundry,
}

pub struct Copies<'a> {
    sources: &'a Sources<'a>,
    transistors: Transistors<'a>,
    paths: &'a Paths,
    /// Whether the plots of every analysis are kept.
    records: bool,
    workspace: Workspace,
    flats: Vec<Flat>,
    pub warnings: Vec<FileError>,
}

impl<'a> Copies<'a> {
    pub fn write(
        sources: &'a Sources<'a>,
        transistors: Transistors<'a>,
        paths: &'a Paths,
        records: bool,
        ngspice: &Ngspice,
    ) -> Result<Self> {
        let (workspace, flats, warnings) = (Workspace::new(ngspice)?, Vec::new(), Vec::new());
        let mut copies = Self { sources, transistors, paths, records, workspace, flats, warnings };
        for (index, deck) in sources.decks().enumerate() {
            let flat = copies.flatten(index, deck)?;
            std::fs::write(copies.path(index), flat.text()).context("cannot write a temporary deck")?;
            copies.flats.push(flat);
        }
        Ok(copies)
    }

    /// As [`Batch::run`], with ngspice's standard output going to `results`.
    pub fn run(
        &self,
        batch: &Batch,
        ngspice: &Ngspice,
        keep_raw: bool,
        results: &mut (dyn Write + Send),
    ) -> Result<Option<Vec<u8>>> {
        let (paths, flats) = (self.paths, &self.flats);
        let files: Vec<_> = (0..flats.len()).map(|index| self.path(index)).collect();
        // A message without a file's name is about a circuit, and sourced decks are often only commands.
        let circuits = self.sources.decks().enumerate().filter(|(_, deck)| !deck.statements.is_empty());
        let only_circuit = <[_; 1]>::try_from(Vec::from_iter(circuits)).ok().map(|[(index, _)]| index);
        // The foundry's copy still has includes, whose lines have numbers of their own.
        let only_circuit = only_circuit.filter(|_| matches!(self.transistors, Transistors::Ours(_)));
        let message = |line: &str| {
            let about = files.iter().position(|file| line.contains(file)).or(only_circuit);
            let located = about.and_then(|index| flats[index].located(line, &files[index]));
            paths.theirs(located.as_deref().unwrap_or(line)).into_owned()
        };
        let result = |line: &[u8]| paths.theirs_in_file(line);
        let copy = Rewritten {
            path: Path::new(&files[0]),
            runs_itself: self.records,
            message: &message,
            result: &result,
        };
        let raw = batch.run_rewritten(ngspice, keep_raw, &copy, results);
        self.workspace.restore_written(paths)?;
        Ok(raw?.map(|raw| paths.theirs_in_file(&raw)))
    }

    pub fn recorded(&self) -> Result<Vec<Vectors>> {
        self.workspace.recorded(self.paths)
    }

    fn path(&self, deck: usize) -> String {
        self.workspace.path(&format!("deck{deck}.cir"))
    }

    fn flatten(&mut self, index: usize, deck: &Netlist) -> Result<Flat> {
        let circuit = match self.transistors {
            Transistors::Ours(circuits) => Some(&circuits[index]),
            Transistors::Foundry => None,
        };
        // The foundry's run loads its kit as plain ngspice does, and takes as long.
        let lines =
            deck.lines(|inclusion| deck.inclusions[inclusion].as_line().filter(|_| circuit.is_none()));
        let uses_folder = lines.iter().any(|line| line.is_command && line.text.contains("inputdir"));
        let (mut flat, mut after) = (Flat::default(), Vec::<String>::new());
        for (position, line) in lines.iter().enumerate() {
            let mut push = |text: &str| flat.push(text, line.file, line.number);
            if !line.text.trim_start().starts_with('+') {
                after.drain(..).for_each(|command| push(&command));
            }
            if position == 0 {
                push(&line.text);
            } else if line.is_command {
                let command = self.command(line, &mut after)?;
                push(&self.respelled(line, &command));
            } else if !circuit.is_some_and(|circuit| circuit.drops(line)) {
                push(&self.respelled(line, &line.text));
            }
            // ngspice sets it to the folder of the copy that it has read last.
            if uses_folder && [".control", "source"].contains(&line.keyword().as_str()) {
                let folder = self.workspace.link(&deck.files[0].with_file_name("."))?;
                after.push(format!("setcs inputdir = {folder}"));
            }
            for statement in circuit.into_iter().flat_map(|circuit| circuit.inserted_after(line)) {
                flat.push(&statement.text, &statement.file, statement.line());
            }
        }
        let runs = deck.commands.iter().any(|command| command.keyword() == "run");
        if let Some(last) =
            lines.last().filter(|_| self.records && index == 0 && deck.has_dot_analyses() && !runs)
        {
            let [before, after] = self.workspace.recorder();
            flat.push(&format!(".control\n{before}\nrun\n{after}\nquit\n.endc"), last.file, last.number);
        }
        Ok(flat)
    }

    fn respelled(&mut self, line: &SourceLine, text: &str) -> String {
        // Outside commands, only `@` starts a path, and a circuit has many lines.
        if !line.is_command && !text.contains('@') {
            return text.into();
        }
        let mut unknown = Vec::new();
        let ours = self.paths.ours(text, &mut unknown).into_owned();
        for message in unknown {
            if self.warnings.iter().all(|known| known.message != message) {
                self.warnings.push(FileError::at(line.file, line.number, message));
            }
        }
        ours
    }

    /// A command as the copy has it. `after` gets the commands that must follow it.
    fn command(&mut self, line: &SourceLine, after: &mut Vec<String>) -> Result<String> {
        let text = &*line.text;
        let (command, workspace) = (ControlLine::new(text), &mut self.workspace);
        let (is_ours, written) = (matches!(self.transistors, Transistors::Ours(_)), command.written_file());
        if is_ours {
            let file = written.and_then(|at| command.arguments().nth(at));
            after.extend(file.map(|file| workspace.note_written(file)));
        }
        let mut text = match command.keyword.as_str() {
            "alter" => command.altered_in_metres(self.paths).unwrap_or_else(|| text.into()),
            "write" if written.is_none() && is_ours => {
                let (named, usual) =
                    (workspace.note_written("$rawfile"), workspace.note_written("rawspice.raw"));
                after.push(format!("if $?rawfile\n{named}\nelse\n{usual}\nend"));
                text.into()
            }
            "write" if written.is_none() => format!("write {}", workspace.substitute("rawspice.raw")),
            "cd" => {
                after.extend(command.arguments().next().map(|folder| workspace.note_entered(folder)));
                text.into()
            }
            "source" => command.with_arguments(|_, name| {
                Some(self.path(self.sources.position(&self.sources.locate(line, name)?)?))
            }),
            // ngspice looks for a plugin beside the deck.
            "osdi" | "pre_osdi" => {
                let files = command.arguments().map(|name| self.sources.locate(line, name));
                let links = files.map(|file| file.map(|file| workspace.link(&file)).transpose());
                let links = links.collect::<Result<Vec<_>>>()?;
                command.with_arguments(|at, _| links[at].clone())
            }
            "load" | "snload" if !is_ours => command
                .with_arguments(|_, name| workspace.has_substitute(name).then(|| workspace.substitute(name))),
            _ if !is_ours && written.is_some() => {
                command.with_arguments(|at, name| (Some(at) == written).then(|| workspace.substitute(name)))
            }
            _ => text.into(),
        };
        if self.records && (command.keyword == "run" || ANALYSES.contains(&command.keyword.as_str())) {
            let [before, recording] = self.workspace.recorder();
            text = format!("{before}\n{text}");
            after.push(recording);
        }
        Ok(text)
    }
}
