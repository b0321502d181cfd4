//! Checks the metatheory of Abadi and Cardelli's object calculi, instance by instance.
//!
//! [`certify`] derives the judgements of an `.ob` program, maps them to F<:μ, and has the [`kernel`] verify the
//! encoded certificate. [`verify`] runs the kernel alone.
//!
//! ```
//! use certify::{Options, Source, Verdict};
//!
//! let source = Source::new("point.ob", "eval [x = 3, twice = sigma(s: [x: Int, twice: Int]) s.x * 2].twice");
//! let report = certify::certify(&source, &Options::default());
//! assert_eq!(report.statements[0].verdict, Verdict::Certified);
//! assert_eq!(report.statements[0].value.as_deref(), Some("6"));
//!
//! let certificate = report.certificate.expect("no statement failed");
//! let verified = certify::verify("point.cert", &certificate.bytes, &Options::default());
//! assert!(verified.claims.iter().any(|claim| claim.rule == "3.2(2)"));
//! ```

mod calculus;
pub mod certificate;
mod check;
mod coq;
mod elaborate;
mod equate;
#[cfg(any(test, fuzzing))]
pub mod forgery;
mod gate;
mod html;
mod latex;
mod logic;
mod options;
mod print;
mod random;
mod reduce;
mod report;
mod show;
mod syntax;
mod translate;
mod typing;
mod verify;

pub use certify_kernel as kernel;
pub use check::{certify, translate};
pub use gate::gate;
pub use options::{DEFAULT_FUEL, Options};
pub use random::{Campaign, Findings, fuzz, random_program};
pub use report::{CertificateReport, Error, Report, StatementReport, Status, TheoremReport, Verdict};
pub use show::{RuleReport, Selection, coq, html, html_report, latex, latex_rules, rules, show};
pub use syntax::{MAX_SOURCE_BYTES, Source};
pub use verify::{ClaimReport, Verification, document, is_certificate, verify};
