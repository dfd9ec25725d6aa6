//! Splits SPICE text into statements, and a statement into words and parameters.

use crate::io::text::FileError;
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

/// One logical line, with its continuation lines joined and its comments removed.
#[derive(Clone, Debug)]
pub struct Statement {
    pub file: Arc<Path>,
    pub text: String,
    /// Where each physical line starts in `text`, and its number in the file.
    lines: Vec<(usize, usize)>,
}

/// A bare word, or `name=value`.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// In lower case.
    pub name: String,
    pub value: Option<String>,
    pub line: usize,
    /// A parenthesis follows the name with no space between.
    pub touches_parenthesis: bool,
}

impl Statement {
    pub fn line(&self) -> usize {
        self.lines[0].1
    }

    pub fn last_line(&self) -> usize {
        self.lines[self.lines.len() - 1].1
    }

    /// A message about this statement.
    pub fn error(&self, message: impl Display) -> FileError {
        FileError::at(&self.file, self.line(), message)
    }

    /// The first word in lower case: a dot command, or an element's name. A command with several
    /// spellings, such as `.params` and `.param`, gets its usual one.
    pub fn keyword(&self) -> String {
        const SPELLINGS: [(&str, &str); 5] = [
            (".param", ".param"),
            (".opt", ".option"),
            (".inc", ".include"),
            (".macro", ".subckt"),
            (".eom", ".ends"),
        ];
        let word = self.text[..self.text.len() - self.rest().len()].to_lowercase();
        if !word.starts_with('.') {
            return word;
        }
        SPELLINGS.iter().find(|(start, _)| word.starts_with(start)).map_or(word, |(_, usual)| (*usual).into())
    }

    fn is_model(&self) -> bool {
        self.text.starts_with('.') && self.keyword() == ".model"
    }

    /// The text after the first word.
    pub fn rest(&self) -> &str {
        let is_command = self.text.starts_with('.');
        let end = self.text.find(|c: char| c.is_whitespace() || c == '(' && is_command);
        &self.text[end.unwrap_or(self.text.len())..]
    }

    /// The words after the first, with their case and without their quotes, as file names need.
    pub fn arguments(&self) -> Vec<&str> {
        let (mut rest, mut words) = (self.rest().trim_start(), Vec::new());
        while !rest.is_empty() {
            let (word, after) = split_word(rest, false, |c, _| c.is_whitespace());
            words.push(word.trim_matches(['"', '\'']));
            rest = after.trim_start();
        }
        words
    }

    /// Everything after the first word. Outside a value, parentheses and commas only separate.
    pub fn fields(&self) -> Vec<Field> {
        self.scan_fields().collect()
    }

