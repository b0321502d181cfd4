//! The constructors, judgements and rules that the code mentions, by their names in the rule files.

macro_rules! names {
    ($(#[$doc:meta])* $kind:ident { $($variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $kind {
            $($variant,)*
            /// One that only the rule files mention.
            Other,
        }

        impl $kind {
            #[allow(dead_code, reason = "only a test reads the names of the rules")]
            pub const NAMED: &[($kind, &str)] = &[$(($kind::$variant, $name),)*];

            pub fn from_name(name: &str) -> $kind {
                match name {
                    $($name => $kind::$variant,)*
                    _ => $kind::Other,
                }
            }
        }
    };
}

names! {
    /// Constructors. `Ascribe` and `Text` are the producer's own, and never reach a certificate.
    C {
        Var = "tm",
        TypeVar = "ty",
        Label = "label",
        Number = "number",
        Empty = "empty",
        AssumeTerm = "assume_term",
        AssumeType = "assume_type",
        Top = "Top",
        NoFields = "NoFields",
        Field = "Field",
        ObjectType = "Object",
        Arrow = "Arrow",
        RecordType = "Record",
        Mu = "Mu",
        All = "All",
        Exists = "Some",
        Int = "Int",
        Real = "Real",
        Bool = "Bool",
        NoMethods = "no_methods",
        Method = "method",
        Object = "object",
        Select = "select",
        Update = "update",
        Fun = "fun",
        App = "app",
        NoValues = "no_fields",
        Value = "field",
        Record = "record",
        Project = "project",
        Fold = "fold",
        Unfold = "unfold",
        Fun2 = "fun2",
        App2 = "app2",
        Pack = "pack",
        Open = "open",
        Literal = "literal",
        True = "true",
        False = "false",
        Binary = "binary",
        Cond = "cond",
        Plus = "plus",
        Minus = "minus",
        Times = "times",
        Equals = "equals",
        Less = "less",
        Ascribe = "(ascribe)",
        Text = "(text)",
    }
}

names! {
    /// Judgements.
    J {
        Environment = "environment",
        WellFormed = "well_formed",
        Subtype = "subtype",
        Typing = "typing",
        Declares = "declares",
        Bounds = "bounds",
        RowWellFormed = "row_well_formed",
        RowSubtype = "row_subtype",
        Has = "has",
        Includes = "includes",
        MethodsTyping = "methods_typing",
        FieldsTyping = "fields_typing",
        Annotated = "annotated",
        Operates = "operates",
        Contracts = "contracts",
        Reduces = "reduces",
        Result = "result",
        Needs = "needs",
        Waits = "waits",
        Stuck = "stuck",
        IsVariable = "is_variable",
        EnvironmentImage = "environment_image",
        TypeImage = "type_image",
        TermImage = "term_image",
        Parameters = "parameters",
        Curried = "curried",
        KeepsEnvironment = "keeps_environment",
        KeepsType = "keeps_type",
        KeepsSubtype = "keeps_subtype",
        KeepsTyping = "keeps_typing",
        KeepsReduction = "keeps_reduction",
        KeepsConvergence = "keeps_convergence",
        KeepsDivergence = "keeps_divergence",
    }
}

names! {
    /// Rules. Two calculi may have different rules of one name.
    R {
        SubRefl = "Sub Refl",
        SubTrans = "Sub Trans",
        SubTop = "Sub Top",
        SubX = "Sub X",
        SubArrow = "Sub →",
        SubObject = "Sub Object",
        SubRecord = "Sub Record",
        SubFieldsNone = "Sub Fields None",
        SubFieldsBoth = "Sub Fields Both",
        SubFieldsExtra = "Sub Fields Extra",
        SubRec = "Sub Rec",
        SubExists = "Sub Exists",
        ValSubsumption = "Val Subsumption",
        ValX = "Val x",
        ValObject = "Val Object",
        ValSelect = "Val Select",
        ValUpdate = "Val Update",
        MethodsMore = "Methods More",
        ValFun = "Val Fun",
        ValAppl = "Val Appl",
        ValRecord = "Val Record",
        FieldsNone = "Fields None",
        FieldsMore = "Fields More",
        ValRecordSelect = "Val Record Select",
        ValFold = "Val Fold",
        ValUnfold = "Val Unfold",
        ValAppl2 = "Val Appl2",
        ValPack = "Val Pack",
        ValOpen = "Val Open",
        ValInt = "Val Int",
        ValReal = "Val Real",
        ValTrue = "Val True",
        ValFalse = "Val False",
        ValOperator = "Val Operator",
        ValIf = "Val If",
        EvalSelect = "Eval Select",
        EvalUpdate = "Eval Update",
        RedRefl = "Red Refl",
        RedStep = "Red Step",
        RedTrans = "Red Trans",
        DivergesCycle = "Diverges Cycle",
        DivergesLater = "Diverges Later",
        DivergesInside = "Diverges Inside",
        ClaimReduces = "Claim Reduces",
        ClaimResult = "Claim Result",
        ClaimWaits = "Claim Waits",
        ClaimSameResult = "Claim Same Result",
        ClaimDiverges = "Claim Diverges",
        ClaimStuck = "Claim Stuck",
    }
}
