//! Tests that drive the `tlac` binary as a user would. See README.md.

mod agreement;
mod checkpoints;
mod commands;
mod composition;
mod diagrams;
mod drop_in;
mod exports;
mod monitors;
mod outside;
mod saved_files;
mod simulation;
mod specs;
mod support;
mod temporal;
mod translate;
