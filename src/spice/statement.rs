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

    /// A message about this statement.
    pub fn error(&self, message: impl Display) -> FileError {
        FileError::at(&self.file, self.line(), message)
    }

    /// The first word in lower case: a dot command, or an element's name.
    pub fn keyword(&self) -> String {
        self.text.split_whitespace().next().unwrap_or_default().to_lowercase()
    }

    /// The words after the first, with their case and without their quotes, as file names need.
    pub fn arguments(&self) -> Vec<&str> {
        let words = split_words(&self.text, char::is_whitespace).into_iter().skip(1);
        words.map(|(_, word)| word.trim_matches(['"', '\''])).collect()
    }

    /// Everything after the first word. Parentheses and commas only separate.
    pub fn fields(&self) -> Vec<Field> {
        let words = split_words(&self.text, |c| c.is_whitespace() || "(),=".contains(c));
        let mut words = words.into_iter().skip(1).peekable();
        let mut fields = Vec::new();
        let is_model = self.keyword() == ".model";
        while let Some((start, word)) = words.next() {
            let rest = &self.text[start + word.len()..];
            let value = rest.trim_start().starts_with('=').then(|| {
                // In `a= b=1`, b is the next name and not the value of a.
                let is_value =
                    |&(at, next): &(usize, &str)| !self.text[at + next.len()..].trim_start().starts_with('=');
                words.next_if(is_value).map_or("", |(_, value)| value).to_owned()
            });
            // A model's parameter may do without its equals sign: `vto 0.4`.
            let is_number = |&(_, next): &(usize, &str)| next.starts_with(|c| "0123456789+-.{'".contains(c));
            let value = value.or_else(|| {
                let follows_type = is_model && fields.len() >= 2;
                words.next_if(|next| follows_type && is_number(next)).map(|(_, value)| value.to_owned())
            });
            let line = self.lines[self.lines.partition_point(|&(offset, _)| offset <= start) - 1].1;
            fields.push(Field {
                name: word.to_lowercase(),
                value,
                line,
                touches_parenthesis: rest.starts_with('('),
            });
        }
        fields
    }
}

/// The words of `text` and their offsets. Quotes and braces hold a word together.
fn split_words(text: &str, separates: impl Fn(char) -> bool) -> Vec<(usize, &str)> {
    let mut words = Vec::new();
    let (mut start, mut quote, mut depth) = (None, None, 0_usize);
    for (at, c) in text.char_indices() {
        match (quote, c) {
            (Some(open), _) => quote = (c != open).then_some(open),
            (None, '"' | '\'') => quote = Some(c),
            (None, '{') => depth += 1,
            (None, '}') => depth = depth.saturating_sub(1),
            (None, _) if depth == 0 && separates(c) => {
                words.extend(start.take().map(|start| (start, &text[start..at])));
                continue;
            }
            _ => {}
        }
        start.get_or_insert(at);
    }
    words.extend(start.map(|start| (start, &text[start..])));
    words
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
            '$' => after_space && (!names_file || rest.is_empty() || rest.starts_with(char::is_whitespace)),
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
