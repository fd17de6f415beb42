tlac_macros::tla! {
    mod misspelt {
        spec: r#"
            ---- MODULE Misspelt ----
            VARIABLE light
            Spec == light = TRUE /\ [][light' = ~lihgt]_light
            ====
        "#,
    }
}

tlac_macros::tla! {
    mod algorithm {
        spec: r#"
            ---- MODULE Algorithm ----
            (* --algorithm Algorithm {
                variable n = 0;
                { Step: n := 1; goto Stpe; }
            } *)
            ====
        "#,
    }
}

tlac_macros::tla! {
    mod misconfigured {
        spec: "---- MODULE M ---- VARIABLE x Spec == x = 0 /\\ [][x' = x]_x ====",
        config: "SPECIFICATION Spec INVARIANT Safe",
    }
}

tlac_macros::tla! {
    mod assuming {
        spec: r#"---- MODULE M ---- ASSUME 1 = 2 ===="#,
        config: "",
    }
}

// None of these adds an error of its own.
fn main() {
    let _: misspelt::State = misspelt::initial_states().unwrap().remove(0);
    algorithm::check().unwrap();
}
