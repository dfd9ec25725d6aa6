//! Finds one transistor's definition in a user's card file.

use super::netlist::Netlist;
use super::statement::{Field, Statement};
use super::{check_name, mistakes};
use crate::io::number;
use crate::io::text::FileError;
use anyhow::{Result, bail};
use std::path::Path;

/// A `.model` of any type (ours, built in or binned), or a four-terminal `.subckt`.
#[derive(Clone, Debug)]
pub struct Card {
    /// In lower case, and safe to put in a deck.
    pub name: String,
    /// The model type in lower case (`acmos`, `nmos`, ...), or `subckt`.
    pub kind: String,
    /// The parameters in the order written. A bare word such as `pmos`, or a terminal, has no value.
    pub params: Vec<Field>,
    /// The metres in one unit of an instance's size, which `.option scale` sets for all models but ours.
    pub scale: f64,
    /// Whether a subcircuit's first transistor is a PMOS, where its model tells.
    holds_pmos: Option<bool>,
    statement: Statement,
    /// Every definition in the file and its includes, without analyses, commands or circuit.
    pub(super) definitions: String,
}

impl Card {
    /// Reads the model `name`. A mistake that ngspice would pass over in silence is an error.
    pub fn read(path: &Path, name: &str) -> Result<Self> {
        check_name(name)?;
        let name = name.to_lowercase();
        let top = read_whole(path, None)?;
        if let Some(card) = Self::find(&top, &name)? {
            return Ok(card);
        }
        let mut known = defined_names(&top);
        let mut found = Vec::new();
        for section in &top.sections {
            let netlist = read_whole(path, Some(section))?;
            known.extend(defined_names(&netlist));
            found.extend(Self::find(&netlist, &name)?.map(|card| (section.as_str(), card)));
        }
        let file = path.display();
        if found.len() > 1 {
            let sections: Vec<&str> = found.iter().map(|&(section, _)| section).collect();
            bail!(
                "{file}: {name} is in several sections ({}). Choose one with a card file of one line: .lib \"{file}\" {}",
                sections.join(", "),
                sections[0]
            );
        }
        known.sort();
        known.dedup();
        match found.pop() {
            Some((_, card)) => Ok(card),
            None if known.is_empty() => bail!("{file}: there is no .model in this file"),
            None => {
                bail!("{file}: there is no model {name}, only {}", known[..known.len().min(30)].join(", "))
            }
        }
    }

    fn find(netlist: &Netlist, name: &str) -> Result<Option<Self>> {
        let mut public = scoped(netlist)
            .filter(|&(statement, nested)| !nested && defines(statement).is_some_and(|n| n == name));
        let Some((statement, _)) = public.next() else { return Ok(None) };
        let mut fields = statement.fields().into_iter().skip(1);
        let kind = match statement.keyword().as_str() {
            ".subckt" => "subckt".to_owned(),
            _ => match fields.next() {
                Some(Field { name, value: None, .. }) => name,
                _ => bail!(statement.error(format!("the model {name} has no type, such as acmos"))),
            },
        };
        if let Some(mistake) = mistakes::in_model(statement).into_iter().next() {
            bail!(mistake);
        }
        let kept = scoped(netlist).filter(|&(statement, nested)| nested || is_definition(statement));
        let definitions = kept.map(|(statement, _)| definition_text(statement)).collect();
        let body = body(netlist, statement);
        let inner_params =
            body.iter().filter(|line| line.keyword() == ".param").flat_map(|line| line.fields());
        Ok(Some(Self {
            name: name.to_owned(),
            scale: if kind == "acmos" { 1.0 } else { scale(netlist) },
            holds_pmos: holds_pmos(netlist, &body),
            kind,
            params: fields.chain(inner_params).collect(),
            statement: statement.clone(),
            definitions,
        }))
    }

    /// Whether this is a card of our four-terminal module.
    pub fn is_acmos(&self) -> bool {
        self.kind == "acmos"
    }

    /// A message that names the card's file and line.
    pub fn error(&self, message: impl std::fmt::Display) -> FileError {
        self.statement.error(message)
    }

