//! The claims of a certificate, and their derivations as indented trees.

use super::images::starred;
use super::wrap::wrapped;
use super::{BRIEF, Printer, Style};
use crate::Selection;
use crate::calculus::Calculus;
use crate::certificate::Import;
use crate::logic::{TM, Term};
use certify_kernel::rule::Judgement;
use certify_kernel::signature::ENV;
use rustc_hash::FxHashSet;
use std::io::{self, Write};

/// Deeper nodes are not indented further, and show their depth as a number.
const MOST_INDENT: usize = 24;

/// Where the variables of a judgement without an environment get their names: the nearest environment below it in the
/// tree, and the `fresh` variables since then.
#[derive(Clone, Default)]
pub struct Context<'c> {
    env: Option<Term>,
    fresh: Vec<(usize, &'c str)>,
}

impl<'c> Context<'c> {
    /// The context of a premise of the node that has this one.
    pub fn above(&self, premise: &'c Judgement) -> Context<'c> {
        let mut context = self.clone();
        context.fresh.extend(premise.fresh.iter().map(|(space, name)| (*space, name.as_str())));
        context
    }
}

impl<'c> Import<'c> {
    /// The conclusion of a node.
    pub fn judgement(&mut self, node: usize, style: Style) -> String {
        self.judgement_in(node, &mut Context::default(), style)
    }

    /// The same within a tree. A node with an environment makes that the context.
    pub fn judgement_in(&mut self, node: usize, context: &mut Context, style: Style) -> String {
        let (form, args) = (self.certificate.node(node).cited.rule.conclusion.form, self.conclusion(node));
        let has_environment =
            self.store.theory.shapes[form].declared.params.first().is_some_and(|first| first.sort == ENV);
        if let Some(&env) = args.first().filter(|_| has_environment) {
            *context = Context { env: Some(env), fresh: Vec::new() };
        }
        let calculus = self.calculi[self.certificate.node(node).cited.calculus];
        let mut printer = Printer::new(&self.store, &self.names, Style { calculus, ..style });
        if let Some(env) = context.env {
            printer = printer.within(env);
        }
        context.fresh.iter().for_each(|&(space, name)| printer.assume(space, name));
        starred(&printer.judgement(form, &args, "", BRIEF))
    }

    /// Only a calculus with bare terms prints in a way of its own. A certificate that has another prints every type.
    pub fn calculus_of_names(&self) -> Option<&'static Calculus> {
        let mut used = self.calculi.iter().flatten();
        used.clone().find(|each| !each.has_bare_terms()).or(used.next()).copied()
    }

    /// What each name in the printed judgements stands for. The names are hints, so a reader needs this to trust them.
    pub fn abbreviations(&mut self, style: Style) -> impl Iterator<Item = String> {
        let style = Style { calculus: self.calculus_of_names(), ..style };
        self.abbreviations.clone().into_iter().map(move |(index, (space, name))| {
            let term = self.spelled_out(index, &mut (2 * BRIEF));
            let text = starred(&Printer::new(&self.store, &self.names, style).show(term, BRIEF));
            format!("{} {name} = {text}", if space == TM { "def" } else { "type" })
        })
    }

    /// Prints a node above its premises. One that is in `shown` is printed without them.
    pub fn derivation(
        &mut self,
        out: &mut dyn Write,
        root: usize,
        selection: Selection,
        shown: &mut FxHashSet<usize>,
        style: Style,
    ) -> io::Result<()> {
        let most_indent = selection.width.map_or(MOST_INDENT, |width| MOST_INDENT.min(width / 6));
        let mut pending = vec![(root, 0, Context::default())];
        while let Some((index, depth, mut context)) = pending.pop() {
            let (node, judgement) = (self.certificate.node(index), self.judgement_in(index, &mut context, style));
            let (rule, calculus) = (node.cited.rule, &self.certificate.library.calculi[node.cited.calculus].name);
            let note = match node.premises {
                [] => "",
                _ if selection.depth.is_some_and(|most| depth >= most) => "  ...",
                _ if !shown.insert(index) => "  (see above)",
                _ => {
                    for (wanted, &premise) in rule.premises.iter().zip(node.premises).rev() {
                        pending.push((premise as usize, depth + 1, context.above(wanted)));
                    }
                    ""
                }
            };
            let indent = "  ".repeat(depth.min(most_indent) + 1);
            let level = if depth > most_indent { format!("<{depth}> ") } else { String::new() };
            let reason = format!("({}) in {calculus}, node {index}{note}", rule.name);
            writeln!(out, "{}", wrapped(&indent, &(level + &judgement), &reason, selection.width))?;
        }
        Ok(())
    }
}
