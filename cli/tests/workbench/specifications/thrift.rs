// Thrift's interface language, with a rule for each thing that a reference would name.
foretoken::grammar! {
    struct Thrift;

    skip r"\s+";
    skip r"(//|#)[^\n]*";
    skip r"(?s)/\*.*?\*/";
    token NAME = r"[A-Za-z_][A-Za-z0-9_.]*";
    token INTEGER = r"[+-]?([0-9]+|0x[0-9A-Fa-f]+)";
    token DOUBLE = r"[+-]?([0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+)";
    token TEXT = r#""([^"\\]|\\.)*"|'([^'\\]|\\.)*'"#;

    pub document = headers definitions;
    headers = headers header | ();
    header = include | cpp_include | namespace;
    include = "include" TEXT separator?;
    cpp_include = "cpp_include" TEXT;
    namespace = own_namespace | common_namespace;
    own_namespace = "namespace" scope NAME annotations?;
    common_namespace = "namespace" "*" NAME;
    scope = NAME;

    definitions = definitions definition | ();
    definition = constant | type_definition | service;
    type_definition = alias | enumeration | structure | union | exception;
    separator = "," | ";";

    constant = "const" field_type NAME "=" value annotations? separator?;
    value = integer | DOUBLE | TEXT | NAME | list_value | map_value;
    integer = INTEGER;
    list_value = "[" list_entries "]";
    list_entries = list_entries value separator? | ();
    map_value = "{" map_entries "}";
    map_entries = map_entries map_entry | ();
    map_entry = value ":" value separator?;

    alias = "typedef" field_type NAME annotations? separator?;
    enumeration = "enum" NAME "{" enumerators "}" annotations?;
    enumerators = enumerators enumerator | ();
    enumerator = numbered_enumerator | plain_enumerator;
    numbered_enumerator = NAME "=" integer annotations? separator?;
    plain_enumerator = NAME annotations? separator?;

    structure = "struct" NAME "xsd_all"? body;
    union = "union" NAME "xsd_all"? body;
    exception = "exception" NAME body;
    body = "{" fields "}" annotations?;
    fields = fields field | ();
    field = field_number? requiredness? field_type reference? NAME default? xsd_options annotations? separator?;
    field_number = integer ":";
    requiredness = "required" | "optional";
    reference = "&";
    default = "=" value;
    xsd_options = "xsd_optional"? "xsd_nillable"? xsd_attributes?;
    xsd_attributes = "xsd_attrs" "{" fields "}";

    service = base_service | derived_service;
    base_service = "service" NAME service_body;
    derived_service = "service" NAME "extends" NAME service_body;
    service_body = "{" functions "}" annotations?;
    functions = functions function | ();
    function = "oneway"? result_type NAME parameters throws? annotations? separator?;
    result_type = field_type | "void";
    parameters = "(" fields ")";
    throws = "throws" parameters;

    field_type = named_type | base_type | container_type;
    named_type = NAME;
    base_type = simple_type annotations?;
    simple_type = "bool" | "byte" | "i8" | "i16" | "i32" | "i64" | "double" | "string" | "binary" | "uuid";
    container_type = map_type annotations? | set_type annotations? | list_type annotations?;
    map_type = "map" cpp_type? "<" field_type "," field_type ">";
    set_type = "set" cpp_type? "<" field_type ">";
    list_type = "list" "<" field_type ">" cpp_type? | "list" cpp_type "<" field_type ">";
    cpp_type = "cpp_type" TEXT;

    annotations = "(" annotation_list ")";
    annotation_list = annotation_list annotation | ();
    annotation = NAME "=" TEXT separator? | NAME separator?;
}