    /// [`Self::fields`], read only as far as they are needed.
    pub fn scan_fields(&self) -> impl Iterator<Item = Field> {
        let separates = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | ',' | '=');
        let (mut rest, mut count, is_model) = (self.rest(), 0, self.is_model());
        std::iter::from_fn(move || {
            rest = Some(rest.trim_start_matches(separates)).filter(|rest| !rest.is_empty())?;
            let start = self.text.len() - rest.len();
            let (name, after) = split_word(rest, false, |c, _| separates(c));
            // A model's parameter may do without its equals sign: `vto 0.4`.
            let is_number = |text: &&str| text.starts_with(|c| "0123456789+-.{'".contains(c));
            let bare = Some(after.trim_start()).filter(|text| is_model && count >= 2 && is_number(text));
            let value = after.trim_start().strip_prefix('=').or(bare).map(split_value);
            (rest, count) = (value.map_or(after, |(_, after)| after), count + 1);
            Some(Field {
                name: name.to_lowercase(),
                value: value.map(|(value, _)| value.to_owned()),
                line: self.lines[self.lines.partition_point(|&(offset, _)| offset <= start) - 1].1,
                touches_parenthesis: after.starts_with('('),
            })
        })
    }

    /// An element's nodes, and last its model or subcircuit: the words before its parameters.
    pub fn connections(&self) -> Vec<String> {
        let words = self.scan_fields().take_while(|field| field.value.is_none() && field.name != "params:");
        words.map(|field| field.name).collect()
    }

    /// The `name=value` pairs.
    pub fn assignments(&self) -> Vec<Field> {
        let mut fields: Vec<_> = self.scan_fields().filter(|field| field.value.is_some()).collect();
        for field in fields.iter_mut().filter(|field| field.name.starts_with("params:")) {
            field.name = field.name.trim_start_matches("params:").to_owned();
        }
        // A parameter that has its line to itself may have spaces in its value.
        if let ([only], true) = (&mut fields[..], self.keyword() == ".param") {
            only.value = self.text.split_once('=').map(|(_, value)| value.trim().to_owned());
        }
        fields
    }

    /// The type of a `.model` in lower case, such as `acmos` or `nmos`.
    pub fn model_type(&self) -> Option<String> {
        let kind = self.is_model().then(|| self.scan_fields().nth(1))??;
        kind.value.is_none().then_some(kind.name)
    }

    /// The name by which instances use this `.model` or `.subckt`. `nch.3` is one bin of `nch`.
    pub fn defined_name(&self) -> Option<String> {
        let is_definition = [".model", ".subckt"].contains(&self.keyword().as_str());
        let name = is_definition.then(|| self.scan_fields().next())??.name;
        // Only built-in transistors have bins.
        let has_bins = || self.model_type().is_some_and(|kind| kind == "nmos" || kind == "pmos");
        match name.rsplit_once('.') {
            Some((stem, bin)) if bin.parse::<u32>().is_ok() && has_bins() => Some(stem.to_owned()),
            _ => Some(name),
        }
    }
}

