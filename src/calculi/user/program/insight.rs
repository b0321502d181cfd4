//! The typing and the binder of what stands at one place, found by watching the reader.
//!
//! No judgement of a rule file is marked as typing. One counts as such if the term is its last input or follows its
//! environment, and it gives something of another sort.

use super::{UserProgram, prover_for};
use crate::calculi::insight::{Insight, node_about};
use crate::calculi::statements::Statements;
use crate::calculi::user::syntax::{UserStatement, parse_watched};
use crate::derive::Derivation;
use crate::notation::grammar::{Sighting, Watch};
use crate::notation::source::{Source, Span, SyntaxError};
use crate::options::Options;
use crate::term::{Store, Term};
use crate::theory::Calculus;
use certify_kernel::signature::{ConId, ENV, JUDGEMENT, Kind, LABEL};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::rc::Rc;

/// The most characters of each argument of a judgement.
const LONGEST: usize = 600;

/// `at` is the first byte of a token of the last statement. The others should be declarations.
pub fn insight(calculus: &Calculus, source: &Source, at: u32, options: &Options) -> Result<Insight, Vec<SyntaxError>> {
    let mut prover = prover_for(calculus);
    let mut watch = Watch::at(at);
    let statements: Rc<[_]> = parse_watched(calculus.theory(), &mut prover.store, source, Some(&mut watch))?.into();
    let Some(last) = statements.last().filter(|last| last.span.touches(at)) else { return Ok(Insight::default()) };
    let sightings = nested(&prover.store, watch.into_sightings());
    let mut program = UserProgram::new(calculus, prover, statements.clone(), options);
    let mut checked = None;
    for (index, written) in statements.iter().enumerate() {
        if matches!(written.statement, UserStatement::Declare { .. } | UserStatement::Check(_)) {
            program.start();
            checked = program.derive(index).ok().flatten().and_then(|derived| derived.checked);
        }
    }
    program.start();
    program.env = last.env;

    let mut insight = Insight::default();
    let (span, terms) = match (sightings.first(), &last.statement) {
        (Some(first), _) => {
            insight.binder = binder(source, at, &sightings);
            insight.constructor = Some(program.prover.store.symbol(first.term));
            let is_label = |sighting: &&Sighting| program.prover.store.shape(sighting.term).declared.sort == LABEL;
            let is_atom = |sighting: &&Sighting| program.prover.store.shape(sighting.term).declared.kind == Kind::Atom;
            insight.is_no_name = is_label(&first);
            let terms: Vec<&Sighting> = sightings.iter().skip_while(is_atom).collect();
            (
                terms.first().map_or(first.span, |it| it.span),
                terms.iter().map(|it| (it.term, it.is_outside_binders)).collect(),
            )
        }
        (None, UserStatement::Declare { name, term: Some(term), .. })
            if source.text()[at as usize..].starts_with(name) =>
        {
            (Span { start: at, end: at + name.len() as u32 }, vec![(*term, true)])
        }
        _ => return Ok(insight),
    };
    insight.typing =
        program.typing_of_first(&terms, checked).map(|node| (span, program.writer().conclusion(node, LONGEST)));
    Ok(insight)
}

/// Those of the reading that won, each a part of the next.
fn nested(store: &Store, mut all: Vec<Sighting>) -> Vec<Sighting> {
    all.reverse();
    all.sort_by_key(|sighting| Reverse(sighting.span.end - sighting.span.start));
    let mut chain: Vec<Sighting> = Vec::new();
    for sighting in all {
        if chain.last().is_none_or(|outer| {
            (outer.span, outer.term) != (sighting.span, sighting.term) && has_part(store, outer.term, sighting.term)
        }) {
            chain.push(sighting);
        }
    }
    chain.reverse();
    chain
}

fn has_part(store: &Store, whole: Term, part: Term) -> bool {
    let mut pending = vec![whole];
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if term == part || store.children(term).contains(&part) {
            return true;
        }
        pending.extend(store.children(term).iter().filter(|&&child| seen.insert(child)));
    }
    false
}

/// The name is bound by the innermost term outside which it means something else, where that first has it.
fn binder(source: &Source, at: u32, sightings: &[Sighting]) -> Option<Span> {
    let own = sightings.first()?;
    let binding = sightings.iter().find(|outer| outer.binder_height != own.binder_height)?;
    binding.first_mention.filter(|span| span.start != at && source.slice(*span) == source.slice(own.span))
}

impl UserProgram<'_, '_> {
    /// The judgement that types this term, and the position of the term in it.
    fn typing_for(&self, term: Term) -> Option<(ConId, usize)> {
        let theory = self.prover.theory;
        let sort = self.prover.store.shape(term).declared.sort;
        let environment =
            |form: ConId| theory.shapes()[form].declared.params.iter().position(|param| param.sort == ENV);
        let with_position = |form: ConId| {
            let params = &theory.shapes()[form].declared.params;
            let inputs = theory.mode(form).inputs;
            params.get(inputs).filter(|output| output.sort != sort)?;
            let positions = [environment(form).map(|env| env + 1), inputs.checked_sub(1)].into_iter().flatten();
            positions.filter(|&at| at < inputs).find(|&at| params[at].sort == sort).map(|position| (form, position))
        };
        let is_written = |&form: &ConId| {
            theory.shapes()[form].declared.sort == JUDGEMENT && theory.productions().is_ok_and(|all| all.reads(form))
        };
        let candidates = (0..theory.shapes().len()).filter(is_written).filter_map(with_position);
        candidates.max_by_key(|&(form, _)| (environment(form).is_some(), theory.rules_for(Calculus::ID, form).len()))
    }

    /// Each term is a part of the next, and comes with whether it is outside all binders of the statement.
    fn typing_of_first(&mut self, terms: &[(Term, bool)], checked: Option<Derivation>) -> Option<Derivation> {
        let (form, position) = self.typing_for(terms.first()?.0)?;
        let parts: Vec<Term> = terms.iter().map(|&(term, _)| term).collect();
        let below = |this: &Self, root: Derivation, parts: &[Term]| {
            let nodes = &this.prover.nodes;
            let subject = |node| (nodes.rule(node).parsed().conclusion.form == form).then(|| nodes.arg(node, position));
            node_about(&this.prover, root, parts, subject)
        };
        checked.and_then(|root| below(self, root, &parts)).or_else(|| {
            let stands_alone =
                |&(_, &(term, is_outside)): &(usize, &(Term, bool))| is_outside || self.prover.store.is_closed(term);
            let candidates: Vec<usize> =
                terms.iter().enumerate().filter(stands_alone).map(|(index, _)| index).collect();
            candidates.into_iter().find_map(|index| {
                let root = self.typing_alone(parts[index])?;
                below(self, root, &parts[..=index])
            })
        })
    }

    /// By a judgement that needs nothing else but the assumptions.
    fn typing_alone(&mut self, term: Term) -> Option<Derivation> {
        let theory = self.prover.theory;
        let (form, position) = self.typing_for(term)?;
        let env = self.env.or_else(|| Some(self.prover.store.make_con(theory.vocabulary.empty_environment?, &[])));
        let params = theory.shapes()[form].declared.params[..theory.mode(form).inputs].iter().enumerate();
        let inputs =
            params.map(|(at, param)| if at == position { Some(term) } else { env.filter(|_| param.sort == ENV) });
        let goal = self.table.goal(&mut self.prover, form, &inputs.collect::<Option<Vec<Term>>>()?)?;
        self.table.first(&mut self.prover, goal).ok()?
    }
}
