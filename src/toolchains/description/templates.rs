//! Every template that a description can have: its key, its holes, and the form of proc that it writes.

use std::collections::BTreeMap;

use strum::{EnumCount, EnumIter, IntoEnumIterator};

use super::keys::{Author, Keys, Read, required};
use super::template::Template;
use crate::languages::proc::Form;
use crate::text::join;

/// What is known of one key.
struct Row {
    key: &'static str,
    needed: &'static str,
    optional: &'static str,
    form: Option<Form>,
    /// What it is if the description does not say.
    usual: Option<&'static str>,
}

macro_rules! table {
    ($($name:ident $key:literal $needed:literal $optional:expr $(, form $form:ident)? $(, usual $usual:literal)?;)*) => {
        /// Names a template.
        #[derive(Clone, Copy, PartialEq, Eq, EnumIter, EnumCount)]
        pub(in crate::toolchains) enum Key {$($name),*}

        const ROWS: [Row; Key::COUNT] = [$(Row {
            key: $key,
            needed: $needed,
            optional: $optional,
            form: table!(@ $(Form::$form)?),
            usual: table!(@ $($usual)?),
        }),*];
    };
    (@) => { None };
    (@ $value:expr) => { Some($value) };
}

/// The holes of anything that declares a variable, and of anything that defines a function.
const TYPED: &str = "type dimensions length last empty";
const FUNCTION: &str = "parameters type declarations definitions outer";

