//! Evaluates the expressions of `.param`, `.if` and parameter values, with ngspice's rules.

use crate::io::number::{Literal, parse_spice};
use crate::io::text::excerpt;

/// Of brackets, parameters and functions within each other. It ends a definition that refers to itself.
const DEEPEST: usize = 200;

/// The functions that draw a random number. The first argument of each is the nominal value.
pub const RANDOM: [&str; 5] = ["agauss", "gauss", "aunif", "unif", "limit"];

/// A value, or why there is none.
pub type Evaluated = Result<f64, String>;

/// What the names in an expression mean. `depth` is to be passed on to [`evaluate`].
pub trait Meanings {
    fn parameter(&self, name: &str, depth: usize) -> Evaluated;

    /// `None` unless the netlist defines such a function.
    fn function(&self, name: &str, arguments: &[f64], depth: usize) -> Option<Evaluated>;
}

/// The inside of a function's call.
pub struct FunctionCall<'a> {
    pub names: &'a [String],
    pub values: &'a [f64],
    pub outside: &'a dyn Meanings,
}

impl Meanings for FunctionCall<'_> {
    fn parameter(&self, name: &str, depth: usize) -> Evaluated {
        let own = self.names.iter().zip(self.values).find(|(own, _)| *own == name);
        own.map_or_else(|| self.outside.parameter(name, depth), |(_, &value)| Ok(value))
    }

    fn function(&self, name: &str, arguments: &[f64], depth: usize) -> Option<Evaluated> {
        self.outside.function(name, arguments, depth)
    }
}

/// The value of `text`, which may stand in braces or quotes. A random draw gives its nominal value.
pub fn evaluate(text: &str, meanings: &dyn Meanings, depth: usize) -> Evaluated {
    let plain = text.to_lowercase().replace(['\'', '"'], " ").replace('{', "(").replace('}', ")");
    let mut parser = ExpressionParser { rest: &plain, meanings, depth };
    let value = parser.choice()?;
    if parser.rest.trim().is_empty() { Ok(value) } else { parser.unexpected() }
}

type Operator = (&'static str, fn(f64, f64) -> f64);

/// From the loosest binding to the tightest. All group from the left, and a power drops its base's sign.
const LEVELS: [&[Operator]; 6] = [
    &[("||", |a, b| (a != 0.0 || b != 0.0).into())],
    &[("&&", |a, b| (a != 0.0 && b != 0.0).into())],
    &[
        ("==", |a, b| (a == b).into()),
        ("=", |a, b| (a == b).into()),
        ("!=", |a, b| (a != b).into()),
        ("<>", |a, b| (a != b).into()),
        ("<=", |a, b| (a <= b).into()),
        (">=", |a, b| (a >= b).into()),
        ("<", |a, b| (a < b).into()),
        (">", |a, b| (a > b).into()),
    ],
    &[("+", |a, b| a + b), ("-", |a, b| a - b)],
    &[("*", |a, b| a * b), ("/", |a, b| a / b), ("%", |a, b| a % b), ("\\", |a, b| (a / b).abs().trunc())],
    &[("**", |a, b| a.abs().powf(b)), ("^", |a, b| a.abs().powf(b))],
];
const SUMS: usize = 3;

struct ExpressionParser<'a> {
    rest: &'a str,
    meanings: &'a dyn Meanings,
    depth: usize,
}

