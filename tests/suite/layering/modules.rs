//! The modules of a crate, read from its source text: what each defines, imports and mentions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::buffer::{Cursor, TokenBuffer};
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, Item, Meta, UseTree, Visibility};

/// The text of each file, by its path below `src`.
pub type Sources = BTreeMap<String, String>;

/// The segments of a path such as `crate::board::Board`.
pub type Segments = Vec<String>;

/// A module's place in [`Crate::modules`].
pub type ModuleId = usize;

pub const ROOT: ModuleId = 0;

const PRINTING_MACROS: [&str; 5] = ["print", "println", "eprint", "eprintln", "dbg"];
const STANDARD_STREAMS: [&str; 2] = ["stdout", "stderr"];
const ITEM_KEYWORDS: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];

/// What a name in a module stands for.
pub enum Meaning {
    /// An item that the module defines.
    Item,
    Child(ModuleId),
    Import(Segments),
}

pub struct Binding {
    pub name: String,
    pub meaning: Meaning,
    pub is_private: bool,
}

/// A `use path::*`.
pub struct Glob {
    pub path: Segments,
    pub is_private: bool,
}

#[derive(Default)]
pub struct Module {
    pub name: String,
    pub file: String,
    pub parent: Option<ModuleId>,
    pub bindings: Vec<Binding>,
    pub globs: Vec<Glob>,
    /// Every path in the module's code, whether it names an item, a local variable or something of another crate.
    pub mentions: BTreeSet<Segments>,
    /// The macros and functions with which the module prints.
    pub prints: BTreeSet<String>,
}

/// A library without its tests.
pub struct Crate {
    /// Each module comes after its parent, and after the siblings that are declared before it.
    pub modules: Vec<Module>,
    /// What could not be read.
    pub problems: Vec<String>,
}

/// Reads every Rust file below `folder`.
pub fn read_sources(folder: &Path) -> Sources {
    let mut sources = Sources::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            sources.extend(read_sources(&path).into_iter().map(|(file, text)| (format!("{name}/{file}"), text)));
        } else if name.ends_with(".rs") {
            sources.insert(name.to_owned(), std::fs::read_to_string(&path).unwrap());
        }
    }
    sources
}

impl Crate {
    /// Reads `lib.rs` and every module that it declares.
    pub fn read(sources: &Sources) -> Self {
        let mut reader = Reader {
            sources,
            unread: sources.keys().filter(|file| *file != "main.rs").cloned().collect(),
            library: Self { modules: vec![Module::default()], problems: Vec::new() },
            current: ROOT,
        };
        reader.read_file("lib.rs");

        // A file that is declared in a way that the reader does not know would escape every rule.
        let mut library = reader.library;
        library.problems.extend(reader.unread.iter().map(|file| format!("{file}: no module declares this file")));
        library
    }

    /// `module`, its parent, and so on up to the root.
    pub fn ancestors(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        std::iter::successors(Some(module), |&module| self.modules[module].parent)
    }
}

