//! Reads a deck or a card file together with everything that it includes.

use super::search::SearchPath;
use super::spiceinit::Spiceinit;
use super::statement::{self, Statement};
use crate::io::number::parse_spice;
use crate::io::text::{self, FileError, excerpt};
use std::path::{Path, PathBuf};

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
    pub search: SearchPath,
    pub settings: Spiceinit,
    /// The files and sections being read, to catch a loop.
    open: Vec<(PathBuf, Option<String>)>,
}

impl Netlist {
    /// Reads a deck, whose first line is its title.
    pub fn deck(path: &Path) -> Result<Self, FileError> {
        let mut netlist = Self::beside(path);
        // ngspice puts the deck's own folder on the sourcepath.
        netlist.search.first.append(&mut netlist.search.last);
        netlist.read(path, None, 1)?;
        Ok(netlist)
    }

    /// Reads a file as `.include` does, or one section of it as `.lib` does.
    pub fn library(path: &Path, section: Option<&str>) -> Result<Self, FileError> {
        let mut netlist = Self::beside(path);
        netlist.read(path, section, 0)?;
        Ok(netlist)
    }

    fn beside(path: &Path) -> Self {
        let folder = path.parent().unwrap_or(path);
        let settings = Spiceinit::find(folder);
        let first = settings.sourcepath.clone();
        Self { search: SearchPath { first, last: vec![folder.to_owned()] }, settings, ..Self::default() }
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

    fn read(&mut self, path: &Path, section: Option<&str>, skipped_lines: usize) -> Result<(), FileError> {
        let key = (path.canonicalize().unwrap_or_else(|_| path.to_owned()), section.map(str::to_lowercase));
        if self.open.contains(&key) {
            return Err(FileError::new(path, "includes itself"));
        }
        let statements = statement::split(path, &text::read(path)?, skipped_lines);
        if !self.files.iter().any(|file| file == path) {
            self.files.push(path.to_owned());
        }
        let wanted = key.1.clone();
        self.open.push(key);
        let (mut current, mut sections, mut in_control) = (None, Vec::new(), false);
        for statement in statements {
            let keyword = statement.keyword();
            let names_file = keyword == ".lib" || keyword == ".include";
            match (keyword.as_str(), &if names_file { statement.arguments() } else { Vec::new() }[..]) {
                (".lib", [name]) => {
                    current = Some(name.to_lowercase());
                    sections.extend(current.clone());
                }
                (".endl", _) => current = None,
                _ if current != wanted => {}
                (".control", _) => in_control = true,
                (".endc", _) => in_control = false,
                _ if in_control => self.command(statement),
                (".lib", [file, section, ..]) => self.include(&statement, file, Some(section)),
                (".include", [file, ..]) => self.include(&statement, file, None),
                _ => self.statements.push(statement),
            }
        }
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

    fn include(&mut self, statement: &Statement, file: &str, section: Option<&str>) {
        let found = self.search.locate(&statement.file, file);
        if let Err(problem) = found.and_then(|path| self.read(&path, section, 0).map_err(|e| e.to_string())) {
            self.unread.push(statement.error(problem));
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
