//! From the shapes of a monitor's model to its schema.

use std::collections::BTreeMap;

use itertools::Itertools;
use tlac_ir::{Expr, ExprKind, Model, Node};
use tlac_monitor::{ActionSchema, Mapping, Outline, Schema, StepSchema, key_text};
use tlac_shapes::{Cells, Plan, Program, Shape, is_tuple};
use tlac_source::Sources;
use tlac_value::{Effect, Op, Value};

use crate::probes::Probe;

/// From the original model and the program of its monitor: the schema, and for each of its actions the shapes of the arguments.
pub fn describe(model: &Model, program: &Program, probes: &[Probe], sources: &Sources) -> (Schema, Vec<Vec<Shape>>) {
    let locate = |span| tlac_model::locate(sources, &[span]);

    let signature = |step: &tlac_ir::Step| (step.name.clone(), step.parameters.len());
    let actions = model.steps.iter().unique_by(|step| signature(step)).collect_vec();
    let steps = model.steps.iter().zip(probes).map(|(step, probe)| StepSchema {
        action: actions.iter().take_while(|action| signature(action) != signature(step)).count(),
        ranges: probe.ranges.iter().map(|range| range.map(locate)).collect(),
        conjuncts: probe.conjuncts.iter().copied().map(locate).collect(),
    });
    let steps = steps.collect_vec();

    // The probes show the arguments even of an action that is never enabled, which the plan leaves out.
    let mut arguments = actions.iter().map(|action| vec![Shape::never(); action.parameters.len()]).collect_vec();
    let mut pending = vec![&program.next];
    while let Some(plan) = pending.pop() {
        if let Plan::Step(step, given, _) = plan
            && step.0 < 2 * steps.len()
        {
            let shapes = &mut arguments[steps[step.0 % steps.len()].action];
            shapes.iter_mut().zip(given).for_each(|(shape, argument)| *shape = shape.join(&argument.shape));
        }
        pending.extend(plan.children());
    }
    let actions = actions.iter().zip(&arguments).map(|(action, shapes)| ActionSchema {
        name: action.name.clone(),
        picks: Default::default(),
        parameters: action.parameters.iter().cloned().zip(shapes.iter().map(outline)).collect(),
    });
    let (variables, actions) = (program.variables.iter().map(outline).collect(), actions.collect());
    (Schema { variables, actions, steps, refusal: refusal(model, sources) }, arguments)
}

/// A model that draws lots, or looks at the search, has steps that a monitor would not find.
fn refusal(model: &Model, sources: &Sources) -> Option<String> {
    let actions = model.behaviour.iter().flat_map(|behaviour| [&behaviour.init, &behaviour.next]).map(Node::Action);
    let invariants = model.invariants.iter().map(|invariant| Node::Expr(&invariant.expr));
    model.reachable(actions.chain(invariants)).find_map(|node| {
        let Node::Expr(Expr { kind: ExprKind::Op(op, _), span }) = node else { return None };
        let cause = match op.effect() {
            Effect::Random => "makes a random choice (write it with \\E)",
            Effect::Run if !matches!(op, Op::Print | Op::PrintT) => "depends on the run of a model checker",
            _ => return None,
        };
        Some(format!("the spec {cause}, at {}, so no log can be judged", tlac_model::locate(sources, &[*span])))
    })
}

fn outline(shape: &Shape) -> Outline {
    let texts = |model_values: bool| {
        let atoms = shape.atoms.iter().filter(|atom| matches!(atom, Value::Model(_)) == model_values);
        atoms.map(|atom| key_text(atom).into_owned()).sorted().collect()
    };
    let has_functions = !shape.tables.is_empty() || shape.sequence.is_some() || shape.map.is_some();
    Outline {
        is_dynamic: shape.is_dynamic(),
        strings: texts(false),
        model_values: texts(true),
        booleans: shape.booleans != [false; 2],
        integers: shape.integers.is_some(),
        elements: shape.set.as_ref().map(|element| outline(element).into()),
        functions: has_functions.then(|| mapping(shape).into()),
    }
}

fn mapping(shape: &Shape) -> Mapping {
    let keys = shape.keys();
    let mut fields: BTreeMap<String, Shape> = BTreeMap::new();
    let mut cells = Shape::union(shape.sequence.iter().chain(shape.map.iter().map(|(_, cell)| cell)));
    for table in &shape.tables {
        match &table.cells {
            Cells::Uniform(cell) => cells = cells.join(cell),
            Cells::Each(_) => table.keys.iter().for_each(|key| {
                let field = fields.entry(key_text(key).into_owned()).or_default();
                *field = field.join(&shape.at(&Shape::of(key)));
            }),
        }
    }
    let counts_from_zero = |keys: &[Value]| keys.iter().zip(0..).all(|(key, index)| *key == Value::Int(index));
    let tables = || shape.tables.iter().filter(|table| !table.keys.is_empty());
    let is_indexed =
        shape.sequence.is_some() || (shape.map.is_some() && (keys.integers.is_some() || keys.is_dynamic()));
    let first_index = match is_indexed || tables().any(|table| is_tuple(&table.keys)) {
        true => Some(1),
        false => tables().any(|table| counts_from_zero(&table.keys)).then_some(0),
    };
    let has_empty_table = tables().count() < shape.tables.len();
    Mapping {
        keys: outline(&keys),
        fields: fields.iter().map(|(key, cell)| (key.clone(), outline(cell))).collect(),
        cells: outline(&cells),
        // Where only the empty sequence occurs, a longer one is of the right kind still.
        first_index: first_index.or(keys.is_never().then_some(1)),
        may_be_empty: has_empty_table || shape.sequence.is_some() || shape.map.is_some(),
    }
}
