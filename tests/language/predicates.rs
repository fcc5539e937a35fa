//! `&item`, `!item` and `rule@level`.

use foretoken::__private::{Compiled, Language, steps_of};
use foretoken::{ErrorKind, grammar};

use crate::{message, names};

grammar! {
    #[derive(Default)]
    struct Arrows {
        actions: usize,
    }
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub script: Vec<String> = (expr ";")*;
    pub expr: String =
        | &(params "=>") params:params "=>" body:expr => { format!("fn[{}]({body})", params.join(" ")) }
        | sum;
    params: Vec<String> = name:NAME => { vec![name.to_string()] } | "(" param* % "," ")";
    param: String = name:NAME (":" NAME)? ("=" expr)? => { self.actions += 1; name.to_string() };
    sum: String = #[left(1)] a:sum "+" b:sum => { format!("{a}+{b}") }
        | text:@text(NAME | NUM)             => { text.to_string() }
        | "(" items:item+ % "," ")"          => { format!("tuple[{}]", items.join(" ")) };
    item: String = first:expr second:("=" expr)? => { second.unwrap_or(first) };
}

#[test]
fn an_arrow_function_stands_beside_a_tuple() {
    let parse = |text| Arrows::default().expr().parse(text);
    assert_eq!(parse("(a, b) => a + b").unwrap(), "fn[a b](a+b)");
    assert_eq!(parse("(a, b)").unwrap(), "tuple[a b]");
    assert_eq!(
        parse("x => (y = (z) => 1) => (x, () => y)").unwrap(),
        "fn[x](fn[y](tuple[x fn[](y)]))"
    );
    assert_eq!(
        message(Arrows::default().expr().validate("1 + 2 => 3")),
        "1:7: expected `+` or end of input, found `=>`"
    );
}

#[test]
fn no_action_runs_in_a_trial() {
    let mut arrows = Arrows::default();
    arrows.expr().parse("((a, b), (c = (d) => 1) => 2)").unwrap();
    assert_eq!(arrows.actions, 2);
}

#[test]
fn the_error_is_where_any_reading_got_furthest() {
    let error = |text| Arrows::default().expr().parse(text).unwrap_err();
    assert_eq!(error("(a, b: ) => 1").to_string(), "1:8: expected NAME, found `)`");
    assert_eq!(
        error("(a, b c").to_string(),
        "1:7: expected `)`, `+`, `,`, `:`, `=` or `=>`, found `c`"
    );
    assert_eq!(error("(a: t) + 1").to_string(), "1:8: expected `=>`, found `+`");
    assert!(error("(a: t)").is_incomplete() && error("(a, b:").is_incomplete());
}

#[test]
fn recovery_completion_trees_traces_and_generation_follow_the_readings() {
    let mut arrows = Arrows::default();
    let text = "(a, b, c, d, e, f, g, h: t, i: ) => 1; (x, y); (p: t, q) 2; z;";
    let (value, errors) = arrows.script().recover(text);
    assert_eq!(value.unwrap(), ["fn[a b c d e f g h i](1)", "tuple[x y]", "fn[p q](2)", "z"]);
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.span().start)), [31, 57]);
    assert_eq!(arrows.script().tree(text).errors(), errors);

    assert_eq!(names(arrows.expr().complete("(a, b: t").terminals()), ["NAME"]);
    assert_eq!(names(arrows.expr().complete("(a) ").terminals()), ["+", "=>", "end of input"]);
    assert_eq!(
        arrows.expr().tree("a => b").to_string(),
        r#"(expr (params "a") "=>" (expr (sum "b")))"#
    );
    assert!(arrows.expr().trace("a => b").to_string().contains("&(params \"=>\") -> ε"));

    let texts = Vec::from_iter((0..200).map(|seed| arrows.expr().generate(seed)));
    assert!(texts.iter().all(|text| arrows.expr().parse(text).is_ok()));
    assert!(texts.iter().filter(|text| text.contains("=>")).count() > 50);
}

#[test]
fn a_trial_at_each_of_10_000_levels_takes_linear_time() {
    check_levels(10_000);
}

#[test]
#[ignore = "takes over ten seconds"]
fn a_trial_at_each_of_100_000_levels_takes_linear_time() {
    check_levels(100_000);
}

fn check_levels(levels: usize) {
    let shapes: [fn(usize) -> String; 4] = [
        |n| format!("{}1{}", "(".repeat(n), ")".repeat(n)),
        |n| format!("{}1{}", "(a=".repeat(n), ")".repeat(n)),
        |n| format!("{}1{}", "(a=".repeat(n), ")=>1".repeat(n)),
        |n| format!("{}1", "(a=".repeat(n)),
    ];
    for shape in shapes {
        let steps = |n| {
            steps_of(|| drop(Arrows::default().expr().max_depth(usize::MAX).validate(&shape(n))))
        };
        assert!(steps(levels) < 11 * steps(levels / 10), "{}", shape(2));
    }
    let error = Arrows::default().expr().validate(&shapes[1](5000)).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::TooDeep, 0));
}

