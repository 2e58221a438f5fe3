//! Descriptions: their mistakes, the shipped ones, those of 0.1.5, and languages that are awkward to describe.

use libtest_mimic::Trial;

use super::common::{self, ROOT, Workspace};
use super::{assert_holds, campaign, described, first_counterexample, shown, trials};

pub fn trials() -> Vec<Trial> {
    trials![
        a_rejected_template_of_the_users_own_is_reported_by_its_key,
        a_template_that_gives_wrong_numbers_is_a_fault_with_a_warning,
        a_malformed_description_is_reported_by_its_key,
        every_shipped_description_keeps_to_its_language,
        every_shipped_description_can_write_each_of_its_features,
        a_description_reads_the_same_however_it_was_saved,
        conditions_can_go_without_parentheses,
        a_run_says_which_features_it_could_have_used,
        what_0_1_5_stored_for_a_toolchain_still_opens;
        a_result_can_be_an_exit_code,
        a_source_can_come_on_stdin_in_a_folder_of_its_own,
        the_only_number_can_be_a_double
    ]
}

fn a_rejected_template_of_the_users_own_is_reported_by_its_key() {
    for (old, new, key) in [
        ("write {value};", "print {value};", "syntax.write"),
        ("'> (", "'= (", "output"),
        ("read {name};", "input {name};", "syntax.read"),
        ("} else {", "} otherwise {", "syntax.if_else"),
        ("[integers]", "'!=' = '<>'\n[integers]", "operators.!="),
    ] {
        campaign(&described("none", &[(old, new)]), "--cases 50")
            .exits(2)
            .says(&format!("check `{key}`: a tiny program fails"));
    }
}

fn a_template_that_gives_wrong_numbers_is_a_fault_with_a_warning() {
    let workspace = described("none", &[("while {condition} {", "if {condition} {")]);
    campaign(&workspace, "--cases 50 --fail-fast").exits(1).says("a tiny program for `syntax.while` fails");
    assert_holds(campaign(&workspace, "--cases 100 --without While --json"));
}

fn a_malformed_description_is_reported_by_its_key() {
    for (old, new, message) in [
        ("\nwhile =", "\nwhlie =", "there is no key `syntax.whlie`: did you mean `while`?"),
        ("[integers]", "[integer]", "there is no section [integer]: did you mean `integers`?"),
        ("bits = 32", "one_operator = true", "`one_operator` belongs under [restrictions]"),
        ("bits = 32", "bits = 'many'", "`integers.bits` must be a whole number from 8 to 4096, or \"unbounded\""),
        ("read {name};", "read {nmae};", "`syntax.read`: there is no hole {nmae} here: did you mean `name`?"),
        ("write {value};", "write;", "`syntax.write`: it lacks {value}"),
        ("\nassign", "\n#", "`syntax.assign` is missing"),
        ("== !=", "= !=", "`operators.precedence`: `=` is not one of"),
        ("'> (", "'> ((", "`output`: it is not a regular expression"),
        ("> main.code", "| tee main.code", "`build`: there is no shell to read `|`"),
        ("'main.pb'", "'../main.pb'", "`file`: `../main.pb` must name a file in the fresh folder"),
        ("build = '''", "build = '''no-such-compiler ", "`build`: cannot run no-such-compiler"),
        ("file = 'main.pb'", "file = main.pb", "line 1"),
        ("file =", "features = ['arays']\nfile =", "`features`: there is no feature `arays`: did you mean `arrays`?"),
        ("file =", "features = ['arrays']\nfile =", "`features`: the description has no templates for `arrays`"),
        ("[integers]", "[functions]\nfunction = 'f {name} {body}'\n[integers]", "`functions.return` is missing"),
        ("[integers]", "[records]\nselect = '{record}.{name}'\n[integers]", "`records.assignment` is missing"),
        ("[integers]", "[rules]\norder = 'any'\n[integers]", "`rules.order`: it must be \"left-to-right\" or"),
        (
            "[integers]",
            "[widths]\ntypes = [{ name = 'b', bits = 9 }]\n[integers]",
            "`widths.types`, item 1: `bits` must be",
        ),
        ("[integers]", "[helpers]\nshow = 'text'\n[integers]", "`syntax.program` lacks {helpers}"),
        ("[integers]", "[records]\nselect = 'first {record}'\n[integers]", "`records.select`: it lacks {name}"),
        ("main.code'''\noutput", "main.code < {file}'''\noutput", "set `syntax.read` to false"),
    ] {
        campaign(&described("none", &[(old, new)]), "").exits(2).says("pebble.toml: ").says(message);
    }
    Workspace::new().verify("--toolchain pyton").exits(2).says("did you mean `python`?");
}

