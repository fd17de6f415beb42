//! The forms in which a `tracing` event can give arguments and variables.

use tlac::MonitorLayer;
use tracing::subscriber::with_default;
use tracing::trace;
use tracing_subscriber::layer::SubscriberExt;

tlac::tla! {
    mod spec {
        spec_path: "WriteBack.tla",
    }
}

#[test]
fn fields_are_arguments_and_variables_and_the_first_error_stays() {
    let layer = MonitorLayer::new("spec", spec::monitor().unwrap());
    with_default(tracing_subscriber::registry().with(layer.clone()), || {
        trace!(target: "spec", event = "Write", key = "a", dirty = ?["a"], "a message is ignored");
        trace!(target: "other", event = "Unknown");
        trace!(target: "spec", disk = r#"{"a": 2, "b": 0}"#);
        assert_eq!(layer.verdict(), Ok(2));
        trace!(target: "spec", event = "Read", key = "a", value = 1);
        trace!(target: "spec", event = "Read", key = "a", value = 2);
    });
    let error = layer.verdict().unwrap_err().to_string();
    assert!(error.contains("events.rs:22: step 3: ") && error.contains("Read(a,1) is not enabled"), "{error}");
}
