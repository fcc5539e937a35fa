//! Lua 5.4's grammar. `#[rewrite]` lets it keep the shape that it has in the
//! reference manual, left recursion and all.

use super::ast::{
    Binary, Block, Expr, Field, Function, Path, Root, Statement, Suffix, Text, Unary,
};

foretoken::grammar! {
    /// Lua 5.4, whose strings and comments may hold any bytes.
    #[bytes]
    pub struct Lua;

    skip r"[ \t\r\n\v\f]+";
    #[scan(comment)]
    #[sample("--[[ note ]]")]
    skip COMMENT = "--";

    #[label("a name")]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    fragment DECIMAL = r"(?x) ([0-9]+ \.? [0-9]* | \. [0-9]+) ([eE] [+-]? [0-9]+)?";
    fragment HEX = r"(?x) 0 [xX] ([[:xdigit:]]+ \.? [[:xdigit:]]* | \. [[:xdigit:]]+) ([pP] [+-]? [0-9]+)?";
    // Lua reads `1..2` and `3x` as one bad number, not as two tokens.
    #[label("a number")]
    token NUMBER = r"((?&DECIMAL)|(?&HEX))(?![0-9A-Za-z_.])";
    #[label("a string")]
    token STRING = r#"(?x)
          " ([^"\\\r\n] | \\ ([abfnrtv\\"'0-9] | \r\n? | \n\r? | z [\ \t-\r]* | x [[:xdigit:]]{2} | u \{ [[:xdigit:]]+ \}))* "
        | ' ([^'\\\r\n] | \\ ([abfnrtv\\"'0-9] | \r\n? | \n\r? | z [\ \t-\r]* | x [[:xdigit:]]{2} | u \{ [[:xdigit:]]+ \}))* '"#;
    #[label("a string")]
    #[scan(long_bracket)]
    #[sample("[==[ ]] ]==]")]
    token LONG_STRING = r"\[=*\[";
    // As in Lua itself, `local x <const>= 1` and `a...5` need a blank.
    #[allow(stolen_text)]
    token ">=" | "...";

    pub chunk: Block<'input> = block;

    block: Block<'input> = mut body:statement* last:return_statement? => { body.extend(last); body };

    #[rewrite]
    #[label("a statement")]
    statement: Statement<'input> =
        | ";"                                        => { Statement::Empty }
        | targets:variable+ % "," "=" values:exprs   => { Statement::Assign(targets, values) }
        | call:call                                  => { Statement::Call(call) }
        | "::" name:name "::"                        => { Statement::Label(name) }
        | "break"                                    => { Statement::Break }
        | "goto" name:name                           => { Statement::Goto(name) }
        | "do" body:block "end"                      => { Statement::Do(body) }
        | "while" test:expr "do" body:block "end"    => { Statement::While(test, body) }
        | "repeat" body:block "until" test:expr      => { Statement::Repeat(body, test) }
        | "local" "function" name:name body:function => { Statement::LocalFunction(name, body) }
        | "local" names:(name ("<" name ">")?)+ % "," values:("=" exprs)?
            => { Statement::Local(names, values.unwrap_or_default()) }
        | "if" branches:(expr "then" block)+ % "elseif" otherwise:("else" block)? "end"
            => { Statement::If { branches, otherwise } }
        | "for" name:name "=" range:(expr "," expr ("," expr)?) "do" body:block "end"
            => { Statement::Count { name, range: Box::new(range), body } }
        | "for" names:name+ % "," "in" values:exprs "do" body:block "end"
            => { Statement::For { names, values, body } }
        | "function" path:name+ % "." method:(":" name)? function:function
            => { Statement::Function { path, method, function } };

    return_statement: Statement<'input> = "return" values:expr* % "," ";"? => { Statement::Return(values) };

    // `apply` and `then` add to a list, so a long `a + b + …` or `a.b.…` builds no deep value.
    #[flat]
    #[label("an expression")]
    expr: Expr<'input> =
        | #[left(1)]    a:expr "or" b:expr          => { a.apply(Binary::Or, b) }
        | #[left(2)]    a:expr "and" b:expr         => { a.apply(Binary::And, b) }
        | #[left(3)]    a:expr op:comparison b:expr => { a.apply(op, b) }
        | #[left(4)]    a:expr "|" b:expr           => { a.apply(Binary::BitOr, b) }
        | #[left(5)]    a:expr "~" b:expr           => { a.apply(Binary::BitXor, b) }
        | #[left(6)]    a:expr "&" b:expr           => { a.apply(Binary::BitAnd, b) }
        | #[left(7)]    a:expr op:shift b:expr      => { a.apply(op, b) }
        | #[right(8)]   a:expr ".." b:expr          => { a.apply(Binary::Concat, b) }
        | #[left(9)]    a:expr op:additive b:expr   => { a.apply(op, b) }
        | #[left(10)]   a:expr op:scaling b:expr    => { a.apply(op, b) }
        | #[prefix(11)] op:unary a:expr             => { Expr::Unary(op, Box::new(a)) }
        | #[right(12)]  a:expr "^" b:expr           => { a.apply(Binary::Power, b) }
        | "nil"                                     => { Expr::Nil }
        | "true"                                    => { Expr::Bool(true) }
        | "false"                                   => { Expr::Bool(false) }
        | "..."                                     => { Expr::Varargs }
        | text:NUMBER                               => { Expr::Number(Text(text)) }
        | "function" function:function              => { Expr::Function(function) }
        | path:prefix                               => { Expr::Path(path) }
        | string
        | table;

    comparison: Binary =
        | "<" => { Binary::Less }    | "<=" => { Binary::AtMost }  | "==" => { Binary::Equal }
        | ">" => { Binary::Greater } | ">=" => { Binary::AtLeast } | "~=" => { Binary::NotEqual };
    shift: Binary = "<<" => { Binary::ShiftLeft } | ">>" => { Binary::ShiftRight };
    additive: Binary = "+" => { Binary::Add } | "-" => { Binary::Subtract };
    scaling: Binary =
        | "*" => { Binary::Multiply } | "/" => { Binary::Divide }
        | "%" => { Binary::Modulo }   | "//" => { Binary::FloorDivide };
    unary: Unary =
        | "not" => { Unary::Not }  | "#" => { Unary::Length }
        | "-" => { Unary::Negate } | "~" => { Unary::BitNot };

    // A `(` after a call or a name could also start the next statement. Lua
    // always takes it as more arguments, and so do the two preferences.
    #[rewrite]
    prefix: Path<'input> =
        | variable
        | #[prefer] call
        | "(" inner:expr ")" => { Path::new(Root::Parenthesized(Box::new(inner))) };

    #[flat]
    variable: Path<'input> =
        | name:NAME                    => { Path::new(Root::Name(Text(name))) }
        | path:prefix "[" key:expr "]" => { path.then(Suffix::Index(key)) }
        | path:prefix "." name:NAME    => { path.then(Suffix::Field(Text(name))) };

    #[flat]
    call: Path<'input> =
        #[prefer] path:prefix method:(":" name)? arguments:arguments => { path.then(Suffix::Call { method, arguments }) };

    arguments: Vec<Expr<'input>> = "(" expr* % "," ")" | only:(table | string) => { vec![only] };

    name: Text<'input> = text:NAME => { Text(text) };

    exprs: Vec<Expr<'input>> = expr+ % ",";

    function: Box<Function<'input>> = "(" parameters:parameters ")" body:block "end"
        => { Box::new(Function { parameters: parameters.0, is_variadic: parameters.1, body }) };

    #[lookahead(2)]
    parameters: (Vec<Text<'input>>, bool) =
        | names:name+ % "," dots:("," "...")? => { (names, dots.is_some()) }
        | dots:"..."?                         => { (Vec::new(), dots.is_some()) };

    table: Expr<'input> = "{" fields:field* %% ("," | ";") "}" => { Expr::Table(fields) };

    #[lookahead(2)]
    field: Field<'input> =
        | "[" key:expr "]" "=" value:expr => { Field::Keyed(key, value) }
        | name:NAME "=" value:expr        => { Field::Named(Text(name), value) }
        | value:expr                      => { Field::Positional(value) };

    string: Expr<'input> =
        | text:STRING      =>? { check_escapes(text).map(|()| Expr::String(Text(text))) }
        | text:LONG_STRING => { Expr::String(Text(text)) };
}

/// The length of the `[==[ … ]==]` that an input starts with.
fn long_bracket(input: &[u8]) -> Result<usize, &'static str> {
    let level = count_equals(&input[1..]);
    let closes = |&at: &usize| {
        input[at] == b']'
            && count_equals(&input[at + 1..]) == level
            && input.get(at + level + 1) == Some(&b']')
    };
    (level + 2..input.len()).find(closes).map(|at| at + level + 2).ok_or("unclosed long bracket")
}

fn count_equals(input: &[u8]) -> usize {
    input.iter().take_while(|&&byte| byte == b'=').count()
}

/// The length of the comment that an input starts with.
fn comment(input: &[u8]) -> Result<usize, &'static str> {
    match &input[2..] {
        [b'[', rest @ ..] if rest.get(count_equals(rest)) == Some(&b'[') => {
            long_bracket(&input[2..]).map(|length| 2 + length)
        }
        _ => Ok(input.iter().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(input.len())),
    }
}

/// The pattern has checked the form of each escape, but not its size.
fn check_escapes(mut rest: &[u8]) -> Result<(), &'static str> {
    while let Some(at) = rest.iter().position(|&byte| byte == b'\\') {
        let is_too_large = match &rest[at + 1..] {
            [b'u', b'{', digits @ ..] => number(digits, 16) > 0x7FFF_FFFF,
            digits => number(&digits[..digits.len().min(3)], 10) > 255,
        };
        if is_too_large {
            return Err("an escape in this string is too large");
        }
        rest = &rest[at + 2..];
    }
    Ok(())
}

/// The value of the digits that an input starts with.
fn number(input: &[u8], radix: u32) -> u32 {
    let digits = input.iter().map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold(0, |value, digit| value.saturating_mul(radix).saturating_add(digit))
}
