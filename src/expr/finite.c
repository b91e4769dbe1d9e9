// Interval arithmetic with bisection (Moore 1966). Bounds on the inputs give bounds on every node.
// Rounding is monotonic, so bounds that are rounded as the float code rounds hold for that code,
// and need no outward slack that would flag sqrt(1 - x * x) at x = 1.
//
// A box on which no operation can go wrong is proven. Any other is halved, until its sides join
// neighbouring floats. Halves share their middle, so a pole between two floats is found too.
#include "expr/finite.h"

#include <float.h>
#include <math.h>

enum {
    MAX_BOUNDED_NODES = 20 * 1000 * 1000 // Over all boxes: under a second's work.
};

static const Hazard TOO_LARGE = {"is infinite or NaN", "overflows a float",
                                 "rescale the inputs, or limit the term with min()", false};

typedef struct {
    Interval sides[MAX_INPUTS];
} Box;

typedef struct {
    const Hazard *hazard; // NULL where all is well.
    int node;
    Box box;
} Finding;

typedef struct {
    const Graph *graph;
    const double *parameters;
    Box domain;
    int budget;
    Interval bounds[MAX_NODES];
} Search;

static double to_float(double x)
{
    return (double)(float)x;
}

// Of an operation that has no hazard within these bounds.
static Interval bound_operation(const Node *node, const Interval *x)
{
    const Operation *operation = operation_get(node->operation);
    if (node->operation == OP_MULTIPLY && node->arguments[0] == node->arguments[1]) {
        double low = x->low * x->low;
        return magnitude_widen(x, interval_including((Interval){low, low}, x->high * x->high));
    }
    Interval bounds = {HUGE_VAL, -HUGE_VAL};
    for (int corner = 0; corner < 1 << operation->arity; corner++) {
        double arguments[MAX_ARGUMENTS];
        for (int i = 0; i < MAX_ARGUMENTS; i++) {
            arguments[i] = corner >> i & 1 ? x[i].high : x[i].low;
        }
        bounds = interval_including(bounds, operation->value(arguments));
    }
    return operation->widen ? operation->widen(x, bounds) : bounds;
}

static Interval bound_leaf(const Search *search, const Box *box, int index)
{
    const Graph *graph = search->graph;
    if (index < graph->input_count) {
        return box->sides[index];
    }
    const Node *node = &graph->nodes[index];
    double value = node->operation == OP_CONSTANT ? node->constant
                                                  : search->parameters[index - graph->input_count];
    return (Interval){value, value};
}

// The first node that may go wrong somewhere in the box.
static Finding examine(Search *search, const Box *box)
{
    search->budget -= search->graph->node_count;
    for (int index = 0; index < search->graph->node_count; index++) {
        const Node *node = &search->graph->nodes[index];
        const Operation *operation = operation_get(node->operation);
        Interval x[MAX_ARGUMENTS] = {{0}};
        for (int i = 0; i < operation->arity; i++) {
            x[i] = search->bounds[node->arguments[i]];
        }
        const Hazard *hazard = operation->hazard ? operation->hazard(x) : NULL;
        if (hazard) {
            return (Finding){hazard, index, *box};
        }
        Interval bounds =
            operation->arity == 0 ? bound_leaf(search, box, index) : bound_operation(node, x);
        if (!(bounds.low >= -(double)FLT_MAX && bounds.high <= (double)FLT_MAX)) {
            return (Finding){&TOO_LARGE, index, *box};
        }
        search->bounds[index] = (Interval){to_float(bounds.low), to_float(bounds.high)};
    }
    return (Finding){0};
}

static Finding examine_corners(Search *search, const Box *box)
{
    Finding finding = {0};
    for (int corner = 0; !finding.hazard && corner < 1 << search->graph->input_count; corner++) {
        Box point = *box;
        for (int i = 0; i < MAX_INPUTS; i++) {
            double x = corner >> i & 1 ? box->sides[i].high : box->sides[i].low;
            point.sides[i] = (Interval){x, x};
        }
        finding = examine(search, &point);
    }
    return finding;
}

static double middle(Interval side)
{
    return to_float((side.low + side.high) / 2);
}

