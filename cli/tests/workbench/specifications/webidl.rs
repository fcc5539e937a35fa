// Web IDL, with a rule for each construct, whatever it starts with.
foretoken::grammar! {
    struct WebIdl;

    skip r"\s+";
    skip r"//[^\n]*";
    skip r"(?s)/\*.*?\*/";
    token NAME = r"[_-]?[A-Za-z][0-9A-Z_a-z-]*";
    token INTEGER = r"-?([1-9][0-9]*|0[Xx][0-9A-Fa-f]+|0[0-7]*)";
    token DECIMAL = r"-?(([0-9]+\.[0-9]*|[0-9]*\.[0-9]+)([Ee][+-]?[0-9]+)?|[0-9]+[Ee][+-]?[0-9]+)";
    token TEXT = r#""[^"]*""#;

    pub file = (extras? definition)*;
    definition =
        | interface | partial_interface | mixin | partial_mixin | callback_function | callback_interface
        | namespace | partial_namespace | dictionary | partial_dictionary | enumeration | alias | inclusion;

    interface = "interface" NAME parent? "{" (extras? interface_member)* "}" ";";
    partial_interface = "partial" "interface" NAME "{" (extras? interface_member)* "}" ";";
    mixin = "interface" "mixin" NAME "{" (extras? mixin_member)* "}" ";";
    partial_mixin = "partial" mixin;
    callback_function = "callback" NAME "=" ty arguments ";";
    callback_interface = "callback" "interface" NAME "{" (extras? (constant | operation))* "}" ";";
    namespace = "namespace" NAME "{" (extras? namespace_member)* "}" ";";
    partial_namespace = "partial" namespace;
    dictionary = "dictionary" NAME parent? dictionary_body;
    partial_dictionary = "partial" "dictionary" NAME dictionary_body;
    dictionary_body = "{" (extras? dictionary_member)* "}" ";";
    enumeration = "enum" NAME "{" TEXT ("," TEXT)* ","? "}" ";";
    alias = "typedef" annotated_type NAME ";";
    inclusion = NAME "includes" NAME ";";
    parent = ":" NAME;

    interface_member =
        | constant | constructor | operation | special_operation | static_operation | static_attribute
        | attribute | inherited_attribute | stringifier | iterable | async_iterable | maplike | setlike;
    mixin_member = constant | operation | stringifier | attribute;
    namespace_member = constant | operation | attribute;
    dictionary_member = "required" annotated_type NAME ";" | ty NAME default? ";";

    constant = "const" (primitive | NAME) NAME "=" constant_value ";";
    constant_value = "true" | "false" | INTEGER | float_value;
    float_value = DECIMAL | "Infinity" | "-Infinity" | "NaN";
    default = "=" default_value;
    default_value = constant_value | TEXT | "[" "]" | "{" "}" | "null" | "undefined";

    constructor = "constructor" arguments ";";
    operation = ty operation_name? arguments ";";
    operation_name = NAME | "includes";
    special_operation = ("getter" | "setter" | "deleter") operation;
    static_operation = "static" operation;
    attribute = "readonly"? "attribute" annotated_type attribute_name ";";
    attribute_name = NAME | "async" | "required";
    static_attribute = "static" attribute;
    inherited_attribute = "inherit" attribute;
    stringifier = "stringifier" ";" | "stringifier" attribute | "stringifier" operation;
    iterable = "iterable" "<" annotated_type ">" ";" | "iterable" "<" annotated_type "," annotated_type ">" ";";
    async_iterable = ("async" "iterable" | "async_iterable") "<" annotated_type ("," annotated_type)? ">" arguments? ";";
    maplike = "readonly"? "maplike" "<" annotated_type "," annotated_type ">" ";";
    setlike = "readonly"? "setlike" "<" annotated_type ">" ";";

    arguments = "(" argument_list? ")";
    argument_list = argument_list "," argument | argument;
    argument = optional_argument | variadic_argument | plain_argument;
    optional_argument = extras? "optional" annotated_type argument_name default?;
    variadic_argument = extras? ty "..." argument_name;
    plain_argument = extras? ty argument_name;
    argument_name =
        | NAME | "async" | "attribute" | "callback" | "const" | "constructor" | "deleter" | "dictionary" | "enum"
        | "getter" | "includes" | "inherit" | "interface" | "iterable" | "maplike" | "mixin" | "namespace"
        | "partial" | "readonly" | "required" | "setlike" | "setter" | "static" | "stringifier" | "typedef"
        | "unrestricted";

    annotated_type = extras? ty;
    ty = "any" | promise | nullable | non_null;
    nullable = non_null "?";
    non_null = union | primitive | string_type | NAME | sequence | record | "object" | "symbol" | "undefined";
    union = "(" annotated_type ("or" annotated_type)+ ")";
    promise = "Promise" "<" ty ">";
    sequence = ("sequence" | "async_sequence" | "FrozenArray" | "ObservableArray") "<" annotated_type ">";
    record = "record" "<" string_type "," annotated_type ">";
    string_type = "ByteString" | "DOMString" | "USVString";
    primitive = integer_type | float_type | "boolean" | "byte" | "octet" | "bigint";
    integer_type = "unsigned"? "short" | "unsigned"? "long" | "unsigned"? "long" "long";
    float_type = "unrestricted"? ("float" | "double");

    extras = "[" extra ("," extra)* "]";
    extra = flag | called_flag | setting | list_setting | called_setting;
    flag = NAME;
    called_flag = NAME arguments;
    setting = NAME "=" (extra_value | "*");
    list_setting = NAME "=" "(" extra_value ("," extra_value)* ")";
    called_setting = NAME "=" NAME arguments;
    extra_value = NAME | TEXT | INTEGER | DECIMAL;
}
