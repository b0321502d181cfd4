//! The statements of a program in a user's calculus.

pub mod recovery;
#[cfg(any(test, fuzzing))]
pub mod round_trip;
mod statements;
#[cfg(test)]
mod tests;

use crate::notation::grammar::{Reader, Watch, skip_blanks};
use crate::notation::source::{Source, Span, SyntaxError};
use crate::term::{Store, Term};
use crate::theory::Theory;
use certify_kernel::signature::ConId;
use statements::Parser;

/// Each starts a statement where it stands at the very start of a line.
const STATEMENT_KEYWORDS: [&str; 10] =
    ["def", "type", "assume", "check", "reject", "eval", "stuck", "diverges", "counterexample", "calculus"];

/// Its environments start with the assumptions. An argument that none of them comes before is closed.
#[derive(Clone, Debug)]
pub struct WrittenJudgement {
    pub form: ConId,
    /// With [`Term::NONE`] for `_`.
    pub args: Vec<Term>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum UserStatement {
    /// `def` or `type` with the term, or one entry of `assume`. An entry that binds nothing has an empty name.
    Declare {
        keyword: &'static str,
        name: String,
        term: Option<Term>,
    },
    Check(WrittenJudgement),
    Reject(WrittenJudgement),
    /// These three have closed terms of the sort of `@ step`.
    Eval(Term, Option<(Term, Span)>),
    Stuck(Term),
    Diverges(Term),
    /// The theorem exists, and each value has the sort of the metavariable that it is for.
    Counterexample {
        theorem: (String, Span),
        given: Vec<WrittenJudgement>,
        values: Vec<(String, Span, Term)>,
    },
}

#[derive(Clone, Debug)]
pub struct Written {
    pub statement: UserStatement,
    pub span: Span,
    /// The assumptions in force after it, if there are any.
    pub env: Option<Term>,
}

/// The path in `calculus "PATH"`, if the text starts so. The span has the quotes too.
pub fn rule_file_of(source: &Source) -> Option<(String, Span)> {
    let text = source.text();
    let quoted = skip_blanks(skip_blanks(text).strip_prefix("calculus")?);
    let (path, _) = quoted.strip_prefix('"')?.lines().next()?.split_once('"')?;
    let start = text.len() - quoted.len();
    Some((path.into(), Span { start: start as u32, end: (start + path.len() + 2) as u32 }))
}

/// After an error it goes on at the next statement, so there can be several.
pub fn parse_program(theory: &Theory, store: &mut Store, source: &Source) -> Result<Vec<Written>, Vec<SyntaxError>> {
    parse_watched(theory, store, source, None)
}

pub fn parse_watched(
    theory: &Theory,
    store: &mut Store,
    source: &Source,
    watch: Option<&mut Watch>,
) -> Result<Vec<Written>, Vec<SyntaxError>> {
    with_parser(theory, store, source, watch, |parser| parser.program(source))?
}

/// The error is one that keeps all of the text from being read.
pub fn with_parser<'v, T>(
    theory: &Theory,
    store: &mut Store<'v>,
    source: &Source,
    watch: Option<&mut Watch>,
    work: impl FnOnce(Parser<'_, '_, 'v>) -> T,
) -> Result<T, Vec<SyntaxError>> {
    source.refuse_too_large().map_err(|error| vec![error])?;
    let heading = rule_file_of(source).map(|(_, span)| span).unwrap_or_default();
    let productions = theory.productions().map_err(|faults| {
        let error = |(con, problem): &(ConId, String)| {
            let message = format!("`{}` cannot be read: {problem}", theory.shapes()[*con].declared.name);
            SyntaxError::new(heading, message)
        };
        faults.iter().map(error).collect::<Vec<_>>()
    })?;
    let text = source.text_with_imports();
    let imported = source.imported_files().iter().map(|file| file.body.start as usize..file.body.end as usize);
    let pieces = std::iter::once(heading.end as usize..source.text().len()).chain(imported);
    let mut reader = Reader::of_pieces(theory, productions, store, &text, pieces);
    reader.watch = watch;
    Ok(work(Parser::new(theory, store, &text, reader)))
}

/// Faults of the `@ show` lines as a grammar: the constructor and the problem. It is for a calculus that extends no
/// built-in one.
pub fn grammar_faults(theory: &Theory) -> Vec<(ConId, String)> {
    theory.productions().err().map(<[_]>::to_vec).unwrap_or_default()
}
