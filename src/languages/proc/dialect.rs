//! All that languages differ on: which constructs they have, what they forbid, and what programs mean.
//!
//! A toolchain's description states it. Nothing here is ever inferred from what a compiler does.

use std::collections::BTreeSet;

use super::features::{Feature, Features};
use super::{Expr, Integers, LANGUAGE, Op, Type, token};
use crate::term::{Constructor, ConstructorSet, Syntax};

/// One language, as a variant of proc.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// Those that cases are drawn with. A given case may have any form.
    pub features: Features,
    pub forms: BTreeSet<Form>,
    pub restrictions: BTreeSet<Restriction>,
    pub operators: Vec<Op>,
    /// Those that `Update` can have.
    pub updates: Vec<Op>,
    pub integers: Integers,
    pub rules: Rules,
}

/// Something that a language can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumIter)]
pub(crate) enum Form {
    Skip,
    Assign,
    Read,
    If,
    IfElse,
    While,
    Repeat,
    DoWhile,
    Negative,
    /// A condition as the number 0 or 1.
    AsNumber,
    /// A number as a condition, though conditions are separate.
    AsCondition,
    Minus,
    Not,
    Complement,
    Conditional,
    Update,
    Increment,
    Decrement,
    PreIncrement,
    PreDecrement,
    For,
    ForTo,
    ForBelow,
    ForDownto,
    Break,
    Continue,
    Switch,
    ElseIf,
    BareIf,
    BareIfElse,
    BareWhile,
    /// One that has a result.
    Function,
    /// One that has none.
    Procedure,
    Parameter,
    /// A call for its effects.
    CallStatement,
    /// A return from a procedure.
    Leave,
    /// A call of a function that is defined further down.
    ForwardCall,
    Global,
    UnsetGlobal,
    ZeroedGlobal,
    Local,
    UnsetLocal,
    /// Variables without a value, declared in the head of the program and of each function.
    HeadDeclarations,
    Block,
    Index,
    ArrayItems,
    Zeros,
    Cast,
    Record,
    Pointer,
    ReferenceParameter,
    NestedFunction,
    NestedProcedure,
    Callable,
}

/// Something that a language forbids, though it has the forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumIter, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Restriction {
    /// A condition is not a number, nor a number a condition.
    SeparateConditions,
    /// No condition is put in parentheses.
    BareConditions,
    /// An operand, an argument and what is written is a variable, a literal or a simple element.
    OneOperator,
    WriteVariables,
    /// No precedence or associativity is relied on.
    FullParentheses,
    /// So too, and an operand or an index that is not a literal or a variable is in parentheses.
    PrimaryOperands,
    /// The test of a loop is not a constant.
    NoConstantLoops,
    /// In each block, the declarations come before the statements.
    DeclarationsFirst,
    /// A call is a statement, or all that is assigned.
    CallsAlone,
    /// No result of a function is thrown away.
    UseResults,
    /// A `return` is the last statement of its function.
    ReturnLast,
    NoRecursion,
    /// An array holds integers, and not arrays or records.
    FlatArrays,
    /// An array or a record is made by an assignment, and not by its declaration.
    AssignedArrays,
    NoArrayFields,
    NoArrayArguments,
    NoRecordArguments,
    /// Every record is two integers.
    Pairs,
    /// A field is assigned, or is all that is assigned.
    FieldsAlone,
    /// No field is selected from the result of a call.
    NoResultFields,
    /// Every function has a parameter.
    NeedsParameters,
    /// The label of a case, and the first value of a global, has no sign and no cast.
    PlainConstants,
    /// Every variable that a nested function uses from outside keeps its first value.
    ConstantCaptures,
    /// A nested function is a value of the type `Callable`, and cannot call itself.
    NestedValues,
}