table! {
    Program "syntax.program" "body" "declarations definitions helpers records", usual "{helpers}\n{definitions}\n{body}";
    Declare "syntax.declare" "name" TYPED, usual "{name}";
    BetweenDeclarations "syntax.between_declarations" "" "", usual ", ";
    DeclarationList "syntax.declaration_list" "declarations" "";
    Separator "syntax.separator" "" "", usual "";
    Assign "syntax.assign" "name value" "", form Assign;
    Read "syntax.read" "name" "", form Read;
    Write "syntax.write" "value" "";
    Skip "syntax.skip" "" "", form Skip;
    If "syntax.if" "condition then" "", form If;
    IfElse "syntax.if_else" "condition then else" "", form IfElse;
    While "syntax.while" "condition body" "", form While;
    Repeat "syntax.repeat" "condition body" "", form Repeat;
    DoWhile "syntax.do_while" "condition body" "", form DoWhile;
    Number "syntax.number" "digits" "", usual "{digits}";
    Negative "syntax.negative" "digits" "", form Negative;
    Variable "syntax.variable" "name" "", usual "{name}";
    Target "syntax.target" "name" "";
    Group "syntax.group" "value" "", usual "({value})";
    AsNumber "syntax.as_number" "condition" "", form AsNumber;
    Local "syntax.local" "name value" TYPED, form Local;
    UnsetLocal "syntax.unset_local" "name" TYPED, form UnsetLocal;
    Int "syntax.int" "" "", usual "int";
    Null "syntax.null" "" "";

    Minus "operators.minus" "value" "", form Minus;
    Not "operators.not" "value" "", form Not;
    Complement "operators.complement" "value" "", form Complement;
    Conditional "operators.conditional" "condition then else" "", form Conditional;
    Update "operators.update" "name operator value" "", form Update;
    Increment "operators.increment" "name" "", form Increment;
    Decrement "operators.decrement" "name" "", form Decrement;
    PreIncrement "operators.pre_increment" "name" "", form PreIncrement;
    PreDecrement "operators.pre_decrement" "name" "", form PreDecrement;
    StepStatement "operators.step_statement" "value" "", usual "{value};";

    For "jumps.for" "start condition step body" "", form For;
    ForTo "jumps.for_to" "name from to body" "", form ForTo;
    ForBelow "jumps.for_below" "name from to body" "", form ForBelow;
    ForDownto "jumps.for_downto" "name from to body" "", form ForDownto;
    Break "jumps.break" "" "", form Break;
    Continue "jumps.continue" "" "", form Continue;
    Switch "jumps.switch" "value cases" "", form Switch;
    Case "jumps.case" "value body" "", usual "case {value}:\n    {body}";
    Default "jumps.default" "body" "", usual "default:\n    {body}";
    ElseIf "jumps.else_if" "condition then else" "", form ElseIf;
    BareIf "jumps.bare_if" "condition then" "", form BareIf;
    BareIfElse "jumps.bare_if_else" "condition then else" "", form BareIfElse;
    BareWhile "jumps.bare_while" "condition body" "", form BareWhile;

    Function "functions.function" "name body" FUNCTION, form Function;
    Procedure "functions.procedure" "name body" FUNCTION, form Procedure;
    Prototype "functions.prototype" "name" "parameters type", form ForwardCall;
    Void "functions.void" "" "", usual "void";
    Parameter "functions.parameter" "name" TYPED, form Parameter;
    BetweenParameters "functions.between_parameters" "" "", usual ", ";
    NoParameters "functions.no_parameters" "" "", usual "";
    Call "functions.call" "name" "arguments", usual "{name}({arguments})";
    CallStatement "functions.call_statement" "" "call name arguments", form CallStatement;
    Return "functions.return" "value" "";
    Leave "functions.leave" "" "", form Leave;
    Global "functions.global" "name value" TYPED, form Global;
    UnsetGlobal "functions.unset_global" "name" TYPED, form UnsetGlobal;
    ZeroedGlobal "functions.zeroed_global" "name" TYPED, form ZeroedGlobal;
    AssignsGlobal "functions.assigns_global" "name" "";

    Block "scopes.block" "body" "", form Block;
    Let "scopes.let" "declarations body" "";

    Index "arrays.index" "array index" "", form Index;
    ArrayType "arrays.type" "" "element length last", usual "{element}";
    Dimension "arrays.dimension" "" "length last", usual "[{length}]";
    ParameterDimension "arrays.parameter_dimension" "" "length last";
    DeclareArray "arrays.declare" "name" TYPED;
    ArrayParameter "arrays.parameter" "name" TYPED;
    ArrayItems "arrays.items" "items" TYPED, form ArrayItems;
    Zeros "arrays.zeros" "" "type base dimensions length last zero", form Zeros;
    ZeroRows "arrays.zero_rows" "" "type base dimensions length last zero items";

    Cast "widths.cast" "type value" "", form Cast;

    Select "records.select" "record" "name", form Record;
    SelectSecond "records.select_second" "record" "name";
    StoreField "records.store" "record name value" "";
    Record "records.definition" "name fields" "names methods";
    Field "records.field" "name" "type dimensions length last empty record", usual "{type} {name}{dimensions};";
    Method "records.method" "name" "type record";
    BetweenFields "records.between_fields" "" "", usual "\n";
    RecordType "records.type" "" "name", usual "{name}";
    RecordItems "records.items" "" "items type";
    RecordItem "records.item" "value" "name record", usual "{value}";
    BetweenRecordItems "records.between_items" "" "", usual ", ";

    PointerType "references.pointer" "target" "", form Pointer;
    Address "references.address" "value" "", usual "&{value}";
    Deref "references.target" "value" "", usual "*{value}";
    Arrow "references.arrow" "pointer name" "";
    ReferenceParameter "references.parameter" "name" TYPED, form ReferenceParameter;
    ReferenceArgument "references.argument" "value" "", usual "{value}";

    NestedFunction "closures.function" "name body" FUNCTION, form NestedFunction;
    NestedProcedure "closures.procedure" "name body" FUNCTION, form NestedProcedure;
    AssignsOuter "closures.assigns_outer" "name" "";
    Callable "closures.type" "" "", form Callable;
    CallValue "closures.call" "name arguments" "";
    FunctionValue "closures.value" "name" "", usual "{name}";
}

/// A template that is of no use without another.
const COMPANIONS: [(Key, Key); 3] =
    [(Key::Function, Key::Return), (Key::NestedFunction, Key::Return), (Key::Procedure, Key::CallStatement)];

