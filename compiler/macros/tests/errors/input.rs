tlac_macros::tla! {
    mod no_spec { config: "" }
}

tlac_macros::tla! {
    mod twice { spec: "", spec_path: "A.tla" }
}

tlac_macros::tla! {
    mod unknown { path: "A.tla" }
}

tlac_macros::tla! {
    mod missing { spec_path: "Missing.tla" }
}

fn main() {}