#[test]
fn trials_that_enter_one_loop_at_each_item_take_linear_time() {
    grammar! {
        struct Loops;
        pub items: usize = all:(&("a"* "!") _:"a" | "a" _:"?"?)* "!"? => { all.len() };
    }
    for end in ["", "!"] {
        let steps = |n| steps_of(|| assert_eq!(Loops.items().parse(&("a".repeat(n) + end)), Ok(n)));
        assert!(steps(20_000) < 11 * steps(2000));
    }
}

#[test]
fn a_pattern_stands_beside_a_tuple_and_a_type_beside_an_expression() {
    grammar! {
        struct Code;
        skip " ";
        token NAME = r"[A-Za-z]+";

        pub statement: &str =
            | &(pattern "=") pattern "=" expr ";" => { "assignment" }
            | &(ty NAME) ty NAME "=" expr ";"     => { "declaration" }
            | kind:expr ";"                       => { kind };
        pattern = NAME | "(" pattern+ % "," ")";
        ty = NAME+ % "." ("<" ty+ % "," ">")?;
        expr: &str =
            | #[left(1)]    expr ("<" | ">") expr                                        => { "comparison" }
            | #[postfix(2)] expr &(generics "(") generics "(" expr* % "," ")"            => { "generic call" }
            | #[postfix(2)] expr "(" expr* % "," ")"                                     => { "call" }
            | #[postfix(2)] expr "." NAME                                                => { "field" }
            | &(NAME+ % "." "{") NAME+ % "." "{" (NAME ":" expr)* % "," "}"              => { "object" }
            | NAME                                                                       => { "name" }
            | "(" expr+ % "," ")"                                                        => { "tuple" };
        generics = "<" ty+ % "," ">";
    }
    let cases = [
        ("(a, (b, c)) = (c, b);", "assignment"),
        ("(a, (b, c));", "tuple"),
        ("Map<K, List<V>> m = a<b>(c);", "declaration"),
        ("a < b;", "comparison"),
        ("a<b>(c);", "generic call"),
        ("a.b.c(d);", "call"),
        ("a.b.C{x: y};", "object"),
        ("a.b.c;", "field"),
    ];
    cases
        .into_iter()
        .for_each(|(text, kind)| assert_eq!(Code.statement().parse(text), Ok(kind), "{text}"));
}

#[test]
fn a_trial_reads_its_own_contextual_tokens() {
    grammar! {
        #[contextual]
        struct Uri;
        token USER = r"[a-z:]+";
        token HOST = r"[a-z.]+";
        token PORT = r"[0-9]+";

        pub authority: (Option<&str>, &str, Option<&str>) = "//" (&(USER "@") USER "@")? HOST (":" PORT)?;
    }
    assert_eq!(Uri.authority().parse("//me:pw@host:80"), Ok((Some("me:pw"), "host", Some("80"))));
    assert_eq!(Uri.authority().parse("//host:80"), Ok((None, "host", Some("80"))));
    assert_eq!(Uri.authority().parse("//host"), Ok((None, "host", None)));

    grammar! {
        #[contextual]
        struct Words;
        skip " ";
        token WORD = r"[a-z]+";
        pub words: (Vec<&str>, Vec<&str>) = (!"end" WORD)* WORD*;
    }
    assert_eq!(Words.words().parse("a ending end b"), Ok((vec!["a", "ending"], vec!["end", "b"])));
}

#[test]
fn a_list_may_end_in_a_star() {
    grammar! {
        struct Imports;
        token NAME = r"[a-z]+";
        pub names: bool = &((NAME ",")* "*") (NAME ",")* "*" => { true } | NAME ("," NAME)* => { false };
    }
    assert_eq!(
        ["a,b,c,d,e,*", "*", "a,b,c,d,e"].map(|text| Imports.names().parse(text).unwrap()),
        [true, true, false]
    );
}

#[test]
fn a_line_break_before_a_dot_does_not_end_the_statement() {
    grammar! {
        #[allow(stolen_text)]
        struct Script;
        skip " ";
        token NAME = r"[a-z]+";
        pub statements: Vec<&str> = @text(expr)* %% ("\n"+);
        expr = #[postfix(1)] expr &("\n"* ".") "\n"* "." NAME | NAME;
    }
    assert_eq!(Script.statements().parse("a\n\n .b\nc\n"), Ok(vec!["a\n\n .b", "c"]));

    grammar! {
        struct Calls;
        skip " ";
        skip "\n";
        #[contextual] token "\n";
        token NAME = r"[a-z]+";
        pub all: Vec<&str> = @text(NAME (!"\n" "(" ")")? | "(" ")")*;
    }
    assert_eq!(Calls.all().parse("f () g\n()"), Ok(vec!["f ()", "g", "()"]));
}