struct Reader<'a> {
    sources: &'a Sources,
    unread: BTreeSet<String>,
    library: Crate,
    current: ModuleId,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        &mut self.library.modules[self.current]
    }

    fn complain(&mut self, problem: &str) {
        let message = format!("{}: {problem}", self.module().file);
        self.library.problems.push(message);
    }

    fn bind(&mut self, name: String, meaning: Meaning, is_private: bool) {
        self.module().bindings.push(Binding { name, meaning, is_private });
    }

    fn read_file(&mut self, file: &str) {
        self.module().file = file.to_owned();
        self.unread.remove(file);
        match syn::parse_file(&self.sources[file]) {
            Ok(parsed) => self.read_items(&parsed.items),
            Err(error) => self.complain(&format!("cannot be parsed: {error}")),
        }
    }

    fn read_items(&mut self, items: &[Item]) {
        for item in items {
            self.define(item);
            self.visit_item(item);
        }
    }

    /// Binds the name of an item at the top of a module. The visitor binds those of `mod` and `use`.
    fn define(&mut self, item: &Item) {
        let (name, visibility) = match item {
            Item::Const(item) => (&item.ident, &item.vis),
            Item::Enum(item) => (&item.ident, &item.vis),
            Item::Fn(item) => (&item.sig.ident, &item.vis),
            Item::Static(item) => (&item.ident, &item.vis),
            Item::Struct(item) => (&item.ident, &item.vis),
            Item::Trait(item) => (&item.ident, &item.vis),
            Item::Type(item) => (&item.ident, &item.vis),
            Item::Union(item) => (&item.ident, &item.vis),
            Item::Macro(item) => return self.define_by_macro(item),
            _ => return,
        };
        self.bind(name.to_string(), Meaning::Item, is_private(visibility));
    }

    fn define_by_macro(&mut self, item: &syn::ItemMacro) {
        if let Some(name) = &item.ident {
            self.bind(name.to_string(), Meaning::Item, true);
        }
        if segments(&item.mac.path).last().unwrap() == "register" {
            self.declare_registered_modules(&item.mac);
        }
        if segments(&item.mac.path).last().unwrap() == "create_exception" {
            // Its arguments begin with the Python module, a comma, and the name of the type.
            let name = flatten(TokenBuffer::new2(item.mac.tokens.clone()).begin()).swap_remove(2);
            self.bind(name, Meaning::Item, false);
        }
        // Macros are not expanded, so whatever follows a keyword such as `struct` is taken for an item.
        for pair in flatten(TokenBuffer::new2(item.mac.tokens.clone()).begin()).windows(2) {
            if ITEM_KEYWORDS.contains(&pair[0].as_str()) && is_name(&pair[1]) {
                self.bind(pair[1].clone(), Meaning::Item, false);
            }
        }
    }

    /// `register! { const LIST: [Part] = [file::ITEM]; }` declares the module `file`.
    fn declare_registered_modules(&mut self, call: &syn::Macro) {
        let Ok(Expr::Array(list)) = call.parse_body::<syn::ItemConst>().map(|constant| *constant.expr) else {
            return self.complain("register! does not hold a constant list");
        };
        for entry in &list.elems {
            match entry {
                Expr::Path(entry) => self.read_child(&segments(&entry.path)[0], true, None),
                _ => self.complain("an entry of register! is not a path"),
            }
        }
    }

    /// The path of a child module's file or folder, without `.rs`.
    fn stem_of_child(&self, name: &str) -> String {
        let parents = self.library.ancestors(self.current).filter(|&module| module != ROOT);
        parents.fold(name.to_owned(), |stem, module| format!("{}/{stem}", self.library.modules[module].name))
    }

    /// Reads a child of the current module, from `inline_items` or else from its own file.
    fn read_child(&mut self, name: &str, is_private: bool, inline_items: Option<&[Item]>) {
        let stem = self.stem_of_child(name);
        let parent = self.current;
        let child = self.library.modules.len();
        let file = self.module().file.clone();
        self.bind(name.to_owned(), Meaning::Child(child), is_private);
        self.library.modules.push(Module { name: name.to_owned(), file, parent: Some(parent), ..Module::default() });

        self.current = child;
        let possible_files = [format!("{stem}.rs"), format!("{stem}/mod.rs")];
        if let Some(items) = inline_items {
            self.read_items(items);
        } else if let Some(file) = possible_files.iter().find(|file| self.sources.contains_key(*file)) {
            self.read_file(file);
        } else {
            self.complain(&format!("the module {name} has no file"));
        }
        self.current = parent;
    }

    fn read_use_tree(&mut self, tree: &UseTree, prefix: &[String], is_private: bool) {
        let extended = |segment: &syn::Ident| {
            let mut path = prefix.to_vec();
            // `use board::{self}` names `board`.
            if segment != "self" || prefix.is_empty() {
                path.push(segment.to_string());
            }
            path
        };
        match tree {
            UseTree::Path(step) => self.read_use_tree(&step.tree, &extended(&step.ident), is_private),
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.read_use_tree(tree, prefix, is_private);
                }
            }
            UseTree::Glob(_) => self.module().globs.push(Glob { path: prefix.to_vec(), is_private }),
            UseTree::Name(leaf) => {
                let path = extended(&leaf.ident);
                self.import(path.last().unwrap().clone(), path, is_private);
            }
            UseTree::Rename(leaf) => self.import(leaf.rename.to_string(), extended(&leaf.ident), is_private),
        }
    }

    fn import(&mut self, name: String, path: Segments, is_private: bool) {
        // A re-export hands a name on without using it.
        if is_private {
            self.mention(path.clone());
        }
        self.bind(name, Meaning::Import(path), is_private);
    }

    fn mention(&mut self, path: Segments) {
        // A lone `stdout` is a variable. The function comes with its module, here or in a `use`.
        if let [_, .., last] = path.as_slice()
            && STANDARD_STREAMS.contains(&last.as_str())
        {
            self.module().prints.insert(format!("{last}()"));
        }
        self.module().mentions.insert(path);
    }

    fn note_macro(&mut self, name: &str) {
        if PRINTING_MACROS.contains(&name) {
            self.module().prints.insert(format!("{name}!"));
        }
    }

    /// Finds the paths among the tokens of a macro or an attribute, which have no grammar.
    fn read_tokens(&mut self, buffer: &TokenBuffer) {
        let tokens = flatten(buffer.begin());
        let mut rest = tokens.as_slice();
        let mut previous = "";
        while let Some((first, after)) = rest.split_first() {
            rest = after;
            if is_name(first) {
                let mut path = vec![first.clone()];
                while let [colon, second_colon, name, after @ ..] = rest
                    && colon == ":"
                    && second_colon == ":"
                    && is_name(name)
                {
                    path.push(name.clone());
                    rest = after;
                }
                if rest.first().is_some_and(|next| next == "!") {
                    self.note_macro(path.last().unwrap());
                }
                let is_macro_variable = previous == "$" && first != "crate";
                let is_field_or_method = previous == "." && path.len() == 1;
                if !is_macro_variable && !is_field_or_method {
                    self.mention(path);
                }
            }
            previous = first;
        }
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let name = item.ident.to_string();
        if is_for_tests(&item.attrs) {
            let stem = self.stem_of_child(&name);
            self.unread.retain(|file| *file != format!("{stem}.rs") && !file.starts_with(&format!("{stem}/")));
        } else {
            let inline_items = item.content.as_ref().map(|(_, items)| items.as_slice());
            self.read_child(&name, is_private(&item.vis), inline_items);
        }
    }

    /// A `use` inside a function is taken to hold for the whole module.
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_for_tests(&item.attrs) {
            let prefix = if item.leading_colon.is_some() { vec![String::new()] } else { Vec::new() };
            self.read_use_tree(&item.tree, &prefix, is_private(&item.vis));
        }
    }

    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        if !is_for_tests(&item.attrs) {
            visit::visit_item_fn(self, item);
        }
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        if !is_for_tests(&item.attrs) {
            visit::visit_item_impl(self, item);
        }
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        if !is_for_tests(&item.attrs) {
            visit::visit_impl_item_fn(self, item);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mention(segments(path));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.note_macro(segments(&call.path).last().unwrap());
        self.visit_path(&call.path);
        self.read_tokens(&TokenBuffer::new2(call.tokens.clone()));
    }

    /// Doc comments are attributes of another form than a list, so their links are passed over.
    fn visit_attribute(&mut self, attribute: &Attribute) {
        if let Meta::List(list) = &attribute.meta {
            self.read_tokens(&TokenBuffer::new2(list.tokens.clone()));
        }
    }

    /// The path in `pub(in crate::solve)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}

