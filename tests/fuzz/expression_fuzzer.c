// The input is a let and an output, on a line each.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/expr/evaluate.h"
#include "core/expr/finite.h"
#include "core/expr/parse.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// What is proven finite must be so where it is run.
static void exercise(const Graph *graph, Arena *arena)
{
    const double parameters[] = {0.5, -2};
    const double points[] = {0, 0.25, 1.0 / 3, 0.5, 0.9, 1};
    Error error;
    Evaluator evaluator;
    // A full proof that gives up takes a second, and far longer under the sanitizers.
    bool is_proven = graph_is_plainly_finite(graph, parameters, &(Interval){0, 1});
    Buffer text = {0};
    graph_print_node(graph, graph->outputs[0].node, &text);
    buffer_free(&text);
    if (!evaluator_create(graph, arena, &evaluator, &error)) {
        return;
    }
    evaluator_set(&evaluator, parameters, PRECISION_FLOAT);
    evaluator_run(&evaluator, points, 0, COUNT_OF(points));
    evaluator_linearise(&evaluator);
    evaluator_gradient(&evaluator, 0);
    for (size_t i = 0; is_proven && i < COUNT_OF(points); i++) {
        if (!isfinite(evaluator_output(&evaluator, 0)[i])) {
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Error error;
    char *text = arena_copy(&arena, data, size, &error);
    char *line_end = text ? strchr(text, '\n') : NULL;
    if (line_end) {
        *line_end = '\0';
        const Parameter parameters[] = {{"p", 0}, {"q", 0}};
        Formula formula = {
            parameters, 2, &(Definition){"t", text}, 1, &(Definition){"f", line_end + 1}, 1};
        Graph graph;
        if (formula_parse(&formula, &(InputNames){{"x"}, 1}, &arena, &graph, &error)) {
            exercise(&graph, &arena);
        }
    }
    arena_free(&arena);
    return 0;
}
