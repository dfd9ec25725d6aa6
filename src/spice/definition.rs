//! Finds one transistor's definition in a user's card file.

use super::deck::check_name;
use super::hierarchy::{Frame, Placed};
use super::netlist::{Netlist, listed};
use super::scope::{self, TOP};
use super::statement::{Field, Statement};
use super::{mistakes, nominal, subset};
use crate::io::text::{FileError, excerpt};
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

/// What an instance of a definition is to ngspice.
#[derive(Clone, Debug, PartialEq)]
pub enum ModelKind {
    /// Our four-terminal module.
    Acmos,
    /// `nmos` or `pmos` of any level, binned or not.
    BuiltIn,
    /// A module of another plugin, such as `psp103va`.
    Plugin(String),
    /// A model of this type, which is no MOSFET.
    Other(String),
    Subcircuit,
}

impl ModelKind {
    /// The kind of a `.model` of this type.
    pub fn of_type(name: &str) -> Self {
        const OTHERS: &str = "acmos_ov r res c l d npn pnp njf pjf nmf pmf nhfet phfet vdmos vdmosn vdmosp \
                              sw csw urc ltra txl cpl nsoi psoi numd nbjt numos";
        match name {
            "acmos" => Self::Acmos,
            "nmos" | "pmos" => Self::BuiltIn,
            _ if OTHERS.split(' ').any(|other| other == name) => Self::Other(excerpt(name)),
            _ => Self::Plugin(excerpt(name)),
        }
    }
}

/// A `.model` or `.subckt` at the top level of a card file, with all that it depends on.
#[derive(Clone, Debug)]
pub struct Definition {
    /// In lower case, and safe to put in a deck.
    pub name: String,
    pub kind: ModelKind,
    /// The parameters in the order written. A bare word such as `pmos` has no value.
    pub params: Vec<Field>,
    /// The metres in one unit of a built-in device's size, which `.option scale` sets.
    pub scale: f64,
    /// The mistakes inside a subcircuit.
    pub warnings: Vec<FileError>,
    /// Whether it draws random values, which [`Self::text`] holds at the nominal ones.
    pub is_random: bool,
    /// What a deck needs in order to use it. It is a copy, so no user's path enters a deck.
    pub text: String,
    /// That of the model, or of a subcircuit's first transistor.
    polarity: Option<f64>,
    pub(super) statement: Statement,
    pub(super) needed: Vec<Statement>,
}

/// One section of a kit, read once for all its devices.
pub struct ParsedSection {
    path: PathBuf,
    section: Option<String>,
    netlist: Netlist,
}

impl ParsedSection {
    pub fn read(path: &Path, section: Option<&str>) -> Result<Self, FileError> {
        Ok(Self { path: path.into(), section: section.map(Into::into), netlist: read_whole(path, section)? })
    }

    /// As a deck has it that includes these files first.
    pub fn after(mut self, includes: &[PathBuf]) -> Result<Self, FileError> {
        for path in includes.iter().rev() {
            self.netlist.statements.splice(..0, read_whole(path, None)?.statements);
        }
        Ok(self)
    }

    /// As [`Definition::read`], but a `.subckt` wins over models of the same name, which some kits have beside it.
    pub fn subcircuit(&self, name: &str) -> Result<Definition> {
        check_name(name)?;
        Definition::search(self, name, true)
    }
}

impl Definition {
    /// Reads `name` from a file, or from one `.lib` section of it. A mistake on the model's line that ngspice
    /// would pass over in silence is an error.
    pub fn read(path: &Path, section: Option<&str>, name: &str) -> Result<Self> {
        check_name(name)?;
        Self::search(&ParsedSection::read(path, section)?, name, false)
    }

    /// [`ParsedSection::subcircuit`] for one device.
    #[cfg(test)]
    pub fn read_subcircuit(path: &Path, section: Option<&str>, name: &str) -> Result<Self> {
        ParsedSection::read(path, section)?.subcircuit(name)
    }

