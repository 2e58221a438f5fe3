//! The kinds of fault that coursework has, planted in correct projects: each must give one report, at its own line.

use super::project::Edit::{self, Replace};
use super::project::{Course, Workspace, each, marks_lost};
use super::scenario::{Bug, diagnose};

fn assert_diagnosed(course: Course, bugs: &[Bug]) {
    let project = diagnose(course, bugs).unwrap_or_else(|mistake| panic!("{mistake}"));
    let mut blamed = each(&project, "faults", "property");
    blamed.sort_unstable();
    blamed.dedup();
    let lost = marks_lost(&project).into_iter().filter(|name| !name.ends_with("/undefined") || blamed.contains(name));
    // In sm no function can be swapped, so a part also loses its point to one that it relies on.
    let relies_on =
        |name: &str, lower: &str| name.starts_with("sm-flow/") && blamed.iter().any(|it| it.ends_with(lower));
    let is_blocked = |name: &&str| {
        !blamed.contains(name)
            && (name.ends_with("/x86") && relies_on(name, "/compile")
                || name.ends_with("/machine") && relies_on(name, "/interpreter"))
    };
    assert_eq!(lost.filter(|name| !is_blocked(name)).collect::<Vec<_>>(), blamed);
    for property in project["properties"].as_array().unwrap() {
        let counterexamples = property["counterexamples"].as_array().unwrap();
        let claims_too_much = |found: &serde_json::Value| found["remark"].to_string().contains("Only programs without");
        let is_about_undefined =
            property["name"].as_str().unwrap().ends_with("/undefined") && property["follows"] == false;
        assert!(is_about_undefined || !counterexamples.iter().any(claims_too_much), "{property:#}");
        assert!(counterexamples.iter().all(|found| found["nodes"].as_u64() <= Some(24)), "not shrunk: {property:#}");
    }
}

macro_rules! projects {
    ($course:expr, $needs:literal, $($name:ident: $bugs:expr;)*) => {$(
        #[test]
        #[ignore = $needs]
        fn $name() {
            assert_diagnosed($course, &$bugs);
        }
    )*};
}

