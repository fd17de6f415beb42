//! Tests of the modules that `tla!` makes. Its compile errors are tested in `compiler/macros`.

mod checking;
mod monitoring;
mod shapes;

tlac::tla! {
    mod mailbox {
        spec_path: "../../tests/embedded/specs/Mailbox.tla",
        include: ["../../tests/embedded/specs/common"],
    }
}
