//! Sorts a netlist's statements into scopes: the top level, and each subcircuit within its parent.

use super::expression::is_in_name;
use super::statement::{Field, Statement};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

/// A statement, and what the condition of each `.if` around it must be for it to count.
pub struct Guarded<'a> {
    pub statement: &'a Statement,
    pub conditions: Vec<(&'a str, bool)>,
    fields: OnceCell<Vec<Field>>,
}

impl Guarded<'_> {
    /// Split once, because a model's line is long and has many instances.
    pub fn fields(&self) -> &[Field] {
        self.fields.get_or_init(|| self.statement.fields())
    }
}

/// A `.func`, or a `.param` with arguments.
pub struct Function {
    pub arguments: Vec<String>,
    pub body: String,
}

#[derive(Default)]
pub struct Scope<'a> {
    pub parent: Option<usize>,
    /// The positions of a subcircuit's statements, from `.subckt` to `.ends`.
    pub span: Range<usize>,
    /// From the `.subckt` line and from `.param`. The last of a name counts, whatever `.if` it stands under.
    pub params: HashMap<String, String>,
    pub functions: HashMap<String, Function>,
    /// In the order written, which is the order of precedence.
    pub models: HashMap<String, Vec<Guarded<'a>>>,
    /// The first of a name counts.
    pub subcircuits: HashMap<String, usize>,
    pub elements: Vec<Guarded<'a>>,
}

/// The position of the top level among the scopes.
pub const TOP: usize = 0;

/// Every scope, each after its parent.
pub fn scopes(statements: &[Statement]) -> Vec<Scope<'_>> {
    let (mut scopes, mut current) = (vec![Scope::default()], TOP);
    // For each open `.if`, the conditions of its branches so far. Those around a subcircuit stay outside it.
    let (mut branches, mut outside): (Vec<Vec<(&str, bool)>>, Vec<_>) = (Vec::new(), Vec::new());
    for (position, statement) in statements.iter().enumerate() {
        let (count, scope) = (scopes.len(), &mut scopes[current]);
        let guarded = || Guarded { statement, conditions: branches.concat(), fields: OnceCell::new() };
        match statement.keyword().as_str() {
            ".subckt" => {
                scope.subcircuits.entry(statement.defined_name().unwrap_or_default()).or_insert(count);
                let mut inner =
                    Scope { parent: Some(current), span: position..statements.len(), ..Scope::default() };
                inner.assign(statement);
                scopes.push(inner);
                outside.push(std::mem::take(&mut branches));
                current = count;
            }
            ".ends" if current != TOP => {
                scope.span.end = position + 1;
                branches = outside.pop().unwrap_or_default();
                current = scope.parent.unwrap_or(TOP);
            }
            ".param" | ".func" => match function(statement) {
                Some((name, function)) => _ = scope.functions.insert(name, function),
                None => scope.assign(statement),
            },
            ".model" => {
                scope.models.entry(statement.defined_name().unwrap_or_default()).or_default().push(guarded())
            }
            ".if" => branches.push(vec![(statement.rest(), true)]),
            keyword @ (".elseif" | ".else") => {
                if let Some(earlier) = branches.last_mut() {
                    earlier.iter_mut().for_each(|(_, holds)| *holds = false);
                    earlier.extend((keyword == ".elseif").then_some((statement.rest(), true)));
                }
            }
            ".endif" => _ = branches.pop(),
            keyword if keyword.starts_with('.') => {}
            _ => scope.elements.push(guarded()),
        }
    }
    scopes
}

impl Scope<'_> {
    fn assign(&mut self, statement: &Statement) {
        self.params
            .extend(statement.assignments().into_iter().filter_map(|field| Some((field.name, field.value?))));
    }
}

/// The function that a `.func` or `.param` defines, and its name.
pub fn function(statement: &Statement) -> Option<(String, Function)> {
    let (name, rest) = statement.rest().split_once('(')?;
    let name = Some(name.trim()).filter(|name| name.chars().all(is_in_name))?;
    let (arguments, body) = rest.split_once(')')?;
    let arguments =
        arguments.split(',').map(|name| name.trim().to_lowercase()).filter(|name| !name.is_empty());
    let body = body.trim_start().trim_start_matches('=').to_owned();
    Some((name.to_lowercase(), Function { arguments: arguments.collect(), body }))
}