/// Splits `text` before the first character that `ends` a word, given the text from there on.
/// Quotes and braces hold a word together, and so do parentheses if they `nest`.
pub fn split_word(text: &str, nest: bool, ends: impl Fn(char, &str) -> bool) -> (&str, &str) {
    let (mut quote, mut depth) = (None, 0_usize);
    for (at, c) in text.char_indices() {
        match (quote, c) {
            (Some(open), _) => quote = (c != open).then_some(open),
            (None, _) if depth == 0 && ends(c, &text[at..]) => return text.split_at(at),
            (None, '"' | '\'') => quote = Some(c),
            (None, _) if c == '{' || c == '(' && nest => depth += 1,
            (None, _) if c == '}' || c == ')' && nest => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    (text, "")
}

/// The value that follows an equals sign, and the text after it.
fn split_value(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let assigns = |rest: &str| {
        let before = &text[..text.len() - rest.len()];
        rest.starts_with('=') && !rest.starts_with("==") && !before.ends_with(['=', '<', '>', '!'])
    };
    let (value, after) = split_word(text, true, |c, rest| {
        c.is_whitespace() || c == ',' || c == ')' || c == '=' && assigns(rest)
    });
    // In `a= b=1`, b is the next name and not the value of a.
    if assigns(after.trim_start()) { ("", text) } else { (value, after) }
}

/// The statements of one file, after its first `skipped_lines`.
pub fn split(file: &Path, text: &str, skipped_lines: usize) -> Vec<Statement> {
    let file: Arc<Path> = file.into();
    let mut statements: Vec<Statement> = Vec::new();
    let mut continued = false;
    for (index, line) in text.lines().enumerate().skip(skipped_lines) {
        let line = without_comment(line).trim();
        if line.is_empty() {
            continue;
        }
        let (line, continues) = line.strip_suffix("\\\\").map_or((line, false), |start| (start, true));
        match (line.strip_prefix('+').or(continued.then_some(line)), statements.last_mut()) {
            (Some(more), Some(last)) => {
                last.text.push(' ');
                last.lines.push((last.text.len(), index + 1));
                last.text.push_str(more);
            }
            _ => statements.push(Statement {
                file: file.clone(),
                text: line.into(),
                lines: vec![(0, index + 1)],
            }),
        }
        continued = continues;
    }
    statements
}

fn without_comment(line: &str) -> &str {
    let line = line.trim_start();
    // ngspice runs `*#` lines as commands; for us they are comments too.
    if line.starts_with(['*', '$', '#']) {
        return "";
    }
    let names_file = line.get(..4).is_some_and(|start| [".inc", ".lib"].contains(&&*start.to_lowercase()));
    let (mut quoted, mut previous) = (false, ' ');
    for (at, c) in line.char_indices() {
        let after_space = previous.is_whitespace();
        let rest = &line[at + c.len_utf8()..];
        let starts_comment = match c {
            ';' => true,
            // `.include $PDK/models.lib` and `.include a//b.lib` are paths.
            '$' if names_file => after_space && (rest.is_empty() || rest.starts_with(char::is_whitespace)),
            '$' => after_space || previous == ',',
            '/' => rest.starts_with('/') && (after_space || !names_file),
            _ => false,
        };
        if starts_comment && !quoted {
            return &line[..at];
        }
        quoted ^= c == '"';
        previous = c;
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn fields(text: &str) -> Vec<String> {
        let statements = split(Path::new("f"), text, 0);
        let show =
            |f: Field| format!("{}:{}{}", f.line, f.name, f.value.map_or(String::new(), |v| format!("={v}")));
        statements.iter().flat_map(Statement::fields).map(show).collect()
    }

    #[test]
    fn continuations_and_comments_keep_line_numbers() {
        let text = ".MODEL Nch ACMOS ( pmos ; a=1\n* note\n\n  + VTO = -0.4, $ b=2\n+u0={a * (1 + b)} \\\\\nk='1 + 2') // c=3";
        assert_eq!(
            fields(text),
            ["1:nch", "1:acmos", "1:pmos", "4:vto=-0.4", "5:u0={a * (1 + b)}", "6:k='1 + 2'"]
        );
    }

    #[test]
    fn a_value_keeps_its_parentheses_and_comparisons() {
        assert_eq!(
            fields(".model n acmos (a=max(v, 1) b=v>=2,$ note\n+ c=(1 + v))"),
            ["1:n", "1:acmos", "1:a=max(v, 1)", "1:b=v>=2", "2:c=(1 + v)"]
        );
    }

    #[test]
    fn a_missing_value_does_not_swallow_the_next_parameter() {
        assert_eq!(fields(".model n acmos a= b=2 c="), ["1:n", "1:acmos", "1:a=", "1:b=2", "1:c="]);
    }

    #[test]
    fn only_a_model_s_values_need_no_equals_sign() {
        assert_eq!(
            fields(".model n acmos pmos vto -.4 a {b}"),
            ["1:n", "1:acmos", "1:pmos", "1:vto=-.4", "1:a={b}"]
        );
        assert_eq!(fields("n1 d g s 0 n"), ["1:d", "1:g", "1:s", "1:0", "1:n"]);
    }

    #[test]
    fn file_names_keep_case_spaces_and_slashes() {
        let text = ".LIB \"My; Cards/a b.lib\" tt ; note\n.include $PDK//x.lib $ note";
        let statements = split(Path::new("f"), text, 0);
        assert_eq!(statements[0].arguments(), ["My; Cards/a b.lib", "tt"]);
        assert_eq!(statements[1].arguments(), ["$PDK//x.lib"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_text_gives_fields_on_lines_that_exist(text in "[-+*.$;/\\\\{}()'\"=, \n\u{a0}µa-c]{0,60}") {
            for field in split(Path::new("f"), &text, 0).iter().flat_map(Statement::fields) {
                prop_assert!((1..=text.lines().count()).contains(&field.line));
            }
        }
    }
}