// A build takes seconds, so each project has a bug in several parts.
projects! { Course::Imp, "needs ghc",
    imp_a_helper_whose_callers_all_fail_is_one_fault: [
        ("imp/machine", Some("jumpIf taken"), Replace("Machine.hs", "then offset else 0", "then offset else length [pc, offset]")),
        ("imp/bcomp", Some("bcomp (Not"), Replace("Compiler.hs", "(not wanted) offset", "True offset")),
        ("imp/bcomp", Some("bcomp (And"), Replace("Compiler.hs", "if wanted then length right else length right + offset", "length right + offset")),
    ];
    imp_missing_clauses_hide_nothing_and_are_placed_at_their_function: [
        ("imp/compile", Some("ccomp (Assign"), Replace("Compiler.hs", "ccomp SKIP = []\n", "")),
        ("imp/compile", Some("ccomp (Seq"), Replace("Compiler.hs", "ccomp first ++ ccomp second", "ccomp second ++ ccomp first")),
        ("imp/bval", Some("bval (Not"), Replace("Interpreter.hs", "bval (Bc truth) _ = truth\n", "")),
        ("imp/exec", None, Replace("Machine.hs", "  | pc < 0 ||", "  | last code `seq` pc < 0 ||")),
    ];
    imp_faults_of_a_lower_layer_are_not_blamed_above: [
        ("imp/acomp", Some("acomp (Plus"), Replace("Compiler.hs", "acomp b ++ [ADD]", "take 1 (acomp b) ++ [ADD]")),
        ("imp/aval", Some("aval (Plus"), Replace("Interpreter.hs", "aval a state + aval b", "aval a state - aval b")),
        ("imp/machine", Some("iexec ADD"), Replace("Machine.hs", "y + x : rest)", "[y + x])")),
    ];
    imp_a_mistake_that_is_repeated_above_is_not_hidden_by_the_one_below: [
        ("imp/acomp", Some("acomp (Plus"), Replace("Compiler.hs", "acomp a ++ acomp b ++ [ADD]", "take 1 (acomp a) ++ take 1 (acomp b) ++ [ADD]")),
        ("imp/bcomp", Some("bcomp (Less"), Replace("Compiler.hs", "= acomp a ++ acomp b ++ [", "= take 1 (acomp a) ++ take 1 (acomp b) ++ [")),
    ];
    imp_three_instructions_are_three_faults: [
        ("imp/machine", Some("iexec ADD"), Replace("Machine.hs", "y + x : rest)", "rest ++ [y + x])")),
        ("imp/machine", Some("iexec (STORE"), Replace("Machine.hs", "name x state, rest)", "name x state, x : rest)")),
        ("imp/machine", Some("iexec (JMPGE"), Replace("Machine.hs", "y >= x", "y > x")),
        ("imp/compile", Some("ccomp SKIP"), Replace("Compiler.hs", "SKIP = []", "SKIP = [JMP 1]")),
    ];
    imp_the_clause_is_chosen_by_its_arguments_and_guards: [
        ("imp/bcomp", Some("bcomp (And a b) False n"),
            Replace("Compiler.hs", "bcomp (And a b) wanted", "bcomp (And a b) False n = bcomp a False n ++ bcomp b False n\nbcomp (And a b) wanted")),
        ("imp/bval", Some("bval (And"), Replace("Interpreter.hs", "bval a state && bval b state", "bval a state == bval b state")),
        ("imp/machine", Some("| otherwise = (pc, state"),
            Replace("Machine.hs", " = (jumpIf (y >= x) offset pc, state, rest)", "\n  | y >= x = (pc + 1 + offset, state, rest)\n  | otherwise = (pc, state, rest)")),
    ];
    imp_a_clause_for_one_truth_value_is_not_reported_again_under_a_negation: [("imp/bcomp", Some("bcomp (And a b) False n"),
        Replace("Compiler.hs", "bcomp (Not b) wanted",
            "bcomp (And a b) False n = bcomp a True (length (bcomp b False n) + n) ++ bcomp b False n\n\
            bcomp (Not (Bc truth)) wanted n = [JMP n | truth /= wanted]\nbcomp (Not b) wanted"))];
    imp_a_guard_that_fails_below_only_in_its_own_state_is_not_reported_again: [("imp/bcomp", Some("bcomp (Less (V x)"),
        Replace("Compiler.hs", "bcomp (Less a b) wanted",
            "bcomp (Less (V x) (N k)) True _ = [LOAD x, LOADI k, JMPLESS k]\nbcomp (Less a b) wanted"))];
    imp_two_equations_of_one_constructor_are_two_faults: [
        ("imp/bcomp", Some("bcomp (And (Less a b) _)"),
            Replace("Compiler.hs", "bcomp (And a b) wanted", "bcomp (And (Less a b) _) w n = bcomp (Less a b) w n\nbcomp (And a b) wanted")),
        ("imp/bcomp", Some("bcomp (And a b) wanted"), Replace("Compiler.hs", "bcomp a False whenFalse ++ right", "right")),
    ];
    imp_a_clause_that_only_passes_its_parts_on_is_not_the_line: [
        ("imp/interpreter", Some("turn test body now ="), Replace("Interpreter.hs", "eval loop@(While b body) state\n  | bval b state = eval loop (eval body state)\n  | otherwise = state",
            "eval (While b body) state = turn b body state\nturn test body now = let next = eval body now in if bval test now then turn test body next else next")),
    ];
    imp_a_clause_that_first_shows_a_lower_fault_may_have_its_own: [
        ("imp/bval", Some("bval (And"), Replace("Interpreter.hs", "bval a state && bval b state", "bval a state")),
        ("imp/interpreter", Some("eval loop"), Replace("Interpreter.hs", "eval loop (eval body state)", "eval body state")),
    ];
    imp_a_helper_of_exec_is_one_fault_for_all_instructions: [("imp/exec", None,
        Edit::ReplaceRest("Machine.hs", "exec code config@", "exec code config@(pc, _, _) = maybe config (\\i -> exec code (iexec i config)) (fetch pc code)\nfetch pc code = lookup pc (zip [1 ..] (drop 1 code))\n"))];
    imp_jumps_that_are_off: [
        ("imp/compile", Some("ccomp (While"), Replace("Compiler.hs", "length bodyCode + 1))]", "length bodyCode + 2))]")),
        ("imp/compile", Some("ccomp (If"), Replace("Compiler.hs", "[JMP (length elseCode)]", "[JMP (length elseCode) | not (null test)]")),
        ("imp/machine", Some("iexec (JMP offset"), Replace("Machine.hs", "(pc + 1 + offset, state, stack)", "(1 + offset, state, stack)")),
    ];
    imp_exec_neither_follows_jumps_nor_ignores_them: [
        ("imp/exec", Some("exec code config@"),
            Replace("Machine.hs", "(iexec (code !! pc) config)", "(iexec (case code !! pc of { JMP n -> JMP (n + 1); other -> other }) config)")),
        ("imp/compile", Some("ccomp SKIP"), Replace("Compiler.hs", "SKIP = []", "SKIP = ccomp SKIP ++ [JMP 0]")),
    ];
}

