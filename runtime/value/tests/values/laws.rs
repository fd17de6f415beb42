//! Order, equality, encoding and symmetry, mostly on seeded random values.

use std::hash::{BuildHasher, RandomState};

use tlac_value::{ErrorKind, Function, Group, Op, Random, Set, Value};

use crate::{SYMBOLS, apply, model, numbers, string, try_apply};

fn any_value(random: &mut Random, depth: usize) -> Value {
    let several = |random: &mut Random| (0..random.below(4)).map(|_| any_value(random, depth - 1)).collect::<Vec<_>>();
    match random.below(if depth == 0 { 4 } else { 8 }) {
        0 => model(["m1", "m2", "m3", "late"][random.below(4)]),
        1 => string(["zz", "aa", "made", "é"][random.below(4)]),
        2 => Value::Bool(random.below(2) == 0),
        3 => Value::Int([0, 1, 2, -1, 300, i32::MIN, i32::MAX][random.below(7)]),
        4 | 5 => Set::new(several(random)).into(),
        6 => Value::tuple(several(random)),
        _ => Function::from_pairs(several(random).into_iter().zip(several(random)).collect()).into(),
    }
}

fn encoded(value: &Value) -> Vec<u8> {
    let mut bytes = Vec::new();
    value.encode(&mut bytes).unwrap();
    bytes
}

#[test]
fn the_order_is_total_and_agrees_with_the_encoding() {
    let mut random = Random::new(1);
    let mut values: Vec<Value> = (0..300).map(|_| any_value(&mut random, 2)).collect();
    values.sort();
    for (at, left) in values.iter().enumerate() {
        assert_eq!(Value::decode(&mut &encoded(left)[..], &SYMBOLS).as_ref(), Some(left));
        for right in &values[at..] {
            assert!(left.cmp(right).is_le() && right.cmp(left).is_ge(), "{left} against {right}");
            assert_eq!(left == right, encoded(left) == encoded(right), "{left} against {right}");
        }
    }
}

#[test]
fn a_truncated_encoding_is_refused() {
    let mut random = Random::new(2);
    for _ in 0..100 {
        let bytes = encoded(&any_value(&mut random, 3));
        assert!((0..bytes.len()).all(|length| Value::decode(&mut &bytes[..length], &SYMBOLS).is_none()));
    }
}

#[test]
fn values_ascend_in_the_order_of_tlc() {
    let ascending = [
        model("m2"),
        model("m1"),
        string("zz"),
        string("aa"),
        string("made"),
        false.into(),
        true.into(),
        Value::Int(-1),
        numbers(Op::Set, &[9]),
        numbers(Op::Set, &[1, 2]),
        numbers(Op::Range, &[2, 3]),
        numbers(Op::Tuple, &[9]),
        numbers(Op::Singleton, &[2, 0]),
        numbers(Op::Tuple, &[1, 2]),
    ];
    assert!(ascending.is_sorted_by(|left, right| left < right));
}

/// A set of integers, or for `nesting` above zero a set of things made from those.
fn any_set(random: &mut Random, nesting: usize, kind: usize) -> Value {
    let mut bound = || random.below(4) as i32;
    let integers = [numbers(Op::Range, &[bound(), bound()]), numbers(Op::Set, &[bound(), bound()])];
    if nesting > 1 {
        let operands = [any_set(random, nesting - 1, kind), any_set(random, nesting - 1, kind)];
        return apply([Op::Union, Op::Intersection, Op::Difference][random.below(3)], &operands);
    }
    match kind {
        0 => apply(Op::PowerSet, &integers[random.below(2)..][..1]),
        1 => apply([Op::FunctionSet, Op::Product][random.below(2)], &integers),
        _ => apply(Op::RecordSet, &[string("aa"), integers[0].clone(), string("zz"), integers[1].clone()]),
    }
}

