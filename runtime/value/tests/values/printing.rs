//! Values as TLA+ and JSON text.

use tlac_value::{Op, Value};

use crate::{SYMBOLS, apply, model, numbers, string, try_apply};

#[test]
fn a_function_prints_as_a_tuple_a_record_or_a_table() {
    for (value, text) in [
        (numbers(Op::Singleton, &[1, 5]), "<<5>>"),
        (numbers(Op::Singleton, &[0, 5]), "(0 :> 5)"),
        (SYMBOLS.record([("aa", model("m1")), ("zz", string("\"\n"))]), r#"[zz |-> "\"\n", aa |-> m1]"#),
        (SYMBOLS.record([("a b", true.into())]), r#"("a b" :> TRUE)"#),
        (apply(Op::PowerSet, &[numbers(Op::Range, &[1, 2])]), "{{}, {1}, {2}, {1, 2}}"),
        (apply(Op::FunctionSet, &[numbers(Op::Range, &[1, 2]), apply(Op::Naturals, &[])]), "[1..2 -> Nat]"),
    ] {
        assert_eq!(value.to_string(), text);
    }
}

#[test]
fn a_wide_value_is_broken_into_lines() {
    let long = "x".repeat(40);
    let value = SYMBOLS.record([("zz", 1.into()), ("aa", Value::tuple(vec![string(&long); 2]))]);
    assert_eq!(value.pretty(), format!("[ zz |-> 1,\n  aa |->\n      << \"{long}\",\n         \"{long}\" >> ]"));
}

#[test]
fn json_keeps_the_order_of_fields_and_refuses_what_it_cannot_hold() {
    let value = SYMBOLS.record([("aa", numbers(Op::Range, &[1, 2])), ("zz", numbers(Op::Singleton, &[0, 5]))]);
    assert_eq!(value.to_json_text().unwrap(), r#"{"zz":{"0":5},"aa":[1,2]}"#);
    assert!(try_apply(Op::ToJson, &[apply(Op::Naturals, &[])]).is_err());

    let read = |text: &str| Value::from_json(&text.parse().unwrap(), &SYMBOLS).map(|value| value.to_string()).ok();
    assert_eq!(read(r#"{"aa": [1.9, true, {}]}"#).unwrap(), "[aa |-> <<1, TRUE, <<>>>>]");
    assert_eq!((read("null"), read("2147483648")), (None, None));
}
