// Reads one function of a GLSL, HLSL or WGSL file into an expression graph. The function is run on
// symbols in place of numbers: vectors become their components, calls are inlined, loops are
// unrolled, and both branches of a condition are followed. docs/your-shaders.md has the language.
#pragma once

#include "core/expr/parse.h"
#include "support/base/notes.h"
#include "support/base/text.h"

enum {
    MAX_SHADER_BYTES = 4 << 20, // Of the file, and again of all that it includes.
    MAX_OVERRIDES = 32,
};

// A quantity that a function may take, with the names that shaders give it.
typedef struct {
    const char *name;
    // In the graph's inputs; or N, V, L or H for a unit vector. The dot product of two such
    // vectors is the quantity with a name such as n_dot_v. NULL for names that are ambiguous.
    const char *formula;
    const char *spellings; // Separated by spaces. Letter case and underscores do not count.
} Quantity;

// Each list ends in a row that is all NULL.
extern const Quantity VIEW_QUANTITIES[];  // Of the inputs n_dot_v and roughness.
extern const Quantity LIGHT_QUANTITIES[]; // Of n_dot_l, n_dot_h and v_dot_h.

// The function that a user has named.
typedef struct {
    const char *function; // Its name or its line. NULL where the file has one likely function.
    // Values for its parameters, for uniforms or for macros: formulas in the inputs and the
    // quantities. A name may also be a component or a member, as in uv.x.
    Definition overrides[MAX_OVERRIDES];
    int override_count;
} ShaderChoice;

typedef struct {
    const char *text; // From text_decode.
    const ShaderChoice *choice;
    InputNames inputs;             // Of the graph. A parameter of the same name is that input.
    const Quantity *quantities[3]; // Lists, or NULL.
    const char *override_syntax;   // For errors, as in "--input NAME=FORMULA".
    bool finds_constants;          // The numbers that can be tuned become the graph's parameters.
    const char *path; // Of the text's file, to find its includes from. NULL follows none.
} ShaderRequest;

// Printed as "%sline %d".
typedef struct {
    const char *file; // Empty for the named file, or as in "lib/common.hlsl, " for an included one.
    int line, column;
} ShaderPlace;

// A number in the text, with its minus sign but without a suffix such as f.
typedef struct {
    const char *text;
    int length;
    ShaderPlace place;
    ShaderPlace shared; // Of other code that depends on it. Its line is 0 if there is none.
    double value;
} ShaderConstant;

typedef struct {
    const char *name;
    Graph graph; // Its outputs are the components of the result, then of the out parameters.
    const Definition *bindings; // How each input was taken, as in {"gloss", "1 - roughness"}.
    int binding_count;
    const ShaderConstant *constants; // For each of the graph's parameters, in the file's order.
    const char *text;                // The file's, into which the constants point.
    const char **includes;           // The paths of the included files that were read.
    int include_count;
} ShaderFunction;

// An error starts with its place, and leaves it to the caller to name the request's file. The
// result points into the arena.
bool shader_read(const ShaderRequest *request, Arena *arena, ShaderFunction *function, Notes *notes,
                 Error *error);

// As in "NoV as n_dot_v, gloss as 1 - roughness".
void shader_print_bindings(const ShaderFunction *function, Buffer *out);