    fn search(parsed: &ParsedSection, name: &str, prefers_subcircuit: bool) -> Result<Self> {
        let (path, section, top) = (&*parsed.path, parsed.section.as_deref(), &parsed.netlist);
        let name = name.to_lowercase();
        if let Some(definition) = Self::find(top, &name, prefers_subcircuit)? {
            return Ok(definition);
        }
        let (file, mut known, mut found) = (path.display(), defined_names(top), None);
        for section in if section.is_none() { &top.sections[..] } else { &[] } {
            let netlist = read_whole(path, Some(section))?;
            known.extend(defined_names(&netlist));
            if Self::find(&netlist, &name, prefers_subcircuit)?
                .is_some_and(|definition| found.replace(definition).is_some())
            {
                bail!(
                    "{file}: {name} is in several sections. Choose one with --section: {}",
                    listed(&top.sections)
                );
            }
        }
        known.sort();
        known.dedup();
        // A kit has hundreds, so the likeliest come first.
        known.sort_by_key(
            |other| if other.contains(&name) { 0 } else { strsim::osa_distance(&name, other).min(4) },
        );
        let place = section.map_or(String::new(), |section| format!(" in section {}", excerpt(section)));
        match found {
            Some(definition) => Ok(definition),
            None if known.is_empty() => bail!("{file}: there is no .model in this file{place}"),
            None => bail!("{file}: there is no model {name}{place}, only {}", listed(&known)),
        }
    }

    fn find(netlist: &Netlist, name: &str, prefers_subcircuit: bool) -> Result<Option<Self>> {
        let needed = subset::needed_by(&netlist.statements, name);
        let scopes = scope::scopes(&needed);
        let top = Frame::top(&scopes, netlist.settings.follows_hspice);
        let (statement, kind, params, polarity, warnings);
        let is_hidden = prefers_subcircuit && scopes[TOP].subcircuits.contains_key(name);
        if let Some(model) = top.model(name).filter(|_| !is_hidden).map(|(line, _)| line.statement) {
            let Some(model_type) = model.model_type() else {
                bail!(model.error(format!("the model {name} has no type, such as acmos")))
            };
            if let Some(mistake) = mistakes::in_model(model).into_iter().next() {
                bail!(mistake);
            }
            (statement, kind, warnings) = (model, ModelKind::of_type(&model_type), Vec::new());
            let mut fields = model.fields();
            polarity =
                Some(top.polarity(&fields).map_err(|problem| model.error(format!("type: {problem}")))?);
            params = fields.split_off(2);
        } else if let Some(inside) = top.enter(name, "x1", Default::default()) {
            let scope = &scopes[scopes[TOP].subcircuits[name]];
            (statement, kind) = (&needed[scope.span.start], ModelKind::Subcircuit);
            let lines = needed[scope.span.clone()]
                .iter()
                .filter(|line| [".subckt", ".param"].contains(&&*line.keyword()));
            params =
                lines.flat_map(Statement::assignments).filter(|field| inside.declares(&field.name)).collect();
            polarity =
                inside.transistors().iter().find(|placed| is_mosfet(placed)).and_then(|first| first.polarity);
            // Some mistakes show only with several fingers.
            let fingered = top.enter(name, "x1", ["nf", "ng"].map(|name| (name.into(), "2".into())).into());
            let calls: Vec<_> = std::iter::once(&inside).chain(&fingered).collect();
            warnings =
                needed.iter().flat_map(mistakes::in_model).chain(mistakes::in_wrapper(&calls)).collect();
        } else {
            return Ok(None);
        }

        let options = netlist.options(|name| scopes.iter().any(|scope| scope.subcircuits.contains_key(name)));
        let (scale, _) = netlist.scale(&options);
        let (mut text, mut is_random) = (model_options(&options, scale, &needed), false);
        for line in &needed {
            let is_redefined = |name: &str| scopes.iter().any(|scope| scope.functions.contains_key(name));
            let nominal = nominal::without_draws(&line.text, is_redefined);
            is_random |= nominal.is_some();
            text.extend([nominal.as_ref().unwrap_or(&line.text), "\n"]);
        }
        let (name, statement) = (name.to_owned(), statement.clone());
        Ok(Some(Self { name, kind, params, scale, warnings, is_random, text, polarity, statement, needed }))
    }

