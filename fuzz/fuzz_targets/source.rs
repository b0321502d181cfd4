//! Any bytes as an `.ob` file, through the parser and all that follows it.

#![no_main]

use certify::{Options, Source, Status};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (source, mut options) = (Source::decode("input.ob", input), Options::default());
    (options.fuel, options.trace) = (500, true);
    let report = certify::certify(&source, &options);
    assert_ne!(report.status, Status::Bug, "{}", report.as_error());
    assert!(report.problems().all(|problem| !problem.contains(" fails on this statement")), "{}", report.as_error());
    if let Some(image) = report.certificate.and_then(|_| certify::translate(&source, &options).ok()) {
        let report = certify::certify(&Source::new("image.ob", &image), &options);
        assert!(report.status <= Status::GaveUp, "{}\n{image}", report.as_error());
    }
});
