//! Operators that use files, programs, registers and randomness.

use tlac_value::{ConstantHost, Op, Symbols, Value};

use crate::{SYMBOLS, apply, model, numbers, string, try_apply};

fn scratch_file() -> (tempfile::TempDir, Value) {
    let folder = tempfile::tempdir().unwrap();
    let file = string(folder.path().join("data").to_str().unwrap());
    (folder, file)
}

#[test]
fn what_is_written_as_json_is_read_back() {
    let (_folder, file) = scratch_file();
    let rows = Value::tuple(vec![SYMBOLS.record([("aa", 1.into())]), numbers(Op::Tuple, &[2, 3])]);
    for (write, read) in [(Op::WriteJson, Op::ReadJson), (Op::WriteJsonLines, Op::ReadJsonLines)] {
        apply(write, &[file.clone(), rows.clone()]);
        assert_eq!(apply(read, std::slice::from_ref(&file)), rows);
    }
    let two_values = try_apply(Op::ReadJson, &[file]).unwrap_err();
    assert!(two_values.message().contains("line 2"), "{two_values}");
}

#[test]
fn a_serialized_value_is_read_by_a_model_with_another_order() {
    let (_folder, file) = scratch_file();
    apply(Op::WriteValue, &[SYMBOLS.record([("zz", model("m1")), ("aa", 2.into())]), file.clone(), false.into()]);
    let other = Symbols::new(["m1"], ["aa", "zz"]);
    let arguments = [file.clone(), false.into()];
    let read = Op::ReadValue.apply(&arguments, &other, &mut ConstantHost::default()).unwrap();
    assert_eq!(read.to_string(), "[aa |-> 2, zz |-> m1]");

    std::fs::write(file.as_str().unwrap(), "something else").unwrap();
    assert!(try_apply(Op::ReadValue, &arguments).is_err());
}

#[test]
fn csv_rows_are_appended() {
    let (_folder, file) = scratch_file();
    assert_eq!(apply(Op::CountLines, std::slice::from_ref(&file)), 0.into());
    apply(
        Op::WriteCsvRecord,
        &[SYMBOLS.record([("zz", 1.into()), ("aa", 2.into())]), string(";"), true.into(), file.clone()],
    );
    apply(Op::WriteCsv, &[string("%2$s;%1$s"), numbers(Op::Tuple, &[4, 3]), file.clone()]);
    let rows = apply(Op::ReadCsv, &[Value::tuple(vec![string("zz"), string("aa")]), string(";"), file]);
    let expected = r#"<<[zz |-> "zz", aa |-> "aa"], [zz |-> "1", aa |-> "2"], [zz |-> "3", aa |-> "4"]>>"#;
    assert_eq!(rows.to_string(), expected);
}

#[test]
fn text_files_report_failure_in_their_result() {
    let (_folder, file) = scratch_file();
    let flags = Value::tuple(vec![string("CREATE"), string("APPEND")]);
    let options = SYMBOLS.record([("format", string("TXT")), ("charset", string("UTF-8")), ("openOptions", flags)]);
    let read = || apply(Op::ReadText, &[file.clone(), options.clone()]);
    assert_eq!(read().field("exitValue"), Some(&Value::Int(-1)));
    for text in ["one ", "two"] {
        apply(Op::WriteText, &[string(text), file.clone(), options.clone()]);
    }
    assert_eq!(read().field("stdout"), Some(&string("one two")));
}

#[cfg(unix)]
#[test]
fn a_program_runs_only_with_permission() {
    let arguments = [Value::tuple(Vec::new()), Value::tuple(vec![string("echo"), string("$HOME; x")])];
    assert!(try_apply(Op::Execute, &arguments).unwrap_err().message().contains("--allow-exec"));
    let mut host = ConstantHost { may_execute: true, ..ConstantHost::default() };
    let outcome = Op::Execute.apply(&arguments, &SYMBOLS, &mut host).unwrap();
    assert_eq!(outcome.field("stdout"), Some(&string("$HOME; x\n")));
}

#[test]
fn a_register_must_be_set_before_it_is_read() {
    let mut host = ConstantHost::default();
    let mut run = |op: Op, arguments: &[Value]| op.apply(arguments, &SYMBOLS, &mut host).ok();
    assert_eq!(run(Op::Get, &[1.into()]), None);
    assert_eq!(run(Op::GetOrDefault, &[1.into(), 5.into()]), Some(5.into()));
    assert_eq!(run(Op::Put, &[1.into(), 7.into()]), Some(true.into()));
    assert_eq!(run(Op::Get, &[1.into()]), Some(7.into()));
    assert_eq!(run(Op::Put, &[string("no such key"), 7.into()]), None);
}

#[test]
fn a_random_subset_of_a_huge_set_has_the_size_asked_for() {
    let huge = apply(Op::FunctionSet, &[numbers(Op::Range, &[1, 40]), numbers(Op::Range, &[1, 40])]);
    for (set, asked, size) in [(huge, 50, 50), (numbers(Op::Range, &[1, 5]), 4, 4), (numbers(Op::Range, &[1, 5]), 9, 5)]
    {
        let subset = apply(Op::RandomSubset, &[asked.into(), set.clone()]);
        assert_eq!(subset.cardinality().unwrap(), size);
        assert!(subset.is_subset_of(&set).unwrap());
    }
}