    /// The value of one of [`Card::params`]. A bare word is 0, as ngspice passes it to a plugin.
    pub fn number(&self, param: &Field) -> Result<f64, FileError> {
        value(param).map_err(|error| {
            FileError::at(&self.statement.file, param.line, format!("{}: {error}", param.name))
        })
    }

    /// 1 for an NMOS and -1 for a PMOS. A subcircuit is judged by its first transistor, or else by its name.
    pub fn polarity(&self) -> f64 {
        let named_pmos = || ["pmos", "pfet", "pch"].iter().any(|word| self.name.contains(word));
        let is_pmos = match self.kind.as_str() {
            "subckt" => self.holds_pmos.unwrap_or_else(named_pmos),
            _ => is_pmos_model(&self.statement),
        };
        if is_pmos { -1.0 } else { 1.0 }
    }

    /// The name of instance `id`, whose first letter depends on the kind of model: `n1`, `m1` or `x1`.
    pub fn instance_name(&self, id: &str) -> String {
        let letter = match self.kind.as_str() {
            "nmos" | "pmos" => 'm',
            "subckt" => 'x',
            _ => 'n',
        };
        format!("{letter}{id}")
    }

    /// An instance line: `instance("1", "d g s b", "w=1u l=1u")`.
    pub fn instance(&self, id: &str, nodes: &str, params: &str) -> String {
        format!("{} {nodes} {} {params}", self.instance_name(id), self.name)
    }
}

fn read_whole(path: &Path, section: Option<&str>) -> Result<Netlist, FileError> {
    let mut netlist = Netlist::library(path, section)?;
    if netlist.unread.is_empty() { Ok(netlist) } else { Err(netlist.unread.remove(0)) }
}

fn value(param: &Field) -> Result<f64, number::NumberError> {
    number::parse_spice(param.value.as_deref().unwrap_or("0").trim_matches(['{', '}', '\'', ' ']))
}

fn is_pmos_model(model: &Statement) -> bool {
    model.fields().iter().skip(1).any(|param| match param.name.as_str() {
        "type" => value(param).is_ok_and(|sign| sign < 0.0),
        name => name == "pmos",
    })
}

fn scale(netlist: &Netlist) -> f64 {
    let options = netlist.statements.iter().filter(|statement| statement.keyword().starts_with(".opt"));
    let scales = options.flat_map(Statement::fields).filter(|field| field.name == "scale");
    scales.filter_map(|field| value(&field).ok()).rfind(|&scale| scale > 0.0).unwrap_or(1.0)
}

/// The statements inside `definition`; a model has none.
fn body<'a>(netlist: &'a Netlist, definition: &Statement) -> Vec<&'a Statement> {
    let after = scoped(netlist).skip_while(|&(statement, _)| !std::ptr::eq(statement, definition)).skip(1);
    after.take_while(|&(_, nested)| nested).map(|(statement, _)| statement).collect()
}

fn holds_pmos(netlist: &Netlist, body: &[&Statement]) -> Option<bool> {
    let is_transistor = |line: &&&Statement| {
        line.keyword().starts_with(['m', 'n'])
            && line.fields().get(4).is_some_and(|word| word.value.is_none())
    };
    let name = body.iter().find(is_transistor)?.fields().swap_remove(4).name;
    let mut visible = body.iter().copied().chain(&netlist.statements);
    visible.find(|statement| defines(statement).as_ref() == Some(&name)).map(is_pmos_model)
}