/// What programs mean, where languages differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// Of operands, arguments and items.
    pub order: Order,
    /// Of the place and the value of an assignment.
    pub store_order: Order,
    pub logic: Logic,
    pub shadowing: Shadowing,
    pub copies_arrays: bool,
    pub copies_records: bool,
    /// Whether an array's items may be fewer than its elements.
    pub short_items: bool,
    /// Whether code that never runs may follow a jump, or hold a constant such as `1 / 0`.
    pub any_dead_code: bool,
    pub most_parameters: usize,
    /// The most calls that are under way at once.
    pub most_calls: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// A program whose result could depend on it is undefined.
    Open,
    LeftToRight,
    RightToLeft,
}

/// Whether the right operand of `&&` and `||` is evaluated when the left decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Logic {
    /// It must have a value and no effect.
    Open,
    ShortCircuit,
    Strict,
}

/// Which names a declaration may hide. Each allows all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shadowing {
    None,
    Globals,
    /// Any variable of an outer block, unless this block has used it already.
    Blocks,
    Anywhere,
}

/// The constructors that need a form, each with the forms of which it needs one.
#[rustfmt::skip]
const NEEDS: &[(&str, &[Form])] = {
    use Form::*;
    &[
        ("Assign", &[Assign]), ("Store", &[Assign]), ("Read", &[Read]), ("If", &[If, IfElse]), ("While", &[While]),
        ("Repeat", &[Repeat]), ("DoWhile", &[DoWhile]), ("Minus", &[Minus]), ("Not", &[Not]),
        ("Complement", &[Complement]), ("Conditional", &[Conditional]), ("Update", &[Update]),
        ("Step", &[Increment, Decrement, PreIncrement, PreDecrement]), ("increment", &[Increment]),
        ("decrement", &[Decrement]), ("pre_increment", &[PreIncrement]), ("pre_decrement", &[PreDecrement]),
        ("For", &[For]), ("Count", &[ForTo, ForBelow, ForDownto]), ("to", &[ForTo]), ("below", &[ForBelow]),
        ("downto", &[ForDownto]), ("Break", &[Break]), ("Continue", &[Continue]), ("Switch", &[Switch]),
        ("ElseIf", &[ElseIf]), ("BareIf", &[BareIf, BareIfElse]), ("BareWhile", &[BareWhile]),
        ("Function", &[Function, Procedure]), ("Global", &[Global, UnsetGlobal]),
        ("Local", &[Local, UnsetLocal, HeadDeclarations]), ("Block", &[Block]), ("Array", &[Index]),
        ("Index", &[Index]), ("Cast", &[Cast]), ("Record", &[Record]), ("Named", &[Record]), ("Field", &[Record]),
        ("Pointer", &[Pointer]), ("Address", &[Pointer]), ("Deref", &[Pointer]), ("Reference", &[ReferenceParameter]),
        ("Nested", &[NestedFunction, NestedProcedure]), ("Callable", &[Callable]),
    ]
};

/// The constructors that several features bring, and that a run with none is without.
const SHARED: [&str; 10] = ["Local", "Store", "Do", "Call", "Return", "Items", "Zeros", "Nothing", "Int", "Void"];

impl Dialect {
    /// proc itself, as `verify run` and the library have it.
    pub fn standard() -> Self {
        use strum::IntoEnumIterator;
        let operators: Vec<Op> = Op::shape().heads().map(|head| Op::from_term(&head.leaf())).collect();
        Self {
            features: Feature::all().collect(),
            forms: Form::iter().filter(|form| *form != Form::HeadDeclarations).collect(),
            restrictions: BTreeSet::new(),
            updates: operators.iter().copied().filter(|op| !op.is_test()).collect(),
            operators,
            integers: Integers::standard(),
            rules: Rules {
                order: Order::LeftToRight,
                store_order: Order::LeftToRight,
                logic: Logic::ShortCircuit,
                shadowing: Shadowing::Anywhere,
                copies_arrays: false,
                copies_records: true,
                short_items: true,
                any_dead_code: true,
                most_parameters: usize::MAX,
                most_calls: usize::MAX,
            },
        }
    }

    pub fn has(&self, form: Form) -> bool {
        self.forms.contains(&form)
    }