#[test]
fn a_predicate_of_single_tokens_is_in_the_table() {
    grammar! {
        struct GraphQl;
        skip " ";
        token NAME = r"[a-z]+";
        pub document: Vec<&str> = definition+;
        #[rewrite]
        definition: &str =
            | "type" NAME directive* fields => { "type with fields" }
            | "type" NAME directive* !"{"   => { "type" }
            | fields                        => { "query" };
        directive = "@" NAME;
        fields = "{" NAME+ "}";
    }
    let text = "type a @b { c } { d } type e type f";
    assert_eq!(
        GraphQl.document().parse(text).unwrap(),
        ["type with fields", "query", "type", "type"]
    );
    assert!(!<GraphQl as Language>::Compiled::TABLES.has_trials());
}

#[test]
fn a_token_that_only_a_predicate_rules_out_is_not_listed_as_expected() {
    grammar! {
        struct Values;
        skip " ";
        token NAME = r"[a-z]+";
        pub value = (!(NAME "=") NAME | "0") "="?;
    }
    assert_eq!(
        message(Values.value().parse("a =")),
        "1:1: expected `0`, found `a`, which is not allowed here"
    );
    assert_eq!(Values.value().parse("0 ="), Ok(()));
}

#[test]
fn a_middle_operand_takes_only_tighter_operators() {
    grammar! {
        struct Sql;
        skip " ";
        pub expr: String =
            | #[left(1)]     a:expr "AND" b:expr                    => { format!("({a} and {b})") }
            | #[nonassoc(2)] a:expr "BETWEEN" b:expr@2 "AND" c:expr => { format!("({a} in {b}..{c})") }
            | #[left(3)]     a:expr "+" b:expr                      => { format!("{a}+{b}") }
            | text:r"[a-z0-9]"                                      => { text.to_string() }
            | "(" expr ")";
    }
    assert_eq!(Sql.expr().parse("a BETWEEN b + 1 AND c AND d").unwrap(), "((a in b+1..c) and d)");
    assert_eq!(Sql.expr().parse("a BETWEEN (b AND c) AND d + 1").unwrap(), "(a in (b and c)..d+1)");
    assert_eq!(
        message(Sql.expr().parse("a BETWEEN b BETWEEN")),
        "1:13: expected `+` or `AND`, found `BETWEEN`"
    );
}

#[test]
fn trials_read_ahead_in_modes_blocks_and_extern_tokens() {
    grammar! {
        #[indentation]
        struct Blocks;
        skip " ";
        #[push(string)] token "'";
        mode string {
            token TEXT = r"[^']+";
            #[pop] token "'";
        }
        pub file: Vec<bool> = item*;
        item: bool = &(block "until") block "until" NEWLINE => { true } | block => { false };
        block = "'" TEXT "'" NEWLINE (INDENT item+ DEDENT)?;
    }
    assert_eq!(Blocks.file().parse("'a'\n 'b\n'\n until\n'c'\n 'd'\nuntil"), Ok(vec![false, true]));

    grammar! {
        struct Letters;
        extern tokens char {
            "!" = '!';
            "?" = '?';
            LETTER: char = letter => { letter };
        }
        pub word: String =
            | &(LETTER* "!") all:LETTER* "!" "!" => { String::from_iter(all).to_uppercase() }
            | first:LETTER second:LETTER? "?"    => { String::from_iter([first].into_iter().chain(second)) };
    }
    let tokens = |text: &'static str| text.char_indices().map(|(at, letter)| (letter, at..at + 1));
    assert_eq!(Letters.word().parse(tokens("abcde!!")).unwrap(), "ABCDE");
    assert_eq!(Letters.word().parse(tokens("ab?")).unwrap(), "ab");
    assert_eq!(
        message(Letters.word().parse(tokens("abcde?"))),
        "byte 5: expected `!` or LETTER, found `?`"
    );
}

#[test]
fn a_trial_reads_all_that_it_can_before_its_last_predicate() {
    grammar! {
        struct Paths;
        token NAME = r"[a-z]+";
        pub kind: &str =
            | &(NAME ("." NAME)* !"(") NAME+ % "." => { "path" }
            | NAME+ % "." "(" ")"                  => { "call" };
    }
    assert_eq!(["a.b", "a.b()"].map(|text| Paths.kind().parse(text)), [Ok("path"), Ok("call")]);
}
