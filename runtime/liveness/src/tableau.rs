//! The automaton of a term, built only as far as the letters of a graph drive it.
//!
//! A state is the set of terms that the rest of the behaviour owes. Since each step reads a whole letter, every test
//! is decided, and only real choices branch. A run is accepted if no `Until` stays owed for ever and the loop meets
//! the limits that are owed; a limit, once owed, is carried along unopened.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Error;
use crate::bits::Bits;
use crate::components::{Components, Demand, Demands};
use crate::graph::SmallGraph;
use crate::normal::{Table, Term, TermId, Terms, Truth};

/// How many ways there may be to go on from one state on one letter.
const MAX_CHOICES: usize = 1 << 12;
/// How much address space the tables of all states may take; most of it is never touched.
const MAX_BYTES: usize = 1 << 32;
const MAX_STATES: usize = 1 << 20;

/// Terms, sorted.
type Debt = Vec<TermId>;

pub(crate) struct Tableau<'a> {
    terms: &'a Terms,
    truth: &'a Truth,
    /// The terms that a state may owe, and others.
    pub subterms: Vec<TermId>,
    /// For each letter, its class: the term cannot tell the letters of a class apart.
    classes: Vec<u32>,
    class_count: usize,
    states: Table<Debt>,
    max_states: usize,
    /// For each state and class, where its successors start and end in `successors`; `[0, 0]` until they are needed.
    rows: Vec<Vec<[u32; 2]>>,
    successors: Vec<u32>,
    unfolded: FxHashMap<(TermId, u32), Rc<[Debt]>>,
}

impl<'a> Tableau<'a> {
    pub const START: u32 = 0;

    /// `bytes_per_state` is what the caller will spend on each state.
    pub fn new(terms: &'a Terms, truth: &'a Truth, root: TermId, bytes_per_state: usize) -> Self {
        let subterms = terms.subterms(root);
        let (mut classes, mut class_count) = (vec![0; truth.letters], 1);
        for &term in &subterms {
            if let Term::Now(test) = terms[term] {
                class_count = refine_classes(&mut classes, class_count, truth.passing(test));
            }
        }
        Self {
            terms,
            truth,
            subterms,
            classes,
            class_count,
            states: Table::new([vec![root]]),
            max_states: (MAX_BYTES / (bytes_per_state + class_count * 8 + 1)).clamp(64, MAX_STATES),
            rows: vec![vec![[0, 0]; class_count]],
            // A filler, so that no known range is `[0, 0]`.
            successors: vec![Self::START],
            unfolded: FxHashMap::default(),
        }
    }

