//! What operators with effects need from the run around them.

use std::collections::BTreeMap;

use crate::{Error, Result, Symbols, Value};

/// The registers of `TLCSet` and `TLCGet`, by natural number or by a string that starts with `s:`.
pub type Registers = BTreeMap<Value, Value>;

/// What operators with effects need from the run around them.
pub trait Host {
    /// Shows the output of `Print` or `PrintT`, which has no final newline.
    fn print(&mut self, text: &str);

    /// This worker's registers.
    fn registers(&mut self) -> &mut Registers;

    /// The source of `RandomElement` and its like.
    fn random(&mut self) -> &mut Random;

    /// `TLCGet(key)` for a key that is no register, such as `"level"`; `None` if the key has no value here.
    fn query(&mut self, key: &str, symbols: &Symbols) -> Option<Value>;

    /// `TLCSet(key, value)` for a key that is no register, such as `"exit"`; false if the key has no meaning here.
    fn command(&mut self, _key: &str, _value: &Value) -> bool {
        false
    }

    /// Brackets the evaluation of state constraints on a successor, which lies one level below its parent.
    fn look_ahead(&mut self, _is_on: bool) {}

    /// Whether the user allows the spec to run programs.
    fn may_execute(&self) -> bool {
        false
    }

    /// `Trace`: the states up to the current one, as a sequence of records.
    fn trace(&mut self, _symbols: &Symbols) -> Result<Value> {
        Err(Error::new("Trace has a value only during a search"))
    }

    /// `CounterExample`
    fn counterexample(&mut self, _symbols: &Symbols) -> Result<Value> {
        Err(Error::new("CounterExample has a value only in a POSTCONDITION"))
    }
}

/// A seeded generator (SplitMix64), written out so that a seed means the same in every release.
#[derive(Clone, Debug, Default)]
pub struct Random(u64);

impl Random {
    /// The generator for a seed.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// 64 random bits.
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }
}

/// The host outside a search. It records what is printed and what is put in registers.
#[derive(Clone, Debug, Default)]
pub struct ConstantHost {
    /// What `Print` and `PrintT` showed, in order.
    pub printed: Vec<String>,
    /// What `TLCSet` stored.
    pub registers: Registers,
    /// The source of randomness.
    pub random: Random,
    /// Whether the spec may run programs.
    pub may_execute: bool,
    /// The values of further `TLCGet` keys, such as `"config"`.
    pub answers: BTreeMap<String, Value>,
}

impl Host for ConstantHost {
    fn print(&mut self, text: &str) {
        self.printed.push(text.to_owned());
    }

    fn registers(&mut self) -> &mut Registers {
        &mut self.registers
    }

    fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    fn query(&mut self, key: &str, _symbols: &Symbols) -> Option<Value> {
        self.answers.get(key).cloned().or_else(|| {
            let counters = ["level", "generated", "distinct", "queue", "diameter", "duration"];
            counters.contains(&key).then_some(Value::Int(0))
        })
    }

    fn may_execute(&self) -> bool {
        self.may_execute
    }
}
