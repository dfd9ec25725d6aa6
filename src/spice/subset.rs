//! Picks the statements that one model or subcircuit depends on. ngspice loads those in a fraction of
//! the time that a whole foundry kit takes.

use super::expression::is_in_name;
use super::scope::{self, TOP};
use super::statement::Statement;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// The options that belong to a file's models, besides `scale`.
pub const MODEL_OPTIONS: [&str; 8] = ["scalm", "tnom", "wnflag", "defl", "defw", "defad", "defas", "badmos3"];

/// The definitions of `name` and of the parameters that options use, and of every name that occurs in those,
/// in their order.
pub fn needed_by(statements: &[Statement], name: &str) -> Vec<Statement> {
    let scopes = scope::scopes(statements);
    let mut definitions: HashMap<String, Vec<Range<usize>>> = HashMap::new();
    let mut waiting = Vec::new();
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
            ".global" | ".if" | ".elseif" | ".else" | ".endif" => {
                waiting.push(span.clone());
                Vec::new()
            }
            _ => Vec::new(),
        };
        names.into_iter().for_each(|name| definitions.entry(name).or_default().push(span.clone()));
        position = span.end;
    }

    waiting.extend(definitions.remove(name).unwrap_or_default());
    let options = statements.iter().filter(|line| line.keyword() == ".option").flat_map(Statement::fields);
    for value in options.filter(|field| MODEL_OPTIONS.contains(&&*field.name)).filter_map(|field| field.value)
    {
        let value = value.to_lowercase();
        waiting.extend(value.split(|c| !is_in_name(c)).filter_map(|word| definitions.remove(word)).flatten());
    }
    let mut kept = HashSet::new();
    while let Some(span) = waiting.pop() {
        for position in span.filter(|&position| kept.insert(position)) {
            let text = statements[position].text.to_lowercase();
            // A model's name may hold what is an operator in an expression, and may be one bin's own.
            let words = text.split(|c: char| c.is_whitespace() || "(),=".contains(c));
            let words = words.flat_map(|word| [word, word.rsplit_once('.').map_or(word, |(stem, _)| stem)]);
            let words = words.chain(text.split(|c| !is_in_name(c)));
            waiting.extend(words.filter_map(|word| definitions.remove(word)).flatten());
        }
    }
    (0..statements.len())
        .filter(|position| kept.contains(position))
        .map(|at| statements[at].clone())
        .collect()
}
