//! Files as people save them give the same result as clean ones.

use tlac_source::{Decoded, Encoding, decode};

use crate::{SAMPLE, SAMPLE_CONFIG, analyze_text, configuration, print};

fn saved_forms(text: &str) -> Vec<String> {
    let encodings = [Encoding::Utf8, Encoding::Latin1, Encoding::Utf16Le, Encoding::Utf16Be];
    let mut forms = vec![text.trim_end().to_owned(), text.replace("\n        ", "\n\t"), text.replace('\n', " \t\n")];
    for (encoding, line_end) in
        encodings.into_iter().flat_map(|encoding| ["\n", "\r\n", "\r"].map(|end| (encoding, end)))
    {
        for byte_order_mark in [false, encoding != Encoding::Latin1] {
            let bytes = Decoded { text: String::new(), encoding, byte_order_mark, line_end }.encode(text);
            forms.push(decode(&bytes).unwrap().text);
        }
    }
    forms
}

#[test]
fn a_module_means_the_same_at_the_same_lines_and_columns() {
    let meaning = |text: &str| {
        let (analysis, sources) = analyze_text(text, &[]);
        let spec = analysis.spec.unwrap();
        let definitions = spec
            .definitions()
            .map(|(_, definition)| (print::expr(&spec, definition.body), sources.location(definition.span)));
        definitions.collect::<Vec<_>>()
    };
    let clean = meaning(SAMPLE);
    saved_forms(SAMPLE).iter().for_each(|form| assert_eq!(meaning(form), clean));
}

#[test]
fn a_configuration_means_the_same() {
    let meaning = |text: &str| {
        let config = configuration::parse(text).unwrap();
        (config.texts, config.constants.len(), config.invariants.len(), config.check_deadlock)
    };
    saved_forms(SAMPLE_CONFIG).iter().for_each(|form| assert_eq!(meaning(form), meaning(SAMPLE_CONFIG)));
}