// The widest side that matters to the doubtful node and can be halved, or -1.
static int side_to_halve(const Search *search, const Finding *doubt)
{
    int chosen = -1;
    double widest = 0;
    for (int i = 0; i < search->graph->input_count; i++) {
        Interval side = doubt->box.sides[i];
        Interval whole = search->domain.sides[i];
        bool matters = search->graph->nodes[doubt->node].input_mask >> i & 1;
        if (matters && side.low < middle(side) && middle(side) < side.high) {
            double width = (side.high - side.low) / (whole.high - whole.low);
            chosen = width > widest ? i : chosen;
            widest = fmax(width, widest);
        }
    }
    return chosen;
}

// Where the node's inputs are neighbouring floats, trying each settles all but a pole between them.
// The nodes after it are then still to be examined, on each face of the box.
static int side_to_collapse(const Search *search, const Finding *doubt)
{
    for (int i = 0; !doubt->hazard->is_pole && i < search->graph->input_count; i++) {
        bool matters = search->graph->nodes[doubt->node].input_mask >> i & 1;
        if (matters && doubt->box.sides[i].low < doubt->box.sides[i].high) {
            return i;
        }
    }
    return -1;
}

static Finding search_box(Search *search, const Box *box)
{
    Finding doubt = examine(search, box);
    if (!doubt.hazard || search->budget < 0) {
        return doubt;
    }
    Box lower = *box;
    Box upper = *box;
    int side = side_to_halve(search, &doubt);
    if (side >= 0) {
        lower.sides[side].high = upper.sides[side].low = middle(box->sides[side]);
    } else if ((side = side_to_collapse(search, &doubt)) >= 0) {
        lower.sides[side].high = box->sides[side].low;
        upper.sides[side].low = box->sides[side].high;
    } else {
        return doubt;
    }
    Finding finding = search_box(search, &lower);
    return finding.hazard ? finding : search_box(search, &upper);
}

// On its way to a pole at 0, where floats are dense, the search meets an overflow first.
static Finding moved_to_zero(Search *search, Finding finding)
{
    Box box = finding.box;
    for (int i = 0; i < MAX_INPUTS; i++) {
        Interval whole = search->domain.sides[i];
        if (interval_holds(whole, 0) && fabs(box.sides[i].low) < 1e-6 * (whole.high - whole.low)) {
            box.sides[i] = (Interval){0, 0};
        }
    }
    Finding at_zero = examine_corners(search, &box);
    return at_zero.hazard ? at_zero : finding;
}

static bool fail_with(const Search *search, const Finding *finding, Error *error)
{
    double inputs[MAX_INPUTS];
    for (int i = 0; i < MAX_INPUTS; i++) {
        inputs[i] = finding->box.sides[i].low;
    }
    Buffer text = {0};
    bool is_certain = search->budget >= 0;
    buffer_printf(&text, "%sthe model %s %s ", is_certain ? "" : "cannot rule out that ",
                  finding->hazard->effect, is_certain ? "at" : "near");
    graph_print_inputs(search->graph, inputs, &text);
    buffer_print(&text, ", where ");
    graph_print_node(search->graph, finding->node, &text);
    if (buffer_check(&text, error)) {
        error_set(error, STATUS_CHECK_FAILED, "%s %s; %s", buffer_text(&text),
                  finding->hazard->cause, finding->hazard->remedy);
    }
    buffer_free(&text);
    return false;
}

bool graph_check_finite(const Graph *graph, const double *parameters, const Interval *domain,
                        Error *error)
{
    Search search = {.graph = graph, .parameters = parameters, .budget = MAX_BOUNDED_NODES};
    for (int i = 0; i < graph->input_count; i++) {
        search.domain.sides[i] = (Interval){to_float(domain[i].low), to_float(domain[i].high)};
    }
    Finding finding = examine_corners(&search, &search.domain); // The likeliest places.
    if (!finding.hazard) {
        finding = search_box(&search, &search.domain);
    }
    if (!finding.hazard) {
        return true;
    }
    finding = moved_to_zero(&search, finding);
    return fail_with(&search, &finding, error);
}
