//! The grammar of the plain JSON race, extended in several ways.

use harness::{Result, message};
use json_peers::value::{Member, Value, decode_number, decode_string};

use super::rules::json_grammar;

/// Declares a function that parses JSON, with attributes for the struct, more alternatives for
/// `value` and more declarations. One of those may be another entry rule to start from.
macro_rules! json_with {
    ($(#[$($attribute:tt)*])* fn $name:ident; $($rest:tt)*) => {
        json_with! { $(#[$($attribute)*])* fn $name from value; $($rest)* }
    };
    (
        $(#[$($attribute:tt)*])* fn $name:ident from $entry:ident;
        alternatives { $($alternatives:tt)* } $($declarations:tt)*
    ) => {
        pub fn $name(text: &str) -> Result<Value<'_>> {
            json_grammar! {
                $(#[$($attribute)*])*
                alternatives { $($alternatives)* }

                skip r"[ \t\r\n]+";
                token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
                token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
                $($declarations)*
            }
            Json.$entry().parse(text).map_err(message)
        }
    };
}

json_with! {
    fn contextual;
    alternatives {}
    #[contextual] token "null";
}

json_with! {
    fn mode;
    alternatives { | "`" raw:RAW "`" => { Value::String(raw.into()) } }
    #[push(raw)] token "`";
    mode raw {
        token RAW = r"[^`]+";
        #[pop] token "`";
    }
}

json_with! {
    #[lookahead(2)]
    fn lookahead;
    alternatives { | #[prefer] "[" "]" => { Value::Array(Vec::new()) } }
}

json_with! {
    fn predicate;
    alternatives { | &("[" "]") "[" "]" => { Value::Array(Vec::new()) } }
}

json_with! {
    #[contextual]
    #[lookahead(2)]
    fn contextual_lookahead;
    alternatives { | #[prefer] "[" "]" => { Value::Array(Vec::new()) } }
}

json_with! {
    #[contextual]
    fn contextual_predicate;
    alternatives { | &("[" "]") "[" "]" => { Value::Array(Vec::new()) } }
}

json_with! {
    fn huge;
    alternatives { | ":" _:"null"{250} _:"true"{250} _:"false"{250} value }
}

json_with! {
    #[indentation]
    #[allow(unused)]
    fn indentation from line;
    alternatives {}
    pub line: Value<'input> = value _:NEWLINE;
}

/// Gives each keyword a statement, `keyword "name" = value;`, with an action of its own.
macro_rules! json_with_statements {
    ($($keyword:tt)*) => {
        json_with! {
            fn keywords;
            alternatives { | statement }
            statement: Value<'input> =
                $(| $keyword name:STRING "=" item:value ";" => { statement($keyword, name, item) })*;
        }
    };
}

json_with_statements! {
    "abort" "alias" "append" "assert" "await" "begin" "bind" "break" "call" "case"
    "catch" "check" "class" "close" "const" "continue" "copy" "create" "declare" "default"
    "defer" "define" "delete" "drop" "emit" "enum" "exit" "export" "extend" "fetch"
    "filter" "finally" "for" "from" "global" "goto" "grant" "if" "import" "include"
    "insert" "join" "label" "let" "load" "local" "lock" "loop" "match" "merge"
    "module" "move" "new" "notify" "open" "print" "raise" "read" "rename" "repeat"
    "require" "return" "select" "send" "set" "spawn" "static" "switch" "throw" "trace"
    "try" "type" "unless" "update" "use" "var" "when" "while" "write" "yield"
}

fn statement<'input>(
    keyword: &'static str,
    name: &'input str,
    item: Value<'input>,
) -> Value<'input> {
    Value::Object(vec![(keyword.into(), Value::Object(vec![(decode_string(name), item)]))])
}
