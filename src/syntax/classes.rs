//! The grammar of LOOP's classes and of SOOP's cells.

use super::ast::{Class, Member, Term, Type};
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::calculus::Feature;
use crate::logic::{C, TM};

impl Parser<'_> {
    fn braced<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect(Token::OpenBrace, "`{`")?;
        self.list((Token::CloseBrace, "}"), item)
    }

    /// `{{instance variables}, {methods}}`.
    fn two_lists<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T> + Copy) -> Parsed<[Vec<T>; 2]> {
        self.expect(Token::OpenBrace, "`{{`")?;
        let variables = self.braced(item)?;
        self.eat(Token::Comma);
        let methods = self.braced(item)?;
        self.expect(Token::CloseBrace, "`}`")?;
        Ok([variables, methods])
    }

    pub fn rows_type(&mut self) -> Parsed<Type> {
        let (keyword, _) = (self.text(), self.advance());
        Ok(match keyword {
            "unit" => Type::Rows(C::TObj, vec![Vec::new()]),
            "TObj" => Type::Rows(C::TObj, vec![self.braced(Self::component)?]),
            _ => Type::Rows(C::from_name(keyword), self.two_lists(Self::component)?.into()),
        })
    }

    /// `!e`, `^e` or `new e`.
    pub fn prefixed(&mut self) -> Parsed<Term> {
        let kind = match self.peek() {
            Token::Word => C::Instantiate,
            Token::Bang => self.require(Feature::Cells, "references").map(|()| C::Deref)?,
            _ => self.require(Feature::Cells, "single-assignment references").map(|()| C::ReadSar)?,
        };
        self.advance();
        Ok(Term::Prefix(kind, self.postfixed(false)?))
    }

    /// The words of `let x be SAR to e` from `be` on.
    pub fn single_assignment(&mut self) -> Parsed<()> {
        self.advance();
        if self.text() != "SAR" {
            return self.expected("`SAR`");
        }
        self.advance();
        self.expect_keyword("to")
    }

    /// The atoms that start with a keyword of these two calculi.
    pub fn stateful(&mut self) -> Parsed<Term> {
        let (keyword, span) = (self.text(), self.advance());
        match keyword {
            "null" if self.expects_result => Ok(Term::Constant(C::Null)),
            "null" => self.error(span, "`null` has no type, and stands only after the `~>` of an `eval`".into()),
            "empty" => Ok(Term::Constant(C::EmptyClass)),
            "class" => self.class(),
            "ref" => Ok(Term::Prefix(C::Ref, self.postfixed_or_parenthesised()?)),
            "set" => self.parenthesised(|parser| {
                let cell = parser.term()?;
                parser.expect(Token::Comma, "`,`")?;
                Ok(Term::SetRef(cell, parser.term()?))
            }),
            _ => Ok(Term::Primitive(C::from_name(keyword), self.in_parentheses()?)),
        }
    }

    /// The paper writes `ref 0`.
    fn postfixed_or_parenthesised(&mut self) -> Parsed<super::ast::TermId> {
        if self.peek() == Token::OpenParen { self.in_parentheses() } else { self.postfixed(false) }
    }

    fn class(&mut self) -> Parsed<Term> {
        let name = self.new_name(TM)?;
        self.file.names[name.0].is_class_name = true;
        self.expect_keyword("is")?;
        let (parent, parent_type) = (self.term()?, self.eat(Token::Colon).then(|| self.ty()).transpose()?);
        self.expect_keyword("with")?;
        self.bind(name);
        let members = self.two_lists(|parser| {
            let (label, annotation) = (parser.label()?, parser.eat(Token::Colon).then(|| parser.ty()).transpose()?);
            parser.expect(Token::Equal, "`=`")?;
            Ok(Member { label, annotation, body: parser.term()? })
        })?;
        Ok(Term::Class(Box::new(Class { name, parent, parent_type, members })))
    }
}
