// Standard Pascal. As in its report, a name has a rule for each thing that it can stand for.
foretoken::grammar! {
    #[ignore_case]
    struct Pascal;

    skip r"\s+";
    skip r"(?s)(\{|\(\*).*?(\}|\*\))";
    #[ignore_case]
    token NAME = r"[a-z][a-z0-9_]*";
    token INTEGER = r"[0-9]+";
    #[ignore_case]
    token REAL = r"[0-9]+(\.[0-9]+(e[+-]?[0-9]+)?|e[+-]?[0-9]+)";
    token TEXT = r"'([^'\n]|'')*'";

    pub program = "program" NAME ("(" names ")")? ";" block ".";
    names = names "," NAME | NAME;
    block = labels? constants? types? variables? (routine ";")* compound;
    labels = "label" INTEGER ("," INTEGER)* ";";
    constants = "const" (NAME "=" constant ";")+;
    types = "type" (NAME "=" ty ";")+;
    variables = "var" (names ":" ty ";")+;
    constant = sign? (number | constant_name) | TEXT;
    sign = "+" | "-";
    number = INTEGER | REAL;

    constant_name = NAME;
    type_name = NAME;
    variable_name = NAME;
    function_name = NAME;
    procedure_name = NAME;

    ty = type_name | enumerated | subrange | "packed"? structured | pointer;
    ordinal = type_name | enumerated | subrange;
    enumerated = "(" names ")";
    subrange = constant ".." constant;
    structured = array | record | set_type | file;
    array = "array" "[" ordinal ("," ordinal)* "]" "of" ty;
    set_type = "set" "of" ordinal;
    file = "file" "of" ty;
    pointer = "^" type_name;
    record = "record" fields "end";
    fields = ((fixed_part (";" variant_part)? | variant_part) ";"?)?;
    fixed_part = section (";" section)*;
    section = names ":" ty;
    variant_part = "case" (NAME ":")? type_name "of" variant (";" variant)*;
    variant = constant_list ":" "(" fields ")";
    constant_list = constant ("," constant)*;

    routine = procedure | function;
    procedure = procedure_heading ";" directive | procedure_heading ";" block;
    function = function_heading ";" directive | function_heading ";" block | "function" function_name ";" block;
    directive = NAME;
    procedure_heading = "procedure" NAME formals?;
    function_heading = "function" NAME formals? ":" type_name;
    formals = "(" formal (";" formal)* ")";
    formal = names ":" type_name | "var" names ":" type_name | conformant | procedure_heading | function_heading;
    conformant = "var"? names ":" schema;
    schema = "packed"? "array" "[" bounds (";" bounds)* "]" "of" (type_name | schema);
    bounds = NAME ".." NAME ":" type_name;

    statement = (INTEGER ":")? (simple | structured_statement);
    simple = () | assignment | call | jump;
    assignment = (variable | function_name) ":=" expression;
    call = procedure_name actuals?;
    jump = "goto" INTEGER;
    structured_statement = compound | conditional | selection | repeat_loop | while_loop | for_loop | with;
    compound = "begin" statements "end";
    statements = statement (";" statement)*;
    conditional = "if" expression "then" statement | "if" expression "then" statement "else" statement;
    selection = "case" expression "of" arm (";" arm)* ";"? "end";
    arm = constant_list ":" statement;
    repeat_loop = "repeat" statements "until" expression;
    while_loop = "while" expression "do" statement;
    for_loop = "for" variable_name ":=" expression ("to" | "downto") expression "do" statement;
    with = "with" variable ("," variable)* "do" statement;

    variable = variable_name | indexed | selected | dereferenced;
    indexed = variable "[" expression ("," expression)* "]";
    selected = variable "." NAME;
    dereferenced = variable "^";

    expression = sum relation sum | sum;
    relation = "=" | "<>" | "<" | ">" | "<=" | ">=" | "in";
    sum = sum ("+" | "-" | "or") term | sign? term;
    term = term ("*" | "/" | "div" | "mod" | "and") factor | factor;
    factor = variable | unsigned_constant | application | set | "(" expression ")" | "not" factor;
    unsigned_constant = number | TEXT | constant_name | "nil";
    application = function_name actuals?;
    actuals = "(" actual ("," actual)* ")";
    actual = expression (":" expression (":" expression)?)?;
    set = "[" (member ("," member)*)? "]";
    member = expression (".." expression)?;
}
