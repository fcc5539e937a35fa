//! `#[soft]` words, which are keywords and names at once.

use super::{message, names};

foretoken::grammar! {
    struct Proto;
    skip " ";
    token NAME = r"[a-z]+";
    #[soft(NAME)] token "map" | "repeated";

    pub field: (&str, &str) =
        | "map" "<" @text(NAME) ">" NAME ";"
        | _:"repeated"? NAME NAME ";";
}

#[test]
fn the_tokens_after_a_word_say_what_it_is() {
    assert_eq!(Proto.field().parse("map m;"), Ok(("map", "m")));
    assert_eq!(Proto.field().parse("map<k> m;"), Ok(("k", "m")));
    assert_eq!(Proto.field().parse("map<map> map;"), Ok(("map", "map")));
    assert_eq!(Proto.field().parse("repeated repeated;"), Ok(("repeated", "repeated")));
    assert_eq!(Proto.field().parse("repeated map repeated;"), Ok(("map", "repeated")));
}

#[test]
fn as_a_name_it_is_a_name_in_trees_traces_and_messages() {
    for text in ["map map;", "map map"] {
        let tree = Proto.field().tree(text);
        let words = tree.tokens().filter(|token| token.text() == "map");
        assert_eq!(Vec::from_iter(words.map(|token| token.kind())), [ProtoKind::NAME; 2]);
    }
    let tree = Proto.field().tree("map<a> b;");
    assert_eq!(tree.token_at(0).unwrap().kind(), ProtoKind::MapKeyword);
    assert!(Proto.field().trace("map map;").to_string().contains("match NAME"));

    assert_eq!(message(Proto.field().parse("a ;")), "1:3: expected NAME, found `;`");
    assert_eq!(message(Proto.field().parse("map ;")), "1:5: expected `<` or NAME, found `;`");
    assert_eq!(names(Proto.field().complete("").terminals()), ["map", "repeated", "NAME"]);
    assert_eq!(names(Proto.field().complete("a ").terminals()), ["NAME"]);
}

#[test]
fn where_four_tokens_do_not_tell_it_is_the_keyword() {
    foretoken::grammar! {
        #[allow(stolen_text)]
        struct Calls;
        skip " ";
        token NAME = r"[a-z]+";
        #[soft(NAME)] token "print";

        pub statement: bool = "print" "(" NAME* ")" => { true } | NAME "(" NAME* ")" "!"? => { false };
    }
    assert_eq!(Calls.statement().parse("print()"), Ok(true));
    assert_eq!(Calls.statement().parse("print()!"), Ok(false));
    assert_eq!(
        message(Calls.statement().parse("print(a)!")),
        "1:9: expected end of input, found `!`"
    );
}

#[derive(Clone, Copy)]
enum Token<'input> {
    Word(&'input str),
    From,
    To,
}

fn tokens(text: &str) -> impl Iterator<Item = (Token<'_>, std::ops::Range<usize>)> {
    let token = |word| match word {
        "from" => Token::From,
        "to" => Token::To,
        _ => Token::Word(word),
    };
    text.split(' ').map(token).zip(0..).map(|(token, at)| (token, at..at + 1))
}

#[test]
fn an_extern_word_has_the_value_of_its_block_of_the_names_pattern_or_of_its_text() {
    foretoken::grammar! {
        struct Moves;
        extern tokens Token<'input> {
            #[soft(NAME)] "move" = Token::Word("move" | "MOVE");
            #[soft(NAME)] "from" = Token::From;
            #[soft(NAME)] "to": String = Token::To => { "2".to_string() };
            NAME: String = Token::Word(word) => { word.to_string() };
        }
        pub command: Vec<String> = "move" "from" a:NAME "to" b:NAME => { vec![a, b] } | NAME+;
    }
    let parse = |text| Moves.command().parse(tokens(text)).unwrap();
    assert_eq!(parse("move from from to MOVE"), ["from", "MOVE"]);
    assert_eq!(parse("move from to"), ["move", "from", "2"]);

    /// Nothing makes this from a text, and nothing has to.
    struct Length(usize);
    foretoken::grammar! {
        struct Lengths;
        extern tokens Token<'input> {
            #[soft(NAME)] "let" = Token::Word("let");
            NAME: Length = Token::Word(word) => { Length(word.len()) };
        }
        pub binding: Length = "let" NAME;
    }
    assert_eq!(Lengths.binding().parse(tokens("let let")).unwrap().0, 3);
}