/// Each statement, and whether it is inside a subcircuit.
fn scoped(netlist: &Netlist) -> impl Iterator<Item = (&Statement, bool)> {
    netlist.statements.iter().scan(0_usize, |depth, statement| {
        let nested = *depth > 0;
        match statement.keyword().as_str() {
            ".subckt" => *depth += 1,
            ".ends" => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some((statement, nested))
    })
}

fn is_definition(statement: &Statement) -> bool {
    const KEYWORDS: &str =
        ".model .subckt .param .func .global .option .options .opt .if .elseif .else .endif";
    let keyword = statement.keyword();
    KEYWORDS.split(' ').any(|known| Some(known) == keyword.split('(').next())
}

/// Of a deck's options, only those that belong to its models carry over.
fn definition_text(statement: &Statement) -> String {
    const MODEL_OPTIONS: &str = "scale scalm tnom wnflag defl defw defad defas badmos3 seed";
    if !statement.keyword().starts_with(".opt") {
        return format!("{}\n", statement.text);
    }
    let kept = statement
        .fields()
        .into_iter()
        .filter(|field| MODEL_OPTIONS.split(' ').any(|name| name == field.name));
    let line = |Field { name, value, .. }| match value {
        Some(value) => format!(".option {name}={value}\n"),
        None => format!(".option {name}\n"),
    };
    kept.map(line).collect()
}

/// The name by which instances use this definition. `nch.3` is one bin of `nch`.
fn defines(statement: &Statement) -> Option<String> {
    if ![".model", ".subckt"].contains(&statement.keyword().as_str()) {
        return None;
    }
    let name = statement.text.split_whitespace().nth(1)?.to_lowercase();
    match name.rsplit_once('.') {
        Some((stem, bin)) if bin.parse::<u32>().is_ok() && mistakes::our_module(statement).is_none() => {
            Some(stem.to_owned())
        }
        _ => Some(name),
    }
}

fn defined_names(netlist: &Netlist) -> Vec<String> {
    scoped(netlist).filter(|&(_, nested)| !nested).filter_map(|(statement, _)| defines(statement)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads `name` from the first of `files`.
    fn read(files: &[(&str, &str)], name: &str) -> Result<Card> {
        let dir = tempfile::tempdir().unwrap();
        std::fs::create_dir(dir.path().join("sub dir")).unwrap();
        files.iter().for_each(|(file, text)| std::fs::write(dir.path().join(file), text).unwrap());
        Card::read(&dir.path().join(files[0].0), name)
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
        assert_eq!(card.instance("1", "d g s b", "w=1u"), "n1 d g s b p w=1u");
    }

    #[test]
    fn knows_built_in_binned_and_subcircuit_models() {
        let text = ".model a.1 pmos level=54\n.model b acmos type=-1\n.subckt lv_nmos d g s b\n.model inner nmos\n.ends";
        let summary =
            |name| read(&[("c.lib", text)], name).map(|c| (c.instance_name("1"), c.polarity())).unwrap();
        assert_eq!(
            ["A", "b", "lv_nmos"].map(summary),
            [("m1".into(), -1.0), ("n1".into(), -1.0), ("x1".into(), 1.0)]
        );
        assert!(error(text, "inner").ends_with("no model inner, only a, b, lv_nmos"));
    }

    #[test]
    fn a_kits_subcircuit_tells_its_polarity_parameters_and_scale() {
        let text = ".option scale=1u\n.subckt lv d g s b\n.param w=1\nm1 d g s b inner w={w}\n\
                    .model inner.0 pmos\n.ends\n.param l=1\n.model ours acmos";
        let card = read(&[("c.lib", text)], "lv").unwrap();
        let names: Vec<_> = card.params.iter().map(|param| param.name.as_str()).collect();
        assert_eq!((card.polarity(), card.scale, names), (-1.0, 1e-6, vec!["d", "g", "s", "b", "w"]));
        assert_eq!(read(&[("c.lib", text)], "ours").unwrap().scale, 1.0);
    }

    #[test]
    fn a_whole_deck_gives_only_its_definitions() {
        let deck =
            "title\n.param v=1\nv1 a 0 1\n.model n acmos\n.op\n*# echo a\n.control\necho b\n.endc\n.end";
        assert_eq!(read(&[("d.cir", deck)], "n").unwrap().definitions, ".param v=1\n.model n acmos\n");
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
        assert_eq!(read(&[("c.lib", text)], "p").unwrap().kind, "pmos");
        assert!(error(text, "n").contains("several sections (tt, ff)"));
    }
}
