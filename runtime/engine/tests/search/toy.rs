//! A model given by a table of successors, and the plainest search of it.

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, Mutex};

use tlac_engine::*;
use tlac_value::{Error, Host, Random, Symbols, Value};

/// Its one variable `x` is a node of a graph. Action `Go(i)` follows edge `i`, and the odd edges are `Hop(i)`.
#[derive(Clone, Debug)]
pub struct Toy {
    pub description: Description,
    pub packing: Packing,
    pub initial: Vec<u32>,
    pub edges: Vec<Vec<u32>>,
    /// Where the invariant is false.
    pub bad: HashSet<u32>,
    /// Where the constraint is false.
    pub excluded: HashSet<u32>,
    /// Where the action property is false.
    pub forbidden: HashSet<(u32, u32)>,
    /// Where Next fails, after generating its successors.
    pub failing: HashSet<u32>,
    /// The view is `x` divided by this.
    pub coarseness: u32,
    /// Runs before each expansion.
    pub effect: fn(u32, &mut dyn Host),
}

pub fn named(name: &str) -> Named {
    let (start, end) = (Position { line: 3, column: 1 }, Position { line: 3, column: 4 });
    let location = Location { file: "Toy.tla".into(), module: "Toy".into(), start, end, excerpt: "f[x] = 1".into() };
    Named { name: name.into(), location }
}

impl Toy {
    pub fn new(edges: Vec<Vec<u32>>) -> Self {
        let mut description = Description::new("Toy", Arc::new(Symbols::new(["m"], ["x"])));
        let step = |name: &str| Step {
            name: name.into(),
            parameters: vec!["i".into()],
            location: named(name).location,
            ..Step::default()
        };
        description.identity = "toy".into();
        description.variables = vec![named("x")];
        description.steps = vec![step("Go"), step("Hop")];
        description.invariants = vec![named("Safe")];
        description.action_properties = vec![named("Allowed")];
        description.init = Some(named("Init"));
        Self {
            description,
            packing: Packing::Bytes,
            initial: vec![0],
            edges,
            bad: HashSet::new(),
            excluded: HashSet::new(),
            forbidden: HashSet::new(),
            failing: HashSet::new(),
            coarseness: 1,
            effect: |_, _| {},
        }
    }

    /// A graph in which nothing goes wrong.
    pub fn random(size: u32, random: &mut Random) -> Self {
        let edges = |_| (0..1 + random.below(4)).map(|_| random.below(size as usize) as u32).collect();
        Self { initial: (0..size.div_ceil(50)).chain([0]).collect(), ..Self::new((0..size).map(edges).collect()) }
    }

    /// A graph in which, for most seeds, several things go wrong.
    pub fn troubled(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let size = [12, 300, 9000][seed as usize % 3];
        let mut toy = Self::random(size, random);
        let mut some =
            |most: usize| -> Vec<u32> { (0..random.below(most)).map(|_| random.below(size as usize) as u32).collect() };
        toy.excluded.extend(some(size as usize / 4));
        if !seed.is_multiple_of(4) {
            toy.bad.extend(some(3));
            toy.failing.extend(some(2));
            toy.forbidden.extend(some(2).into_iter().map(|from| (from, toy.edges[from as usize][0])));
            some(2).into_iter().for_each(|node| toy.edges[node as usize].clear());
        }
        toy.coarseness = 1 + u32::from(seed.is_multiple_of(5));
        toy.packing = [Packing::Word, Packing::Bytes, Packing::Bytes][random.below(3)];
        toy
    }

    /// A tree whose leaves stutter.
    pub fn binary_tree(size: u32) -> Self {
        Self::new(
            (0..size)
                .map(|node| [2 * node + 1, 2 * node + 2].map(|child| if child < size { child } else { node }).into())
                .collect(),
        )
    }

    fn pack(&self, node: u32) -> Vec<u8> {
        match self.packing {
            Packing::Word => u64::from(node).to_le_bytes().to_vec(),
            _ => node.to_string().into_bytes(),
        }
    }

    pub fn unpack(&self, state: &[u8]) -> u32 {
        match self.packing {
            Packing::Word => u64::from_le_bytes(state.try_into().unwrap()) as u32,
            _ => str::from_utf8(state).unwrap().parse().unwrap(),
        }
    }

    fn add(&self, node: u32, transition: Transition, out: &mut Successors) {
        let transition =
            Transition { excluded: out.settings().constraints && self.excluded.contains(&node), ..transition };
        let view = node / self.coarseness;
        if self.packing == Packing::Word {
            return out.push_word_keyed(node.into(), view.into(), transition);
        }
        out.buffer().extend(self.pack(node));
        if self.coarseness == 1 { out.finish(transition) } else { out.finish_keyed(&self.pack(view), transition) }
    }

