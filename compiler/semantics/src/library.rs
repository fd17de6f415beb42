//! The modules that need no file.

use std::borrow::Cow;

use crate::load::File;

const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// The libraries of the proof system, each with the modules that it passes on. Their theorems and tactics are left out:
/// once one of them is loaded, an unknown name in a theorem or proof is taken to be theirs.
const PROOF_LIBRARIES: &[(&str, &str)] = &[
    ("BagsTheorems", "EXTENDS Bags"),
    ("FiniteSetTheorems", "EXTENDS FiniteSets, Integers, Functions, WellFoundedInduction"),
    ("FiniteSetsExtTheorems", "EXTENDS FiniteSetsExt, FiniteSets, Integers"),
    ("FoldsTheorems", "EXTENDS Folds, FiniteSets"),
    ("FunctionTheorems", "EXTENDS Functions, Integers, FiniteSets"),
    ("GraphTheorems", "EXTENDS Graphs, Sequences"),
    ("NaturalsInduction", "EXTENDS Integers"),
    ("QuorumTheorems", "EXTENDS Quorum, Integers, FiniteSets"),
    ("SequenceTheorems", "EXTENDS Sequences, Functions"),
    ("SequencesExtTheorems", "EXTENDS Sequences, SequencesExt, Functions, Integers, WellFoundedInduction"),
    ("TLAPS", ""),
    ("WellFoundedInduction", "EXTENDS NaturalsInduction"),
];

/// The names of the modules that tlac has built in, proof libraries included.
pub fn built_in_modules() -> impl Iterator<Item = &'static str> {
    MODULES.iter().chain(PROOF_LIBRARIES).map(|(name, _)| *name)
}

pub(crate) fn text(name: &str) -> Option<Cow<'static, str>> {
    let stand_in = |extends| format!("---- MODULE {name} ----\n{extends}\n====\n").into();
    entry(MODULES, name).map(Cow::from).or_else(|| entry(PROOF_LIBRARIES, name).map(stand_in))
}

pub(crate) fn is_proof_library(name: &str) -> bool {
    entry(PROOF_LIBRARIES, name).is_some()
}

/// The standard module that defines `name`, for telling users what to extend.
pub(crate) fn home_of(name: &str) -> Option<&'static str> {
    const SYMBOLS: &[(&str, &str)] = &[
        ("Naturals", r"+ - * ^ < > \leq \geq .. \div %"),
        ("Integers", "-."),
        ("Sequences", r"\o"),
        ("TLC", ":> @@"),
        ("Bags", r"\oplus \ominus \sqsubseteq"),
    ];
    let defines =
        |line: &str| line.strip_prefix(name).is_some_and(|rest| rest.starts_with('(') || rest.starts_with(" =="));
    let by_symbol = SYMBOLS.iter().find(|(_, symbols)| symbols.split(' ').any(|symbol| symbol == name));
    by_symbol.or_else(|| MODULES.iter().find(|(_, text)| text.lines().any(defines))).map(|(module, _)| *module)
}

fn entry(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(key, _)| *key == name).map(|(_, value)| *value)
}

/// TLC ranks a string that is spelled like an identifier by that identifier's first occurrence, even if that is a
/// parameter in a standard module. These are the identifiers of TLC's own copies, in its order.
const IDENTIFIERS_IN_TLC: &[(&str, &str)] = &[
    (
        "TLC",
        "Print out val PrintT Assert v JavaTime n Nat TLCGet i TLCSet d e x f g Permutations S w SortSeq s Op Perm p 1 Len \
         j RandomElement Any ToString a b TLCEval",
    ),
    ("Integers", "Int a 0"),
    ("Naturals", "Nat a b n"),
    ("Sequences", "Seq S 1 n Nat Len s t i Append e Head Tail SubSeq m SelectSeq Test F 0"),
    ("FiniteSets", "IsFiniteSet S seq Seq s n 1 Len Cardinality CS T 0 x"),
    (
        "Bags",
        "IsABag B n Nat 0 BagToSet SetToBag S e 1 BagIn EmptyBag B1 B2 d Sum f DSum elt BagUnion SubBag RemoveFromDom x y \
         Combine BagSet i Biggest Range r s RSB BB BagOfAll F BagCardinality CopiesIn",
    ),
];

/// The standard modules that TLC loads for writing traces, whether or not the spec does.
const ALWAYS_LOADED_BY_TLC: [&str; 5] = ["TLC", "Naturals", "Sequences", "FiniteSets", "Integers"];

/// Every word in the order in which TLC's parser meets it, with repeats.
pub(crate) fn words_in_tlc_order(files: &[File]) -> impl Iterator<Item = &str> {
    let standard = |name| entry(IDENTIFIERS_IN_TLC, name).unwrap_or_default().split_whitespace();
    // The words of our own library texts mean nothing to TLC.
    let of_files = files.iter().flat_map(move |file| {
        let own = file.words.iter().filter(|_| !file.built_in).map(String::as_str);
        own.chain(standard(if file.built_in { &file.module.name.text } else { "" }))
    });
    ["TRUE", "FALSE", "BOOLEAN", "STRING"]
        .into_iter()
        .chain(of_files)
        .chain(ALWAYS_LOADED_BY_TLC.into_iter().flat_map(standard))
}
