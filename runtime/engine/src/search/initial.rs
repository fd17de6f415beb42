//! Computing and taking in the initial states, of which there may be more than fit in memory.

use std::io;
use std::ops::ControlFlow::{Break, Continue};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, SyncSender};
use std::thread;

use super::harvest::Incident;
use super::{Explored, Flow, Search, expand};
use crate::host::Surroundings;
use crate::model::Unwanted;
use crate::store::Link;
use crate::{
    Activity, Event, Fault, Model, Reporter, STACK_BYTES, Settings, Successors, Transition, Violation, Worker,
};

/// The initial states that were not handed over on the way, and how their computation ended.
pub struct Remainder {
    /// The states.
    pub states: Successors,
    /// The fault that came after them.
    pub fault: Option<Fault>,
    printed: Vec<String>,
}

impl Remainder {
    /// All the initial states, computed on this thread so that the registers they set stay set.
    pub fn whole(explored: &Explored, reporter: &dyn Reporter) -> io::Result<Self> {
        let states = Successors::new(explored.description, explored.settings);
        let whole = explored.crew.with(|hand| Self::compute(&mut *hand.worker, &mut hand.surroundings, states));
        whole.print(reporter);
        match u32::try_from(whole.states.len()) {
            Ok(_) => Ok(whole),
            Err(_) => Err(io::Error::other("the model has more than 2^32 initial states")),
        }
    }

    /// Sends portions of the initial states while it computes them; `None` if the receiver stopped taking them.
    fn streamed(
        model: &dyn Model,
        mut surroundings: Surroundings,
        settings: Settings,
        outlet: SyncSender<Successors>,
    ) -> Option<Self> {
        let states = Successors::new(model.description(), settings).draining_into(outlet);
        match panic::catch_unwind(AssertUnwindSafe(|| Self::compute(&mut *model.worker(), &mut surroundings, states))) {
            Ok(rest) => Some(Self { states: rest.states.undrained(), ..rest }),
            Err(reason) if reason.is::<Unwanted>() => None,
            Err(reason) => panic::resume_unwind(reason),
        }
    }

    fn compute(worker: &mut dyn Worker, surroundings: &mut Surroundings, mut states: Successors) -> Self {
        let no_trail = || Ok(Vec::new());
        let fault = worker.initial(&mut surroundings.visit(0, u64::MAX).with_trail(&no_trail), &mut states).err();
        Self { states, fault, printed: std::mem::take(&mut surroundings.printed) }
    }

    fn print(&self, reporter: &dyn Reporter) {
        self.printed.iter().for_each(|text| reporter.report(Event::Printed(text)));
    }
}

/// The incident of an initial predicate that failed.
pub fn failed_init(fault: Fault) -> Incident {
    let link = Link { parent: None, ordinal: u32::MAX, step: Transition::NO_STEP };
    Incident { link, violation: Violation::Error(fault, Activity::Init), state: None }
}

impl Search<'_> {
    pub(super) fn initialize(&mut self) -> Flow {
        let flow = match self.explored.description {
            description if description.init.is_none() => return Ok(Continue(())),
            description if description.run_dependent => {
                let Remainder { states, fault, .. } = Remainder::whole(&self.explored, self.reporter)?;
                self.take_in(states, fault, true)?
            }
            _ => self.stream_initial_states()?,
        };
        if flow.is_continue() {
            self.reporter.report(Event::Initialized(&self.statistics()));
        }
        Ok(flow)
    }

    /// Checks initial states while another thread computes more.
    fn stream_initial_states(&mut self) -> Flow {
        let (model, settings) = (self.explored.model, self.explored.settings);
        let surroundings = self.explored.crew.with(|hand| hand.surroundings.clone());
        thread::scope(|scope| {
            let (outlet, portions) = mpsc::sync_channel(0);
            let builder = thread::Builder::new().name("tlac-initial".into()).stack_size(STACK_BYTES);
            let source =
                builder.spawn_scoped(scope, move || Remainder::streamed(model, surroundings, settings, outlet))?;
            for portion in portions {
                if let Break(ending) = self.take_in(portion, None, false)? {
                    return Ok(Break(ending));
                }
                self.reporter.report(Event::Progress(&self.statistics()));
            }
            let rest = source.join().unwrap_or_else(|reason| panic::resume_unwind(reason));
            let rest = rest.expect("every portion was taken");
            rest.print(self.reporter);
            self.take_in(rest.states, rest.fault, true)
        })
    }

    fn take_in(&mut self, mut states: Successors, mut fault: Option<Fault>, is_last: bool) -> Flow {
        let (count, mut start) = (states.len(), 0);
        loop {
            let plan = self.pace.plan((count - start) as u64);
            let (end, job) = (start + plan.states, plan.job);
            let mut harvests = self.harvests(plan.states.div_ceil(job).max(1), 1, |_| None);
            for (harvest, from) in harvests.iter_mut().zip((start..).step_by(job)) {
                expand::admit(&self.explored, &mut states, from..end.min(from + job), harvest);
            }
            if let Some(last) = harvests.last_mut().filter(|_| end == count) {
                last.incidents.extend(fault.take().map(failed_init));
            }
            let flow = self.offer(harvests, is_last && end == count)?;
            if flow.is_break() || end == count {
                return Ok(flow);
            }
            start = end;
        }
    }
}