    /// Whether this is a card of our four-terminal module.
    pub fn is_acmos(&self) -> bool {
        self.kind == ModelKind::Acmos
    }

    /// A message that names the definition's file and line.
    pub fn error(&self, message: impl std::fmt::Display) -> FileError {
        self.statement.error(message)
    }

    /// The value of one of a model's [`Self::params`]. A bare word is 0, as ngspice passes it to a plugin.
    pub fn number(&self, param: &Field) -> Result<f64, FileError> {
        let value =
            Frame::top(&scope::scopes(&self.needed), false).number(param.value.as_deref().unwrap_or("0"));
        value.map_err(|problem| {
            FileError::at(&self.statement.file, param.line, format!("{}: {problem}", excerpt(&param.name)))
        })
    }

    /// 1 for an NMOS and -1 for a PMOS. A subcircuit is judged by its first transistor, or else by its name.
    pub fn polarity(&self) -> f64 {
        let named_pmos = ["pmos", "pfet", "pch"].iter().any(|word| self.name.contains(word));
        self.polarity.unwrap_or(if named_pmos { -1.0 } else { 1.0 })
    }

    /// The number of a subcircuit's terminals.
    pub fn terminals(&self) -> usize {
        self.statement.connections().len().saturating_sub(1)
    }

    /// The transistors that a subcircuit holds when it is called with these values.
    pub fn expand(&self, values: &[(&str, f64)]) -> Vec<Placed> {
        let given = values.iter().map(|(name, value)| (name.to_string(), format!("{value:e}"))).collect();
        let scopes = scope::scopes(&self.needed);
        let top = Frame::top(&scopes, false);
        let placed = top.enter(&self.name, "x1", given).map(|inside| inside.transistors());
        placed.into_iter().flatten().filter(is_mosfet).collect()
    }
}

fn is_mosfet(placed: &Placed) -> bool {
    !matches!(ModelKind::of_type(&placed.model_type), ModelKind::Other(_))
}

fn read_whole(path: &Path, section: Option<&str>) -> Result<Netlist, FileError> {
    let mut netlist = Netlist::library(path, section)?;
    if netlist.unread.is_empty() { Ok(netlist) } else { Err(netlist.unread.remove(0)) }
}

/// Of a deck's options, only those that belong to its models carry over.
fn model_options(lines: &[&Statement], scale: f64, needed: &[Statement]) -> String {
    let fields = lines
        .iter()
        .flat_map(|line| line.fields())
        .filter(|field| subset::MODEL_OPTIONS.contains(&&*field.name));
    let mut options: Vec<_> = fields
        .map(|Field { name, value, .. }| value.map_or(name.clone(), |value| format!("{name}={value}")))
        .collect();
    options.extend((scale != 1.0).then(|| format!("scale={scale:e}")));
    // Kits are binned by the width of one finger, which ngspice does only when asked.
    let is_bin = |line: &Statement| line.defined_name() != line.scan_fields().next().map(|field| field.name);
    if needed.iter().filter(|line| line.model_type().is_some()).any(is_bin)
        && !options.iter().any(|option| option.starts_with("wnflag"))
    {
        options.push("wnflag=1".into());
    }
    options.iter().map(|option| format!(".option {option}\n")).collect()
}

