//! Shows a resolved expression with all of its grouping.

use tlac_semantics::{DefinitionKind, ExprId, ExprKind, LocalId, Operator, Spec};

pub fn expr(spec: &Spec, id: ExprId) -> String {
    let kind = &spec[id].kind;
    let head = match kind {
        ExprKind::Number(number) => number.to_string(),
        ExprKind::String(text) => format!("{text:?}"),
        ExprKind::Apply(operator, _) => name(spec, operator),
        ExprKind::Lambda(parameters, _) => format!("Lambda{}", locals(spec, parameters)),
        ExprKind::Quantified(quantifier, ..) => format!("{quantifier:?}"),
        _ => format!("{kind:?}").split('(').next().unwrap().to_owned(),
    } + &locals(spec, &kind.bound_locals());
    let children: Vec<_> = kind.children().into_iter().map(|child| expr(spec, child)).collect();
    if children.is_empty() { head } else { format!("({head} {})", children.join(" ")) }
}

fn name(spec: &Spec, operator: &Operator) -> String {
    match operator {
        Operator::Builtin(builtin) => format!("{builtin:?}"),
        Operator::Declaration(id) => spec[*id].name.clone(),
        Operator::Local(id) => spec[*id].name.clone(),
        Operator::Definition { path, definition } => {
            let steps: String = path.iter().map(|step| format!("{}/", spec[spec[step.instance].module].name)).collect();
            let definition = &spec[*definition];
            match definition.kind {
                DefinitionKind::Selection => {
                    format!("{steps}{{{}{}}}", expr(spec, definition.body), locals(spec, &definition.parameters))
                }
                _ => steps + &definition.name,
            }
        }
    }
}

fn locals(spec: &Spec, locals: &[LocalId]) -> String {
    let names: Vec<_> = locals.iter().map(|&local| spec[local].name.as_str()).collect();
    if names.is_empty() { String::new() } else { format!("[{}]", names.join(" ")) }
}