foretoken::grammar! {
    #[ignore_case]
    #[allow(stolen_text)]
    struct Sql;
    skip r"\s+";
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token NUM = r"[0-9]+";
    token STRING = r"'[^']*'";

    #[soft(NAME)]
    token "action" | "add" | "all" | "alter" | "analyze" | "and" | "as" | "asc" | "begin" | "by" | "cascade"
        | "case" | "cast" | "check" | "collate" | "column" | "commit" | "constraint" | "create" | "cross"
        | "default" | "delete" | "desc" | "distinct" | "drop" | "else" | "end" | "except" | "exists"
        | "explain" | "first" | "foreign" | "from" | "full" | "group" | "having" | "if" | "in" | "index"
        | "inner" | "insert" | "intersect" | "into" | "is" | "join" | "key" | "last" | "left" | "like"
        | "limit" | "no" | "not" | "null" | "nulls" | "offset" | "on" | "or" | "order" | "outer" | "primary"
        | "references" | "rename" | "restrict" | "returning" | "right" | "rollback" | "select" | "set"
        | "table" | "temporary" | "then" | "to" | "transaction" | "union" | "unique" | "update" | "using"
        | "values" | "view" | "when" | "where" | "with";

    pub script = ("explain"? statement)* %% ";";
    statement =
        | query
        | "insert" "into" NAME names? ("values" ("(" expr+ % "," ")")+ % "," | query) returning?
        | "update" NAME "set" (NAME "=" expr)+ % "," filter? returning?
        | "delete" "from" NAME filter? returning?
        | "create" "temporary"? creation
        | "alter" "table" NAME ("add" "column"? column | "drop" "column"? NAME | "rename" "to" NAME)
        | "drop" ("table" | "view" | "index") ("if" "exists")? NAME ("cascade" | "restrict")?
        | ("begin" | "commit" | "rollback") "transaction"?
        | "analyze" NAME?;
    creation =
        | "table" ("if" "not" "exists")? NAME "(" (column | key)+ % "," ")"
        | "view" NAME "as" query
        | "unique"? "index" NAME "on" NAME names filter?;
    column = NAME NAME? ("primary" "key" | "not" "null" | "unique" | "default" (NUM | STRING) | check | reference)*;
    key = ("constraint" NAME)? ("primary" "key" names | "unique" names | check | "foreign" "key" names reference);
    check = "check" "(" expr ")";
    reference = "references" NAME names? ("on" ("delete" | "update") ("cascade" | "restrict" | "no" "action"))*;
    names = "(" NAME+ % "," ")";
    returning = "returning" result+ % ",";
    filter = "where" expr;

    query = ("with" (NAME "as" "(" query ")")+ % ",")? select+ % ("union" "all"? | "except" | "intersect")
        ("order" "by" (expr ("asc" | "desc")? ("nulls" ("first" | "last"))?)+ % ",")?
        ("limit" expr ("offset" expr)?)?;
    select = "select" ("distinct" | "all")? result+ % "," ("from" source (join source constraint?)*)? filter?
        ("group" "by" expr+ % "," ("having" expr)?)?;
    result = "*" | expr alias?;
    alias = "as"? NAME;
    source = (NAME | "(" query ")") alias?;
    join = "," | (("left" | "right" | "full") "outer"? | "inner" | "cross")? "join";
    constraint = "on" expr | "using" names;

    expr =
        | #[left(1)] expr "or" expr
        | #[left(2)] expr "and" expr
        | #[prefix(3)] "not" expr
        | #[left(4)] expr ("=" | "<" | ">" | "like" | "is") expr
        | #[postfix(4)] expr "in" "(" (query | expr+ % ",") ")"
        | #[left(5)] expr ("+" | "-") expr
        | #[left(6)] expr ("*" | "/") expr
        | #[postfix(7)] expr "collate" NAME
        | NAME ("." NAME | "(" ("*" | expr* % ",") ")")?
        | NUM | STRING | "null"
        | "(" (query | expr) ")"
        | "exists" "(" query ")"
        | "cast" "(" expr "as" NAME ")"
        | "case" expr? ("when" expr "then" expr)+ ("else" expr)? "end";
}

#[test]
fn sql_with_eighty_soft_words_takes_each_as_a_name() {
    let names = |text| {
        let tree = Sql.script().tree(text);
        assert_eq!((Sql.script().parse(text), tree.errors()), (Ok(()), &[][..]), "{text}");
        let names = tree.tokens().filter(|token| token.kind() == SqlKind::NAME);
        Vec::from_iter(names.map(|token| token.text())).join(" ")
    };
    assert_eq!(names("drop table if"), "if");
    assert_eq!(names("drop table if exists t"), "t");
    assert_eq!(names("drop table if exists if cascade"), "if");
    assert_eq!(
        names("SELECT key, first last FROM index WHERE action = 1"),
        "key first last index action"
    );
    assert_eq!(
        names("select a from t left join u on t.id = u.id order by desc desc"),
        "a t u t id u id desc"
    );
    assert_eq!(
        names("create table order (key text primary key, check (key > 0))"),
        "order key text key"
    );
    assert_eq!(names("update set set set = 1; select count(*) from view"), "set set count view");
    assert_eq!(message(Sql.script().parse("delete from ;")), "1:13: expected NAME, found `;`");
    (0..20)
        .for_each(|seed| assert_eq!(Sql.script().validate(&Sql.script().generate(seed)), Ok(())));
}
