//! Splits a program into statements, and reads each.

mod counterexample;
mod imports;

use super::{STATEMENT_KEYWORDS, UserStatement, Written, WrittenJudgement};
use crate::notation::grammar::{Reader, Reading, Scope, is_result_sign};
use crate::notation::source::{MAX_ERRORS, MAX_STATEMENTS, Source, Span, SyntaxError};
use crate::notation::spelling::{did_you_mean, nearest};
use crate::term::{Store, Symbol, Term};
use crate::theory::Theory;
use crate::theory::productions::lexicon::kind;
use certify_kernel::signature::{ENV, JUDGEMENT, LABEL, NUMBER, SortId};
use imports::{Definition, Definitions};
use rustc_hash::FxHashSet;
use std::ops::{ControlFlow, Range};

/// How many of the `~>` in an `eval` are tried as the one before its result.
const MOST_RESULT_SIGNS: usize = 8;

const A_STATEMENT: &str = "a statement: `import`, `def`, `type`, `assume`, `check`, `reject`, `eval`, `stuck`, `diverges` or `counterexample`";

pub type Parsed<T> = Result<T, SyntaxError>;

pub struct Parser<'a, 's, 'v> {
    pub theory: &'a Theory,
    pub store: &'s mut Store<'v>,
    pub text: &'a str,
    pub reader: Reader<'a>,
    /// That of the assumptions.
    pub scope: Scope,
    /// The sort of what `@ step` rewrites.
    run_sort: Option<SortId>,
    /// The names of faulty declarations. A fault in a statement that has one is not reported, so that one mistake gives
    /// one error.
    unusable: FxHashSet<&'a str>,
    definitions: Definitions<'a>,
    written: Vec<Written>,
    /// The first token of the file's own text that has not been read.
    unread: usize,
}

impl<'a, 's, 'v> Parser<'a, 's, 'v> {
    pub fn new(theory: &'a Theory, store: &'s mut Store<'v>, text: &'a str, reader: Reader<'a>) -> Self {
        let step = theory.shapes().iter().find(|shape| shape.has_note("step"));
        let run_sort = step.and_then(|shape| shape.declared.params.first()).map(|param| param.sort);
        let (scope, unusable, definitions, written) = Default::default();
        Parser { theory, store, text, reader, scope, run_sort, unusable, definitions, written, unread: 0 }
    }

    pub fn program(mut self, source: &Source) -> Result<Vec<Written>, Vec<SyntaxError>> {
        let mut errors = Vec::new();
        let _ = self.read_statements(source, self.first_token(0), u32::MAX, &mut errors);
        if errors.is_empty() { Ok(self.written) } else { Err(errors) }
    }

    /// Reads on, up to the first statement that does not start before the byte `end`. Gives all statements so far,
    /// unless one has an error.
    pub fn read_until(&mut self, source: &Source, end: u32) -> Option<&[Written]> {
        let mut errors = Vec::new();
        self.unread = self.read_statements(source, self.first_token(self.unread), end, &mut errors).continue_value()?;
        errors.is_empty().then_some(&self.written)
    }

    /// Those of one file from the token `next` on that start before the byte `until`. It gives the token after them,
    /// unless an error leaves no point in going on.
    fn read_statements(
        &mut self,
        source: &Source,
        mut next: usize,
        until: u32,
        errors: &mut Vec<SyntaxError>,
    ) -> ControlFlow<(), usize> {
        while self.reader.tokens()[next].span.start < until
            && let Some(Range { start, end }) = self.statement_at(next).filter(|_| errors.len() < MAX_ERRORS)
        {
            if self.written.len() >= MAX_STATEMENTS {
                let message = format!("gave up: the file has more than {MAX_STATEMENTS} statements");
                errors.push(SyntaxError::at_limit(self.reader.span(start..start + 1), message));
                return ControlFlow::Break(());
            }
            if self.is_import(start) {
                self.import(source, start..self.without_semicolon(start, end), errors)?;
            } else if let Err(error) = self.statement(start..self.without_semicolon(start, end)) {
                let is_consequence = (start..end).any(|at| self.unusable.contains(self.reader.token_text(at)));
                errors.extend((!is_consequence).then(|| self.with_advice(error, start..end)));
                self.give_up_names(start..end);
            }
            if self.reader.is_out_of_work() && !errors.is_empty() {
                return ControlFlow::Break(());
            }
            next = end;
        }
        ControlFlow::Continue(next)
    }