    /// Whether a value of this type may be an argument or a result.
    pub fn may_pass(&self, of: &Type) -> bool {
        match of {
            Type::Array(..) => !self.demands(Restriction::NoArrayArguments),
            Type::Named(_) => !self.demands(Restriction::NoRecordArguments),
            _ => true,
        }
    }

    pub fn demands(&self, restriction: Restriction) -> bool {
        self.restrictions.contains(&restriction)
    }

    /// Whether a condition may stand where a number is wanted.
    pub fn tests_are_numbers(&self) -> bool {
        !self.demands(Restriction::SeparateConditions) || self.has(Form::AsNumber)
    }

    /// Whether `e` can stand where the compiler must know its value.
    pub(super) fn is_constant(&self, e: &Expr) -> bool {
        let is_plain = self.demands(Restriction::PlainConstants);
        match e {
            Expr::Zeros | Expr::Nothing => true,
            Expr::Const(n) | Expr::Literal(_, n) => !is_plain || !n.is_negative(),
            Expr::Cast(_, e) => !is_plain && self.is_constant(e),
            Expr::Items(items) => items.iter().all(|item| self.is_constant(item)),
            _ => false,
        }
    }

    /// Whether a number may be all of a condition.
    pub(super) fn numbers_are_tests(&self) -> bool {
        !self.demands(Restriction::SeparateConditions) || self.has(Form::AsCondition)
    }

    /// Whether a number may be an operand of a connective. Where `2 && 3` is a number, it is often not 1.
    pub(super) fn connects_numbers(&self) -> bool {
        !self.demands(Restriction::SeparateConditions) || self.has(Form::AsCondition) && !self.has(Form::AsNumber)
    }

    /// Whether the language forbids the parentheses that the operands of a connective would need.
    pub(super) fn needs_parentheses(&self, op: Op, left: &Expr, right: &Expr) -> bool {
        let is = |e: &Expr, wanted: Op| matches!(e, Expr::Binop(op, ..) if *op == wanted);
        let is_looser = |e| op == Op::And && is(e, Op::Or);
        self.demands(Restriction::BareConditions) && (is_looser(left) || is_looser(right) || is(right, op))
    }

    /// The constructors that the language cannot write.
    pub fn unwritable(&self) -> ConstructorSet {
        let unmet = NEEDS.iter().filter(|(_, forms)| !forms.iter().any(|form| self.has(*form))).map(|(name, _)| *name);
        let operators = Op::shape().head_set() - self.operators.iter().map(token).collect();
        named(unmet) | operators | self.integers.unwritable()
    }

    /// The features of which the language can write something.
    pub fn possible_features(&self) -> Features {
        let unwritable = self.unwritable();
        let needs_no_form = |feature: &Feature| match feature {
            Feature::Scopes => self.rules.shadowing > Shadowing::None,
            Feature::Widths => self.integers.int.wraps,
            _ => false,
        };
        Feature::all().filter(|it| needs_no_form(it) || !named(it.constructors()).is_subset_of(unwritable)).collect()
    }

    /// The constructors that no drawn case has.
    pub fn left_out(&self) -> ConstructorSet {
        let off = Feature::all().filter(|feature| !self.features.contains(feature)).flat_map(Feature::constructors);
        self.unwritable() | named(off.chain(SHARED.into_iter().filter(|_| self.features.is_empty())))
    }
}

/// The forms of which a language needs one to write this constructor.
pub(crate) fn forms_for(constructor: &Constructor) -> &'static [Form] {
    NEEDS.iter().find(|(name, _)| *name == constructor.name).map_or(&[], |(_, forms)| forms)
}

/// The constructors with exactly these names.
pub(crate) fn named<'n>(names: impl IntoIterator<Item = &'n str>) -> ConstructorSet {
    let find = |name| LANGUAGE.grammar().0.iter().copied().find(|constructor| constructor.name == name);
    names.into_iter().map(|name| find(name).expect("a constructor of proc")).collect()
}
