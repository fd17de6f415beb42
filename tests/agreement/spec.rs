//! Random specs with a few hundred states.

use super::expression::Generator;
use super::kind::Kind;

const PRELUDE: &str = r"EXTENDS Integers, Sequences, FiniteSets, Bags, TLC
CONSTANTS P1, P2, Nil
Proc == {P1, P2}
Apply(F(_), value) == F(value)
First(used, unused) == used
Image(F(_), set) == {F(element) : element \in set}
Range(f) == {f[key] : key \in DOMAIN f}
Rest(q) == IF q = <<>> THEN q ELSE Tail(q)
Few(set) == IF Cardinality(set) > 2 THEN {} ELSE set
With(bag, m) == IF m \in DOMAIN bag THEN [bag EXCEPT ![m] = @ + 1] ELSE bag @@ (m :> 1)
RECURSIVE Sum(_), Reverse(_)
Sum(set) == IF set = {} THEN 0 ELSE LET least == CHOOSE e \in set : TRUE IN least + Sum(set \ {least})
Reverse(q) == IF q = <<>> THEN q ELSE Append(Reverse(Tail(q)), Head(q))
";

const DEPTH: u32 = 2;

/// The body of a module, and its configuration.
pub fn generate(seed: u64) -> (String, String) {
    let mut generator = Generator::new(seed);
    let variables: Vec<(String, Kind)> = (0..generator.rng.u32(3..6))
        .map(|index| (format!("v{index}"), Kind::random(&mut generator.rng, 1 + index % 3)))
        .collect();
    let names: Vec<&str> = variables.iter().map(|(name, _)| name.as_str()).collect();
    let mut body = format!("{PRELUDE}VARIABLES steps, {}\nInit ==\n  /\\ steps = 0\n", names.join(", "));
    for (name, kind) in &variables {
        let value = generator.fill(&["= $k", "= $k", "= $k", "\\in {$k, $k}"], &[('k', kind)], 0);
        body += &format!("  /\\ {name} {value}\n");
        generator.scope.push((name.clone(), kind.clone()));
    }
    generator.scope.push(("steps".to_owned(), Kind::Int));

    let mut calls = Vec::new();
    for index in 0..generator.rng.u32(3..6) {
        let parameter = generator.familiar_kind();
        generator.scope.push(("it".to_owned(), parameter.clone()));
        body += &format!("Act{index}(it) ==\n{}", action(&mut generator, &variables));
        generator.scope.pop();
        let arguments =
            generator.fill(&["{$k}", "{$k, $k}", "Few($s)"], &[('k', &parameter), ('s', &parameter.set())], 0);
        calls.push(format!("(\\E arg \\in {arguments} : Act{index}(arg))"));
    }
    body += &format!("Next == steps < 4 /\\ steps' = steps + 1 /\\ ({})\n", calls.join(" \\/ "));

    // One invariant is there to be evaluated, and the other fails in some specs.
    let (evaluated, doubtful) =
        (generator.expression(&Kind::Bool, DEPTH + 1), generator.expression(&Kind::Bool, DEPTH));
    body += &format!("Evaluated == {evaluated} \\in BOOLEAN /\\ steps >= 0\nDoubtful == steps >= 3 => {doubtful}\n");
    body += &format!("Bounded == steps < 2 \\/ {}\n", generator.expression(&Kind::Bool, DEPTH));
    let extra = generator.rng.choice(["", "", "", "INVARIANT Doubtful", "CONSTRAINT Bounded"]).unwrap();
    let config = "CONSTANTS P1 = P1 P2 = P2 Nil = Nil\nINIT Init\nNEXT Next\nINVARIANT Evaluated";
    (body, format!("{config}\n{extra}\n"))
}

/// A conjunction that gives every variable a value. Later conjuncts may read the earlier ones' results.
fn action(generator: &mut Generator, variables: &[(String, Kind)]) -> String {
    let outer = generator.scope.len();
    let mut conjuncts = Vec::new();
    if generator.rng.u32(0..3) == 0 {
        conjuncts.push(generator.fill(&["$b", "($b \\/ $b)", "(steps = 0 \\/ $b)"], &[], DEPTH));
    }
    let mut order = variables.to_vec();
    generator.rng.shuffle(&mut order);
    for (name, kind) in order {
        let forms = [
            "UNCHANGED V",
            "UNCHANGED V",
            "UNCHANGED V",
            "V' = $k",
            "V' = $k",
            "V' = $k",
            "V' = $k",
            "(IF $b THEN V' = $k ELSE UNCHANGED V)",
            "(LET #o == $o IN V' = %k)",
            "(($b /\\ V' = $k) \\/ V' = V)",
        ];
        let forms = forms.map(|form| form.replace('V', &name));
        let other = generator.familiar_kind();
        conjuncts.push(generator.fill(&forms.each_ref().map(String::as_str), &[('k', &kind), ('o', &other)], DEPTH));
        if generator.rng.u32(0..4) == 0 {
            generator.scope.push((format!("({name}')"), kind));
        }
    }
    generator.scope.truncate(outer);
    conjuncts.iter().map(|conjunct| format!("  /\\ {conjunct}\n")).collect()
}
