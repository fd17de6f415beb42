//! Groups of permutations of model values, and the least image of a state under one.

use std::cmp::Ordering;
use std::collections::HashSet;

use crate::{Error, Function, Result, Set, Symbol, Value};

/// The most permutations that a symmetry group may have.
pub const MAX_GROUP_SIZE: usize = 1_000_000;

/// A symmetry group.
#[derive(Debug)]
pub struct Group {
    /// The model values that some member moves, ascending.
    moved: Vec<Symbol>,
    /// By rank, the position of a model value among those.
    positions: Vec<Option<u32>>,
    /// For each member, where it sends each of `moved`. The identity is first.
    members: Vec<Box<[u32]>>,
}

/// A member of a [`Group`].
#[derive(Clone, Copy, Debug)]
pub struct Permutation<'a> {
    group: &'a Group,
    targets: &'a [u32],
}

impl Group {
    /// Closes functions that permute model values into a group.
    pub fn new(generators: &[Value]) -> Result<Self> {
        let generators = generators.iter().map(moves).collect::<Result<Vec<_>>>()?;
        let mut moved: Vec<Symbol> = generators.iter().flatten().map(|&(from, _)| from).collect();
        moved.sort();
        moved.dedup();
        let index = |symbol: Symbol| moved.partition_point(|&other| other < symbol);
        let identity: Box<[u32]> = (0..moved.len() as u32).collect();
        let mut seen = HashSet::from([identity.clone()]);
        let mut members = vec![identity.clone()];
        let mut essential = Vec::new();
        for generator in generators {
            let mut targets = identity.clone();
            for (from, to) in generator {
                targets[index(from)] = index(to) as u32;
            }
            if !seen.contains(&targets) {
                essential.push(targets);
                close(&essential, &mut members, &mut seen)?;
            }
        }
        let mut positions = Vec::new();
        for (position, rank) in (0..).zip(moved.iter().map_while(|name| name.rank())) {
            positions.resize(rank, None);
            positions.push(Some(position));
        }
        Ok(Self { moved, positions, members })
    }

    /// The model values that some member moves, ascending.
    pub fn moved(&self) -> &[Symbol] {
        &self.moved
    }

    /// Every member, starting with the identity.
    pub fn permutations(&self) -> impl ExactSizeIterator<Item = Permutation<'_>> {
        self.members.iter().map(|targets| Permutation { group: self, targets })
    }

    /// The least image of a state's explicit values, compared variable by variable.
    pub fn least_image(&self, state: &[Value]) -> Vec<Value> {
        let mut candidates = self.permutations().collect();
        state.iter().map(|value| self.narrow(value, &mut candidates)).collect()
    }

    /// The least image of a value under the candidates, of which only those that give it remain.
    fn narrow(&self, value: &Value, candidates: &mut Vec<Permutation<'_>>) -> Value {
        if let [only] = candidates[..] {
            return only.apply(value);
        }
        if !self.affects(value) {
            return value.clone();
        }
        let Value::Function(function) = value else { return keep_least(candidates, |it| it.apply(value)) };
        let Some(keys) = function.keys().filter(|keys| keys.iter().any(|key| self.affects(key))) else {
            return function
                .with_values(function.values().iter().map(|it| self.narrow(it, candidates)).collect())
                .into();
        };
        let domain = Value::Set(keys.clone());
        let Value::Set(keys) = keep_least(candidates, |it| it.apply(&domain)) else { unreachable!("sets map to sets") };
        let values = keys.iter().map(|key| {
            keep_least(candidates, |it| it.apply(function.get(&it.undo(key)).expect("the key is an image of a key")))
        });
        Function::new(keys.clone(), values.collect()).into()
    }

    #[inline]
    fn position(&self, name: Symbol) -> Option<usize> {
        match name.rank() {
            Some(rank) => self.positions.get(rank).copied().flatten().map(|position| position as usize),
            None => self.moved.binary_search(&name).ok(),
        }
    }

    fn affects(&self, value: &Value) -> bool {
        let affects_any = |values: &[Value]| values.iter().any(|value| self.affects(value));
        match value {
            Value::Model(name) => self.position(*name).is_some(),
            Value::Set(set) => affects_any(set),
            Value::Function(function) => {
                function.keys().is_some_and(|keys| affects_any(keys)) || affects_any(function.values())
            }
            _ => false,
        }
    }
}

