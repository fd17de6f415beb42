//! Chooses the public Rust type for a shape, and its name.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use tlac_codegen::variants;
use tlac_monitor::key_text;
use tlac_shapes::{Cells, Shape, Table, is_record, is_tuple};
use tlac_syntax::config::{self, Binding, Config};
use tlac_value::{Symbols, Value};

/// The module's own items, and those of the prelude that it uses.
const RESERVED: &str = "State PartialState Action Spec Monitor Behaviour Report Value Option Some None Result Ok Err Vec \
    From Iterator Clone Copy Debug Default PartialEq Eq PartialOrd Ord Hash";
/// The longest tuple that is a tuple in Rust too.
const LONGEST_TUPLE: usize = 8;

/// Where a value occurs, to name its type after.
#[derive(Clone)]
pub struct Hint {
    /// The nearest variable, field or parameter.
    near: String,
    /// The whole way there, for when that name is taken.
    far: String,
}

impl Hint {
    pub fn new(name: &str) -> Self {
        Self { near: name.to_owned(), far: name.to_owned() }
    }

    fn part(&self, word: &str) -> Self {
        Self { near: format!("{} {word}", self.near), far: format!("{} {word}", self.far) }
    }

    fn field(&self, name: &str) -> Self {
        Self { near: name.to_owned(), far: format!("{} {name}", self.far) }
    }
}

/// Records with one set of fields.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Record {
    /// The field and its one value that tell them from the others of their enum. The variant stands for both.
    pub tag: Option<(Value, Value)>,
    /// The other fields, with the Rust text of their types.
    pub fields: Vec<(Value, String)>,
}

/// One kind of value that a shape has. Types are Rust text, so that equal declarations can be shared.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Alternative {
    Atom(Value),
    Record(Record),
    /// A type that needs no declaration, with the name of its variant.
    Plain(&'static str, String),
}

/// The types declared so far.
pub struct Types {
    declared: HashMap<Vec<Alternative>, Ident>,
    taken: HashSet<String>,
    /// The constants that are sets of strings or model values, with their elements ascending.
    constants: Vec<(String, Vec<Value>)>,
    items: TokenStream,
}

/// A type's text as tokens.
pub fn tokens(ty: &str) -> TokenStream {
    ty.parse().expect("a type is made of identifiers and brackets")
}

impl Types {
    pub fn new(config: &Config, symbols: &Symbols) -> Self {
        let atom = |element: &config::Value| match element {
            config::Value::Model(name) => Some(symbols.model_value(name)),
            config::Value::String(text) => Some(symbols.string(text)),
            _ => None,
        };
        let constants = config.constants.iter().filter_map(|entry| {
            let Binding::Value(config::Value::Set(elements)) = &entry.binding else { return None };
            let atoms: Vec<_> = elements.iter().map(atom).collect::<Option<_>>()?;
            Some((entry.name.text.clone(), atoms.into_iter().sorted().dedup().collect()))
        });
        let taken = RESERVED.split_whitespace().map(str::to_owned).collect();
        Self { declared: HashMap::new(), taken, constants: constants.collect(), items: TokenStream::new() }
    }

    pub fn into_items(self) -> TokenStream {
        self.items
    }

    /// The type for a shape.
    pub fn of(&mut self, shape: &Shape, hint: &Hint) -> TokenStream {
        tokens(&self.text(shape, hint))
    }

    fn text(&mut self, shape: &Shape, hint: &Hint) -> String {
        let alternatives = self.alternatives(shape, hint);
        match &alternatives[..] {
            [] => "tlac_embed::Value".to_owned(),
            [Alternative::Plain(_, ty)] => ty.clone(),
            _ => self.declare(alternatives, shape, hint).to_string(),
        }
    }

