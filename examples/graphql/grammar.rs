//! GraphQL's grammar, after the specification of October 2021.
//!
//! GraphQL reserves no word: `type` opens a definition, and is also a fine name for a field. So
//! the keywords are `#[soft]`, and stand for a name wherever one fits.

use std::borrow::Cow;

use super::ast::{
    Argument, Definition, Directive, DirectiveDefinition, Document, EnumValue, FieldDefinition,
    Fragment, InputValue, Operation, OperationKind, Schema, Selection, Type, TypeDefinition,
    TypeKind, Value, Variable,
};
use super::string;

foretoken::grammar! {
    /// GraphQL: executable documents and the type system.
    #[foretoken(nodes = syntax)]
    pub struct GraphQl;

    skip r"[ \t\r\n,\u{FEFF}]+";
    skip COMMENT = r"#[^\x00-\x08\x0A-\x1F]*";

    #[label("a name")]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    fragment WHOLE = r"-?(0|[1-9][0-9]*)";
    fragment EXPONENT = r"[eE][+-]?[0-9]+";
    // So `01` and `1x` are errors, not two tokens.
    fragment END_OF_NUMBER = r"(?![0-9.A-Za-z_])";
    #[label("a number")]
    token INT = r"(?&WHOLE)(?&END_OF_NUMBER)";
    #[label("a number")]
    token FLOAT = r"(?x) (?&WHOLE) (\.[0-9]+ (?&EXPONENT)? | (?&EXPONENT)) (?&END_OF_NUMBER)";
    #[label("a string")]
    token STRING = r#""([^"\\\x00-\x08\x0A-\x1F]|\\["\\/bfnrt]|\\u[[:xdigit:]]{4})*""#;
    #[label("a string")]
    #[scan(block_string)]
    #[sample(r#""""a "block" string""""#)]
    token BLOCK_STRING = r#"""""#;

    #[soft(NAME)]
    token "query" | "mutation" | "subscription" | "fragment" | "on" | "extend" | "schema" | "scalar"
        | "type" | "interface" | "implements" | "union" | "enum" | "input" | "directive" | "repeatable"
        | "true" | "false" | "null";

    pub document: Document<'input> = definition+;

    #[rewrite]
    #[label("a definition")]
    definition: Definition<'input> =
        | operation:operation                           => { Definition::Operation(operation) }
        | fragment:fragment                             => { Definition::Fragment(fragment) }
        | description:string? body:schema               => { Definition::Schema(description, body) }
        | description:string? body:type_definition      => { Definition::Type(description, body) }
        | description:string? body:directive_definition => { Definition::Directive(description, body) }
        | "extend" body:schema_extension                => { Definition::SchemaExtension(body) }
        | "extend" body:type_extension                  => { Definition::TypeExtension(body) };

    // Executable documents.

    operation: Operation<'input> =
        | selections:selections => { Operation { selections, ..Operation::default() } }
        | kind:operation_kind name:NAME? variables:list<"(", variable, ")"> directives:directive<value>* selections:selections
            => { Operation { kind, name, variables, directives, selections } };

    operation_kind: OperationKind =
        | "query"        => { OperationKind::Query }
        | "mutation"     => { OperationKind::Mutation }
        | "subscription" => { OperationKind::Subscription };

    variable: Variable<'input> = "$" name:NAME ":" ty:ty default:("=" constant)? directives:directive<constant>*
        => { Variable { name, ty, default, directives } };

    fragment: Fragment<'input> = "fragment" name:fragment_name "on" on:NAME directives:directive<value>* selections:selections
        => { Fragment { name, on, directives, selections } };

    fragment_name: &'input str = !"on" NAME;

    selections: Vec<Selection<'input>> = "{" selection+ "}";

    selection: Selection<'input> =
        | first:NAME second:(":" NAME)? arguments:arguments<value> directives:directive<value>* selections:selections? => {
            let (alias, name) = second.map_or((None, first), |name| (Some(first), name));
            Selection::Field { alias, name, arguments, directives, selections: selections.unwrap_or_default() }
        }
        | "..." spread;

    spread: Selection<'input> =
        | name:fragment_name directives:directive<value>* => { Selection::FragmentSpread { name, directives } }
        | on:("on" NAME)? directives:directive<value>* selections:selections
            => { Selection::InlineFragment { on, directives, selections } };

    // Values and types. `V` is `value` where variables are allowed, and `constant` elsewhere.

    #[label("a value")]
    value: Value<'input> = "$" name:NAME => { Value::Variable(name) } | literal<value>;

    #[label("a constant")]
    constant: Value<'input> = literal<constant>;

    literal<V>: Value<'input> =
        | text:INT                     => { Value::Int(text) }
        | text:FLOAT                   => { Value::Float(text) }
        | text:string                  => { Value::String(text) }
        | "true"                       => { Value::Boolean(true) }
        | "false"                      => { Value::Boolean(false) }
        | "null"                       => { Value::Null }
        | name:NAME                    => { Value::Enum(name) }
        | "[" items:V* "]"             => { Value::List(items) }
        | "{" fields:(NAME ":" V)* "}" => { Value::Object(fields) };

    string: Cow<'input, str> =
        | text:STRING       =>? { string::quoted(text) }
        | text:BLOCK_STRING =>? { string::block(text) };

    arguments<V>: Vec<Argument<'input>> = list<"(", NAME ":" V, ")">;

    directive<V>: Directive<'input> = "@" name:NAME arguments:arguments<V> => { Directive { name, arguments } };

    #[label("a type")]
    ty: Type<'input> =
        | name:NAME bang:"!"?       => { Type::Named { name, is_non_null: bang.is_some() } }
        | "[" item:ty "]" bang:"!"? => { Type::List { item: Box::new(item), is_non_null: bang.is_some() } };

    // A list that may be left out, but may not be empty. A `{` after `type T` could also open a
    // query, and the specification gives it to the list.
    list<OPEN, X, CLOSE>: Vec<X> = #[prefer] _:OPEN X+ _:CLOSE | () => { Vec::new() };

    // The type system.

    schema: Schema<'input> = "schema" directives:directive<constant>* "{" roots:root+ "}" => { Schema { directives, roots } };

    schema_extension: Schema<'input> = "schema" directives:directive<constant>* roots:list<"{", root, "}">
        =>? { if directives.is_empty() && roots.is_empty() { Err(EMPTY_EXTENSION) } else { Ok(Schema { directives, roots }) } };

    type_extension: TypeDefinition<'input> = added:type_definition
        =>? { if added.is_empty() { Err(EMPTY_EXTENSION) } else { Ok(added) } };

    root: (OperationKind, &'input str) = operation_kind ":" NAME;

    type_definition: TypeDefinition<'input> =
        | #[name(ScalarType)]
          "scalar" name:NAME directives:directive<constant>*
            => { TypeDefinition { name, directives, kind: TypeKind::Scalar } }
        | #[name(ObjectType)]
          "type" name:NAME interfaces:interfaces directives:directive<constant>* fields:list<"{", field, "}">
            => { TypeDefinition { name, directives, kind: TypeKind::Object { interfaces, fields } } }
        | #[name(InterfaceType)]
          "interface" name:NAME interfaces:interfaces directives:directive<constant>* fields:list<"{", field, "}">
            => { TypeDefinition { name, directives, kind: TypeKind::Interface { interfaces, fields } } }
        | #[name(UnionType)]
          "union" name:NAME directives:directive<constant>* members:("=" _:"|"? NAME+ % "|")?
            => { TypeDefinition { name, directives, kind: TypeKind::Union(members.unwrap_or_default()) } }
        | #[name(EnumType)]
          "enum" name:NAME directives:directive<constant>* values:list<"{", enum_value, "}">
            => { TypeDefinition { name, directives, kind: TypeKind::Enum(values) } }
        | #[name(InputType)]
          "input" name:NAME directives:directive<constant>* fields:list<"{", input_value, "}">
            => { TypeDefinition { name, directives, kind: TypeKind::Input(fields) } };

    interfaces: Vec<&'input str> = "implements" _:"&"? NAME+ % "&" | () => { Vec::new() };

    field: FieldDefinition<'input> =
        description:string? name:NAME arguments:list<"(", input_value, ")"> ":" ty:ty directives:directive<constant>*
            => { FieldDefinition { description, name, arguments, ty, directives } };

    input_value: InputValue<'input> =
        description:string? name:NAME ":" ty:ty default:("=" constant)? directives:directive<constant>*
            => { InputValue { description, name, ty, default, directives } };

    enum_value: EnumValue<'input> = description:string? name:enum_name directives:directive<constant>*
        => { EnumValue { description, name, directives } };

    enum_name: &'input str = !("true" | "false" | "null") NAME;

    directive_definition: DirectiveDefinition<'input> =
        "directive" "@" name:NAME arguments:list<"(", input_value, ")"> repeatable:"repeatable"? "on" "|"? locations:location+ % "|"
            => { DirectiveDefinition { name, arguments, is_repeatable: repeatable.is_some(), locations } };

    location: &'input str = name:NAME =>? {
        if LOCATIONS.contains(&name) { Ok(name) } else { Err(format!("`{name}` is not a directive location")) }
    };
}

const EMPTY_EXTENSION: &str = "this extension adds nothing";

#[rustfmt::skip]
const LOCATIONS: [&str; 19] = [
    "QUERY", "MUTATION", "SUBSCRIPTION", "FIELD", "FRAGMENT_DEFINITION", "FRAGMENT_SPREAD",
    "INLINE_FRAGMENT", "VARIABLE_DEFINITION", "SCHEMA", "SCALAR", "OBJECT", "FIELD_DEFINITION",
    "ARGUMENT_DEFINITION", "INTERFACE", "UNION", "ENUM", "ENUM_VALUE", "INPUT_OBJECT",
    "INPUT_FIELD_DEFINITION",
];

/// The length of the block string that a text starts with. It ends at the first `"""` that has no
/// backslash before it.
fn block_string(text: &str) -> Result<usize, &'static str> {
    let mut offset = 3;
    loop {
        offset += text[offset..].find('"').ok_or("unclosed block string")?;
        match (text[offset..].starts_with(r#"""""#), text[..offset].ends_with('\\')) {
            (true, false) => return Ok(offset + 3),
            (true, true) => offset += 3,
            (false, _) => offset += 1,
        }
    }
}
