//! The rules in `SPEC.md` are those that the kernel enforces. `UPDATE_SPEC=1 cargo test --test spec` rewrites them.

mod common;

use certify::kernel::library::{Library, RULE_FILES};

const MARKER: &str = "<!-- The rest is generated from kernel/rules: UPDATE_SPEC=1 cargo test --test spec -->\n";

fn generated() -> String {
    let mut rules = Library::standard().unwrap().rules();
    let mut text = String::new();
    for (file, source) in RULE_FILES {
        let mut lines = Vec::new();
        for line in source.lines().filter(|line| !line.starts_with("//") && !line.starts_with('@')) {
            if line.starts_with("---") {
                let hash = hex::encode(&rules.next().unwrap().hash[..4]);
                lines.push(format!("---{} {hash}", line.trim_start_matches('-')));
            } else if !line.is_empty() || lines.last().is_some_and(|last: &String| !last.is_empty()) {
                lines.push(line.to_string());
            }
        }
        text += &format!("\n### {}\n\n```text\n{}\n```\n", &file[3..], lines.join("\n").trim_end());
    }
    text
}

#[test]
fn the_rules_in_the_specification_are_current() {
    let specification = common::read("SPEC.md");
    let (prose, rules) = specification.split_once(MARKER).unwrap();
    if std::env::var_os("UPDATE_SPEC").is_some() {
        return std::fs::write(common::root().join("SPEC.md"), [prose, MARKER, &generated()].concat()).unwrap();
    }
    assert!(rules == generated(), "SPEC.md is out of date: run UPDATE_SPEC=1 cargo test --test spec");
}

#[test]
fn the_example_of_a_canonical_form_is_current() {
    let rule = Library::standard().unwrap().rules().find(|rule| rule.name == "Val Fun").unwrap();
    let specification = common::read("SPEC.md");
    assert!(specification.contains(&rule.canonical) && specification.contains(&hex::encode(rule.hash)));
}

#[test]
fn the_example_of_a_json_certificate_is_valid() {
    let specification = common::read("SPEC.md");
    let json = specification.split("```json").nth(1).unwrap().split("```").next().unwrap();
    let verification = certify::verify("example.json", json.as_bytes(), &common::strict());
    assert_eq!(verification.claims[0].judgement, "|- Top <: Top");
}
