//! Exported parsers, compiled with warnings denied and then run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{AWKWARD, CALCULATOR, EBNF, Grammar, SUMS, feed, inputs, textbook};

const AWKWARD_INPUTS: [(&str, bool); 5] =
    [("</script><img> <!--", true), ("\"'", true), ("*/\n{}", true), ("$ε", true), ("$", false)];

/// It has every construct that an exported parser supports.
const LANGUAGE: &str = r#"foretoken::grammar! {
    struct Language;
    skip r"\s+";
    token NAME = r"\p{Greek}+|[a-c]";
    #[ignore_case] token "if";
    #[push(text)] token OPEN = "`";
    mode text { token TEXT = r"[x-z ]+"; #[pop] token CLOSE = "'"; }
    pub program = statement* %% ";";
    statement = "if" e statement #[greedy] ("else" statement)? | "do" e | "go" sign place
      | "set" setting "."? | "say" words;
    #[lookahead(3)] setting = NAME "=" e | NAME "," NAME | NAME "," "0" | e;
    #[lookahead(2)] words = #[prefer] "w" "w" | "w" ("w" | "0") "!" | "w" "?" | "!" NAME+ % "," ("," "0")?;
    place = #[prefer] "far" | ("far" | "near") "off" | ("up" | ()) "on";
    sign = #[prefix(1)] "~" sign | "0";
    e = #[nonassoc(0)] e "<" e | #[left(1)] e "-" e | #[left(2)] e "*" e | #[prefix(3)] "-" e
      | #[right(4)] e "^" e | #[postfix(5)] e parens<e* % ","> | #[right(6)] e "?" e ":" e
      | NAME | OPEN TEXT? CLOSE | parens<e>;
    parens<X> = "(" X ")";
}"#;

/// Builds one program out of modules, each with a `main`. `PARSER` in the environment picks one.
fn build(name: &str, modules: &[String]) -> PathBuf {
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(&project).unwrap();
    let mut declarations = String::new();
    let mut arms = String::new();
    for (index, module) in modules.iter().enumerate() {
        fs::write(project.join(format!("parser{index}.rs")), module).unwrap();
        declarations += &format!("pub mod parser{index};\n");
        arms += &format!("Some(\"{index}\") => parser{index}::main(),\n");
    }
    let main = format!(
        "#![deny(warnings)]\n{declarations}fn main() -> std::process::ExitCode {{
            match std::env::var(\"PARSER\").ok().as_deref() {{ {arms} _ => unreachable!() }} }}"
    );
    fs::write(project.join("main.rs"), main).unwrap();
    foretoken_test_programs::compile(&project.join("main.rs"), "workbench", &["foretoken"])
}

fn run(program: &Path, parser: usize, text: &str) -> Option<String> {
    let outcome = feed(Command::new(program).env("PARSER", parser.to_string()), text);
    assert!(outcome.code < 2, "{}", outcome.err);
    (outcome.code == 0).then(|| outcome.out.trim_end().to_string())
}

fn descent(grammar: &Grammar) -> String {
    grammar.output(&["export", "--to", "descent"]).replace("\nfn main()", "\npub fn main()")
}

/// A block, with a `main` that prints the tree as an exported descent parser does.
fn with_main(block: &str, parser: &str) -> String {
    format!(
        "{block}\npub fn main() -> std::process::ExitCode {{
            let text = std::io::read_to_string(std::io::stdin()).unwrap();
            let tree = {parser}.tree(&text);
            println!(\"{{tree}}\");
            u8::from(!tree.errors().is_empty()).into() }}"
    )
}

fn macro_call(grammar: &Grammar) -> Option<String> {
    let outcome = grammar.run(&["export", "--to", "macro"]);
    let mut rules = outcome.out.lines().filter_map(|line| line.trim().strip_prefix("pub "));
    let start = rules.nth(1)?.split(' ').next()?;
    Some(with_main(&outcome.out, &format!("SampleGrammar.{start}()")))
}

#[test]
fn exported_parsers_compile_and_agree() {
    let language = Grammar::rust(LANGUAGE);
    let copy = language.output(&["export", "--to", "macro"]);
    let mut modules = vec![
        descent(&language),
        with_main(&copy, "Language.program()"),
        descent(&Grammar::new(SUMS)),
    ];
    let mut checks = Vec::new();
    let mut unmended = Vec::new();
    let mut add = |module: String, inputs: &[(&str, bool)]| {
        checks.extend(
            inputs.iter().map(|&(text, accepted)| (modules.len(), text.to_string(), accepted)),
        );
        modules.push(module);
    };
    let awkward = Grammar::new(AWKWARD);
    add(descent(&awkward), &AWKWARD_INPUTS);
    add(macro_call(&awkward).unwrap(), &AWKWARD_INPUTS);
    let long_list = format!("[{}1]", "1,".repeat(3000));
    let ebnf_inputs = [("[12, [no!], []]", true), (&*long_list, true), ("[1,]", false)];
    add(descent(&Grammar::new(EBNF)), &ebnf_inputs);
    add(macro_call(&Grammar::new(EBNF)).unwrap(), &ebnf_inputs);
    let calculator_inputs = [("1.5 + 2 * (3 - 4)\n-5!\n", true), ("1 < 2 < 3\n", false)];
    add(macro_call(&Grammar::new(CALCULATOR)).unwrap(), &calculator_inputs);
    for (grammar, case) in textbook() {
        let inputs: Vec<_> =
            inputs(&case).map(|(text, input)| (text, input["accepted"] == true)).collect();
        if case["ll1"] == true {
            add(descent(&grammar), &inputs);
        }
        match macro_call(&grammar) {
            Some(module) => add(module, &inputs),
            None => unmended.push(case["name"].as_str().unwrap().to_string()),
        }
    }
    assert_eq!(unmended, ["balanced-ambiguous"]);

    let program = build("exported", &modules);
    for (parser, text, accepted) in checks {
        assert_eq!(run(&program, parser, &text).is_some(), accepted, "parser {parser} on {text:?}");
    }
    assert_eq!(run(&program, 2, "id").unwrap(), r#"(E (T "id") (E'))"#);
    assert_eq!(run(&program, 2, &"(".repeat(100_000)), None);
    compare_with_the_macro(&program, &language);
}

/// Parsers 0 and 1 give the same trees for sentences, and the same verdicts with a piece cut out.
fn compare_with_the_macro(program: &Path, language: &Grammar) {
    let lines = language.output(&["generate", "--json", "--count", "150"]);
    let sentences = lines.lines().map(|line| serde_json::from_str::<String>(line).unwrap());
    let mut random = fastrand::Rng::with_seed(8);
    for sentence in sentences.chain(["do a;".repeat(3000)]) {
        let tree = run(program, 0, &sentence);
        assert!(tree.is_some() && tree == run(program, 1, &sentence), "{sentence}");
        let mut characters: Vec<char> = sentence.chars().collect();
        if !characters.is_empty() {
            characters.remove(random.usize(..characters.len()));
        }
        let broken = String::from_iter(characters);
        assert_eq!(run(program, 0, &broken), run(program, 1, &broken), "{broken}");
    }
    assert_eq!(run(program, 0, "do a < b < c"), None);
}
