//! `#[foretoken(nodes = …)]` and `#[name]`.

#![deny(warnings)]

use foretoken::grammar;

grammar! {
    #[foretoken(nodes = ast)]
    struct Script;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub script = statements:statement* %% ";";
    statement = binding | function | branch;
    binding = "let" name:NAME (":" r#type:NAME)? "=" value:expr;
    function = "fn" name:NAME parameters:list<"(", NAME, ")"> body:block;
    branch = "if" negated:("not" "so")? test:expr then:block ("else" otherwise:block)?;
    block = "{" statements:statement* %% ";" "}";
    list<OPEN, X, CLOSE> = _:OPEN X* % "," _:CLOSE;

    expr =
        | #[left(1)] #[name(Binary)] a:expr op:("+" | "-") b:expr
        | #[left(2)] #[name(Binary)] a:expr op:"*" b:expr
        | #[name(Number)] text:NUM
        | call
        | "(" inner:expr ")";
    call = callee:NAME "(" arguments:expr* % "," ")";
}

/// `?` stands for what is missing.
fn show(expr: Option<ast::Expr<'_, '_>>) -> String {
    match expr {
        Some(ast::Expr::Binary(view)) => format!(
            "[{} {} {}]",
            show(view.a()),
            view.op().map_or("?", |op| op.text()),
            show(view.b())
        ),
        Some(ast::Expr::Number(view)) => view.text().map_or("?", |token| token.text()).to_string(),
        Some(ast::Expr::Call(view)) => format!(
            "{}{:?}",
            view.callee().map_or("?", |name| name.text()),
            Vec::from_iter(view.arguments().map(|argument| show(Some(argument))))
        ),
        Some(ast::Expr::Other(view)) => show(view.inner()),
        None => "?".to_string(),
    }
}

fn value(text: &str) -> String {
    let text = format!("let x = {text};");
    show(
        Script
            .script()
            .tree(&text)
            .root()
            .descendants()
            .find_map(ast::Binding::cast)
            .unwrap()
            .value(),
    )
}

#[test]
fn an_enum_has_a_case_for_each_name_and_each_single_rule() {
    assert_eq!(value("1 + 2 * (f(3, 4) - 5)"), r#"[1 + [2 * [f["3", "4"] - 5]]]"#);
    let tree = Script.script().tree("let x = 1 + 2");
    assert!(tree.to_string().contains(r#"(Binary (Number "1") "+" (Number "2"))"#), "{tree}");
    assert_eq!(tree.node_at(10).unwrap().kind(), ScriptKind::Binary);
    assert!(ast::Expr::cast(tree.root()).is_none() && ast::Call::cast(tree.root()).is_none());
}

#[test]
fn two_bindings_of_one_kind_are_told_apart_when_one_is_missing() {
    assert_eq!(value("1 +"), "[1 + ?]");
    assert_eq!(value(""), "?");
    grammar! {
        #[foretoken(nodes = parts)]
        struct Slices;
        pub slice = "[" from:bound? ":" to:bound? "]";
        bound = r"[0-9]+";
    }
    for (text, wanted) in [
        ("[1:]", [Some("1"), None]),
        ("[:2]", [None, Some("2")]),
        ("[1:?2]", [Some("1"), Some("2")]),
    ] {
        let tree = Slices.slice().tree(text);
        let slice = parts::Slice::cast(tree.root()).unwrap();
        assert_eq!([slice.from(), slice.to()].map(|bound| Some(bound?.text())), wanted);
    }
}

#[test]
fn a_binding_stands_for_what_its_value_is_made_of() {
    let tree =
        Script.script().tree("fn f(a, b) { let c: int = 1 }; if not so 1 {} else { fn g() {} }");
    let statements: Vec<_> = ast::Script::cast(tree.root()).unwrap().statements().collect();
    let [ast::Statement::Function(function), ast::Statement::Branch(branch)] = statements[..]
    else {
        panic!("{statements:?}")
    };
    assert_eq!(function.parameters().map(|name| name.text()).collect::<Vec<_>>(), ["a", "b"]);
    let Some(ast::Statement::Binding(binding)) = function.body().unwrap().statements().next()
    else {
        panic!()
    };
    assert_eq!((binding.r#type().unwrap().text(), binding.span()), ("int", 13..27));
    assert_eq!(
        [
            branch.negated().unwrap().text(),
            branch.then().unwrap().text(),
            branch.otherwise().unwrap().text()
        ],
        ["not", "{}", "{ fn g() {} }"]
    );
}

#[test]
fn no_broken_tree_makes_a_view_panic() {
    let mut random = fastrand::Rng::with_seed(0);
    let mut shown = 0;
    for seed in 0..300 {
        let mut text = Script.script().generate(seed);
        let at = random.usize(..=text.len());
        text.replace_range(
            at..text.len().min(at + random.usize(..30)),
            ["", "(", "?", "+ let"][random.usize(..4)],
        );
        let tree = Script.script().tree(&text);
        for expr in tree.root().descendants().filter_map(ast::Expr::cast) {
            shown += usize::from(show(Some(expr)).contains('?'));
        }
    }
    assert!(shown > 20, "{shown}");
}

#[test]
fn views_go_with_actions_rewrites_bytes_and_awkward_names() {
    grammar! {
        #[foretoken(nodes = ast, kind = Sort)]
        #[bytes]
        #[rewrite]
        struct Paths;
        pub option: usize = #[name(Iterator)] cast:option "." span:string => { cast + span.len() } | #[name(Vec)] node:string => { node.len() };
        string: &[u8] = r"[a-z\xFF]+";
    }
    let tree = Paths.option().tree(b"a.\xFF.cd");
    let Some(ast::Option::Iterator(path)) = ast::Option::cast(tree.root()) else {
        panic!("{tree}")
    };
    assert_eq!(
        (path.cast_().unwrap().text(), path.span().unwrap().text(), path.kind()),
        (&b"a.\xFF"[..], &b"cd"[..], Sort::Iterator)
    );
    assert_eq!(Paths.option().parse(b"a.cd"), Ok(3));
}
