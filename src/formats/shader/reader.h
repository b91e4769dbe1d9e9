// What the parts of the shader reader share.
//
// After the first error, which is kept, the tokens seem to have ended and every value is 0. So the
// functions here return values, and their callers need not check each one.
#pragma once

#include "formats/shader/outline.h"
#include "formats/shader/shader.h"

enum {
    MAX_COMPONENTS = 32,
    MAX_CALL_ARGUMENTS = 16,
    MAX_VARIABLES = 512,
    MAX_BINDINGS = 64,
    MAX_READER_DEPTH = 100, // Of brackets, statements and calls together.
    MAX_STEPS = 200000,     // Tokens read and operations applied, with loops unrolled.
    UNSET = -1,             // The node of a component that has no value yet.
    DIRECTION_COUNT = 4,
};

#define DIRECTION_LETTERS "NVLH"

// The first three rise in the order in which operands are promoted.
typedef enum {
    KIND_BOOL,
    KIND_INT,
    KIND_FLOAT,
    // A sum of the unit vectors N, V, L and H. Its components are their four weights, so that its
    // dot products come out in the graph's inputs.
    KIND_DIRECTION,
    KIND_STRUCT, // Or any other unknown type. Only the members of an input can be read.
    KIND_VOID,
} Kind;

typedef struct {
    Kind kind;
    int size;  // 1 for a scalar. For a matrix or an array, that of m[0].
    int count; // Of a matrix's or an array's elements; otherwise 0. -1 where [] leaves it open.
    bool is_glsl_matrix; // Its * is the matrix product. WGSL's are the same.
} Type;

typedef struct Variable Variable;

typedef struct {
    Type type;
    int nodes[MAX_COMPONENTS];
    Variable *variable;             // NULL unless the value can be assigned to.
    uint8_t places[MAX_COMPONENTS]; // Each component's index in that variable.
    const struct Formal *input;     // For a struct, the parameter that it is.
} Value;

// A function's parameter.
typedef struct Formal {
    Type type;
    Token type_name, name;
    bool is_in, is_out;
} Formal;

typedef struct {
    Type result;
    Formal formals[MAX_CALL_ARGUMENTS];
    int count; // More than MAX_CALL_ARGUMENTS if the list cannot be read.
} Signature;

struct Variable {
    Token name;
    Value value;
    Value returned;        // For an out parameter: its value at whichever return is reached.
    const Formal *unknown; // An input that was not recognised. Using it is an error.
};

// A call that is being run.
typedef struct {
    const Signature *signature;
    int first_variable;
    int path;     // The condition on which the present statement is reached.
    int returned; // The condition on which an earlier return was. UNSET before the first.
    bool has_ended;
    Value result;
} Frame;

typedef struct {
    ShaderConstant literal; // Its text is NULL unless the node is a number in the file.
    bool is_structure;      // Its value has shaped the graph, so it cannot be tuned.
    const char *name;       // Of the first variable that held it.
} NodeOrigin;

typedef struct {
    const ShaderRequest *request;
    Source source;
    Outline outline;
    bool is_glsl;
    Arena *arena;
    Error *error;
    bool has_failed;

    const Token *next;
    Token at; // Where an error is placed.
    int depth, steps;
    Token may_wrap; // The first place where an integer may leave the range of an unsigned one.
    int conditional_depth; // The ?:, && and || whose later operands are being read.

    GraphBuilder builder;
    int zero, one;
    double values[MAX_NODES]; // Of the nodes that depend on no input.
    NodeOrigin origins[MAX_NODES];

    Frame *frame;
    Variable variables[MAX_VARIABLES];
    int variable_count;

    Signature entry; // Of the function that was asked for.
    Definition bindings[MAX_BINDINGS];
    int binding_count;
} Reader;

// For "%.*s".
#define SPELLING(token) min_int((token).length, MAX_NAME_LENGTH), (token).text

static inline ShaderPlace place_of(const Reader *reader, const Declaration *declaration)
{
    return files_place(&reader->source.files, declaration->name->text);
}

// reader.c: tokens and errors.

PRINTF_LIKE(3, 4) Value reader_fail(Reader *reader, Token at, const char *format, ...);
bool reader_check(Reader *reader, bool succeeded); // Places the error of a call that failed.
Token reader_peek(const Reader *reader, int ahead);
Token reader_take(Reader *reader);
bool reader_accept(Reader *reader, const char *text);
void reader_expect(Reader *reader, const char *text);
Value reader_fail_expecting(Reader *reader, const char *expected);
void reader_spend(Reader *reader, int steps);
void reader_skip_brackets(Reader *reader); // The next token, or all that it encloses.
void reader_enter(Reader *reader);         // One level deeper. The caller lowers `depth` again.

// type.c

static inline int component_count(Type type)
{
    return type.kind == KIND_DIRECTION ? DIRECTION_COUNT : type.size * max_int(type.count, 1);
}

static inline bool is_scalar(Type type)
{
    return type.size == 1 && type.count == 0;
}

bool is_type_name(Token token);
bool read_type(Reader *reader, Type *type); // False, with nothing read, if no type is next.
void read_array_size(Reader *reader, Type *type);
void skip_qualifiers(Reader *reader);
void read_signature(Reader *reader, const Declaration *function, Signature *signature);

// value.c: arithmetic on nodes and on values.

int node_constant(Reader *reader, double value);
int node_apply(Reader *reader, OperationId operation, int x, int y, int z);
int node_call(Reader *reader, const char *function, const int *arguments, int count);
int node_formula(Reader *reader, const char *text, const Scope *scope);
// Gives the value of a node that depends on no input, and keeps the numbers behind it from being
// tuned. False for any other node.
bool node_freeze(Reader *reader, int node, double *value);

Value value_of_node(Kind kind, int node);
Value value_filled(Type type, int node);
Value value_of_number(Reader *reader, Token number, const Token *minus); // `minus` may be NULL.
Value value_element(const Value *value, int index);
bool value_check_numeric(Reader *reader, const Value *value);
Value value_convert(Reader *reader, const Value *value, Type type);
Type common_type(Reader *reader, const Value *values, int count);
Value value_unary(Reader *reader, OperationId operation, const Value *x);
Value value_binary(Reader *reader, Token symbol, const Value *x, const Value *y);
Value value_select(Reader *reader, const Value *condition, const Value *yes, const Value *no);
int value_dot(Reader *reader, const Value *x, const Value *y);
Value value_product(Reader *reader, const Value *x, const Value *y); // GLSL's, with a matrix.

// builtin.c

bool is_builtin(const char *name);
Value call_builtin(Reader *reader, const char *name, Value *arguments, int count);

// expression.c

Value read_expression(Reader *reader);
Value read_initialiser(Reader *reader, Type type); // An expression, or a list in braces.

// statement.c

Variable *find_variable(Reader *reader, Token name);
Value read_global(Reader *reader, Declaration *declaration);
void assign(Reader *reader, const Value *target, const Value *value);
// Replaces each out argument by its final value. One of type void is an unknown input.
Value run_function(Reader *reader, Declaration *function, const Signature *signature,
                   Value *arguments);

// caveats.c

void note_caveats(const Reader *reader, Notes *notes);

// inputs.c

bool is_known_input(const Reader *reader, const Formal *formal);
Value bind_parameter(Reader *reader, const Formal *formal); // Of type void if it is unknown.
Value bind_member(Reader *reader, const Formal *input, Token member);
Value bind_global(Reader *reader, Token name); // Of type void unless the user has given it.
Value fail_unknown_input(Reader *reader, const Formal *formal);
int dot_of_directions(Reader *reader, int first, int second);