fn every_shipped_description_keeps_to_its_language() {
    let workspace = Workspace::new();
    let sources = |name: &str| {
        let lines =
            workspace.verify(&format!("generate --toolchain {name} --cases 200 --seed 1 --json")).exits(0).stdout;
        lines
            .lines()
            .map(|line| common::json(line)["written"]["source"].as_str().unwrap().to_owned())
            .collect::<String>()
    };
    workspace.write("starter.toml", workspace.verify("toolchain").exits(0).stdout);
    let languages: [(&str, &[&str], &[&str]); 9] = [
        ("starter.toml", &["while (", " && ", "(-", "break;", "["], &["do {"]),
        ("c", &["do {", " % ", " || "], &["2147483648", "for (", "["]),
        ("python", &[" // ", " and ", "int("], &["&&", " / "]),
        ("jftt", &["REPEAT", " % ", " -1"], &["(", "&&", "x1"]),
        ("jftt-naturals", &["\nIN\n", " - "], &["BEGIN", "-1"]),
        ("jftt-words", &[" MOD ", " GEQ "], &["=", "+"]),
        ("pl0", &["while ", " # "], &["else", "repeat", "%", "&&", "2048"]),
        ("tiny", &["repeat", " < "], &["while", ">", "<=", "-1", "_"]),
        ("compiler-workout", &[" !! ", "skip"], &["||", "-1"]),
    ];
    for (name, has, lacks) in languages {
        let text = sources(name);
        assert!(has.iter().all(|word| text.contains(word)), "{name} should have {has:?}");
        assert_eq!(lacks.iter().find(|word| text.contains(**word)), None, "{name}");
    }
    workspace.write("mine.toml", "like = 'pl0'\n[syntax]\nwrite = '! {value}'\nwhile = false\n");
    let text = sources("mine.toml");
    assert!(text.contains("! ") && text.contains("read(") && !text.contains("while"));
}

fn every_shipped_description_can_write_each_of_its_features() {
    let signs = [
        ("operators", "\"Minus\" \"Not\" \"Conditional\""),
        ("jumps", "\"For\" \"Count\" \"Break\" \"ElseIf\" \"BareIf\""),
        ("functions", "\"Function\""),
        ("scopes", "\"Local\""),
        ("arrays", "\"Index\""),
        ("widths", "\"Cast\" \"Const\""),
        ("records", "\"Field\""),
        ("references", "\"Deref\" \"Reference\""),
        ("closures", "\"Nested\""),
    ];
    let workspace = Workspace::new();
    for shipped in workspace.verify("list --json").json()["toolchains"].as_array().unwrap() {
        let name = shipped["name"].as_str().unwrap();
        let cases =
            workspace.verify(&format!("generate --toolchain {name} --features all --cases 150 --seed 1 --json"));
        let cases = cases.exits(0);
        for feature in shipped["features"].as_array().unwrap() {
            let (_, signs) = signs.iter().find(|(known, _)| feature == known).unwrap();
            assert!(signs.split(' ').any(|sign| cases.stdout.contains(sign)), "{name}: {feature}");
        }
    }
}

fn a_description_reads_the_same_however_it_was_saved() {
    let workspace = described("none", &[]);
    let generated = || workspace.verify("generate --toolchain pebble.toml --seed 1").exits(0).stdout;
    let (text, expected) = (workspace.read("pebble.toml"), generated());
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let pasted = [text.replace("\"read {name};\"", "“read {name};”"), text.replace("read {", "read\u{A0}{")];
    for bytes in [windows.into_bytes(), utf16].into_iter().chain(pasted.map(String::into_bytes)) {
        workspace.write("pebble.toml", bytes);
        assert_eq!(generated(), expected);
    }
}

