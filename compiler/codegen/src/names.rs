//! Turns the spec's names into Rust names. Nothing else of a user's text becomes an identifier.

use std::collections::HashSet;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

/// Keywords, the prelude, and what generated code imports or declares itself.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof union unsafe unsized use virtual where while yield \
    Self Option Some None Result Ok Err Vec Box String Copy Clone Eq Ord PartialEq PartialOrd Fn FnMut FnOnce Default \
    Iterator IntoIterator From Into Send Sync Sized Drop drop bool i32 u8 u16 u32 u64 usize str std core \
    Access Array Atom Attempt Bits Builder Cell Checker Code Comparable Constant Context Data Dynamic Embedded Export \
    Formula Frame Index Map Model Never Odometer OneCell Op Ordering Outline Packing Reader Renaming Scalar Seq Set \
    Show Signatures Sink Site State Subsets Symmetric Transition Universe Value Writer EMBEDDED \
    below divide label lazy lookup mix modulo offset outside_shape pick power search sure structure alternatives \
    engine value tlac_typed cx s t out input word changed recheck transition state renaming signatures \
    model init next initial expand emit finish add decode evaluate pack unpack load new label_state label_step \
    violated_invariant violated_property within_constraints to_values from_values export_state \
    PhantomData never labelled labels successor emit_initial view alias packed bounds bytes key arena prelude \
    actions operators checks types constants layout item items length chunk code position visible";

/// The longest part of a name that is kept.
const LONGEST: usize = 40;

/// Hands out identifiers that neither clash with nor shadow each other.
pub struct Names {
    items: HashSet<String>,
    /// Those of the function being generated.
    locals: HashSet<String>,
    past_locals: HashSet<String>,
}

fn ascii(name: &str, fallback: &str, case: fn(&str) -> String) -> String {
    let kept: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(LONGEST).collect();
    match case(&kept) {
        cased if cased.starts_with(|c: char| c.is_ascii_alphabetic()) => cased,
        cased => case(&format!("{fallback}_{cased}")),
    }
}

fn unique(base: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let separator = if base.starts_with(char::is_uppercase) && base.contains(char::is_lowercase) { "" } else { "_" };
    let numbered = (2..).map(|number| format!("{base}{separator}{number}"));
    std::iter::once(base.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// The first keyword-free names for the members of one struct or enum.
fn members(bases: impl Iterator<Item = String>) -> Vec<Ident> {
    let mut taken = HashSet::new();
    let each = bases.map(|base| {
        let name =
            unique(&base, |name| taken.contains(name) || syn::parse_str::<Ident>(name).is_err() || name == "gen");
        taken.insert(name.clone());
        Ident::new(&name, Span::call_site())
    });
    each.collect()
}

/// The names of a struct's fields.
pub fn fields<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Vec<Ident> {
    members(names.into_iter().map(|name| ascii(name.as_ref(), "item", str::to_snake_case)))
}

/// The names of an enum's variants.
pub fn variants<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Vec<Ident> {
    members(names.into_iter().map(|name| ascii(name.as_ref(), "Case", str::to_upper_camel_case)))
}

impl Names {
    pub fn new() -> Self {
        let items = RESERVED.split_whitespace().map(String::from).collect();
        Self { items, locals: HashSet::new(), past_locals: HashSet::new() }
    }

    fn item(&mut self, base: &str) -> Ident {
        let name = unique(base, |name| self.items.contains(name) || self.past_locals.contains(name));
        self.items.insert(name.clone());
        Ident::new(&name, Span::call_site())
    }

    pub fn function(&mut self, name: &str) -> Ident {
        self.item(&ascii(name, "operator", str::to_snake_case))
    }

    pub fn constant(&mut self, name: &str) -> Ident {
        self.item(&ascii(name, "atom", str::to_shouty_snake_case))
    }

    pub fn type_name(&mut self, name: &str) -> Ident {
        self.item(&ascii(name, "Type", str::to_upper_camel_case))
    }

    pub fn local(&mut self, name: &str) -> Ident {
        let base = ascii(name, "local", str::to_snake_case);
        let name = unique(&base, |name| self.items.contains(name) || self.locals.contains(name));
        self.locals.insert(name.clone());
        self.past_locals.insert(name.clone());
        Ident::new(&name, Span::call_site())
    }

    /// Starts a function's locals, and returns those to restore after it.
    pub fn enter(&mut self) -> HashSet<String> {
        std::mem::take(&mut self.locals)
    }

    pub fn leave(&mut self, outer: HashSet<String>) {
        self.locals = outer;
    }
}
