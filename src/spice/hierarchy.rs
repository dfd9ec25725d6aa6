//! Expands subcircuit calls as ngspice does: which elements exist, their models, and their parameters' values.
//!
//! Models and subcircuits are looked up in the scopes around the text. Parameters are looked up in the callers.

use super::expression::{self, Evaluated, FunctionCall, Meanings};
use super::scope::{Guarded, Scope, TOP};
use super::statement::{Field, Statement};
use crate::io::number::parse_spice;
use crate::io::text::excerpt;
use std::cell::RefCell;
use std::collections::HashMap;

const DEEPEST_CALL: usize = 100;

/// What tells one call from another: its subcircuit, and the bits of the given values that it can see.
pub type CallIdentity = (usize, Vec<(String, Option<u64>)>);

/// The top level, or one call of a subcircuit.
pub struct Frame<'a> {
    scopes: &'a [Scope<'a>],
    scope: usize,
    caller: Option<&'a Frame<'a>>,
    /// The names of the calls that lead here, each with a dot after it.
    path: String,
    /// The parameters that the call sets.
    given: HashMap<String, String>,
    follows_hspice: bool,
    /// `None` while a value is being worked out.
    values: RefCell<HashMap<String, Option<Evaluated>>>,
}

/// A transistor as it ends up in the circuit. A value that cannot be worked out is `None`.
#[derive(Clone, Debug)]
pub struct Placed {
    /// Its model's type, such as `acmos` or `nmos`.
    pub model_type: String,
    pub polarity: Option<f64>,
    /// Before `.option scale`.
    pub w: Option<f64>,
    pub l: Option<f64>,
    pub fingers: Option<f64>,
    pub copies: Option<f64>,
}

/// An element with a model.
pub struct Element<'a> {
    pub statement: &'a Statement,
    pub model: &'a Statement,
    model_fields: &'a [Field],
    /// All that follows the model's name.
    pub params: Vec<Field>,
    frame: &'a Frame<'a>,
    model_frame: &'a Frame<'a>,
}

impl<'a> Frame<'a> {
    pub fn top(scopes: &'a [Scope<'a>], follows_hspice: bool) -> Self {
        let (path, given, values) = Default::default();
        Self { scopes, scope: TOP, caller: None, path, given, follows_hspice, values }
    }

    /// A value as a `.model` or an element has it.
    pub fn number(&self, text: &str) -> Evaluated {
        let value = parse_spice(text).or_else(|_| expression::evaluate(text, self, 0))?;
        if value.is_finite() { Ok(value) } else { Err(format!("'{}' has no finite value", excerpt(text))) }
    }

    /// A condition that cannot be worked out excludes nothing.
    fn holds(&self, line: &Guarded) -> bool {
        line.conditions.iter().all(|&(text, holds)| self.number(text).map_or(true, |x| (x != 0.0) == holds))
    }

    fn callers(&self) -> impl Iterator<Item = &Frame<'a>> {
        std::iter::successors(Some(self), |frame| frame.caller)
    }

    fn enclosing(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.scope), |&scope| self.scopes[scope].parent)
    }

    /// The `.model` that `name` means here, and the frame in which its values are worked out.
    pub fn model(&self, name: &str) -> Option<(&'a Guarded<'a>, &Frame<'a>)> {
        self.enclosing().find_map(|scope| {
            let candidates = self.scopes[scope].models.get(name)?;
            let frame = self.callers().find(|frame| frame.scope == scope)?;
            Some((candidates.iter().find(|line| frame.holds(line))?, frame))
        })
    }

    /// The elements that no `.if` takes out.
    pub fn statements(&self) -> impl Iterator<Item = &'a Statement> {
        self.scopes[self.scope].elements.iter().filter(|line| self.holds(line)).map(|line| line.statement)
    }

    /// The element of an M or N line, if its model is defined.
    pub fn element(&'a self, statement: &'a Statement) -> Option<Element<'a>> {
        let mut fields = statement.text.starts_with(['m', 'M', 'n', 'N']).then(|| statement.fields())?;
        let words = fields.iter().take_while(|field| field.value.is_none()).count();
        // Flags such as `off` may follow the model.
        let (at, (model, model_frame)) =
            (2..words).rev().find_map(|at| Some((at, self.model(&fields[at].name)?)))?;
        let params = fields.split_off(at + 1);
        Some(Element {
            statement,
            model: model.statement,
            model_fields: model.fields(),
            params,
            frame: self,
            model_frame,
        })
    }

    /// What an X line sets. Where a call gave `m` to a subcircuit that has no such parameter, ngspice adds
    /// it to the X lines inside. It replaces their own `m`, except that HSPICE's rules multiply.
    pub fn arguments(&self, call: &Statement) -> HashMap<String, String> {
        let mut given: HashMap<_, _> =
            call.assignments().into_iter().filter_map(|f| Some((f.name, f.value?))).collect();
        if self.is_given("m") && !self.declares("m") {
            let own = given.get("m").filter(|_| self.follows_hspice).map_or("1", String::as_str);
            given.insert("m".into(), format!("m*({own})"));
        }
        given
    }

    /// The inside of the subcircuit that an X line calls.
    pub fn call(&'a self, call: &Statement, given: HashMap<String, String>) -> Option<Frame<'a>> {
        let name = call.text.starts_with(['x', 'X']).then(|| call.connections().pop())??;
        self.enter(&name, &call.keyword(), given)
    }

    /// The inside of the subcircuit `name`, unless it calls itself.
    pub fn enter(
        &'a self,
        name: &str,
        instance: &str,
        mut given: HashMap<String, String>,
    ) -> Option<Frame<'a>> {
        let scope = *self.enclosing().find_map(|scope| self.scopes[scope].subcircuits.get(name))?;
        if self.callers().enumerate().any(|(depth, frame)| frame.scope == scope || depth == DEEPEST_CALL) {
            return None;
        }
        // ngspice drops what the subcircuit does not have.
        given.retain(|name, _| name == "m" || self.scopes[scope].params.contains_key(name));
        let path = format!("{}{instance}.", self.path);
        Some(Frame { scope, caller: Some(self), path, given, values: RefCell::default(), ..*self })
    }

    /// The name of the call in the expanded circuit, such as `x1.x2`.
    pub fn path(&self) -> &str {
        self.path.trim_end_matches('.')
    }

    pub fn declares(&self, parameter: &str) -> bool {
        self.scopes[self.scope].params.contains_key(parameter)
    }

    pub fn is_given(&self, parameter: &str) -> bool {
        self.given.contains_key(parameter)
    }

    pub fn identity(&self) -> CallIdentity {
        let value = |name: &String| (name.clone(), self.parameter(name, 0).ok().map(f64::to_bits));
        let mut values: Vec<_> = self.callers().flat_map(|frame| frame.given.keys()).map(value).collect();
        values.sort();
        values.dedup();
        (self.scope, values)
    }

    /// The transistors here and below, in the order written. In a huge subcircuit, only the first ones.
    pub fn transistors(&self) -> Vec<Placed> {
        const MOST_ELEMENTS: usize = 2000;
        let mut found = Vec::new();
        self.collect(&mut found, &mut { MOST_ELEMENTS });
        found
    }

    fn collect(&self, found: &mut Vec<Placed>, budget: &mut usize) {
        for statement in self.statements() {
            let Some(left) = budget.checked_sub(1) else { return };
            *budget = left;
            found.extend(self.element(statement).map(|element| element.placed()));
            if let Some(inner) = self.call(statement, self.arguments(statement)) {
                inner.collect(found, budget);
            }
        }
    }

    /// 1 for an NMOS and -1 for a PMOS, however the fields of a `.model` of this frame state it.
    pub fn polarity(&self, fields: &[Field]) -> Evaluated {
        if fields.iter().skip(1).any(|field| field.name == "pmos") {
            return Ok(-1.0);
        }
        let stated = fields.iter().skip(2).rfind(|field| field.name == "type").and_then(|f| f.value.as_ref());
        Ok(if stated.map_or(Ok(1.0), |text| self.number(text))? < 0.0 { -1.0 } else { 1.0 })
    }
}