fn conditions_can_go_without_parentheses() {
    let workspace = Workspace::new();
    workspace.write("bare.toml", "like = 'c'\nfeatures = 'all'\n[restrictions]\nbare_conditions = true");
    let sources = workspace.verify("generate --toolchain bare.toml --cases 200 --seed 1").exits(0).stdout;
    let conditions: Vec<&str> = sources.lines().filter_map(|line| line.trim().strip_prefix("if (")).collect();
    assert!(conditions.iter().any(|condition| condition.contains("&&") && condition.contains("||")));
    for condition in conditions.iter().filter(|condition| !condition.contains('?')) {
        let depth_at = |at: usize| condition[..at].matches('(').count() - condition[..at].matches(')').count();
        let tests = ["&&", "||", "==", "!="].into_iter().flat_map(|sign| condition.match_indices(sign));
        assert!(tests.into_iter().all(|(at, _)| depth_at(at) == 0), "{condition}");
    }
}

fn a_run_says_which_features_it_could_have_used() {
    let workspace = described("none", &[("[integers]", "minus = '(0 - {value})'\n[integers]")]);
    campaign(&workspace, "--cases 40").exits(0).says("`--features all` would turn on: operators");
    let report = campaign(&workspace, "--cases 200 --features all --json").exits(0).json();
    assert_eq!(report["properties"][0]["name"], "proc/toolchain");
    assert!(!report["properties"][0]["untested"].to_string().contains("--features"), "{report}");
}

fn what_0_1_5_stored_for_a_toolchain_still_opens() {
    let (workspace, fixtures) = (Workspace::new(), format!("{ROOT}/tests/fixtures/release-0.1.5"));
    let stored = |name: &str| std::fs::read_to_string(format!("{fixtures}/{name}")).unwrap();
    let describe = |name: &str, quirk: &str| {
        let text = stored(name).replace("= 'pebble", &format!("= '{}", super::this()));
        workspace.write(name, text.replace("strict", quirk).replace("none", quirk));
    };
    for (name, faulty, mended) in [("strict", "strict", "none"), ("floored", "none", "floored")] {
        let replay = format!("replay '{fixtures}/{name}-cases' --toolchain {name}.toml --lang sm-flow --json");
        describe(&format!("{name}.toml"), mended);
        let held = workspace.verify(&replay).exits(0).json();
        describe(&format!("{name}.toml"), faulty);
        let failed = workspace.verify(&replay).exits(1).json();
        assert_eq!(failed["properties"][0]["failed"], held["properties"][0]["agreed"]);
    }
    workspace.write("reports/checkpoint.json", stored("toolchain-checkpoint.json"));
    let resumed = workspace.verify("--resume --toolchain strict.toml --time 5m --json").exits(1).json();
    assert_eq!(resumed["properties"][0]["cases"], 700);
    assert!(resumed["faults"][0]["summary"].as_str().unwrap().contains("<="), "{}", resumed["faults"]);
}

fn a_result_can_be_an_exit_code() {
    let workspace = Workspace::new();
    workspace.write("right.toml", "like = 'c-bare'\nbuild = 'cc -w -o program {file}'");
    assert_holds(workspace.verify("--toolchain right.toml --cases 300 --seed 1 --json"));
    workspace.write("pebble.toml", "like = 'c-bare'\nbuild = ['sed -i s/>=/>/ {file}', 'cc -w -o program {file}']");
    let found = first_counterexample(&workspace, "");
    assert!(shown(&found, "program.c").contains(" >= ") && shown(&found, "right code") != shown(&found, "exit code"));
}

fn a_source_can_come_on_stdin_in_a_folder_of_its_own() {
    let workspace = Workspace::new();
    workspace.write("home/interpreter.py", "import sys\nexec(sys.stdin.read(), {})\nprint('took 3 ms')");
    let keys = "folder = 'home'\nrun = 'python3 interpreter.py < {file}'\noutput_before = 'took'\nsyntax.read = false";
    workspace.write("mine.toml", format!("like = 'python'\n{keys}"));
    assert_holds(workspace.verify("--toolchain mine.toml --cases 200 --seed 1 --json"));
}

fn the_only_number_can_be_a_double() {
    let workspace = Workspace::new();
    let keys = "syntax.write = \"print('%g' % ({value}))\"\noperators.'/' = '/'\nintegers.bits = 50\nintegers.printed_digits = 6";
    workspace.write(
        "right.toml",
        format!("like = 'python'\n{keys}\noperators.precedence = ['== <', '+ -', '* /']\nintegers.division = 'exact'"),
    );
    assert_holds(workspace.verify("--toolchain right.toml --cases 500 --seed 1 --json"));
    workspace.write("pebble.toml", workspace.read("right.toml").replace("exact", "floored"));
    assert!(shown(&first_counterexample(&workspace, ""), "printed").contains('.'));
}