#[test]
fn a_symbolic_set_behaves_as_its_elements() {
    let (mut random, hasher) = (Random::new(3), RandomState::new());
    for round in 0..600 {
        let symbolic = any_set(&mut random, 1 + round / 3 % 3, round % 3);
        let walked: Vec<Value> = symbolic.elements().unwrap().map(Result::unwrap).collect();
        let explicit = Value::Set(Set::new(walked.clone()));
        assert_eq!(walked, explicit.as_set().unwrap()[..], "the walk ascends");
        assert_eq!(symbolic.cardinality().unwrap() as usize, walked.len());
        for candidate in any_set(&mut random, 1, round % 3).as_set().unwrap().iter().chain(&walked) {
            assert_eq!(symbolic.contains(candidate).unwrap(), walked.contains(candidate), "{candidate} in {symbolic}");
        }
        assert!(symbolic.equals(&explicit).unwrap());
        assert_eq!(encoded(&symbolic), encoded(&explicit));
        assert_eq!(hasher.hash_one(&symbolic), hasher.hash_one(&explicit));
    }
}

#[test]
fn only_untyped_model_values_compare_with_other_kinds() {
    assert!(!model("m1").equals(&1.into()).unwrap());
    assert!(!model("m1").equals(&model("t_1")).unwrap());
    assert!(!numbers(Op::Tuple, &[1]).equals(&Value::tuple(vec![1.into(), string("aa")])).unwrap());
    for pair in [[1.into(), string("aa")], [model("t_1"), model("u_1")], [model("t_1"), 1.into()]] {
        assert!(try_apply(Op::Equal, &pair).is_err());
        assert!(try_apply(Op::Set, &pair).is_err());
        assert!(apply(Op::Set, &pair[..1]).contains(&pair[1]).is_err());
    }
}

#[test]
fn a_huge_set_answers_questions_but_is_not_built() {
    let huge = apply(Op::PowerSet, &[numbers(Op::Range, &[1, 100])]);
    assert!(huge.contains(&numbers(Op::Set, &[7, 99])).unwrap());
    assert_eq!(huge.elements().unwrap().nth(2).unwrap().unwrap(), numbers(Op::Set, &[2]));
    assert!(huge.is_finite().unwrap() && huge.cardinality().is_err());
    assert_eq!(huge.explicit().unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn division_rounds_down_and_nothing_wraps() {
    for (op, left, right, result) in [
        (Op::Divide, -1, 2, Some(-1)),
        (Op::Divide, 7, -2, Some(-4)),
        (Op::Divide, -7, -2, Some(3)),
        (Op::Divide, i32::MIN, -1, None),
        (Op::Divide, 1, 0, None),
        (Op::Modulo, -1, 3, Some(2)),
        (Op::Modulo, 1, -3, None),
        (Op::Power, 0, 0, None),
        (Op::Power, 2, 31, None),
        (Op::Power, -2, 31, Some(i32::MIN)),
        (Op::Add, i32::MAX, 1, None),
    ] {
        assert_eq!(op.on_integers(left, right).ok(), result, "{op:?} {left} {right}");
    }
}

#[test]
fn the_least_image_is_the_least_of_all_images() {
    let cycle = [("m1", "m2"), ("m2", "m3"), ("m3", "m1")].map(|(from, to)| (model(from), model(to)));
    let all = apply(Op::Permutations, &[apply(Op::Set, &["m1", "m2", "m3", "late"].map(model))]);
    let generators = [(vec![Function::from_pairs(cycle.to_vec()).into()], 3), (all.as_set().unwrap().to_vec(), 24)];
    let mut random = Random::new(4);
    for (generators, size) in generators {
        let group = Group::new(&generators).unwrap();
        assert_eq!(group.permutations().len(), size);
        for _ in 0..300 {
            let state: Vec<Value> = (0..3).map(|_| any_value(&mut random, 2)).collect();
            let images = group.permutations().map(|it| state.iter().map(|value| it.apply(value)).collect::<Vec<_>>());
            assert_eq!(Some(group.least_image(&state)), images.min());
        }
    }
    assert!(Group::new(&[apply(Op::Singleton, &[model("m1"), model("m2")])]).is_err());
}