fn defined_names(netlist: &Netlist) -> Vec<String> {
    let top = scope::scopes(&netlist.statements).swap_remove(TOP);
    top.models.into_keys().chain(top.subcircuits.into_keys()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads `name` from the first of `files`.
    fn read(files: &[(&str, &str)], name: &str) -> Result<Definition> {
        let dir = tempfile::tempdir().unwrap();
        std::fs::create_dir(dir.path().join("sub dir")).unwrap();
        files.iter().for_each(|(file, text)| std::fs::write(dir.path().join(file), text).unwrap());
        Definition::read(&dir.path().join(files[0].0), None, name)
    }

    fn error(text: &str, name: &str) -> String {
        read(&[("c.lib", text)], name).unwrap_err().to_string()
    }

    #[test]
    fn follows_includes_and_sections_relative_to_each_file() {
        let corners = ".lib ff\n.model p acmos vto=-1\n.endl\n.LIB TT\n.inc p.lib\n.ENDL TT";
        let model = "\u{feff}.MODEL P ACMOS (pmos\r\n+ VTO=-450mV)\r\n";
        let files =
            [("top.lib", ".lib 'sub dir/c.lib' tt"), ("sub dir/c.lib", corners), ("sub dir/p.lib", model)];
        let card = read(&files, "p").unwrap();
        assert!(card.is_acmos());
        assert_eq!((card.polarity(), card.number(&card.params[1]).unwrap()), (-1.0, -0.45));
    }

    #[test]
    fn knows_built_in_binned_and_subcircuit_models() {
        let text = ".model a.1 pmos level=54\n.model b acmos type=-1\n.subckt lv_nmos d g s b\n.model inner nmos\n.ends";
        let summary = |name| read(&[("c.lib", text)], name).map(|c| (c.polarity(), c.kind)).unwrap();
        assert_eq!(
            ["A", "b", "lv_nmos"].map(summary),
            [(-1.0, ModelKind::BuiltIn), (-1.0, ModelKind::Acmos), (1.0, ModelKind::Subcircuit)]
        );
        assert!(error(text, "inner").ends_with("no model inner, only a, b, lv_nmos"));
    }

    #[test]
    fn a_kits_subcircuit_tells_its_polarity_parameters_and_scale() {
        let text = ".option scale=1u\n.subckt lv d g s b\n.param w=1\nm1 d g s b inner w={w}\n\
                    .model inner.0 pmos\n.ends\n.param l=1";
        let card = read(&[("c.lib", text)], "lv").unwrap();
        let names: Vec<_> = card.params.iter().map(|param| param.name.as_str()).collect();
        assert_eq!((card.polarity(), card.scale, names), (-1.0, 1e-6, vec!["w"]));
    }

    #[test]
    fn a_whole_deck_gives_only_what_the_model_needs() {
        let deck = "title\n.param v=1\n.param u=2\nv1 a 0 1\n.model p acmos vto=u\n.model n acmos vto=v\n.op\n*# echo a\n.control\necho b\n.endc\n.end";
        assert_eq!(read(&[("d.cir", deck)], "n").unwrap().text, ".param v=1\n.model n acmos vto=v\n");
    }

    #[test]
    fn an_option_brings_the_parameters_that_it_uses() {
        let text =
            ".param base=40\n.param T={base+10}\n.param u=2\n.option tnom={T} reltol={u}\n.model n nmos";
        assert_eq!(
            read(&[("c.lib", text)], "n").unwrap().text,
            ".option tnom={T}\n.param base=40\n.param T={base+10}\n.model n nmos\n"
        );
    }

    #[test]
    fn a_wrapper_that_gives_its_fingers_as_mult_draws_one_warning() {
        let text = ".model c acmos\n.subckt t d g s b w=1u nf=1\nn1 d g s b c w={w/nf} mult={nf}\n.ends";
        let warnings = read(&[("c.lib", text)], "t").unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].to_string().contains("c.lib:3: n.x1.n1: mult has no"));
    }

    #[test]
    fn errors_name_the_file_and_line() {
        for (text, expected) in [
            ("*\n.include gone.lib", "gone.lib"),
            ("*\n.include c.lib", "includes itself"),
            ("*\n.lib c.lib tt", "no section tt"),
            ("*\n.model n vto=1", "no type"),
            (".model n acmos\n+ vtoo=1", "vtoo"),
            ("*\n.model n acmos(vto=1)", "vto"),
        ] {
            let message = error(text, "n");
            assert!(message.contains("c.lib:2") && message.contains(expected), "{message}");
        }
    }

    #[test]
    fn a_section_is_chosen_only_when_there_is_no_doubt() {
        let text = ".lib tt\n.model n nmos\n.model p pmos\n.endl\n.lib ff\n.model n nmos\n.endl";
        assert_eq!(read(&[("c.lib", text)], "p").unwrap().polarity(), -1.0);
        assert!(error(text, "n").contains("several sections. Choose one with --section: tt, ff"));
    }
}
