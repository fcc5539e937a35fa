//! SQL's SELECT, to a typed AST.

#[derive(Debug, PartialEq)]
pub struct Query<'a> {
    pub first: Select<'a>,
    /// Each further operand, and whether its `UNION` has `ALL`.
    pub unions: Vec<(bool, Select<'a>)>,
    /// Each key, and whether it is descending.
    pub order: Vec<(Expr<'a>, bool)>,
    pub limit: Option<u64>,
}

#[derive(Debug, PartialEq)]
pub struct Select<'a> {
    pub distinct: bool,
    pub items: Vec<Item<'a>>,
    pub from: Vec<Table<'a>>,
    pub filter: Option<Expr<'a>>,
    pub group: Vec<Expr<'a>>,
    pub having: Option<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Item<'a> {
    Star(Option<&'a str>),
    Expr(Expr<'a>, Option<&'a str>),
}

#[derive(Debug, PartialEq)]
pub enum Table<'a> {
    Named(&'a str, Option<&'a str>),
    Derived(Box<Query<'a>>, &'a str),
    Join(Box<Table<'a>>, Join, Box<Table<'a>>, Option<Expr<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Join {
    Inner,
    Left,
    Right,
    Full,
    Cross,
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Null,
    Literal(&'a str),
    Column(Option<&'a str>, &'a str),
    /// An operator, such as `AND` or `BETWEEN`, and its operands.
    Op(&'a str, Vec<Expr<'a>>),
    Call(&'a str, Vec<Expr<'a>>),
    CallStar(&'a str),
    Case(Option<Box<Expr<'a>>>, Vec<(Expr<'a>, Expr<'a>)>, Option<Box<Expr<'a>>>),
    Subquery(Box<Query<'a>>),
}

fn op<'a>(not: Option<&str>, name: &'a str, operands: Vec<Expr<'a>>) -> Expr<'a> {
    let expr = Expr::Op(name, operands);
    if not.is_some() { Expr::Op("NOT", vec![expr]) } else { expr }
}

foretoken::grammar! {
    #[ignore_case]
    pub struct Sql;

    skip r"\s+";
    skip r"--[^\n]*";
    token NAME = r#"[A-Za-z_][A-Za-z0-9_]*|"[^"]+""#;
    token NUMBER = r"[0-9]+(\.[0-9]+)?";
    token STRING = r"'([^']|'')*'";

    pub statement: Query<'_> = query:query ";"? => { query };

    query: Query<'_> = first:select unions:union* order:("ORDER" "BY" key+ % ",")? limit:limit? => {
        Query { first, unions, order: order.unwrap_or_default(), limit }
    };
    union: (bool, Select<'_>) = "UNION" all:"ALL"? select:select => { (all.is_some(), select) };
    key: (Expr<'_>, bool) = expr:expr way:("ASC" | "DESC")? => {
        (expr, way.is_some_and(|way| way.eq_ignore_ascii_case("DESC")))
    };
    limit: u64 = "LIMIT" digits:NUMBER =>? { digits.parse() };

    select: Select<'_> =
        "SELECT" distinct:"DISTINCT"? items:item+ % ","
        from:("FROM" table+ % ",")?
        filter:("WHERE" expr)?
        group:("GROUP" "BY" expr+ % ",")?
        having:("HAVING" expr)? => {
            let from = from.unwrap_or_default();
            let group = group.unwrap_or_default();
            Select { distinct: distinct.is_some(), items, from, filter, group, having }
        };

    #[lookahead(3)]
    item: Item<'_> =
        | "*"                    => { Item::Star(None) }
        | table:NAME "." "*"     => { Item::Star(Some(table)) }
        | expr:expr alias:alias? => { Item::Expr(expr, alias) };
    alias: &str = "AS"? name:NAME => { name };

    #[rewrite]
    table: Table<'_> =
        | a:table join:join b:source "ON" on:expr => { Table::Join(a.into(), join, b.into(), Some(on)) }
        | a:table "CROSS" "JOIN" b:source         => { Table::Join(a.into(), Join::Cross, b.into(), None) }
        | source;
    #[lookahead(2)]
    source: Table<'_> =
        | name:NAME alias:alias?          => { Table::Named(name, alias) }
        | "(" query:query ")" alias:alias => { Table::Derived(query.into(), alias) }
        | "(" table ")";
    join: Join =
        | "INNER"? "JOIN"         => { Join::Inner }
        | "LEFT" "OUTER"? "JOIN"  => { Join::Left }
        | "RIGHT" "OUTER"? "JOIN" => { Join::Right }
        | "FULL" "OUTER"? "JOIN"  => { Join::Full };

    #[label("an expression")]
    expr: Expr<'_> =
        | #[left(1)] a:expr "OR" b:expr => { Expr::Op("OR", vec![a, b]) }
        | #[left(2)] a:expr "AND" b:expr => { Expr::Op("AND", vec![a, b]) }
        | #[prefix(3)] "NOT" a:expr => { Expr::Op("NOT", vec![a]) }
        | test;

    #[rewrite]
    test: Expr<'_> =
        | a:value sign:("=" | "<>" | "!=" | "<" | "<=" | ">" | ">=") b:value => { Expr::Op(sign, vec![a, b]) }
        | a:value "IS" not:"NOT"? "NULL"                     => { op(not, "IS NULL", vec![a]) }
        | a:value not:"NOT"? "IN" "(" list:expr+ % "," ")"   => { op(not, "IN", [a].into_iter().chain(list).collect()) }
        | a:value not:"NOT"? "IN" "(" query:query ")"        => { op(not, "IN", vec![a, Expr::Subquery(query.into())]) }
        | a:value not:"NOT"? "BETWEEN" b:value "AND" c:value => { op(not, "BETWEEN", vec![a, b, c]) }
        | a:value not:"NOT"? "LIKE" b:value                  => { op(not, "LIKE", vec![a, b]) }
        | value;

    #[lookahead(3)]
    #[label("a value")]
    value: Expr<'_> =
        | #[left(1)] a:value sign:("+" | "-" | "||") b:value => { Expr::Op(sign, vec![a, b]) }
        | #[left(2)] a:value sign:("*" | "/") b:value => { Expr::Op(sign, vec![a, b]) }
        | #[prefix(3)] "-" a:value => { Expr::Op("-", vec![a]) }
        | "NULL" => { Expr::Null }
        | text:(NUMBER | STRING) => { Expr::Literal(text) }
        | name:NAME => { Expr::Column(None, name) }
        | table:NAME "." name:NAME => { Expr::Column(Some(table), name) }
        | name:NAME "(" "*" ")" => { Expr::CallStar(name) }
        | name:NAME "(" args:expr* % "," ")" => { Expr::Call(name, args) }
        | "CASE" subject:expr? arms:("WHEN" expr "THEN" expr)+ other:("ELSE" expr)? "END" => {
            Expr::Case(subject.map(Box::new), arms, other.map(Box::new))
        }
        | "(" query:query ")" => { Expr::Subquery(query.into()) }
        | "(" expr ")";
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(name: &str) -> Expr<'_> {
        Expr::Column(None, name)
    }

    /// A condition in prefix form.
    fn shape(condition: &str) -> String {
        fn show(expr: &Expr<'_>) -> String {
            let call = |name, args: &[Expr<'_>]| {
                format!("{name}({})", args.iter().map(show).collect::<Vec<_>>().join(" "))
            };
            match expr {
                Expr::Op(name, args) | Expr::Call(name, args) => call(*name, args),
                Expr::Literal(text) | Expr::Column(None, text) => text.to_string(),
                Expr::Subquery(_) => "query".into(),
                other => format!("{other:?}"),
            }
        }
        show(
            &Sql.statement()
                .parse(&format!("SELECT * WHERE {condition}"))
                .unwrap()
                .first
                .filter
                .unwrap(),
        )
    }

    #[test]
    fn items_and_aliases() {
        let select =
            Sql.statement().parse("select Distinct *, t.*, t.a b, c AS d, count(*)").unwrap().first;
        assert!(select.distinct);
        assert_eq!(
            select.items,
            [
                Item::Star(None),
                Item::Star(Some("t")),
                Item::Expr(Expr::Column(Some("t"), "a"), Some("b")),
                Item::Expr(column("c"), Some("d")),
                Item::Expr(Expr::CallStar("count"), None),
            ]
        );
    }

    #[test]
    fn conditions() {
        assert_eq!(shape("NOT a = 1 OR b AND c"), "OR(NOT(=(a 1)) AND(b c))");
        assert_eq!(
            shape("a NOT BETWEEN 1 AND 2 AND b IS NOT NULL"),
            "AND(NOT(BETWEEN(a 1 2)) NOT(IS NULL(b)))"
        );
        assert_eq!(shape("a IN (1, 2) OR a NOT IN (SELECT b)"), "OR(IN(a 1 2) NOT(IN(a query)))");
        assert_eq!(
            shape("f(1 - 2 - -3 * 4, g()) LIKE 'it''s'"),
            "LIKE(f(-(-(1 2) *(-(3) 4)) g()) 'it''s')"
        );
    }

    #[test]
    fn case() {
        let items =
            Sql.statement().parse("SELECT CASE a WHEN b THEN c ELSE NULL END").unwrap().first.items;
        let case = Expr::Case(
            Some(column("a").into()),
            vec![(column("b"), column("c"))],
            Some(Expr::Null.into()),
        );
        assert_eq!(items, [Item::Expr(case, None)]);
    }

    #[test]
    fn joins_lean_left() {
        let from = Sql
            .statement()
            .parse("SELECT * FROM a x LEFT OUTER JOIN b ON p CROSS JOIN c")
            .unwrap()
            .first
            .from;
        let named = |name, alias| Box::new(Table::Named(name, alias));
        let left =
            Table::Join(named("a", Some("x")), Join::Left, named("b", None), Some(column("p")));
        assert_eq!(from, [Table::Join(left.into(), Join::Cross, named("c", None), None)]);
    }

    #[test]
    fn clauses() {
        let text = "SELECT a GROUP BY a HAVING b UNION ALL SELECT c ORDER BY a desc, b LIMIT 5;";
        let query = Sql.statement().parse(text).unwrap();
        assert_eq!((query.first.group, query.first.having), (vec![column("a")], Some(column("b"))));
        assert!(matches!(query.unions[..], [(true, _)]));
        assert_eq!(
            (query.order, query.limit),
            (vec![(column("a"), true), (column("b"), false)], Some(5))
        );
    }

    #[test]
    fn errors() {
        let message = |text| Sql.statement().parse(text).unwrap_err().to_string();
        assert_eq!(message("SELECT a WHERE"), "1:15: expected an expression, found end of input");
        assert_eq!(
            message("SELECT a NOT b"),
            "1:14: expected `BETWEEN`, `IN` or `LIKE`, found `b`"
        );
    }

    #[test]
    fn generated_texts_are_valid_and_lossless() {
        for text in (0..100).map(|seed| Sql.statement().generate(seed)) {
            assert!(Sql.statement().validate(&text).is_ok(), "{text}");
            assert_eq!(
                Sql.statement().tree(&text).tokens().map(|token| token.text()).collect::<String>(),
                text
            );
        }
    }
}