    fn alternatives(&mut self, shape: &Shape, hint: &Hint) -> Vec<Alternative> {
        let (records, others): (Vec<_>, Vec<_>) = shape.tables.iter().partition(|table| self.is_struct(table));
        // What one alternative of several holds must not take the name of the whole.
        let has_several = shape.has_scalars() || !records.is_empty() || shape.set.is_some();
        let inner = if has_several { hint.part("value") } else { hint.clone() };
        let mut all = shape.atoms.iter().cloned().map(Alternative::Atom).collect_vec();
        all.extend((shape.booleans != [false; 2]).then(|| Alternative::Plain("Bool", "bool".to_owned())));
        all.extend(shape.integers.map(|_| Alternative::Plain("Int", "i32".to_owned())));
        if let Some(element) = &shape.set {
            all.push(Alternative::Plain("Set", format!("rt::BTreeSet<{}>", self.text(element, &hint.part("item")))));
        }
        for record in &records {
            let tag = tag(record, &records);
            let cells = record.keys.iter().zip(record.each_cell());
            let others = cells.filter(|(key, _)| tag.as_ref().is_none_or(|(tagged, _)| tagged != *key));
            let fields =
                others.map(|(key, cell)| (key.clone(), self.text(cell, &hint.field(&key_text(key))))).collect();
            all.push(Alternative::Record(Record { tag, fields }));
        }
        // Beside functions that may grow from it or into it, a tuple is one more of those.
        let is_among_maps = |tuple: &Table| {
            let mut maps = others.iter().filter(|table| !is_tuple(&table.keys));
            maps.any(|map| tuple.keys.is_empty() || matches!(map.keys[0], Value::Int(_)))
        };
        let (tuples, maps): (Vec<&Table>, Vec<_>) =
            others.iter().partition(|table| is_tuple(&table.keys) && !is_among_maps(table));
        match (&tuples[..], &shape.sequence) {
            ([], None) => {}
            ([Table { cells: Cells::Each(items), .. }], None) if (2..=LONGEST_TUPLE).contains(&items.len()) => {
                let mut items = items.iter().map(|item| self.text(item, &hint.part("item")));
                all.push(Alternative::Plain("Tuple", format!("({})", items.join(", "))));
            }
            // A function on `1..n` keeps its keys, which in a `Vec` would be one less.
            ([table], None) if table.keys.len() > 1 => {
                all.push(self.map(&Shape::of_all(&table.keys), &table.any_cell(), hint, &inner))
            }
            (_, item) => {
                let item = Shape::union(tuples.iter().map(|table| table.any_cell()).collect_vec().iter().chain(item));
                all.push(Alternative::Plain("Seq", format!("Vec<{}>", self.text(&item, &hint.part("item")))));
            }
        }
        let maps = maps.iter().map(|table| (Shape::of_all(&table.keys), table.any_cell())).chain(shape.map.clone());
        if let Some((key, cell)) = maps.reduce(|one, other| (one.0.join(&other.0), one.1.join(&other.1))) {
            all.push(self.map(&key, &cell, hint, &inner));
        }
        all
    }

    /// Whether a table is a record whose fields the spec names, and not a function on strings that it is given.
    fn is_struct(&self, table: &Table) -> bool {
        let is_given = |(_, atoms): &(String, Vec<Value>)| table.keys.iter().all(|key| atoms.contains(key));
        is_record(&table.keys) && matches!(table.cells, Cells::Each(_)) && !self.constants.iter().any(is_given)
    }

    fn map(&mut self, key: &Shape, cell: &Shape, hint: &Hint, cell_hint: &Hint) -> Alternative {
        let (key, cell) = (self.text(key, &hint.part("key")), self.text(cell, cell_hint));
        Alternative::Plain("Map", format!("rt::BTreeMap<{key}, {cell}>"))
    }

    fn declare(&mut self, alternatives: Vec<Alternative>, shape: &Shape, hint: &Hint) -> Ident {
        if let Some(known) = self.declared.get(&alternatives) {
            return known.clone();
        }
        let is_only_atoms = alternatives.len() == shape.atoms.len();
        let constant = self.constants.iter().find(|(_, atoms)| is_only_atoms && *atoms == shape.atoms);
        let wishes = constant.map(|(name, _)| name).into_iter().chain([&hint.near, &hint.far]);
        let wishes = wishes.map(|wish| variants([wish])[0].to_string()).collect_vec();
        let fallbacks = (1..).map(|number| match number {
            1 => format!("{}Value", wishes[wishes.len() - 1]),
            _ => format!("{}{number}", wishes[wishes.len() - 1]),
        });
        let name = wishes.iter().cloned().chain(fallbacks).find(|name| !self.taken.contains(name)).unwrap_or_default();
        let ident = format_ident!("{name}");
        self.taken.insert(name);
        self.items.extend(super::declare::declaration(&ident, &alternatives, &hint.far));
        self.declared.insert(alternatives, ident.clone());
        ident
    }
}

/// A field such as `type`, which all of several records have and which has one value in this one, and that value.
fn tag(record: &Table, all: &[&Table]) -> Option<(Value, Value)> {
    let is_shared = |key: &Value| all.len() > 1 && all.iter().all(|other| other.keys.contains(key));
    let mut shared = record.keys.iter().zip(record.each_cell()).filter(|(key, _)| is_shared(key));
    shared.find_map(|(key, cell)| Some((key.clone(), cell.single().filter(|_| !cell.atoms.is_empty())?)))
}