impl Meanings for Frame<'_> {
    fn parameter(&self, name: &str, depth: usize) -> Evaluated {
        let text = self.given.get(name).or_else(|| self.scopes[self.scope].params.get(name));
        let known = self.values.borrow().get(name).cloned();
        match (text, known, self.caller) {
            (_, Some(Some(value)), _) => value,
            (Some(text), None, _) => {
                self.values.borrow_mut().insert(name.into(), None);
                let value = expression::evaluate(text, self, depth);
                self.values.borrow_mut().insert(name.into(), Some(value.clone()));
                value
            }
            // Also within its own value, as in `w={2*w}`, a name means the caller's parameter.
            (_, _, Some(caller)) => caller.parameter(name, depth),
            (Some(_), _, None) => Err(format!("the parameter {} refers to itself", excerpt(name))),
            (None, _, None) => Err(format!("there is no parameter {}", excerpt(name))),
        }
    }

    fn function(&self, name: &str, arguments: &[f64], depth: usize) -> Option<Evaluated> {
        let function = self.enclosing().find_map(|scope| self.scopes[scope].functions.get(name))?;
        let inside = FunctionCall { names: &function.arguments, values: arguments, outside: self };
        (arguments.len() == function.arguments.len())
            .then(|| expression::evaluate(&function.body, &inside, depth))
    }
}

impl Element<'_> {
    /// Its name in the expanded circuit, such as `n1` or `n.x1.n1`.
    pub fn path(&self) -> String {
        let name = self.statement.keyword();
        if self.frame.path.is_empty() { name } else { format!("{}.{}{name}", &name[..1], self.frame.path) }
    }

    /// Its model's type, such as `acmos` or `nmos`.
    pub fn model_type(&self) -> &str {
        self.model_fields.get(1).filter(|kind| kind.value.is_none()).map_or("", |kind| &kind.name)
    }

    /// The text that its own line gives for a parameter.
    pub fn written(&self, name: &str) -> Option<&str> {
        self.params.iter().rev().filter(|field| field.name == name).find_map(|field| field.value.as_deref())
    }

    /// A parameter of its own line, or else of its model's. `None` if neither sets it.
    pub fn value(&self, name: &str) -> Option<Evaluated> {
        let inherited = || {
            let field = self.model_fields.iter().skip(2).rfind(|field| field.name == name)?;
            Some(self.model_frame.number(field.value.as_ref()?))
        };
        self.written(name).map(|text| self.frame.number(text)).or_else(inherited)
    }

    /// The product of those of these parameters that its own line sets.
    pub fn count(&self, names: &[&str]) -> Option<f64> {
        names.iter().filter_map(|name| self.written(name)).map(|text| self.frame.number(text).ok()).product()
    }

    pub fn fingers(&self) -> Option<f64> {
        self.count(&["nf", "ng"])
    }

    fn placed(&self) -> Placed {
        let model_type = self.model_type().to_owned();
        // PSP multiplies by `mult`, where our module only accepts it.
        let copies = self.count(if model_type == "acmos" { &["m"] } else { &["m", "mult"] });
        Placed {
            model_type,
            polarity: self.model_frame.polarity(self.model_fields).ok(),
            w: self.value("w").and_then(Result::ok),
            l: self.value("l").and_then(Result::ok),
            fingers: self.fingers(),
            copies,
        }
    }
}