projects! { Course::While, "needs OCaml",
    while_a_skip_that_drops_what_follows_is_not_blamed_on_the_sequence: [("while/compile", Some("| SKIP -> []"),
        Edit::ReplaceRest("translation.ml", "let rec trans : stmt", "let rec before rest = function
          | SKIP -> []
          | ASSIGN (name, a) -> trans_aexp a @ (Store name :: rest)
          | SEQ (first, second) -> before (before rest second) first
          | IF (b, yes, no) -> trans_bexp b @ (Branch (before [] yes, before [] no) :: rest)
          | WHILE (b, body) -> Loop (trans_bexp b, before [] body) :: rest
          | READ name -> Read :: Store name :: rest
          | PRINT a -> trans_aexp a @ (Print :: rest)
          let trans (s : stmt) : cmd = before [] s"))];
    while_a_loop_that_unfolds_into_a_faulty_clause_is_not_blamed: [
        ("while/interpreter", Some("| SEQ"),
            Replace("while.ml", "eval_stmt second (eval_stmt first state)\n  | IF", "eval_stmt first state\n  | WHILE (b, body) -> eval_stmt (IF (b, SEQ (body, stmt), SKIP)) state\n  | IF")),
    ];
    while_a_literal_is_not_blamed_on_the_statements_that_use_it: [
        ("while/interpreter", Some("| FALSE"), Replace("while.ml", "FALSE -> false", "FALSE -> true")),
        ("while/compile", Some("| TRUE"), Replace("translation.ml", "[ True ]", "raise Exit")),
    ];
    while_a_loop_that_fails_before_the_branch_that_it_unfolds_into_is_not_blamed:
        [("while/machine", Some("| Branch"), Replace("m.ml", "if a then yes else no", "if a then yes else yes"))];
    while_operands_and_operators: [
        ("while/compile", Some("| SUB"), Replace("translation.ml", "trans_aexp b @ trans_aexp a @ [ Sub ]", "trans_aexp a @ trans_aexp b @ [ Sub ]")),
        ("while/compile", Some("| AND"), Replace("translation.ml", "[ And ]", "[ Add ]")),
    ];
    while_a_wrong_truth_is_not_blamed_on_what_tests_it:
        [("while/interpreter", Some("| TRUE"), Replace("while.ml", "| TRUE -> true", "| TRUE -> false"))];
    while_a_mistake_in_an_earlier_pass_is_not_blamed_on_the_clause_that_emits_the_code: [
        ("while/compile", Some("| SUB (NUM 0, a) -> a"), Replace("translation.ml", "let rec trans_aexp : aexp -> cmd = function",
            "let simpler = function\n  | ADD (NUM 0, a) -> a\n  | SUB (NUM 0, a) -> a\n  | a -> a\nlet rec trans_aexp a = match simpler a with")),
    ];
    while_print_takes_only_atoms_and_le_is_swapped: [
        ("while/interpreter", None, Replace("while.ml", "| PRINT a ->", "| PRINT ((NUM _ | VAR _) as a) ->")),
        ("while/compile", Some("| LE"), Replace("translation.ml", "trans_aexp b @ trans_aexp a @ [ Le ]", "trans_aexp a @ trans_aexp b @ [ Le ]")),
    ];
    while_the_operators_that_print_refuses_are_not_blamed: [("while/interpreter", Some("| PRINT"),
        Replace("while.ml", "| PRINT a ->", "| PRINT a -> (match a with NUM _ | VAR _ -> () | _ -> failwith \"not an atom\");"))];
    while_code_that_grows_exponentially_leaves_every_part_judged: [
        ("while/compile", Some("| SEQ"), Replace("translation.ml", "trans first @ trans second", "trans first @ trans second @ trans second")),
        ("while/machine", Some("| Print"), Replace("m.ml", "(string_of_int a); (code, rest,", "(string_of_int a); (code, stack,")),
    ];
}

projects! { Course::B, "needs OCaml",
    b_the_empty_record_has_a_fault_of_its_own: [
        ("b/interpreter", Some("| RECORD fields"), Replace("b.ml", "UNIT | RECORD []", "UNIT")),
        ("b/interpreter", Some("| RECORD fields"),
            Replace("b.ml", "(List.map fst fields) places", "(List.map fst fields) (List.map (fun _ -> List.hd places) places)")),
    ];
    b_lost_effects_are_blamed_on_the_helper_that_runs_operands_though_another_is_larger: [("b/interpreter", Some("and eval_all"), Replace("b.ml",
        "(env : env) (memory : memory) (sources : exp list) : memory * loc list =\n  \
        let store memory source =\n    let value, memory = eval env memory source in\n    allocate memory value\n  in\n  List.fold_left_map store memory sources\n",
        "env memory sources = allocate_all (eval_all env memory sources)\n\
        and eval_all env memory = function\n  | [] -> ([], memory)\n  | first :: rest ->\n\
            let value, _ = eval env memory first in let values, memory = eval_all env memory rest in (value :: values, memory)\n\
        and allocate_all (values, memory) =\n\
            let step (memory, places) value = let memory, place = allocate memory value in (memory, place :: places) in\n\
            let memory, places = List.fold_left step (memory, []) values in (memory, List.rev places)\n"))];
    b_a_mistake_that_every_construct_can_meet_is_one_fault: [("b/interpreter", Some("if Cells.cardinal"), Replace("b.ml", "  incr last_location;",
        "  if Cells.cardinal memory >= 5 then decr last_location;\n  incr last_location;"))];
    b_a_record_whose_fields_share_a_cell_is_blamed_and_not_the_lookup: [("b/interpreter", Some("| RECORD fields"),
        Replace("b.ml", "(List.map fst fields) places", "(List.map fst fields) (List.map (fun _ -> List.hd places) places)"))];
    b_a_guard_that_is_evaluated_twice_is_not_blamed_for_a_recursive_call: [
        ("b/interpreter", Some("| IF"), Replace("b.ml", "| IF (guard, yes, no) ->", "| IF (guard, yes, no) -> ignore (eval env memory guard);")),
        ("b/interpreter", Some("and call"), Replace("b.ml", "(((name, procedure) :: arguments) @ home)", "(arguments @ home @ [ (name, procedure) ])")),
    ];
    b_a_clause_may_be_wrong_in_its_result_and_in_its_effects: [
        ("b/interpreter", Some("| CALLV"), Replace("b.ml", "    call env memory name places", "    if places = [] then raise Not_found else call env memory name places")),
        ("b/interpreter", Some("| CALLV"),
            Replace("b.ml", "CALLV (name, arguments) ->", "CALLV (name, arguments) -> let _ = store_all env memory arguments in")),
    ];
    b_a_fault_keeps_its_own_case_though_another_has_a_smaller_one: [
        ("b/interpreter", Some("and store_all"), Replace("b.ml", "let value, memory = eval env memory source in\n    allocate", "let value, _ = eval env memory source in\n    allocate")),
        ("b/interpreter", Some("| DIV"), Replace("b.ml", "Num (quotient (number a) (number b))", "Num (let a, b = (number a, number b) in quotient a b - if a * b < 0 && a mod b <> 0 then 1 else 0)")),
    ];
    b_equality_of_different_kinds_raises:
        [("b/interpreter", Some("let equal"), Replace("b.ml", "| _ -> false", "| _ -> raise UndefinedSemantics"))];
    b_a_helper_that_mistakes_its_operands_is_not_blamed_on_the_numbers:
        [("b/interpreter", Some("and binary"), Replace("b.ml", "(combine a b, memory)", "(combine b b, memory)"))];
    b_a_wrong_arm_of_a_helper_is_the_line:
        [("b/interpreter", Some("| Record a, Record b"), Replace("b.ml", "| Unit, Unit -> true", "| Unit, Unit -> true\n  | Record a, Record b -> a = b"))];
    b_field_is_read_from_stale_memory:
        [("b/interpreter", Some("| FIELD"), Replace("b.ml", "(field record name) after,", "(field record name) memory,"))];
    b_field_assignment_gives_the_record:
        [("b/interpreter", Some("| ASSIGNF"), Replace("b.ml", "(value, Cells.add (field", "(record, Cells.add (field"))];
    b_one_bug_does_not_hide_another: [
        ("b/interpreter", Some("| LESS"),
            Replace("b.ml", "LESS (a, b) -> binary env memory a b (fun a b -> Bool (number a < number b))",
                "LESS (a, b) -> (fst (binary env memory a b (fun a b -> Bool (number a < number b))), memory)")),
        ("b/interpreter", Some("| WHILE"), Replace("b.ml", "else (Unit, memory)", "else (Unit, snd (eval env memory body))")),
    ];
    b_operands_and_arguments_are_evaluated_twice: [
        ("b/interpreter", Some("| DIV"), Replace("b.ml", "| DIV (a, b) ->", "| DIV (a, b) -> ignore (eval env memory b);")),
        ("b/interpreter", Some("| CALLV"),
            Replace("b.ml", "CALLV (name, arguments) ->", "CALLV (name, arguments) -> let _ = store_all env memory arguments in")),
    ];
    b_fields_are_evaluated_twice: [
        ("b/interpreter", Some("| RECORD fields"),
            Replace("b.ml", "| RECORD fields ->", "| RECORD fields -> ignore (store_all env memory (List.map snd fields));")),
    ];
    b_a_let_that_loses_effects_is_blamed_and_not_what_shows_it: [("b/interpreter", Some("| LETV"),
        Replace("b.ml", "let value, memory = eval env memory first in", "let value, _ = eval env memory first in"))];
    b_a_mistake_in_a_helper_is_one_fault_at_the_helper: [
        ("b/interpreter", Some("and binary"), Replace("b.ml", "let b, memory = eval env memory b in", "let b, _ = eval env memory b in")),
        ("b/interpreter", Some("and call"), Replace("b.ml", "(((name, procedure) :: arguments) @ home)", "(((name, procedure) :: home) @ arguments)")),
    ];
    b_arguments_and_fields_that_lose_effects_in_one_helper_are_one_fault: [("b/interpreter", Some("and store_all"),
        Replace("b.ml", "let value, memory = eval env memory source in\n    allocate", "let value, _ = eval env memory source in\n    allocate"))];
    b_an_operand_is_not_blamed_for_operators_that_all_ignore_it:
        [("b/interpreter", Some("and binary"), Replace("b.ml", "(combine a b, memory)", "(combine a a, memory)"))];
    b_a_wrong_definition_is_one_fault_and_is_not_blamed_on_a_call: [("b/interpreter", None,
        Replace("b.ml", "Procedure (parameters, body, env)) :: env) memory rest\n  | CALLV (name, arguments) ->\n    let memory, places = store_all env memory arguments in\n    call env memory name places",
            "Procedure (parameters, body, [])) :: env) memory rest\n  | CALLV (name, arguments) ->\n    let memory, places = store_all env memory arguments in\n    let result = call env memory name places in result"))];
    b_reversed_parameters_are_not_blamed_on_the_calls: [("b/interpreter", None,
        Replace("b.ml", "Procedure (parameters, body, env)) :: env) memory rest\n  | CALLV (name, arguments) ->\n    let memory, places = store_all env memory arguments in\n    call env memory name places",
            "Procedure (List.rev parameters, body, env)) :: env) memory rest\n  | CALLV (name, arguments) ->\n    let memory, places = store_all env memory arguments in\n    let result = call env memory name places in result"))];
    b_the_same_mistake_in_both_kinds_of_call_is_two_faults: [
        ("b/interpreter", Some("| CALLV"), Replace("b.ml", "call env memory name places\n",
            "(match List.assoc name env with Procedure (xs, body, home) as f -> eval ((name, f) :: home @ List.map2 (fun x l -> (x, Variable l)) xs places) memory body | _ -> raise Not_found)\n")),
        ("b/interpreter", Some("| CALLR"), Replace("b.ml", "call env memory name (List.map (variable env) arguments)",
            "(match List.assoc name env with Procedure (xs, body, home) as f -> eval ((name, f) :: home @ List.map2 (fun x y -> (x, Variable (variable env y))) xs arguments) memory body | _ -> raise Not_found)")),
    ];
    b_a_broken_comparison_does_not_hide_a_loop_s_fault: [
        ("b/interpreter", Some("| LESS"), Replace("b.ml", "number a < number b", "number a > number b")),
        ("b/interpreter", Some("| WHILE"), Replace("b.ml", "eval env (snd (eval env memory body)) exp", "(Unit, snd (eval env memory body))")),
    ];
    b_a_loop_loses_the_effects_of_its_last_guard: [("b/interpreter", Some("| WHILE"), Replace("b.ml",
        "let guard, memory = eval env memory guard in\n    if truth guard then eval env (snd (eval env memory body))",
        "let guard, after = eval env memory guard in\n    if truth guard then eval env (snd (eval env after body))"))];
    b_undefined_program_gets_a_value: [("b/undefined", Some("| NOT"),
        Replace("b.ml", "(Bool (not (truth a)), memory)", "(Bool (a <> Bool true), memory)"))];
}

projects! { Course::Sm, "needs OCaml and gcc -m32",
    sm_output_that_an_assignment_loses_is_not_blamed_on_the_write: [("sm-flow/interpreter", Some("| Assign"),
        Replace("Language.ml", "state e) state, input, output)", "state e) state, input, [])"))];
    sm_output_that_a_sequence_loses_is_not_blamed_on_the_write: [("sm-flow/interpreter", Some("| Seq"),
        Replace("Language.ml", "eval (eval config first) second", "let s, i, _ = eval config first in eval (s, i, output) second"))];
    sm_a_wrong_label_is_not_blamed_on_the_back_end: [
        ("sm-flow/compile", Some("| Stmt.Repeat"), Replace("SM.ml", "(LABEL top :: block body)", "(LABEL top :: statement next body)")),
        ("sm-flow/interpreter", Some("| If"), Replace("Language.ml", "guard <> 0 then yes", "guard = 1 then yes")),
        ("sm-flow/machine", Some("| CJMP"), Replace("SM.ml", "eval env (rest, world) (if", "eval env config (if")),
    ];
    sm_output_that_is_kept_in_reverse_is_the_fault_of_the_write: [("sm-flow/interpreter", Some("| Write"),
        Replace("Language.ml", "output @ [ Expr.eval state e ]", "Expr.eval state e :: output"))];
    sm_input_that_is_not_used_up_is_not_blamed_on_the_sequence_though_assignments_fail: [
        ("sm-flow/interpreter", Some("| Read"), Replace("Language.ml", "List.tl input", "input")),
        ("sm-flow/interpreter", Some("| Assign"), Replace("Language.ml", "state e) state, input", "state e + 1) state, input")),
    ];
    sm_a_mistake_in_the_clause_for_all_operators_is_not_blamed_on_what_it_goes_on_with: [("sm-flow/machine", Some("| BINOP"),
        Replace("SM.ml", "match (insn, stack) with\n    | BINOP operator, b :: a :: rest -> eval env (Expr.apply operator a b :: rest, world) code\n    \
            | CONST n, _ -> eval env (n :: stack, world) code",
            "let next stack = eval env (stack, world) code in\n    match (insn, stack) with\n    \
            | BINOP operator, b :: a :: rest -> next (Expr.apply operator b a :: rest)\n    | CONST n, _ -> next (n :: stack)"))];
    sm_an_operator_that_the_table_lacks_is_placed_at_the_table:
        [("sm-flow/interpreter", Some("let apply"), Replace("Language.ml", r#"| "!=" -> bit (a <> b)"#, ""))];
    sm_labels_that_clash_are_blamed_on_the_statement_that_reuses_them: [("sm-flow/compile", Some("| Stmt.If"),
        Edit::ReplaceRest("SM.ml", "let rec statement", r#"let label n = "L" ^ string_of_int n
          let rec statement n = function
            | Stmt.Read name -> (n, [ READ; ST name ])
            | Stmt.Write e -> (n, expression e @ [ WRITE ])
            | Stmt.Assign (name, e) -> (n, expression e @ [ ST name ])
            | Stmt.Seq (a, b) -> let n, a = statement n a in let n, b = statement n b in (n, a @ b)
            | Stmt.Skip -> (n, [])
            | Stmt.If (guard, yes, no) ->
              let free, yes = statement (n + 2) yes in
              let _, no = statement free no in
              let test = expression guard @ [ CJMP ("z", label n) ] in
              (free, test @ yes @ [ JMP (label (n + 1)); LABEL (label n) ] @ no @ [ LABEL (label (n + 1)) ])
            | Stmt.While (guard, body) ->
              let free, body = statement (n + 2) body in
              let test = expression guard @ [ CJMP ("z", label (n + 1)) ] in
              (free, (LABEL (label n) :: test) @ body @ [ JMP (label n); LABEL (label (n + 1)) ])
            | Stmt.Repeat (body, guard) ->
              let free, body = statement (n + 1) body in
              (free, (LABEL (label n) :: body) @ expression guard @ [ CJMP ("z", label n) ])
          let compile (program : Stmt.t) : insn list = snd (statement 0 program)"#))];
    sm_reversed_operands_are_not_reported_again_for_a_divisor_of_zero:
        [("sm-flow/compile", Some("| Expr.Binop"), Replace("SM.ml", "expression a @ expression b", "expression b @ expression a"))];
    sm_what_fails_on_every_operation_is_not_blamed_on_the_statements: [("sm-flow/compile", Some("| Expr.Binop"),
        Replace("SM.ml", "@ expression b @", "@ (match b with Expr.Binop _ -> raise Exit | _ -> expression b) @"))];
    sm_an_operator_that_is_never_applied_is_one_fault:
        [("sm-flow/compile", Some("| Expr.Binop"), Replace("SM.ml", " @ [ BINOP operator ]", ""))];
    sm_a_constant_is_not_blamed_on_the_statements_that_use_it:
        [("sm-flow/interpreter", Some("| Const"), Replace("Language.ml", "Const n -> n", "Const _ -> raise Exit"))];
    sm_a_loop_that_takes_only_one_for_true: [
        ("sm-flow/interpreter", Some("| While (guard"), Replace("Language.ml", "guard = 0 then config else", "guard <> 1 then config else")),
    ];
    sm_an_operator_that_the_machine_shares_is_one_fault: [
        ("sm-flow/interpreter", Some(r#"| ">=""#), Replace("Language.ml", "bit (a >= b)", "bit (a > b)")),
        ("sm-flow/x86", Some(r#"| "%""#), Replace("X86.ml", "; \"movl %edx, %eax\"", "")),
    ];
    sm_a_wrong_jump_of_the_back_end_is_one_fault_for_all_statements:
        [("sm-flow/x86", None, Replace("X86.ml", r#""j" ^ on"#, r#"(if on = "z" then "jnz" else "jz")"#))];
    sm_a_comparison_takes_a_stale_register: [("sm-flow/x86", Some(r#"| "<""#),
        Replace("X86.ml", "@ move \"%eax\" left)", "@ move \"%eax\" (if operator = \"<\" then home 0 else left))"))];
}

/// For a bug that has no clause of its own.
fn assert_found(course: Course, property: &str, text: &str, edit: Edit) {
    let project = Workspace::new().check(course, &[edit], "--cases 2000 --timeout 300ms", 1);
    let blamed = each(&project, "faults", "property");
    assert!(!blamed.is_empty() && blamed.iter().all(|name| *name == property), "{blamed:?}");
    assert!(project["properties"].to_string().contains(text), "{project:#}");
}

#[test]
#[ignore = "needs OCaml"]
fn while_branch_does_not_pop() {
    let edit = Replace("m.ml", "@ code, rest, state)", "@ code, stack, state)");
    assert_found(Course::While, "while/machine", "`next (Branch (_, _))`", edit);
}

#[test]
#[ignore = "needs OCaml and gcc -m32"]
fn sm_a_move_from_memory_to_memory_is_shown_with_the_assembler_s_message() {
    let edit = Replace("X86.ml", "source.[0] = '%' || target.[0] = '%'", "true");
    assert_found(Course::Sm, "sm-flow/x86", "the assembler rejects `movl global_", edit);
}

#[test]
#[ignore = "needs OCaml and gcc -m32"]
fn sm_a_slot_that_each_branch_leaks_is_found() {
    let workspace = Workspace::new();
    let edits = [
        Replace("X86.ml", "(depth - 1, [ \"cmpl", "(depth, [ \"cmpl"),
        // Deep slots are all one, which a leak makes even a small expression reach.
        Replace(
            "X86.ml",
            "if depth < Array.length registers then",
            "if depth > 11 then \"%esi\" else if depth < 3 then",
        ),
    ];
    assert_eq!(marks_lost(&workspace.check(Course::Sm, &edits, "", 1)), ["sm-flow/x86"]);
}

#[test]
#[ignore = "needs OCaml"]
fn b_a_collector_that_frees_live_cells_is_one_fault() {
    let collector = "let gc (env : env) (memory : memory) : memory =
          Cells.filter (fun place _ -> List.exists (fun (_, bound) -> bound = Variable place) env) memory
        let rec eval";
    let edits = [
        Replace("b.ml", "let rec eval", collector),
        Replace("b.ml", "  match exp with", "  let memory = gc env memory in\n  match exp with"),
    ];
    let project = Workspace::new().check(Course::B, &edits, "", 1);
    assert_eq!(each(&project, "faults", "summary"), ["the collector frees live cells"]);
    assert_eq!(marks_lost(&project), ["b/interpreter"]);
}

#[test]
#[ignore = "needs OCaml"]
fn b_a_sequence_that_throws_a_wrong_value_away_does_not_clear_its_helper() {
    let edits = [
        Replace(
            "b.ml",
            "eval env (snd (eval env memory first)) second",
            "binary env memory first second (fun _ b -> b)",
        ),
        Replace("b.ml", "(combine a b, memory)", "(combine b b, memory)"),
    ];
    let project = Workspace::new().check(Course::B, &edits, "--cases 1500", 1);
    let [fault] = &project["faults"].as_array().unwrap()[..] else { panic!("{:#}", project["faults"]) };
    assert!(fault["place"]["text"].as_str().is_some_and(|text| text.starts_with("and binary")), "{fault:#}");
}

#[test]
#[ignore = "needs OCaml"]
fn sm_an_operator_is_not_listed_among_its_own_like() {
    let edit = Replace("Language.ml", "then 1 else 0", "then 1 else 1");
    let project = Workspace::new().check(Course::Sm, &[edit], "--cases 1500", 1);
    let summary = each(&project, "faults", "summary")[0];
    let (own, alike) = summary.split_once("the same goes for").unwrap_or_else(|| panic!("{summary}"));
    let operator = own.split('"').nth(1).unwrap_or_else(|| panic!("{summary}"));
    assert!(!alike.contains(&format!("`{operator}`")), "{summary}");
}