    /// A `;` can follow `calculus "FILE"`.
    pub fn first_token(&self, from: usize) -> usize {
        from + (from..self.reader.tokens().len()).take_while(|&at| self.reader.token_text(at) == ";").count()
    }

    /// The tokens from `start` up to the next statement, unless the file ends there.
    pub fn statement_at(&self, start: usize) -> Option<Range<usize>> {
        let is_end = |at: usize| self.reader.tokens()[at].is(kind::END);
        if is_end(start) {
            return None;
        }
        Some(start..(start + 1..self.reader.tokens().len()).find(|&at| is_end(at) || self.starts_statement(at))?)
    }

    fn is_in_first_column(&self, at: usize) -> bool {
        self.text[..self.reader.tokens()[at].span.start as usize].ends_with('\n')
    }

    fn starts_statement(&self, at: usize) -> bool {
        self.is_in_first_column(at) && (STATEMENT_KEYWORDS.contains(&self.reader.token_text(at)) || self.is_import(at))
    }

    /// Where the calculus has no use for `;`, a statement may end in one, as in the built-in calculi.
    fn without_semicolon(&self, start: usize, end: usize) -> usize {
        let is_idle = self.reader.token_text(end - 1) == ";" && self.reader.tokens()[end - 1].literal().is_none();
        end - usize::from(is_idle && end > start + 1)
    }

    /// A keyword that is misspelt or out of place starts no statement, so the error shows in the one before it.
    fn with_advice(&self, mut error: SyntaxError, tokens: Range<usize>) -> SyntaxError {
        let is_idle = |&at: &usize| {
            let token = self.reader.tokens()[at];
            token.is(kind::NAME) && token.span.start <= error.span.start && !self.reader.is_abbreviation(token)
        };
        for at in (tokens.start + 1..tokens.end).filter(is_idle).take_while(|_| !error.is_limit) {
            let text = self.reader.token_text(at);
            let span = self.reader.span(at..at + 1);
            let is_near = text == "import" || text.len() > 2 && nearest(text, STATEMENT_KEYWORDS).is_some();
            if self.is_in_first_column(at) && is_near {
                return self.no_statement(at, tokens.end);
            }
            if STATEMENT_KEYWORDS.contains(&text) && (self.starts_line(at) || span == error.span) {
                let message = format!("`{text}` starts a statement only at the very start of a line");
                error = SyntaxError::new(span, message);
                break;
            }
        }
        error
    }

    pub fn starts_line(&self, at: usize) -> bool {
        let tokens = self.reader.tokens();
        self.text[tokens[at - 1].span.end as usize..tokens[at].span.start as usize].contains('\n')
    }

    fn no_statement(&self, at: usize, end: usize) -> SyntaxError {
        if self.reader.token_text(at) == "import" {
            return self.reader.unexpected(at + 1, end, "a path in quotes, as in `import \"terms.ob\"`");
        }
        let mut error = self.reader.unexpected(at, end, A_STATEMENT);
        error.message += &did_you_mean(self.reader.token_text(at), STATEMENT_KEYWORDS);
        error
    }

