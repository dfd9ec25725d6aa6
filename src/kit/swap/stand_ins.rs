//! Reads libraries: for each device, the sections that can stand in for the foundry's.

use crate::io::embedded;
use crate::io::text::{self, FileError};
use crate::kit::provenance::Provenance;
use crate::spice::{Scope, Statement, needed_by, split_statements};
use anyhow::{Result, bail};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::rc::Rc;

/// One device in one section of a library.
pub struct StandIn {
    pub device: String,
    /// The library's name, as the user gave it.
    pub library: String,
    pub section: String,
    /// A library that was written by hand may have none.
    pub provenance: Option<Provenance>,
    /// The global parameters of the kit's that the section follows. They were 1 when it was fitted.
    pub switches: Vec<String>,
    section_statements: Rc<[Statement]>,
}

impl StandIn {
    pub fn was_fitted_to(&self, digest: &str) -> bool {
        self.provenance.as_ref().is_some_and(|known| known.fingerprint == digest)
    }

    /// The subcircuit and its cards, with the defaults of those switches that `deck` does not set.
    pub fn statements(&self, deck: &Scope) -> Vec<Statement> {
        let mut is_inside = false;
        let mut statements = needed_by(&self.section_statements, &self.device);
        statements.retain(|line| {
            is_inside = is_inside && line.keyword() != ".ends" || line.keyword() == ".subckt";
            is_inside
                || switch(line)
                    .is_none_or(|name| !self.switches.contains(&name) || !deck.params.contains_key(&name))
        });
        statements
    }
}

/// By device, in the order of the libraries and their sections.
#[derive(Default)]
pub struct StandIns(pub BTreeMap<String, Vec<StandIn>>);

impl StandIns {
    /// Each of `libraries` is a file, or else the name of a shipped library.
    pub fn read(libraries: &[impl AsRef<Path>]) -> Result<Self> {
        let mut all = Self::default();
        for path in libraries.iter().map(AsRef::as_ref) {
            let shipped = embedded::KITS.iter().map(|(file, text)| (short_name(file), *text));
            match shipped.clone().find(|(name, _)| path == Path::new(name)) {
                Some((_, text)) if !path.is_file() => all.add(path, text)?,
                _ if path.exists() => all.add(path, &text::read(path)?)?,
                _ => bail!(
                    "--kit {}: there is no such file, and the shipped libraries are {}",
                    path.display(),
                    Vec::from_iter(shipped.map(|(name, _)| name)).join(", ")
                ),
            }
        }
        Ok(all)
    }

    fn add(&mut self, path: &Path, text: &str) -> Result<(), FileError> {
        let comments: Vec<_> = (1..)
            .zip(text.lines())
            .filter_map(|(number, line)| Some((number, Provenance::read(line)?)))
            .collect();
        let (mut open, mut body, mut count) = (None::<Statement>, Vec::new(), 0);
        for statement in split_statements(path, text, 0) {
            match (statement.keyword().as_str(), &open) {
                (".lib", None) if statement.arguments().len() == 1 => open = Some(statement),
                (".lib" | ".include", _) => {
                    return Err(
                        statement.error("--kit takes a library that acmos kit wrote, which includes nothing")
                    );
                }
                (".endl", Some(start)) => {
                    let inside =
                        comments.iter().filter(|(at, _)| (start.line()..statement.line()).contains(at));
                    let known = inside.map(|(_, provenance)| provenance).collect::<Vec<_>>();
                    count += self.add_section(start, std::mem::take(&mut body).into(), &known);
                    open = None;
                }
                (_, Some(_)) => body.push(statement),
                (_, None) => {}
            }
        }
        match open {
            Some(start) => Err(start.error("this section has no .endl, so the library is cut short")),
            None if count == 0 => Err(FileError::new(
                path,
                "it has no .lib section with an acmos card and a .subckt. acmos kit writes such a library",
            )),
            None => Ok(()),
        }
    }

    /// Returns the number of devices.
    fn add_section(&mut self, start: &Statement, body: Rc<[Statement]>, known: &[&Provenance]) -> usize {
        if !body.iter().any(|line| line.model_type().is_some_and(|kind| kind == "acmos")) {
            return 0;
        }
        let subcircuits = body.iter().filter(|line| line.keyword() == ".subckt");
        let devices: Vec<_> = subcircuits.filter_map(Statement::defined_name).collect();
        let outside = body
            .split_inclusive(|line| line.keyword() == ".ends")
            .flat_map(|lines| lines.iter().take_while(|line| line.keyword() != ".subckt"));
        let switches = BTreeSet::from_iter(outside.filter_map(switch));
        for device in &devices {
            self.0.entry(device.clone()).or_default().push(StandIn {
                device: device.clone(),
                library: start.file.display().to_string(),
                section: start.arguments()[0].to_lowercase(),
                provenance: known.iter().find(|known| known.device == *device).map(|&known| known.clone()),
                switches: switches.iter().cloned().collect(),
                section_statements: body.clone(),
            });
        }
        devices.len()
    }
}

/// The name that a line gives a default of 0 or 1, and nothing else.
fn switch(line: &Statement) -> Option<String> {
    let [field] = <[_; 1]>::try_from((line.keyword() == ".param").then(|| line.assignments())?).ok()?;
    matches!(field.value.as_deref(), Some("0" | "1")).then_some(field.name)
}

fn short_name(file: &str) -> &str {
    file.trim_start_matches("kits/").trim_end_matches(".lib")
}
