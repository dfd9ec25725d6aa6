//! Reads a deck or a card file together with everything that it includes.

use super::inclusion::Inclusion;
use super::search::SearchPath;
use super::spiceinit::Spiceinit;
use super::statement::{self, Statement};
use crate::io::number::parse_spice;
use crate::io::text::{self, FileError, excerpt};
use std::path::{Path, PathBuf};

pub const ANALYSES: [&str; 11] =
    ["op", "tf", "dc", "ac", "tran", "noise", "sp", "pz", "sens", "disto", "pss"];

/// The statements that ngspice would see.
#[derive(Default)]
pub struct Netlist {
    pub statements: Vec<Statement>,
    /// The lines of `.control` blocks.
    pub commands: Vec<Statement>,
    /// The `.lib` sections that the top file defines.
    pub sections: Vec<String>,
    /// The includes that could not be followed.
    pub unread: Vec<FileError>,
    /// Every file that was read, the top one first.
    pub files: Vec<PathBuf>,
    /// Every reading of a file, the top one first.
    pub inclusions: Vec<Inclusion>,
    /// For each statement, the position of its inclusion.
    pub homes: Vec<usize>,
    pub search: SearchPath,
    pub settings: Spiceinit,
    /// The files and sections being read, to catch a loop.
    open: Vec<(PathBuf, Option<String>)>,
    in_control: bool,
}

impl Netlist {
    /// Reads a deck, whose first line is its title.
    pub fn deck(path: &Path) -> Result<Self, FileError> {
        let mut netlist = Self::beside(path);
        // ngspice puts the deck's own folder on the sourcepath.
        netlist.search.first.append(&mut netlist.search.last);
        netlist.read(path, None, 1, None)?;
        Ok(netlist)
    }

    /// Reads a file as `.include` does, or one section of it as `.lib` does.
    pub fn library(path: &Path, section: Option<&str>) -> Result<Self, FileError> {
        let mut netlist = Self::beside(path);
        netlist.read(path, section, 0, None)?;
        Ok(netlist)
    }

    fn beside(path: &Path) -> Self {
        let folder = path.parent().unwrap_or(path);
        let settings = Spiceinit::find(folder);
        let first = settings.sourcepath.clone();
        Self { search: SearchPath { first, last: vec![folder.to_owned()] }, settings, ..Self::default() }
    }

    /// The same deck with other statements, which belong to no inclusion.
    pub fn with_statements(&self, statements: Vec<Statement>) -> Self {
        Self {
            statements,
            commands: self.commands.clone(),
            settings: self.settings.clone(),
            ..Self::default()
        }
    }