impl Permutation<'_> {
    /// The image of a model value.
    #[inline]
    pub fn image(self, name: Symbol) -> Symbol {
        self.group.position(name).map_or(name, |at| self.group.moved[self.targets[at] as usize])
    }

    /// The image of an explicit value.
    pub fn apply(self, value: &Value) -> Value {
        rename(value, &|name| self.image(name)).unwrap_or_else(|| value.clone())
    }

    fn undo(self, value: &Value) -> Value {
        let source = |name: Symbol| self.targets.iter().position(|&target| self.group.moved[target as usize] == name);
        rename(value, &|name| source(name).map_or(name, |at| self.group.moved[at])).unwrap_or_else(|| value.clone())
    }
}

/// The pairs of a permutation that are not fixed points.
fn moves(generator: &Value) -> Result<Vec<(Symbol, Symbol)>> {
    let invalid = || Error::expected("a permutation of model values", generator);
    let function = generator.as_function().map_err(|_| invalid())?;
    if Value::Set(Set::new(function.values().to_vec())) != function.domain() {
        return Err(invalid());
    }
    let mut moves = Vec::new();
    for pair in function.pairs() {
        let (Value::Model(from), &Value::Model(to)) = pair else { return Err(invalid()) };
        moves.extend((from != to).then_some((from, to)));
    }
    Ok(moves)
}

fn close(generators: &[Box<[u32]>], members: &mut Vec<Box<[u32]>>, seen: &mut HashSet<Box<[u32]>>) -> Result<()> {
    let mut done = 0;
    while done < members.len() {
        for generator in generators {
            let product: Box<[u32]> = members[done].iter().map(|&target| generator[target as usize]).collect();
            if seen.insert(product.clone()) {
                members.push(product);
            }
        }
        if members.len() > MAX_GROUP_SIZE {
            return Err(Error::limit(format!("the symmetry group has more than {MAX_GROUP_SIZE} permutations")));
        }
        done += 1;
    }
    Ok(())
}

fn keep_least<'a>(candidates: &mut Vec<Permutation<'a>>, image: impl Fn(Permutation<'a>) -> Value) -> Value {
    let mut least = image(candidates[0]);
    let mut kept = 1;
    for at in 1..candidates.len() {
        let image = image(candidates[at]);
        match image.cmp(&least) {
            Ordering::Less => (least, kept) = (image, 0),
            Ordering::Equal => {}
            Ordering::Greater => continue,
        }
        candidates[kept] = candidates[at];
        kept += 1;
    }
    candidates.truncate(kept);
    least
}

/// `None` if nothing in the value changes.
fn rename(value: &Value, image: &impl Fn(Symbol) -> Symbol) -> Option<Value> {
    match value {
        Value::Model(name) => Some(image(*name)).filter(|new| new != name).map(Value::Model),
        Value::Set(set) => rename_all(set, image).map(|elements| Set::new(elements).into()),
        Value::Function(function) => {
            let values = rename_all(function.values(), image);
            let Some(keys) = function.keys().and_then(|keys| rename_all(keys, image)) else {
                return Some(function.with_values(values?).into());
            };
            let values = values.unwrap_or_else(|| function.values().to_vec());
            Some(Function::from_pairs(keys.into_iter().zip(values).collect()).into())
        }
        _ => None,
    }
}

fn rename_all(values: &[Value], image: &impl Fn(Symbol) -> Symbol) -> Option<Vec<Value>> {
    let (first, changed) = values.iter().enumerate().find_map(|(at, value)| Some((at, rename(value, image)?)))?;
    let rest = values[first + 1..].iter().map(|value| rename(value, image).unwrap_or_else(|| value.clone()));
    Some(values[..first].iter().cloned().chain([changed]).chain(rest).collect())
}
