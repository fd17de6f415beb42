//! Runs of `RepeatedCommit` for `scripts/monitor-benchmark`, which builds this as an example of the generated crate.
//!
//! `workload log N` prints N lines that each give the event, its arguments and every variable. `workload steps N`
//! prints the nanoseconds that a typed step takes, over N of them.

use std::io::{self, BufWriter, Write};
use std::time::Instant;

use repeatedcommit_monitor::{Action, NetworkItemValue as Outcome, Shard};

/// An implementation of the protocol that owes nothing to the generated code but its names.
#[derive(Default)]
struct Run {
    number: u32,
    promised: Vec<Shard>,
    gave_up: Vec<Shard>,
    counted: Vec<Shard>,
    learnt: Vec<Shard>,
    outcome: Option<Outcome>,
    seed: u64,
}

impl Run {
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % bound
    }

    /// Takes a step of a random shard.
    fn step(&mut self) -> Action {
        loop {
            let shard = Shard::ALL[self.below(Shard::ALL.len())];
            let is_running = !self.promised.contains(&shard) && !self.gave_up.contains(&shard);
            let is_unlucky = self.below(16) == 0;
            let (list, action) = match self.outcome {
                Some(_) if self.learnt.len() == Shard::ALL.len() => {
                    *self = Self { number: self.number + 1, seed: self.seed, ..Self::default() };
                    return Action::Begin;
                }
                Some(outcome) => (&mut self.learnt, Action::Learn(shard, outcome)),
                None if self.counted.len() + self.gave_up.len() == Shard::ALL.len() => {
                    let outcome = if self.gave_up.is_empty() { Outcome::Applied } else { Outcome::Undone };
                    return Action::Decide(*self.outcome.insert(outcome));
                }
                None if is_running && is_unlucky => (&mut self.gave_up, Action::GiveUp(shard)),
                None if is_running => (&mut self.promised, Action::Promise(shard)),
                None if self.promised.contains(&shard) => (&mut self.counted, Action::Count(shard)),
                None => continue,
            };
            if !list.contains(&shard) {
                list.push(shard);
                return action;
            }
        }
    }

    /// Sets are written in the order in which their elements arrived.
    fn write_line(&self, action: &Action, out: &mut impl Write) -> io::Result<()> {
        match action {
            Action::Promise(shard) => write!(out, r#"{{"event":"Promise","event_args":["{shard}"]"#),
            Action::GiveUp(shard) => write!(out, r#"{{"event":"GiveUp","event_args":["{shard}"]"#),
            Action::Count(shard) => write!(out, r#"{{"event":"Count","event_args":["{shard}"]"#),
            Action::Decide(outcome) => write!(out, r#"{{"event":"Decide","event_args":["{outcome}"]"#),
            Action::Learn(shard, outcome) => write!(out, r#"{{"event":"Learn","event_args":["{shard}","{outcome}"]"#),
            Action::Begin => write!(out, r#"{{"event":"Begin","event_args":[]"#),
        }?;
        let (number, outcome) = (self.number, self.outcome.map_or("open".to_owned(), |outcome| outcome.to_string()));
        let comma = |index| if index == 0 { "" } else { "," };
        write!(out, r#","number":{number},"outcome":"{outcome}","status":{{"#)?;
        for (index, shard) in Shard::ALL.iter().enumerate() {
            let lists = [(&self.learnt, &*outcome), (&self.gave_up, "undone"), (&self.promised, "promised")];
            let status = lists.iter().find(|(list, _)| list.contains(shard)).map_or("running", |(_, status)| status);
            write!(out, r#"{}"{shard}":"{status}""#, comma(index))?;
        }
        write!(out, r#"}},"counted":["#)?;
        for (index, shard) in self.counted.iter().enumerate() {
            write!(out, r#"{}"{shard}""#, comma(index))?;
        }
        write!(out, r#"],"network":["#)?;
        for (index, shard) in self.promised.iter().enumerate() {
            write!(out, r#"{}{{"kind":"yes","number":{number},"from":"{shard}"}}"#, comma(index))?;
        }
        if self.outcome.is_some() {
            write!(out, r#"{}{{"kind":"outcome","number":{number},"value":"{outcome}"}}"#, comma(self.promised.len()))?;
        }
        writeln!(out, "]}}")
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words: Vec<_> = std::env::args().collect();
    let [_, mode, count] = &words[..] else { return Err("usage: workload log|steps COUNT".into()) };
    let (count, mut run): (usize, _) = (count.parse()?, Run::default());
    if mode == "log" {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        for _ in 0..count {
            let action = run.step();
            run.write_line(&action, &mut out)?;
        }
        return Ok(out.flush()?);
    }
    let actions: Vec<_> = std::iter::repeat_with(|| run.step()).take(count).collect();
    let (mut monitor, mut times) = (repeatedcommit_monitor::monitor()?, Vec::new());
    for batch in actions.chunks(1000) {
        let start = Instant::now();
        batch.iter().try_for_each(|action| monitor.step(action))?;
        times.push(start.elapsed().as_secs_f64() * 1e9 / batch.len() as f64);
    }
    times.sort_by(f64::total_cmp);
    let (mean, median) = (times.iter().sum::<f64>() / times.len() as f64, times[times.len() / 2]);
    println!("{mean:.0} ns each on average, {median:.0} ns in the median batch of 1000");
    Ok(())
}