    /// The inclusions through which the statement at `position` was reached, the innermost first.
    pub fn around(&self, position: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.homes[position]), |&inner| Some(self.inclusions[inner].parent?.0))
    }

    /// A message about the line that asks for an inclusion.
    pub fn inclusion_error(&self, inclusion: usize, message: String) -> FileError {
        match self.inclusions[inclusion].parent {
            Some((parent, line)) => FileError::at(&self.inclusions[parent].file, line, message),
            None => FileError::new(&self.inclusions[inclusion].file, message),
        }
    }

    /// Whether there are analyses such as `.tran`, as opposed to control commands.
    pub fn has_dot_analyses(&self) -> bool {
        self.dot_analyses().next().is_some()
    }

    pub fn dot_analyses(&self) -> impl Iterator<Item = String> {
        let keywords = self.statements.iter().map(Statement::keyword);
        keywords.filter(|keyword| keyword.strip_prefix('.').is_some_and(|name| ANALYSES.contains(&name)))
    }

    /// The `.option` lines in force. ngspice takes them
    /// whatever `.if` they stand under, and also from any subcircuit that is called.
    pub fn options(&self, is_called: impl Fn(&str) -> bool) -> Vec<&Statement> {
        let (mut options, mut around) = (Vec::new(), Vec::new());
        for statement in self.statements.iter().filter(|statement| statement.text.starts_with('.')) {
            match statement.keyword().as_str() {
                ".subckt" => around.push(statement.defined_name().unwrap_or_default()),
                ".ends" => _ = around.pop(),
                ".option" if around.iter().all(|name| is_called(name)) => options.push(statement),
                _ => {}
            }
        }
        options
    }

    /// The metres in one unit of a built-in device's size, and the option that says so, if one does.
    /// Of several lines, the first counts.
    pub fn scale<'a>(&self, options: &[&'a Statement]) -> (f64, Option<&'a Statement>) {
        let stated = options.iter().find_map(|&line| {
            let field = line.assignments().into_iter().rfind(|field| field.name == "scale")?;
            Some((parse_spice(&field.value?).ok().filter(|&scale| scale > 0.0)?, Some(line)))
        });
        let set = self.settings.scale.filter(|&scale| scale > 0.0).map(|scale| (scale, None));
        set.or(stated).unwrap_or((1.0, None))
    }

    fn read(
        &mut self,
        path: &Path,
        section: Option<&str>,
        skipped_lines: usize,
        parent: Option<(usize, usize)>,
    ) -> Result<(), FileError> {
        let key = (path.canonicalize().unwrap_or_else(|_| path.to_owned()), section.map(str::to_lowercase));
        if self.open.contains(&key) {
            return Err(FileError::new(path, "includes itself"));
        }
        let text = text::read(path)?;
        let statements = statement::split(path, &text, skipped_lines);
        if !self.files.iter().any(|file| file == path) {
            self.files.push(path.to_owned());
        }
        let wanted = key.1.clone();
        self.open.push(key);
        let own = self.inclusions.len();
        self.inclusions.push(Inclusion {
            file: path.into(),
            section: wanted.clone(),
            text,
            sections: Vec::new(),
            parent,
            children: Vec::new(),
            statements: self.statements.len()..0,
            commands: self.commands.len()..0,
        });
        let (mut current, mut sections) = (None, Vec::new());
        for statement in statements {
            let keyword = statement.keyword();
            let names_file = keyword == ".lib" || keyword == ".include";
            match (keyword.as_str(), &if names_file { statement.arguments() } else { Vec::new() }[..]) {
                (".lib", [name]) => {
                    current = Some(name.to_lowercase());
                    sections.extend(current.clone());
                    let lines = (current == wanted).then_some(statement.last_line() + 1..usize::MAX);
                    self.inclusions[own].sections.extend(lines);
                }
                (".endl", _) => {
                    if let Some(lines) =
                        self.inclusions[own].sections.last_mut().filter(|_| current == wanted)
                    {
                        lines.end = statement.line();
                    }
                    current = None;
                }
                _ if current != wanted => {}
                (".control", _) => self.in_control = true,
                (".endc", _) => self.in_control = false,
                (".lib", [file, section, ..]) => self.include(own, &statement, file, Some(section)),
                (".include", [file, ..]) => self.include(own, &statement, file, None),
                _ if self.in_control => self.command(statement),
                _ => {
                    self.statements.push(statement);
                    self.homes.push(own);
                }
            }
        }
        let inclusion = &mut self.inclusions[own];
        (inclusion.statements.end, inclusion.commands.end) = (self.statements.len(), self.commands.len());
        self.open.pop();
        if let Some(missing) = wanted.filter(|wanted| !sections.contains(wanted)) {
            let others =
                if sections.is_empty() { String::new() } else { format!(", only {}", listed(&sections)) };
            return Err(FileError::new(path, format!("has no section {}{others}", excerpt(&missing))));
        }
        if self.open.is_empty() {
            self.sections = sections;
        }
        Ok(())
    }

    fn command(&mut self, command: Statement) {
        if command.keyword() == "pre_set" {
            self.settings.set(command.rest());
        }
        self.commands.push(command);
    }

    fn include(&mut self, parent: usize, statement: &Statement, file: &str, section: Option<&str>) {
        let (found, child) = (self.search.locate(&statement.file, file), self.inclusions.len());
        let asked_by = Some((parent, statement.line()));
        match found.and_then(|path| self.read(&path, section, 0, asked_by).map_err(|e| e.to_string())) {
            Ok(()) => {
                self.inclusions[parent].children.push((statement.line()..=statement.last_line(), child))
            }
            Err(problem) => self.unread.push(statement.error(problem)),
        }
    }
}

/// Names from a file, as many as suit a message.
pub fn listed(names: &[String]) -> String {
    const LONGEST: usize = 250;
    let mut text = String::new();
    for name in names {
        if text.len() > LONGEST {
            return text + ", ...";
        }
        text.extend([if text.is_empty() { "" } else { ", " }, &excerpt(name)]);
    }
    text
}