impl Key {
    pub fn name(self) -> &'static str {
        ROWS[self as usize].key
    }

    pub fn of_form(form: Form) -> Option<Self> {
        Self::iter().find(|key| ROWS[*key as usize].form == Some(form))
    }
}

/// One that is `None` is of a construct that the language lacks.
pub(in crate::toolchains) struct Templates {
    all: Vec<Option<Template>>,
    /// Each word that has a definition, with that.
    helpers: Vec<(String, String)>,
    /// Whether the counter of a loop is among the `{declarations}` of its function.
    pub declares_counters: bool,
}

impl Templates {
    pub(super) fn read(keys: &Keys) -> Read<Self> {
        let read = |Row { key, needed, optional, usual, .. }: &Row| {
            let given = keys.parsed(key, |text| Template::parse(key, text, needed, optional))?;
            given.map(Ok).or_else(|| usual.map(|usual| Template::parse(key, usual, needed, optional))).transpose()
        };
        let helper = |(name, text): (&str, &str)| (name.to_owned(), text.trim_end().to_owned());
        let templates = Self {
            all: ROWS.iter().map(read).collect::<Read<_>>()?,
            helpers: keys.helpers()?.into_iter().map(helper).collect(),
            declares_counters: keys.flag("jumps.declared_counters")?,
        };
        let is_the_users = |name: &str| keys.author(&format!("helpers.{name}")) == Author::User;
        if templates.helpers.iter().any(|(name, _)| is_the_users(name)) && !templates.has_hole(Key::Program, "helpers")
        {
            return Err("`syntax.program` lacks {helpers}, which is where [helpers] go".to_owned());
        }
        // Holes that are needed unless another key does their job.
        let replaced = [
            (Key::Select, "name", keys.flag("restrictions.pairs")?),
            (Key::RecordType, "name", keys.flag("restrictions.pairs")?),
            (Key::RecordItems, "items", templates.has_hole(Key::RecordItem, "record")),
        ];
        for (key, hole, is_replaced) in replaced {
            if templates.get(key).is_some_and(|it| !it.has(hole)) && !is_replaced {
                return Err(format!("`{}`: it lacks {{{hole}}}", key.name()));
            }
        }
        required(Key::Write.name(), templates.get(Key::Write))?;
        required(Key::Assign.name(), templates.get(Key::Assign).or(templates.get(Key::Local)))?;
        if keys.text(Key::Declare.name())?.is_some() && !templates.has_hole(Key::Program, "declarations") {
            return Err("`syntax.program` lacks {declarations}, which is where `syntax.declare` goes".to_owned());
        }
        let lacks = |(key, other): &&(Key, Key)| templates.get(*key).is_some() && templates.get(*other).is_none();
        match COMPANIONS.iter().find(lacks) {
            Some((key, other)) => Err(format!("`{}` is missing, and `{}` needs it", other.name(), key.name())),
            None => Ok(templates),
        }
    }

    pub fn get(&self, key: Key) -> Option<&Template> {
        self.all[key as usize].as_ref()
    }

    /// The definitions of the helpers that these parts of a program name, and of those that these helpers name.
    pub fn helpers_of(&self, parts: &[&str]) -> String {
        let names =
            |text: &str, name: &str| text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it == name);
        let (mut needed, mut unread) = (BTreeMap::new(), parts.to_vec());
        while let Some(text) = unread.pop() {
            for (name, helper) in self.helpers.iter().filter(|(name, _)| names(text, name)) {
                unread.extend(needed.insert(name, helper).is_none().then_some(helper.as_str()));
            }
        }
        join(needed.into_values(), "\n")
    }

    pub fn has_hole(&self, key: Key, hole: &str) -> bool {
        self.get(key).is_some_and(|template| template.has(hole))
    }

    pub(super) fn forms(&self) -> impl Iterator<Item = Form> {
        ROWS.iter().zip(&self.all).filter_map(|(row, template)| row.form.filter(|_| template.is_some()))
    }
}

pub(super) fn keys() -> impl Iterator<Item = &'static str> {
    ROWS.iter().map(|row| row.key)
}
