// The grammar of one expression:
//
//   sum      product {("+" | "-") product}
//   product  signed {("*" | "/") signed}
//   signed   ("+" | "-") signed | number | name | name "(" sum {"," sum} ")" | "(" sum ")"
#pragma once

#include "expr/builder.h"

enum {
    MAX_EXPRESSION_LENGTH = 16384,
    MAX_EXPRESSION_DEPTH = 200, // Of parentheses, calls and signs.
};

typedef struct {
    Entry entry;
    int node;
} Binding;

// The names that an expression may use.
typedef struct {
    Binding bindings[MAX_INPUTS + MAX_PARAMETERS + MAX_LETS + MAX_OUTPUTS];
    int count;
} Scope;

const Binding *scope_find(const Scope *scope, const char *name); // Letter case counts.

bool expression_parse(const char *text, const Scope *scope, GraphBuilder *builder, int *node,
                      Error *error);
