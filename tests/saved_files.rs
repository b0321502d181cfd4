//! A file means the same however it was saved or spelt, and passes the gate against the clean file's certificate.

mod common;
mod folder;

use certify::{Options, Source, Status};
use folder::Folder;
use unicode_normalization::UnicodeNormalization;

/// One for each calculus. All of their letters are in Latin-1.
const PROGRAMS: [&str; 12] = [
    "calculus ob\ndef a = [é = sigma(s: [é: Top]) s.é]\ncheck a.é <= sigma(s) s : Top\ncheck a <-> a : Top\ncheck [l^] : [l: Top]",
    "calculus self\ncheck Obj(X)[é+: X, m-: Int, n: Int] <: Top\neval (obj(X = [é: Int])[é = sigma(s: X) 1]).é ~> 1",
    "calculus imp\ndef a = [é = sigma(s: [é: Int]) 1]\neval (clone(a); a.é <= sigma(s) 3 - 1).é ~> 2",
    "calculus fmu\ncheck All(X <: Top) mu(Y) Some(Z <: Y) X <: Top\neval (fun(x: Int) {é = x})(1).é ~> 1",
    "calculus fmu-str\ntype É = mu(X) {é: Int}\neval unfold(fold(É, {é = 1})).é ~> 1",
    "calculus fmu-imp\ncheck fun(x: Int) x : Int -> Top\neval ({é = 1}.é := 2).é ~> 2",
    "calculus untyped\ncheck (fun(x) x)(1) <-> 1\neval [é = sigma(s) 1].é ~> 1\ndiverges [l^].l",
    "calculus fob\ncheck fun(X <: Top) fun(é: X) é : All(X <: Top) X -> X\nreject mu(X) [é: X] <: Int",
    "calculus sob\ncheck Self(X) [é: X, n: Int] <: Self(X) [é: X]",
    "calculus fhm\ndef p : class t.<<é: Int>> = <<> <-+ é = fun(s) 1>\neval <p <- é = fun(s) 2> <= é ~> 2",
    "calculus loop\neval (new class s is empty with {{}, {é: Num -> Num = fun(n: Num) n}}) <- é(1) ~> 1",
    "calculus soop\neval let é: Num be SAR to succ(^é) ~> null\neval !ref(1) ~> 1",
];

const SPELLINGS: &[(&str, &[&str])] = &[
    ("sigma", &["ς", "ζ", "@"]),
    ("sigma(s) ", &["ςs. ", "ς(s). "]),
    ("fun", &["λ", "\\", "lambda", "fn"]),
    ("fun(x: Int) ", &["λ(x: Int). ", "fn(x: Int) => ", "λx: Int. ", "\\x: Int ⇒ "]),
    ("fun(x) ", &["λx. ", "λx => "]),
    ("fun(x) x", &["λα. α", "λx′. x′", "λx₁'. x₁'"]),
    ("<=", &["⇐", "↼"]),
    (" -> ", &["→"]),
    ("~>", &["↝", "⇝"]),
    ("<->", &["↔"]),
    ("^", &["↑"]),
    ("Top", &["⊤"]),
    ("mu(", &["μ(", "µ("]),
    ("mu(X) {é: Int}", &["μX. {é: Int}", "μα. {é: Int}"]),
    ("All", &["∀"]),
    ("Some", &["∃"]),
    ("Self(X)", &["ς(X)", "ζ(X)", "ςX."]),
    ("<<é: Int>>", &["⟨⟨é: Int⟩⟩", "\u{2329}\u{2329}é: Int\u{232a}\u{232a}"]),
    ("<<> <-+ é = fun(s) 1>", &["⟨⟨⟩ ←+ é = fun(s) 1⟩"]),
    ("<- ", &["←"]),
    ("+:", &["⁺:"]),
    ("-:", &["⁻:"]),
    ("m-: Int, n:", &["m-: Int, n⁰:"]),
    (" - ", &["−"]),
];

fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect();
    let latin = |text: &str| text.chars().map(|letter| letter as u8).collect();
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let commented = |text: &str, comment: &[u8]| text.split('\n').map(str::as_bytes).collect::<Vec<_>>().join(comment);
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(u16::to_le_bytes, &format!("\u{feff}{windows}"))),
        ("UTF-16BE", utf16(u16::to_be_bytes, &marked)),
        ("UTF-16LE without a mark", utf16(u16::to_le_bytes, text)),
        ("UTF-16BE without a mark", utf16(u16::to_be_bytes, text)),
        ("Latin-1", latin(text)),
        ("Latin-1 with no-break spaces", latin(&text.replace(' ', "\u{a0}"))),
        ("Windows-1252 in comments", commented(text, b" // \x93caf\xe9\x94\x85 \x80\n")),
        ("the same with CR", commented(text, b" /* \xe9 */\r")),
        ("the same after a mark", commented(&marked, b" // \xe9\r\n")),
        ("CRLF", windows.into()),
        ("CR", text.replace('\n', "\r").into()),
        ("mixed line ends", text.replacen('\n', "\r", 1).replacen('\n', "\r\n", 1).into()),
        ("Unicode line ends", commented(text, "//\u{2028}".as_bytes())),
        ("paragraph ends", commented(text, "//\u{2029}".as_bytes())),
        ("an end-of-file mark", format!("{text}\r\n\x1a").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("narrow no-break spaces", text.replace(' ', "\u{202f}").into()),
        ("decomposed accents", text.nfd().collect::<String>().into()),
        ("one decomposed accent", text.replacen('é', "e\u{301}", 1).into()),
    ]
}

#[track_caller]
fn assert_passes_gate(certificate: &[u8], source: &Source) {
    let verification = certify::gate("clean.cert", certificate, source, &Options::default());
    assert_eq!(verification.status, Status::Holds, "{}\n{}", verification.error.unwrap_or_default(), source.text());
}

#[test]
fn every_way_to_save_a_file_gives_the_same_certificate() {
    for program in PROGRAMS {
        let clean = common::certificate(program);
        for (way, bytes) in ways_to_save(program) {
            let source = Source::decode(way, &bytes);
            assert_passes_gate(&clean, &source);
            assert!(certify::certify(&source, &Options::default()).certificate.unwrap().bytes == clean, "{way}");
        }
    }
}

#[test]
fn every_spelling_passes_the_gate() {
    for (ascii, others) in SPELLINGS {
        let programs: Vec<&str> = PROGRAMS.into_iter().filter(|program| program.contains(ascii)).collect();
        assert!(!programs.is_empty(), "no program has {ascii}");
        for program in programs {
            let clean = common::certificate(program);
            others
                .iter()
                .for_each(|other| assert_passes_gate(&clean, &Source::new(other, &program.replace(ascii, other))));
        }
    }
}

#[test]
fn names_may_have_capitals_spaces_and_accents() {
    let folder =
        Folder::with(&[("clean/my café/a point.ob", PROGRAMS[0]), ("as saved/my café/a point.OB", PROGRAMS[0])]);
    folder.run("clean -o certs", 0);
    assert!(folder.command("verify certs --source").arg("as saved").output().unwrap().status.success());
    assert!(folder.command("").arg("as saved").output().unwrap().status.success());
    let bytes = |name| std::fs::read(folder.path(name)).unwrap();
    assert_eq!(bytes("as saved/my café/a point.cert"), bytes("certs/my café/a point.cert"));
}
