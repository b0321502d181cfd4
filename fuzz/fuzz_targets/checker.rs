//! Valid certificates, changed as structures. The input makes the choices.

#![no_main]

use certify::certificate::Document;
use certify::forgery::{Auditor, Choices, originals};
use std::sync::LazyLock;

/// One forgery can have many runs that use all of their fuel, and this build is several times as slow.
const FUEL: u64 = 500;

static ORIGINALS: LazyLock<Vec<Document>> = LazyLock::new(originals);

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut choices = Choices::Given(input);
    let mut document = choices.derivation(&ORIGINALS);
    for _ in 0..=choices.below(4) {
        choices.mutate(&mut document);
    }
    let mut auditor = Auditor::default();
    auditor.fuel = FUEL;
    auditor.judge(&document).unwrap();
});