/// The segments of `path`. The first is empty for a path that begins with `::`, which no module can bind.
fn segments(path: &syn::Path) -> Segments {
    let start = path.leading_colon.as_ref().map(|_| String::new());
    start.into_iter().chain(path.segments.iter().map(|segment| segment.ident.to_string())).collect()
}

fn is_private(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Inherited)
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// Whether the attributes hold `#[cfg(test)]` or `#[cfg(all(test, ..))]`.
fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        Meta::List(list) if list.path.is_ident("cfg") => {
            let condition = list.tokens.to_string().replace(' ', "");
            condition == "test" || condition.starts_with("all(test,")
        }
        _ => false,
    })
}

/// The names and punctuation marks from `cursor` on, at any depth. Any other token becomes an empty text.
fn flatten(mut cursor: Cursor<'_>) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some((_, mut next)) = cursor.token_tree() {
        if let Some((name, _)) = cursor.ident() {
            tokens.push(name.to_string());
        } else if let Some((mark, _)) = cursor.punct() {
            tokens.push(mark.to_string());
        } else {
            tokens.push(String::new());
            if let Some((inside, ..)) = cursor.any_group() {
                tokens.extend(flatten(inside));
                tokens.push(String::new());
            } else if let Some((_, after_lifetime)) = cursor.lifetime() {
                next = after_lifetime;
            }
        }
        cursor = next;
    }
    tokens
}