    /// Remembers the names that a faulty statement was to introduce.
    fn give_up_names(&mut self, tokens: Range<usize>) {
        for at in tokens.start..tokens.end - 1 {
            let text = self.reader.token_text(at);
            let is_first = at == tokens.start || self.starts_line(at);
            let declares = |keyword: &str| ["def", "type", "assume"].contains(&keyword);
            let is_declaration =
                is_first && (declares(text) || nearest(text, STATEMENT_KEYWORDS).is_some_and(declares));
            if is_declaration && self.reader.tokens()[at + 1].is(kind::NAME) {
                self.unusable.insert(self.reader.token_text(at + 1));
            }
        }
    }

    pub fn error<T>(&self, tokens: Range<usize>, message: String) -> Parsed<T> {
        Err(SyntaxError::new(self.reader.span(tokens), message))
    }

    fn add(&mut self, statement: UserStatement, span: Span) {
        self.written.push(Written { statement, span, env: self.reader.environment(self.scope) });
    }

    fn statement(&mut self, tokens: Range<usize>) -> Parsed<()> {
        let first = tokens.start..tokens.start + 1;
        let body = tokens.start + 1..tokens.end;
        let statement = match self.reader.token_text(tokens.start) {
            "def" => self.definition("def", body)?,
            "type" => self.definition("type", body)?,
            "assume" => return self.assumption(tokens),
            "check" => UserStatement::Check(self.judgement(body)?.0),
            "reject" => UserStatement::Reject(self.judgement(body)?.0),
            "eval" => self.evaluation(body)?,
            "stuck" => UserStatement::Stuck(self.program_to_run(tokens.start, body)?),
            "diverges" => UserStatement::Diverges(self.program_to_run(tokens.start, body)?),
            "counterexample" => self.counterexample(body)?,
            "calculus" => return self.error(first, "`calculus` must be the first statement".into()),
            _ => return Err(self.no_statement(tokens.start, tokens.end)),
        };
        self.add(statement, self.reader.span(tokens));
        Ok(())
    }

    /// The token `at` must be `sign`, and come before the token `end`.
    pub fn expect(&self, at: usize, end: usize, sign: &str) -> Parsed<()> {
        let is_there = at < end && self.reader.token_text(at) == sign;
        if is_there { Ok(()) } else { Err(self.reader.unexpected(at, end, &format!("`{sign}`"))) }
    }

    fn definition(&mut self, keyword: &'static str, tokens: Range<usize>) -> Parsed<UserStatement> {
        let name = self.reader.token_text(tokens.start);
        let token = self.reader.tokens()[tokens.start];
        if tokens.is_empty() || !token.is(kind::NAME | kind::KEYWORD) {
            return Err(self.reader.unexpected(tokens.start, tokens.end, "a name"));
        }
        if token.is(kind::KEYWORD) {
            let message = format!("`{name}` is a keyword of this calculus, and cannot be a name");
            return self.error(tokens.start..tokens.start + 1, message);
        }
        self.expect(tokens.start + 1, tokens.end, "=")?;
        let body = tokens.start + 2..tokens.end;
        if body.is_empty() {
            return Err(self.reader.unexpected(body.start, body.end, "a term"));
        }
        // Any word is a label, so a misspelt name would pass for one.
        let sorts = 0..self.theory.library().signature.sorts.len();
        let sorts: Vec<SortId> = sorts.filter(|sort| ![LABEL, JUDGEMENT].contains(sort)).collect();
        let readings = self.reader.read_any(self.store, body, &sorts, self.scope)?;
        self.unusable.remove(name);
        // Only one of the terms is printed under the name.
        let unlikeliness = |reading: &&Reading| {
            let is_run = Some(reading.sort) == self.run_sort;
            (reading.sort == NUMBER, is_run != (keyword == "def"), self.store.size(reading.term))
        };
        let term = readings.iter().min_by_key(unlikeliness).map(|reading| reading.term);
        self.define(Definition { name, keyword, readings, scope: self.scope });
        Ok(UserStatement::Declare { keyword, name: name.into(), term })
    }

