//! Picks the statements that one model, subcircuit or deck depends on. ngspice loads those in a fraction of
//! the time that a whole foundry kit takes.

use super::expression::is_in_name;
use super::netlist::Netlist;
use super::scope::{self, Scope, TOP};
use super::statement::Statement;
use std::collections::HashMap;
use std::ops::Range;

/// The options that belong to a file's models, besides `scale`.
pub const MODEL_OPTIONS: [&str; 8] = ["scalm", "tnom", "wnflag", "defl", "defw", "defad", "defas", "badmos3"];

/// The definitions of `name` and of the parameters that options use, and of every name that occurs in those,
/// in their order.
pub fn needed_by(statements: &[Statement], name: &str) -> Vec<Statement> {
    let mut search = Dependencies::new(statements, &scope::scopes(statements));
    let is_structure =
        |line: &Statement| [".global", ".if", ".elseif", ".else", ".endif"].contains(&&*line.keyword());
    search.waiting.retain(|span| is_structure(&statements[span.start]));
    search.ask(name);
    let options = statements.iter().filter(|line| line.keyword() == ".option").flat_map(Statement::fields);
    for value in options.filter(|field| MODEL_OPTIONS.contains(&&*field.name)).filter_map(|field| field.value)
    {
        value.to_lowercase().split(|c| !is_in_name(c)).for_each(|word| search.ask(word));
    }
    let kept = search.follow(statements);
    statements.iter().zip(kept).filter(|(_, is_kept)| *is_kept).map(|(line, _)| line.clone()).collect()
}

/// For each statement of a deck, whether its circuit or its commands may depend on it. Of the subcircuits
/// `opaque`, only the first line counts. The definitions of `wanted` count in any case.
pub fn used_by_deck(deck: &Netlist, scopes: &[Scope], opaque: &[&String], wanted: &[&String]) -> Vec<bool> {
    let mut search = Dependencies::new(&deck.statements, scopes);
    for &name in opaque {
        search.definitions.get_mut(name).into_iter().flatten().for_each(|span| span.end = span.start + 1);
    }
    // The user's own parameters and models stay, and so does a subcircuit without an end, for ngspice to report.
    let stays = |span: &Range<usize>| match deck.statements[span.start].keyword().as_str() {
        ".subckt" => span.len() > 1 && deck.statements[span.end - 1].keyword() != ".ends",
        _ => deck.homes[span.start] == 0,
    };
    search.waiting.extend(search.definitions.values().flatten().filter(|span| stays(span)).cloned());
    wanted.iter().for_each(|name| search.ask(name));
    for line in deck.command_lines() {
        let text = line.text.to_lowercase();
        search.ask_for_words(&text);
        text.split(|c: char| !c.is_alphanumeric() && c != '_').for_each(|word| search.ask(word));
    }
    search.follow(&deck.statements)
}

struct Dependencies {
    /// Those of the top level that have not been asked for.
    definitions: HashMap<String, Vec<Range<usize>>>,
    /// At first, every statement of the top level that defines nothing.
    waiting: Vec<Range<usize>>,
}

impl Dependencies {
    fn new(statements: &[Statement], scopes: &[Scope]) -> Self {
        let mut search = Self { definitions: HashMap::new(), waiting: Vec::new() };
        let mut subcircuits =
            scopes.iter().filter(|scope| scope.parent == Some(TOP)).map(|scope| scope.span.clone());
        let mut position = 0;
        while let Some(statement) = statements.get(position) {
            let mut span = position..position + 1;
            let names: Vec<String> = match statement.keyword().as_str() {
                ".subckt" => {
                    span = subcircuits.next().unwrap_or(span);
                    // A second subcircuit of one name would get its parameters mixed with the first's.
                    let is_first = |name: &String| scopes[scopes[TOP].subcircuits[name]].span == span;
                    statement.defined_name().into_iter().filter(is_first).collect()
                }
                ".model" => statement.defined_name().into_iter().collect(),
                ".param" | ".func" => match scope::function(statement) {
                    Some((name, _)) => vec![name],
                    None => statement.assignments().into_iter().map(|field| field.name).collect(),
                },
                _ => {
                    search.waiting.push(span.clone());
                    Vec::new()
                }
            };
            names.into_iter().for_each(|name| search.definitions.entry(name).or_default().push(span.clone()));
            position = span.end;
        }
        search
    }

    fn ask(&mut self, name: &str) {
        self.waiting.extend(self.definitions.remove(name).into_iter().flatten());
    }

    fn ask_for_words(&mut self, text: &str) {
        // A model's name may hold what is an operator in an expression, and may be one bin's own.
        let words = text.split(|c: char| c.is_whitespace() || "(),=".contains(c));
        let words = words.flat_map(|word| [word, word.rsplit_once('.').map_or(word, |(stem, _)| stem)]);
        words
            .chain(text.split(|c| !is_in_name(c)))
            .filter(|word| !word.is_empty())
            .for_each(|word| self.ask(word));
    }

    /// Whether each statement is among those that wait, or is named by one that is.
    fn follow(mut self, statements: &[Statement]) -> Vec<bool> {
        let mut kept = vec![false; statements.len()];
        while let Some(span) = self.waiting.pop() {
            for position in span {
                if !std::mem::replace(&mut kept[position], true) {
                    self.ask_for_words(&statements[position].text.to_lowercase());
                }
            }
        }
        kept
    }
}
