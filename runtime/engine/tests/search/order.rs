//! However it runs, the search gives what one queue and one set would.

use std::io;

use tlac_engine::parts::{Batch, Explored, GraphSink, Moment, check_with};
use tlac_engine::*;
use tlac_value::{Random, Value};

use crate::toy::{Printed, Toy, named};
use crate::{TINY_MEMORY, on_workers};

#[test]
fn counts_and_traces_do_not_depend_on_workers_memory_or_fingerprints() {
    let (mut exit_codes, mut spills) = (std::collections::BTreeSet::new(), 0);
    for seed in 0..90 {
        let toy = Toy::troubled(seed);
        let expected = toy.expected();
        exit_codes.insert(expected.exit_code);
        for (workers, memory) in [(1, None), (3, None), (2, Some(TINY_MEMORY))] {
            let mut options = on_workers(workers);
            options.memory = memory;
            options.fingerprints =
                [Fingerprints::Bits64, Fingerprints::Bits128, Fingerprints::Exact][seed as usize / 3 % 3];
            let outcome = check(&toy, &options, &Silent);
            assert_eq!(toy.summarize(&outcome), expected, "seed {seed}, {options:?}, {:?}", outcome.ending);
            spills += usize::from(outcome.statistics.spilled > 0);
        }
    }
    assert_eq!(Vec::from_iter(exit_codes), [0, 11, 12, 13, 75]);
    assert!(spills > 10);
}

/// Each node's state and targets.
#[derive(Debug, Default, PartialEq)]
pub struct Graph(pub Vec<(Vec<u8>, Vec<u64>)>);

impl GraphSink for Graph {
    fn add(&mut self, _: &Explored, batches: &[&Batch]) -> io::Result<()> {
        for batch in batches {
            assert_eq!(batch.first, self.0.len() as u64);
            let mut start = 0;
            for (state, &end) in batch.states.iter().zip(&batch.edge_ends) {
                self.0.push((state.to_vec(), batch.targets[start..end as usize].to_vec()));
                start = end as usize;
            }
        }
        Ok(())
    }

    fn review(&mut self, _: &Explored, _: Moment, _: &dyn Reporter) -> io::Result<Option<Finding>> {
        Ok(None)
    }
}

#[test]
fn the_graph_has_every_edge_even_when_the_seen_set_spills() {
    let toy = Toy::random(5000, &mut Random::new(1));
    for (memory, fingerprints) in [
        (None, Fingerprints::Bits64),
        (Some(TINY_MEMORY), Fingerprints::Bits64),
        (Some(TINY_MEMORY), Fingerprints::Exact),
    ] {
        let (mut options, mut graph) = (on_workers(2), Graph::default());
        (options.memory, options.fingerprints) = (memory, fingerprints);
        let outcome = check_with(&toy, &options, &Silent, vec![&mut graph]);
        assert_eq!((graph.0.len(), outcome.statistics.spilled > 0), (toy.expected().distinct, memory.is_some()));
        for (state, targets) in &graph.0 {
            let from = toy.unpack(state);
            let moves = toy.edges[from as usize].iter().copied().filter(|&to| to != from);
            assert!(moves.eq(targets.iter().map(|&target| toy.unpack(&graph.0[target as usize].0))));
        }
    }
}

#[test]
fn printing_and_randomness_are_the_same_on_any_number_of_workers() {
    let mut toy = Toy::random(3000, &mut Random::new(2));
    toy.effect = |node, host| {
        let text = format!("{node} {}", host.random().bits());
        host.print(&text);
    };
    let printed = |workers, seed| {
        let (printed, mut options) = (Printed::default(), on_workers(workers));
        options.seed = seed;
        check(&toy, &options, &printed);
        printed.0.into_inner().unwrap()
    };
    assert_eq!(printed(1, 7).len(), toy.expected().distinct);
    assert_eq!(printed(1, 7), printed(3, 7));
    assert_ne!(printed(1, 7), printed(1, 8));
}

pub fn counting(size: u32) -> Toy {
    let mut toy = Toy::random(size, &mut Random::new(3));
    toy.description.run_dependent = true;
    toy.description.registers = vec![(Value::Int(0), Value::Int(0))];
    toy.description.postconditions = vec![named("Counted")];
    toy.effect = |_, host| {
        let count = host.registers().get_mut(&Value::Int(0)).unwrap();
        *count = Value::Int(count.as_int().unwrap() + 1);
    };
    toy
}

#[test]
fn registers_see_every_state_once_and_reach_the_postcondition() {
    let mut toy = counting(2000);
    assert_eq!(check(&toy, &on_workers(3), &Silent).exit_code(), 0);
    toy.description.registers[0].1 = Value::Int(1);
    assert_eq!(check(&toy, &on_workers(3), &Silent).exit_code(), 10);
}

#[test]
fn going_on_finds_every_violation_and_still_fails() {
    let toy =
        Toy { bad: [1, 3].into(), forbidden: [(2, 0)].into(), ..Toy::new(vec![vec![1], vec![2], vec![0, 3], vec![3]]) };
    let mut options = on_workers(1);
    options.keep_going = true;
    let outcome = check(&toy, &options, &Silent);
    let found: Vec<_> =
        outcome.findings.iter().map(|found| (found.violation.exit_code(), found.trace.states.len())).collect();
    assert_eq!(found, [(12, 2), (13, 4), (12, 4)]);
    assert_eq!((outcome.exit_code(), outcome.ending), (12, Ending::Complete));
}

#[test]
fn a_search_that_does_not_finish_is_no_success() {
    let mut toy = Toy::random(9000, &mut Random::new(4));
    let options = on_workers(2);
    options.cancel.raise();
    assert_eq!(check(&toy, &options, &Silent).exit_code(), 130);

    let (file, mut options) = (tempfile::NamedTempFile::new().unwrap(), on_workers(2));
    (options.memory, options.dir) = (Some(TINY_MEMORY), Some(file.path().into()));
    assert!(
        matches!(check(&toy, &options, &Silent).ending, Ending::Failed(reason) if reason.starts_with("cannot spill to"))
    );

    toy.effect = |node, _| assert!(node < 8000, "a bug");
    assert_eq!(check(&toy, &on_workers(2), &Silent).ending, Ending::Crashed("a bug".into()));
}

#[test]
fn spilling_leaves_no_file() {
    let (dir, mut options) = (tempfile::tempdir().unwrap(), on_workers(2));
    (options.memory, options.dir) = (Some(TINY_MEMORY), Some(dir.path().into()));
    assert!(check(&Toy::random(9000, &mut Random::new(5)), &options, &Silent).statistics.spilled > 0);
    assert_eq!(dir.path().read_dir().unwrap().count(), 0);
}

#[test]
fn many_initial_states_are_checked_as_they_come() {
    // Two portions exactly, so that the last is empty.
    let size = 32 << 10;
    let mut toy = Toy { initial: (0..size).map(|node| node % 30_000).collect(), ..Toy::binary_tree(size) };
    for (bad, memory) in [(None, Some(4 * TINY_MEMORY)), (Some(20_000), None), (Some(5), None), (Some(31_000), None)] {
        let mut options = on_workers(2);
        (options.memory, options.fingerprints) = (memory, Fingerprints::Exact);
        toy.bad = bad.into_iter().collect();
        assert_eq!(toy.summarize(&check(&toy, &options, &Silent)), toy.expected());
    }
}