    /// How many states have been met.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn owes(&self, state: u32, term: TermId) -> bool {
        self.states.items[state as usize].binary_search(&term).is_ok()
    }

    /// Whether every continuation is accepted.
    pub fn owes_nothing(&self, state: u32) -> bool {
        self.states.items[state as usize].is_empty()
    }

    #[inline]
    pub fn successors(&mut self, state: u32, letter: u32) -> Result<&[u32], Error> {
        let [start, end] = match self.rows[state as usize][self.classes[letter as usize] as usize] {
            [0, _] => self.discover(state, letter)?,
            range => range,
        };
        Ok(&self.successors[start as usize..end as usize])
    }

    /// The states met so far that lie on a loop in which no `Until` is always owed.
    pub fn recurrent_states(&self) -> Vec<u32> {
        let mut graph = SmallGraph::default();
        for (row, state) in self.rows.iter().zip(0..) {
            for &[start, end] in row {
                self.successors[start as usize..end as usize].iter().for_each(|&next| graph.push_edge([next, state]));
            }
            graph.finish_node();
        }
        let untils = self.subterms.iter().filter(|&&term| matches!(self.terms[term], Term::Until(..)));
        let paid: Vec<_> = untils.map(|&term| Bits::from_fn(self.len(), |state| !self.owes(state, term))).collect();
        let request = &Bits::full(self.len());
        let demands = Demands::new(self.len(), paid.iter().map(|response| Demand { request, response }));
        Components::of(graph.adjacency(), &demands).nodes
    }

    #[cold]
    fn discover(&mut self, state: u32, letter: u32) -> Result<[u32; 2], Error> {
        let start = self.successors.len() as u32;
        for debt in self.unfold_all(&self.states.items[state as usize].clone(), letter)? {
            self.successors.push(self.states.intern(debt));
        }
        if self.states.items.len() > self.max_states || self.successors.len() > MAX_BYTES / 8 {
            return Err(Error::TooComplex);
        }
        self.rows.resize_with(self.states.items.len(), || vec![[0, 0]; self.class_count]);
        let range = [start, self.successors.len() as u32];
        self.rows[state as usize][self.classes[letter as usize] as usize] = range;
        Ok(range)
    }

    fn unfold_all(&mut self, terms: &[TermId], letter: u32) -> Result<Vec<Debt>, Error> {
        let mut factors = terms.iter().map(|&term| self.unfold(term, letter)).collect::<Result<Vec<_>, _>>()?;
        // What is forced comes first: it often settles the choices that follow.
        factors.sort_by_key(|choices| choices.len());
        factors.iter().try_fold(vec![Debt::new()], |choices, factor| both(&choices, factor))
    }

    /// The least debts with which a behaviour that starts with `letter` satisfies `term`.
    fn unfold(&mut self, term: TermId, letter: u32) -> Result<Rc<[Debt]>, Error> {
        let key = (term, self.classes[letter as usize]);
        if let Some(choices) = self.unfolded.get(&key) {
            return Ok(choices.clone());
        }
        let later = [vec![term]];
        let choices: Rc<[Debt]> = match &self.terms[term] {
            Term::Now(test) => Vec::from_iter(self.truth.passing(*test).contains(letter).then(Debt::new)),
            Term::Limit(_) => later.to_vec(),
            Term::And(operands) => self.unfold_all(operands, letter)?,
            Term::Or(operands) => {
                let mut choices = Vec::new();
                for &operand in operands {
                    choices.extend_from_slice(&self.unfold(operand, letter)?);
                }
                least(choices)?
            }
            Term::Until(meanwhile, goal) => {
                let postponed = both(&self.unfold(*meanwhile, letter)?, &later)?;
                least([&self.unfold(*goal, letter)?[..], &postponed].concat())?
            }
            Term::Release(release, duty) => {
                both(&self.unfold(*duty, letter)?, &[&self.unfold(*release, letter)?[..], &later].concat())?
            }
        }
        .into();
        self.unfolded.insert(key, choices.clone());
        Ok(choices)
    }
}

/// Splits each class into its letters within `set` and the others, and gives the new number of classes.
fn refine_classes(classes: &mut [u32], count: usize, set: &Bits) -> usize {
    let (mut renumbered, mut fresh) = (vec![None; count * 2], 0);
    for (class, letter) in classes.iter_mut().zip(0..) {
        *class = *renumbered[*class as usize * 2 + usize::from(set.contains(letter))].get_or_insert_with(|| {
            fresh += 1;
            fresh - 1
        });
    }
    fresh as usize
}

fn both(left: &[Debt], right: &[Debt]) -> Result<Vec<Debt>, Error> {
    if left.len() * right.len() > MAX_CHOICES * 16 {
        return Err(Error::TooComplex);
    }
    let union = |left: &Debt, right: &Debt| {
        let mut union = [&left[..], right].concat();
        union.sort();
        union.dedup();
        union
    };
    least(left.iter().flat_map(|left| right.iter().map(move |right| union(left, right))).collect())
}

/// Drops each debt that includes another.
fn least(mut choices: Vec<Debt>) -> Result<Vec<Debt>, Error> {
    choices.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    choices.dedup();
    let mut kept: Vec<Debt> = Vec::new();
    for debt in choices {
        let mut smaller = kept.iter().take_while(|kept| kept.len() < debt.len());
        if !smaller.any(|smaller| smaller.iter().all(|term| debt.binary_search(term).is_ok())) {
            kept.push(debt);
        }
        if kept.len() > MAX_CHOICES {
            return Err(Error::TooComplex);
        }
    }
    Ok(kept)
}
