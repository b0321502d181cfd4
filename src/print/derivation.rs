//! The claims of a certificate, and their derivations as indented trees.

use super::{BRIEF, Printer, Style};
use crate::calculus::Feature;
use crate::certificate::Import;
use crate::logic::{TM, Term};
use certify_kernel::signature::ENV;
use rustc_hash::FxHashSet;
use std::io::{self, Write};

/// Deeper nodes are not indented further, and show their depth as a number.
const MOST_INDENT: usize = 24;

/// Where the variables of a judgement without an environment get their names: the nearest environment below it in the
/// tree, and the `fresh` variables since then.
#[derive(Clone, Default)]
struct Context<'c> {
    env: Option<Term>,
    fresh: Vec<(usize, &'c str)>,
}

impl<'c> Import<'c> {
    /// The conclusion of a node.
    pub fn judgement(&mut self, node: usize, style: Style) -> String {
        self.judgement_in(node, &mut Context::default(), style)
    }

    fn judgement_in(&mut self, node: usize, context: &mut Context, style: Style) -> String {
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
        printer.judgement(form, &args, "", BRIEF)
    }

    /// What each name in the printed judgements stands for. The names are hints, so a reader needs this to trust them.
    pub fn abbreviations(&mut self, style: Style) -> impl Iterator<Item = String> {
        // Only an untyped calculus prints in a way of its own, and a certificate that has another prints every type.
        let mut used = self.calculi.iter().flatten();
        let style =
            Style { calculus: used.clone().find(|each| !each.has(Feature::Untyped)).or(used.next()).copied(), ..style };
        self.abbreviations.clone().into_iter().map(move |(index, (space, name))| {
            let term = self.spelled_out(index, &mut (2 * BRIEF));
            let text = Printer::new(&self.store, &self.names, style).show(term, BRIEF);
            format!("{} {name} = {text}", if space == TM { "def" } else { "type" })
        })
    }

    /// Prints a node above its premises. One that is in `shown` is printed without them.
    pub fn derivation(
        &mut self,
        out: &mut dyn Write,
        root: usize,
        most_depth: Option<usize>,
        shown: &mut FxHashSet<usize>,
        style: Style,
    ) -> io::Result<()> {
        let mut pending = vec![(root, 0, Context::default())];
        while let Some((index, depth, mut context)) = pending.pop() {
            let (node, judgement) = (self.certificate.node(index), self.judgement_in(index, &mut context, style));
            let (rule, calculus) = (node.cited.rule, &self.certificate.library.calculi[node.cited.calculus].name);
            let note = match node.premises {
                [] => "",
                _ if most_depth.is_some_and(|most| depth >= most) => "  ...",
                _ if !shown.insert(index) => "  (see above)",
                _ => {
                    for (wanted, &premise) in rule.premises.iter().zip(node.premises).rev() {
                        let mut context = context.clone();
                        context.fresh.extend(wanted.fresh.iter().map(|(space, name)| (*space, name.as_str())));
                        pending.push((premise as usize, depth + 1, context));
                    }
                    ""
                }
            };
            let indent = "  ".repeat(depth.min(MOST_INDENT) + 1);
            let level = if depth > MOST_INDENT { format!("<{depth}> ") } else { String::new() };
            writeln!(out, "{indent}{level}{judgement}    ({}) in {calculus}, node {index}{note}", rule.name)?;
        }
        Ok(())
    }
}