    /// What one queue and one set make of the model.
    pub fn expected(&self) -> Summary {
        let (mut seen, mut queue) = (HashSet::new(), VecDeque::new());
        let (mut parent, mut successors) = (Vec::new(), &self.initial);
        let (mut generated, mut depth) = (0, 0);
        let (exit_code, trace) = 'search: loop {
            let from = parent.last().copied();
            generated += if from.is_some() { successors.len() } else { 0 };
            for &node in successors.iter().filter(|&&node| Some(node) != from) {
                generated += usize::from(from.is_none());
                let (path, excluded) = ([&parent[..], &[node]].concat(), self.excluded.contains(&node));
                let is_new = !excluded && seen.insert(node / self.coarseness);
                if is_new {
                    depth = path.len();
                    queue.push_back(path.clone());
                }
                if (is_new || excluded) && self.bad.contains(&node) {
                    break 'search (12, path);
                }
                if from.is_some_and(|from| self.forbidden.contains(&(from, node))) {
                    break 'search (13, path);
                }
            }
            match from {
                Some(from) if self.failing.contains(&from) => break (75, parent),
                Some(_) if successors.is_empty() => break (11, parent),
                _ => {}
            }
            let Some(next) = queue.pop_front() else { break (0, Vec::new()) };
            successors = &self.edges[*next.last().unwrap() as usize];
            parent = next;
        };
        Summary { exit_code, trace, generated, distinct: seen.len(), queued: queue.len(), depth }
    }

    pub fn summarize(&self, outcome: &Outcome) -> Summary {
        let states = outcome.findings.iter().take(1).flat_map(|finding| &finding.trace.states);
        let Statistics { generated, distinct, queued, depth, .. } = outcome.statistics;
        Summary {
            exit_code: outcome.exit_code(),
            trace: states.map(|state| self.unpack(state.packed.as_ref().unwrap())).collect(),
            generated: generated as usize,
            distinct: distinct as usize,
            queued: queued as usize,
            depth: depth as usize,
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Summary {
    pub exit_code: u8,
    pub trace: Vec<u32>,
    pub generated: usize,
    pub distinct: usize,
    pub queued: usize,
    pub depth: usize,
}

impl Model for Toy {
    fn description(&self) -> &Description {
        &self.description
    }

    fn packing(&self) -> Packing {
        self.packing
    }

    fn worker(&self) -> Box<dyn Worker + '_> {
        Box::new(self)
    }
}

impl Worker for &Toy {
    fn initial(&mut self, _: &mut dyn Host, out: &mut Successors) -> Result<(), Fault> {
        self.initial.iter().for_each(|&node| self.add(node, Transition::INITIAL, out));
        Ok(())
    }

    fn expand(&mut self, host: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault> {
        let from = self.unpack(state);
        (self.effect)(from, host);
        for (&to, index) in self.edges[from as usize].iter().zip(0..) {
            let step = index as u32 % 2;
            if !out.enter(step, || vec![Some(Value::Int(index))]) {
                continue;
            }
            let violated_property = self.forbidden.contains(&(from, to)).then_some(0);
            match to == from {
                true => out.unchanged(step),
                false => self.add(to, Transition { violated_property, ..Transition::by(step) }, out),
            }
        }
        match self.failing.contains(&from) {
            true => Err(Fault::new(Error::new("f has no value here"), named("").location)),
            false => Ok(()),
        }
    }

    fn identify(&mut self, _: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault> {
        self.add(self.unpack(state), Transition::INITIAL, out);
        Ok(())
    }

    fn violated_invariant(&mut self, _: &mut dyn Host, state: &[u8], _: u32) -> Result<Option<usize>, Fault> {
        Ok(self.bad.contains(&self.unpack(state)).then_some(0))
    }

    /// The postcondition says that register 0 counts the distinct states.
    fn evaluate(&mut self, host: &mut dyn Host, formula: Formula, _: &[u8], _: &[u8]) -> Result<Value, Fault> {
        assert_eq!(formula, Formula::Postcondition(0));
        let distinct = host.query("distinct", &self.description.symbols);
        Ok(Value::Bool(host.registers().get(&Value::Int(0)) == distinct.as_ref()))
    }

    fn decode(&mut self, state: &[u8]) -> Vec<Value> {
        vec![Value::Int(self.unpack(state) as i32)]
    }

    fn encode(&mut self, values: &[Value]) -> Option<Vec<u8>> {
        Some(self.pack(values[0].as_int().ok()?.try_into().ok()?))
    }
}

/// Keeps what a search prints.
#[derive(Default)]
pub struct Printed(pub Mutex<Vec<String>>);

impl Reporter for Printed {
    fn report(&self, event: Event) {
        if let Event::Printed(text) = event {
            self.0.lock().unwrap().push(text.to_owned());
        }
    }
}