impl ExpressionParser<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.take(token) { Ok(()) } else { self.unexpected() }
    }

    fn unexpected<T>(&self) -> Result<T, String> {
        Err(match self.rest.trim() {
            "" => "the expression is not complete".into(),
            rest => format!("cannot read the expression at '{}'", excerpt(rest)),
        })
    }

    fn nested(&mut self, part: fn(&mut Self) -> Evaluated) -> Evaluated {
        if self.depth >= DEEPEST {
            return Err("the expression refers to itself, or is nested too deeply".into());
        }
        self.depth += 1;
        let value = part(self);
        self.depth -= 1;
        value
    }

    fn choice(&mut self) -> Evaluated {
        let condition = self.binary(0)?;
        if !self.take("?") {
            return Ok(condition);
        }
        let first = self.nested(Self::choice)?;
        self.expect(":")?;
        let second = self.nested(Self::choice)?;
        Ok(if condition == 0.0 { second } else { first })
    }

    fn binary(&mut self, level: usize) -> Evaluated {
        let Some(operators) = LEVELS.get(level) else { return self.nested(Self::operand) };
        // A leading minus subtracts from zero, so -2**2 is -4. After an operator it is the operand's own.
        let subtracts = level == SUMS && self.rest.trim_start().starts_with('-');
        let mut value = if subtracts { 0.0 } else { self.binary(level + 1)? };
        while !self.rest.is_empty()
            && let Some((_, apply)) = operators.iter().find(|(token, _)| self.take(token))
        {
            value = apply(value, self.binary(level + 1)?);
        }
        Ok(value)
    }

    fn operand(&mut self) -> Evaluated {
        if self.take("-") {
            return self.nested(Self::operand).map(|x| -x);
        }
        if self.take("!") {
            return self.nested(Self::operand).map(|x| (x == 0.0).into());
        }
        self.take("+");
        if self.take("(") {
            let value = self.choice()?;
            return self.expect(")").map(|()| value);
        }
        let text = self.rest.trim_start();
        if let Some(literal) = Literal::split(text) {
            self.rest = literal.rest.trim_start_matches(char::is_alphabetic);
            // Within an expression, ngspice takes `mil` for milli.
            let number = text[..text.len() - self.rest.len()].replace("mil", "m");
            return parse_spice(&number).map_err(|error| error.to_string());
        }
        let (name, rest) = text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
        self.rest = rest;
        match name {
            "" => self.unexpected(),
            _ if self.take("(") => self.call(name),
            _ => self.meanings.parameter(name, self.depth),
        }
    }

    fn call(&mut self, name: &str) -> Evaluated {
        let mut arguments = Vec::new();
        while !self.take(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.choice()?);
        }
        let unknown = || format!("there is no function {} of {} arguments", excerpt(name), arguments.len());
        let own = self.meanings.function(name, &arguments, self.depth);
        own.unwrap_or_else(|| built_in(name, &arguments).ok_or_else(unknown))
    }
}

/// Whether a parameter's name may hold this character.
pub fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_.#$@[]".contains(c)
}

fn built_in(name: &str, arguments: &[f64]) -> Option<f64> {
    Some(match (name, arguments) {
        ("sqr", &[x]) => x * x,
        ("sqrt", &[x]) => x.sqrt(),
        ("exp", &[x]) => x.exp(),
        ("ln" | "log", &[x]) => x.ln(),
        ("log10", &[x]) => x.log10(),
        ("abs", &[x]) => x.abs(),
        ("sgn", &[x]) => f64::from(x > 0.0) - f64::from(x < 0.0),
        ("int", &[x]) => x.trunc(),
        ("nint", &[x]) => x.round_ties_even(),
        ("floor", &[x]) => x.floor(),
        ("ceil", &[x]) => x.ceil(),
        ("sin", &[x]) => x.sin(),
        ("cos", &[x]) => x.cos(),
        ("tan", &[x]) => x.tan(),
        ("asin", &[x]) => x.asin(),
        ("acos", &[x]) => x.acos(),
        ("atan" | "arctan", &[x]) => x.atan(),
        ("sinh", &[x]) => x.sinh(),
        ("cosh", &[x]) => x.cosh(),
        ("tanh", &[x]) => x.tanh(),
        ("asinh", &[x]) => x.asinh(),
        ("acosh", &[x]) => x.acosh(),
        ("atanh", &[x]) => x.atanh(),
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("pow", &[a, b]) => a.powf(b),
        ("pwr", &[a, b]) => a.abs().powf(b),
        ("ternary_fcn", &[0.0, _, second]) => second,
        ("ternary_fcn", &[_, first, _]) => first,
        ("limit", &[x, low, high]) => x.max(low).min(high),
        (_, &[nominal, _, ..]) if RANDOM.contains(&name) => nominal,
        _ => return None,
    })
}
