//! Actions with shapes, as the control flow that generates their states.

use std::collections::{BTreeMap, BTreeSet};

use tlac_ir::StepId;

use crate::{Binding, Form, Node, Slot, Walk};

/// What is left to do on one path through an action. Next values are names, bound on the way.
#[derive(Default)]
pub enum Plan {
    /// This path generates nothing.
    #[default]
    Nothing,
    /// Generates a state; `None` for each variable that keeps its value.
    Emit(Vec<Option<Node>>),
    /// The action is enabled.
    Succeed,
    /// Adds a value to the set of solutions.
    Collect(Node),
    /// Evaluates an expression for its error or effect, and generates nothing.
    Evaluate(Node),
    /// Condition, then and else.
    If(Node, Box<Plan>, Box<Plan>),
    /// A name for a value.
    Let(Binding, Box<Plan>),
    /// The body for every element.
    Each(Walk, Box<Plan>),
    /// Every branch, in order.
    Branches(Vec<Plan>),
    /// A named action, with the arguments to show.
    Step(StepId, Vec<Node>, Box<Plan>),
    /// Branches that go on in the same way, so that what follows them exists once.
    Join {
        /// What the jumps name.
        label: usize,
        /// The next values that the branches decide.
        parameters: Vec<Slot>,
        /// The branches.
        branches: Box<Plan>,
        /// What follows them.
        rest: Box<Plan>,
    },
    /// Runs the rest of a [`Plan::Join`] with these arguments.
    Jump(usize, Vec<Node>),
}

