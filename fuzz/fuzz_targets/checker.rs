//! Valid certificates, changed as structures. The input makes the choices.

#![no_main]

use certify::certificate::Document;
use certify::forgery::{Auditor, Choices, originals};
use std::sync::LazyLock;

static ORIGINALS: LazyLock<Vec<Document>> = LazyLock::new(originals);

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut choices = Choices::Given(input);
    let mut document = choices.derivation(&ORIGINALS);
    for _ in 0..=choices.below(4) {
        choices.mutate(&mut document);
    }
    Auditor::default().judge(&document).unwrap();
});
