// The grammar of one expression:
//
//   choice   binary ["?" choice ":" choice]
//   binary   signed {operator signed}, with C's operators || && == != < <= > >= + - * /
//   signed   ("+" | "-" | "!") signed | atom [("^" | "**") signed]
//   atom     number | name | name "(" choice {"," choice} ")" | "(" choice ")"
#pragma once

#include "core/expr/builder.h"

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
    Binding *bindings;
    int count;
} Scope;

const Binding *scope_find(const Scope *scope, const char *name); // Letter case counts.

// Finds pi, or one of C's constants such as M_PI.
bool find_named_constant(const char *name, double *value);

bool expression_parse(const char *text, const Scope *scope, GraphBuilder *builder, int *node,
                      Error *error);
