//! Reads Rust sources far enough to tell which file uses which, and which file declares each type.
//!
//! A path counts wherever it stands, also in a macro, and leads through re-exports to the file that declares the item.
//! A re-export is itself a use. Unit tests are left out.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};

type ItemPath = Vec<String>;
pub type Graph = BTreeMap<String, BTreeSet<String>>;

/// No chain of re-exports is this long; `use anyhow::anyhow` would be followed for ever.
const LONGEST_CHAIN: usize = 16;

#[derive(Default)]
struct Module {
    file: String,
    /// The names of its items, and of the types among them.
    items: BTreeSet<String>,
    types: BTreeSet<String>,
    imports: BTreeMap<String, ItemPath>,
    globs: Vec<ItemPath>,
    /// Every path in it, as written.
    paths: Vec<ItemPath>,
}

enum Target {
    Module(ItemPath),
    Item(ItemPath, String),
}

pub struct Sources(BTreeMap<ItemPath, Module>);

impl Sources {
    /// From each file's path below `src`, and its text.
    pub fn new(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let mut sources = Self(BTreeMap::new());
        for (file, text) in files {
            let parts = file.trim_end_matches(".rs").split('/').filter(|part| !["mod", "lib"].contains(part));
            let tokens = text.parse().unwrap_or_else(|error| panic!("{file}: {error}"));
            sources.scan(&file, &parts.map(str::to_owned).collect::<Vec<_>>(), tokens, true);
        }
        sources
    }

    /// For each file, the other files that it uses.
    pub fn uses(&self) -> Graph {
        let mut graph = Graph::new();
        for (at, module) in &self.0 {
            let items = module.paths.iter().filter_map(|path| match self.resolve(at, path, 0)? {
                Target::Item(owner, _) => Some(owner),
                Target::Module(_) => None,
            });
            let globs = module.globs.iter().filter_map(|path| self.module_at(at, path, 0));
            let files = items.chain(globs).map(|owner| self.0[&owner].file.clone());
            graph.entry(module.file.clone()).or_default().extend(files.filter(|file| *file != module.file));
        }
        graph
    }

    /// For each type's name, the files that declare it. One that a macro declares is known by being used.
    pub fn types(&self) -> Graph {
        let mut types = Graph::new();
        for (at, module) in &self.0 {
            for name in &module.types {
                types.entry(name.clone()).or_default().insert(module.file.clone());
            }
            for target in module.paths.iter().filter_map(|path| self.resolve(at, path, 0)) {
                if let Target::Item(owner, name) = target
                    && name.starts_with(char::is_uppercase)
                    && name.contains(char::is_lowercase)
                {
                    types.entry(name).or_default().insert(self.0[&owner].file.clone());
                }
            }
        }
        types
    }

    fn scan(&mut self, file: &str, at: &[String], tokens: TokenStream, is_top: bool) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        self.0.entry(at.to_vec()).or_default().file = file.into();
        let mut index = 0;
        while index < tokens.len() {
            let (module, rest) = (self.0.get_mut(at).unwrap(), &tokens[index..]);
            index += match (word(rest.first()).as_deref(), word(rest.get(1)), rest.get(2)) {
                (Some("mod"), Some(name), Some(TokenTree::Group(body))) => {
                    if name != "tests" {
                        self.scan(file, &[at, &[name]].concat(), body.stream(), true);
                    }
                    3
                }
                (Some("use"), Some(_), _) => {
                    let end = rest.iter().position(|token| is(token, ';')).unwrap_or(rest.len());
                    module.import(Vec::new(), &rest[1..end]);
                    end
                }
                (
                    Some(keyword @ ("struct" | "enum" | "trait" | "type" | "fn" | "const" | "static")),
                    Some(name),
                    _,
                ) => {
                    // A `type` inside an `impl` or a trait is no name of its own.
                    if ["struct", "enum", "trait"].contains(&keyword) || keyword == "type" && is_top {
                        module.types.insert(name.clone());
                    }
                    module.items.extend(is_top.then_some(name));
                    1
                }
                (Some(_), ..) => {
                    let (path, length) = leading_path(rest);
                    module.paths.extend((path.len() > 1).then_some(path));
                    length
                }
                (None, ..) => {
                    if let TokenTree::Group(group) = &rest[0] {
                        self.scan(file, at, group.stream(), false);
                    }
                    1
                }
            };
        }
    }

    fn module_at(&self, at: &[String], path: &[String], chain: usize) -> Option<ItemPath> {
        match self.resolve(at, &[path, &["self".into()]].concat(), chain)? {
            Target::Module(module) => Some(module),
            Target::Item(..) => None,
        }
    }

    /// `None` for what lies outside the crate.
    fn resolve(&self, from: &[String], path: &[String], chain: usize) -> Option<Target> {
        let mut at = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            let (module, rest) = (self.0.get(&at).filter(|_| chain < LONGEST_CHAIN)?, &path[index + 1..]);
            let (child, import) = ([&at[..], &path[index..=index]].concat(), module.imports.get(name));
            match name.as_str() {
                "crate" => at.clear(),
                "self" => {}
                "super" => _ = at.pop()?,
                // A function may share the name of its module.
                _ if self.0.contains_key(&child) && !(rest.is_empty() && import.is_some()) => at = child,
                _ if import.is_some() => return self.resolve(&at, &[import?, rest].concat(), chain + 1),
                _ if module.items.contains(name) => return Some(Target::Item(at, name.clone())),
                _ => {
                    let has_it = |other: &ItemPath| {
                        self.0[other].items.contains(name) || self.0[other].imports.contains_key(name)
                    };
                    // A glob's own path cannot come through a glob.
                    let globs =
                        module.globs.iter().filter(|glob| glob[0] != *name && (index > 0 || chain == 0));
                    return match globs.filter_map(|glob| self.module_at(&at, glob, chain + 1)).find(has_it) {
                        Some(other) => self.resolve(&other, &path[index..], chain + 1),
                        None => (index > 0).then(|| Target::Item(at, name.clone())),
                    };
                }
            }
        }
        Some(Target::Module(at))
    }
}

impl Module {
    /// One tree of a `use`, below `prefix`.
    fn import(&mut self, mut prefix: ItemPath, tree: &[TokenTree]) {
        let (path, length) = leading_path(tree);
        prefix.extend(path);
        match tree[length..].last() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
                let branches: Vec<TokenTree> = group.stream().into_iter().collect();
                for branch in branches.split(|token| is(token, ',')).filter(|branch| !branch.is_empty()) {
                    self.import(prefix.clone(), branch);
                }
            }
            Some(token) if is(token, '*') => {
                self.paths.push([&prefix[..], &["self".into()]].concat());
                self.globs.push(prefix);
            }
            renamed => {
                let name = word(renamed).or_else(|| prefix.iter().rfind(|name| *name != "self").cloned());
                self.imports.extend(name.map(|name| (name, prefix.clone())));
                self.paths.push(prefix);
            }
        }
    }
}

/// The names of `a::b::c`, and the number of its tokens.
fn leading_path(tokens: &[TokenTree]) -> (ItemPath, usize) {
    let mut path: ItemPath = word(tokens.first()).into_iter().collect();
    let mut length = path.len();
    while let [first, second, TokenTree::Ident(name), ..] = &tokens[length..]
        && is(first, ':')
        && is(second, ':')
    {
        path.push(name.to_string());
        length += 3;
    }
    (path, length)
}

fn word(token: Option<&TokenTree>) -> Option<String> {
    if let Some(TokenTree::Ident(name)) = token { Some(name.to_string()) } else { None }
}

fn is(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}