    fn assumption(&mut self, tokens: Range<usize>) -> Parsed<()> {
        if self.theory.vocabulary.empty_environment.is_none() {
            let message = "`assume` adds an entry to the environment, and this calculus has no environments";
            return self.error(tokens.start..tokens.start + 1, message.into());
        }
        let body = tokens.start + 1..tokens.end;
        let outer = self.scope;
        self.scope = self.reader.read(self.store, body.clone(), ENV, outer)?.scope;
        if self.scope == outer {
            return Err(self.reader.unexpected(body.start, body.end, "an entry of an environment"));
        }
        for name in self.reader.entry_names(outer, self.scope) {
            let statement = UserStatement::Declare { keyword: "assume", name: name.into(), term: None };
            self.add(statement, self.reader.span(tokens.clone()));
        }
        Ok(())
    }

    /// The judgement, and the scope after its last environment.
    pub fn judgement(&mut self, tokens: Range<usize>) -> Parsed<(WrittenJudgement, Scope)> {
        let Reading { term, scope, .. } = self.reader.read(self.store, tokens.clone(), JUDGEMENT, self.scope)?;
        let params = self.store.shape(term).declared.params.iter();
        for (param, &arg) in params.zip(self.store.children(term)).take_while(|(param, _)| param.sort != ENV) {
            self.require_closed(
                arg,
                &param.binders,
                tokens.clone(),
                "no environment comes before it in this judgement",
            )?;
        }
        Ok((self.written(term, tokens), scope))
    }

    /// `term` has a judgement for its constructor.
    pub fn written(&self, term: Term, tokens: Range<usize>) -> WrittenJudgement {
        let unless_blank = |&arg: &Term| if self.store.symbol(arg) == Symbol::TEXT { Term::NONE } else { arg };
        let args = self.store.children(term).iter().map(unless_blank).collect();
        WrittenJudgement { form: self.store.con(term), args, span: self.reader.span(tokens) }
    }

    /// A claim has no variable that its own environment does not bind.
    fn require_closed(&self, term: Term, binders: &[usize], tokens: Range<usize>, reason: &str) -> Parsed<()> {
        let Some(name) = self.reader.free_name(self.store, term, binders, self.scope) else { return Ok(()) };
        let place = tokens.clone().find(|&at| self.reader.token_text(at) == name).map_or(tokens, |at| at..at + 1);
        self.error(place, format!("the assumed variable `{name}` cannot stand here, as {reason}"))
    }

    fn program_to_run(&mut self, keyword: usize, tokens: Range<usize>) -> Parsed<Term> {
        let Some(sort) = self.run_sort else {
            let name = self.reader.token_text(keyword);
            let message =
                format!("`{name}` repeats the judgement that has the note `@ step`, and this calculus has none");
            return self.error(keyword..keyword + 1, message);
        };
        let term = self.reader.read(self.store, tokens.clone(), sort, self.scope)?.term;
        self.require_closed(term, &[], tokens, "a run has no environment")?;
        Ok(term)
    }

    /// The calculus may have `~>` in its own terms.
    fn evaluation(&mut self, tokens: Range<usize>) -> Parsed<UserStatement> {
        let keyword = tokens.start - 1;
        let signs = tokens.clone().filter(|&at| is_result_sign(self.reader.token_text(at)));
        let mut first_error = None;
        for sign in signs.take(MOST_RESULT_SIGNS).collect::<Vec<_>>() {
            let result = sign + 1..tokens.end;
            let terms = self.program_to_run(keyword, tokens.start..sign);
            match terms.and_then(|term| Ok((term, self.program_to_run(keyword, result.clone())?))) {
                Ok((term, value)) => return Ok(UserStatement::Eval(term, Some((value, self.reader.span(result))))),
                Err(error) if error.is_limit => return Err(error),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        let term = self.program_to_run(keyword, tokens).map_err(|error| first_error.unwrap_or(error))?;
        Ok(UserStatement::Eval(term, None))
    }
}
