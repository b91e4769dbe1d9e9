// What the tests of expressions share: graphs over the inputs x and y and the parameters p and q.
#pragma once

#include "core/expr/evaluate.h"
#include "core/expr/parse.h"
#include "helpers/helpers.h"

static inline bool parse_with(const Definition *lets, int let_count, const char *text, Graph *graph)
{
    static const Parameter parameters[] = {{"p", 0}, {"q", 0}};
    Formula formula = {parameters, 2, lets, let_count, &(Definition){"f", text}, 1};
    return formula_parse(&formula, &(InputNames){{"x", "y"}, 2}, &test_arena, graph, &test_error);
}

static inline Graph graph_of(const char *text)
{
    Graph graph;
    ASSERT_OK(parse_with(NULL, 0, text, &graph));
    return graph;
}

// `values` are x, y, p and q.
static inline Evaluator run_at(const Graph *graph, const double values[4], Precision precision)
{
    Evaluator evaluator;
    ASSERT_OK(evaluator_create(graph, &test_arena, &evaluator, &test_error));
    evaluator_set(&evaluator, values + 2, precision);
    evaluator_run(&evaluator, values, 0, 1);
    return evaluator;
}

static inline double value_at(const Graph *graph, const double values[4], Precision precision)
{
    Evaluator evaluator = run_at(graph, values, precision);
    return evaluator_output(&evaluator, 0)[0];
}
