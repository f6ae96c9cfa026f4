//! The pages, in Chromium. Without one on the `PATH`, these tests are skipped.
#![cfg(unix)]

mod chromium;
mod files;
mod served;
#[path = "../serve/service.rs"]
mod service;
