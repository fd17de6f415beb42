//! "Did you mean" suggestions.

/// The candidate that `name` is most likely a misspelling of, if any is close enough.
///
/// Ties go to the alphabetically first, so the answer does not depend on the order of `candidates`.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = name.to_lowercase();
    let length = name.chars().count();
    let tolerance = ((length + 1) / 3).min(4);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.chars().count().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&folded, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn only_close_names_are_suggested() {
        assert_eq!(nearest("INVARAINT", ["INIT", "INVARIANT"]), Some("INVARIANT"));
        assert_eq!(nearest("n", ["N", "M"]), Some("N"));
        assert_eq!(nearest("NN", ["N", "M"]), Some("N"));
        assert_eq!(nearest("x", ["y", "z"]), None);
        assert_eq!(nearest("Spec", ["Init", "Next"]), None);
    }
}