impl Plan {
    /// The plans directly inside.
    pub fn children(&self) -> Vec<&Plan> {
        match self {
            Self::If(_, a, b) | Self::Join { branches: a, rest: b, .. } => vec![a, b],
            Self::Let(_, plan) | Self::Each(_, plan) | Self::Step(_, _, plan) => vec![plan],
            Self::Branches(plans) => plans.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn children_mut(&mut self) -> Vec<&mut Plan> {
        match self {
            Self::If(_, a, b) | Self::Join { branches: a, rest: b, .. } => vec![a, b],
            Self::Let(_, plan) | Self::Each(_, plan) | Self::Step(_, _, plan) => vec![plan],
            Self::Branches(plans) => plans.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// Visits every expression in it, but not their operands.
    pub fn each_node<'n>(&'n self, visit: &mut dyn FnMut(&'n Node)) {
        match self {
            Self::Emit(nodes) => nodes.iter().flatten().for_each(&mut *visit),
            Self::Step(_, nodes, _) | Self::Jump(_, nodes) => nodes.iter().for_each(&mut *visit),
            Self::Collect(node)
            | Self::Evaluate(node)
            | Self::If(node, ..)
            | Self::Let(Binding { value: node, .. }, _)
            | Self::Each(Walk { domain: node, .. }, _) => visit(node),
            Self::Nothing | Self::Succeed | Self::Branches(_) | Self::Join { .. } => {}
        }
        self.children().into_iter().for_each(|plan| plan.each_node(visit));
    }

    /// The names that it uses and does not bind, oldest first.
    pub fn free_slots(&self) -> Vec<Slot> {
        let mut names = Names::default();
        names.binders(self);
        self.each_node(&mut |node| names.node(node));
        names.used.into_values().filter(|slot| !names.bound.contains(&slot.id)).collect()
    }

    /// Whether it generates nothing.
    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Nothing)
    }

    pub(crate) fn uses(&self, slot: &Slot) -> bool {
        let mut found = false;
        self.each_node(&mut |node| found = found || node.uses(slot));
        found
    }

    fn needs(&self, slot: &Slot) -> bool {
        match self {
            Self::Emit(nodes) => nodes.iter().flatten().any(|node| node.needs(slot)),
            Self::Jump(_, nodes) => nodes.iter().any(|node| node.needs(slot)),
            Self::Collect(node) | Self::Evaluate(node) | Self::Each(Walk { domain: node, .. }, _) => node.needs(slot),
            Self::If(condition, a, b) => condition.needs(slot) || (a.needs(slot) && b.needs(slot)),
            Self::Let(binding, plan) => (!binding.lazy && binding.value.needs(slot)) || plan.needs(slot),
            Self::Branches(plans) => plans[0].needs(slot),
            Self::Join { branches, .. } => branches.needs(slot),
            Self::Nothing | Self::Succeed | Self::Step(..) => false,
        }
    }

    pub(crate) fn when(condition: Node, then: Plan, otherwise: Plan) -> Plan {
        match (then, otherwise) {
            (Self::Nothing, Self::Nothing) if condition.fallible => Self::Evaluate(condition),
            (Self::Nothing, Self::Nothing) => Self::Nothing,
            (then, otherwise) => Self::If(condition, Box::new(then), Box::new(otherwise)),
        }
    }

    pub(crate) fn branches(plans: impl IntoIterator<Item = Plan>) -> Plan {
        let mut flat = Vec::new();
        for plan in plans {
            match plan {
                Self::Nothing => {}
                Self::Branches(plans) => flat.extend(plans),
                plan => flat.push(plan),
            }
        }
        if flat.len() > 1 { Self::Branches(flat) } else { flat.pop().unwrap_or_default() }
    }

    /// Binds a value as late as it can be, which mostly spares it from being lazy.
    pub(crate) fn bind(slot: Slot, value: Node, mut plan: Plan) -> Plan {
        if !plan.uses(&slot) {
            return plan;
        }
        let passes = match &plan {
            Self::If(node, ..) | Self::Let(Binding { value: node, .. }, _) => !node.uses(&slot),
            Self::Step(_, arguments, _) => !arguments.iter().any(|argument| argument.uses(&slot)),
            Self::Branches(_) => true,
            _ => false,
        };
        let mut users: Vec<_> = plan.children_mut().into_iter().filter(|child| passes && child.uses(&slot)).collect();
        if let [user] = &mut users[..] {
            **user = Self::bind(slot, value, std::mem::take(*user));
            return plan;
        }
        let lazy = value.effectful || ((value.fallible || value.costly) && !plan.needs(&slot));
        Self::Let(Binding { slot, value, lazy }, Box::new(plan))
    }

    /// Binds a value that is evaluated here, used or not.
    pub(crate) fn force(slot: Slot, value: Node, plan: Plan) -> Plan {
        match value.fallible {
            true => Self::Let(Binding { slot, value, lazy: false }, Box::new(plan)),
            false => Self::bind(slot, value, plan),
        }
    }

    /// A loop, below the guards of its body that do not depend on the element.
    pub(crate) fn each(walk: Walk, body: Plan) -> Plan {
        match body {
            Self::Nothing if !walk.domain.fallible => Self::Nothing,
            Self::If(guard, then, otherwise)
                if otherwise.is_nothing() && !guard.fallible && !walk.domain.fallible && !guard.uses(&walk.slot) =>
            {
                Self::when(guard, Self::each(walk, *then), Self::Nothing)
            }
            body => Self::Each(walk, Box::new(body)),
        }
    }

    /// A named action, below its first guards if they are cheap, so that a disabled one costs no call.
    pub(crate) fn step(step: StepId, arguments: Vec<Node>, body: Plan) -> Plan {
        match body {
            Self::Nothing => Self::Nothing,
            Self::If(guard, then, otherwise) if otherwise.is_nothing() && !guard.fallible && !guard.costly => {
                Self::when(guard, Self::step(step, arguments, *then), Self::Nothing)
            }
            body => Self::Step(step, arguments, Box::new(body)),
        }
    }
}

#[derive(Default)]
struct Names {
    used: BTreeMap<usize, Slot>,
    bound: BTreeSet<usize>,
}

impl Names {
    fn binders(&mut self, plan: &Plan) {
        match plan {
            Plan::Let(Binding { slot, .. }, _) | Plan::Each(Walk { slot, .. }, _) => self.bound.extend([slot.id]),
            Plan::Join { parameters, .. } => self.bound.extend(parameters.iter().map(|slot| slot.id)),
            _ => {}
        }
        plan.children().into_iter().for_each(|child| self.binders(child));
    }

    fn node(&mut self, node: &Node) {
        match &node.form {
            Form::Local(slot) => self.used.extend([(slot.id, slot.clone())]),
            Form::Let(Binding { slot, .. }, _) | Form::Loop(_, Walk { slot, .. }, _) => self.bound.extend([slot.id]),
            Form::Image(walks, _) => self.bound.extend(walks.iter().map(|walk| walk.slot.id)),
            Form::Fold(first, walk, _) => self.bound.extend([first.slot.id, walk.slot.id]),
            Form::Enabled(plan) | Form::Solutions(plan) => self.binders(plan),
            _ => {}
        }
        node.form.each_child(&mut |child| self.node(child));
    }
}
