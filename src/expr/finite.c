// Interval arithmetic with bisection (Moore 1966). Bounds on the inputs give bounds on every node.
// Rounding is monotonic, so bounds that are rounded as the float code rounds hold for that code,
// and need no outward slack that would flag sqrt(1 - x * x) at x = 1.
//
// A box on which no operation can go wrong is proven. Any other is halved, until its sides join
// neighbouring floats. Halves share their middle, so a pole between two floats is found too.
#include "expr/finite.h"

#include <float.h>
#include <math.h>

#include "expr/evaluate.h"

enum {
    MAX_BOUNDED_NODES = 20 * 1000 * 1000 // Over all boxes: under a second's work.
};

static const Hazard TOO_LARGE = {
    .effect = "is infinite or NaN",
    .cause = "overflows a float",
    .remedy = "rescale the inputs, or limit the term with min()",
};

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
} Proof;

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

// Bounds forget that both sides of x - x * t hold the same x. For x >= 0 and t <= 1 it is never
// negative, but where it touches 0 along an edge, no halving would show that.
static bool is_remainder(const Proof *proof, const Node *node)
{
    if (node->operation != OP_SUBTRACT) {
        return false;
    }
    int whole = node->arguments[0];
    const Node *part = &proof->graph->nodes[node->arguments[1]];
    for (int i = 0; part->operation == OP_MULTIPLY && i < 2; i++) {
        if (part->arguments[i] == whole) {
            return proof->bounds[whole].low >= 0 && proof->bounds[part->arguments[1 - i]].high <= 1;
        }
    }
    return false;
}

static Interval bound_leaf(const Proof *proof, const Box *box, int index)
{
    const Graph *graph = proof->graph;
    if (index < graph->input_count) {
        return box->sides[index];
    }
    const Node *node = &graph->nodes[index];
    double value = node->operation == OP_CONSTANT ? node->constant
                                                  : proof->parameters[index - graph->input_count];
    return (Interval){value, value};
}

// The first node that may go wrong somewhere in the box.
static Finding examine(Proof *proof, const Box *box)
{
    proof->budget -= proof->graph->node_count;
    for (int index = 0; index < proof->graph->node_count; index++) {
        const Node *node = &proof->graph->nodes[index];
        const Operation *operation = operation_get(node->operation);
        Interval x[MAX_ARGUMENTS] = {{0}};
        for (int i = 0; i < operation->arity; i++) {
            x[i] = proof->bounds[node->arguments[i]];
        }
        const Hazard *hazard = operation->hazard ? operation->hazard(x) : NULL;
        if (hazard) {
            return (Finding){hazard, index, *box};
        }
        Interval bounds =
            operation->arity == 0 ? bound_leaf(proof, box, index) : bound_operation(node, x);
        bounds.low = is_remainder(proof, node) ? fmax(bounds.low, 0) : bounds.low;
        if (!(bounds.low >= -(double)FLT_MAX && bounds.high <= (double)FLT_MAX)) {
            return (Finding){&TOO_LARGE, index, *box};
        }
        proof->bounds[index] = (Interval){round_to_float(bounds.low), round_to_float(bounds.high)};
    }
    return (Finding){0};
}

static Finding examine_corners(Proof *proof, const Box *box)
{
    Finding finding = {0};
    for (int corner = 0; !finding.hazard && corner < 1 << proof->graph->input_count; corner++) {
        Box point = *box;
        for (int i = 0; i < MAX_INPUTS; i++) {
            double x = corner >> i & 1 ? box->sides[i].high : box->sides[i].low;
            point.sides[i] = (Interval){x, x};
        }
        finding = examine(proof, &point);
    }
    return finding;
}

static double middle(Interval side)
{
    return round_to_float((side.low + side.high) / 2);
}

// The widest side that matters to the doubtful node and can be halved, or -1.
static int side_to_halve(const Proof *proof, const Finding *doubt)
{
    int chosen = -1;
    double widest = 0;
    for (int i = 0; i < proof->graph->input_count; i++) {
        Interval side = doubt->box.sides[i];
        Interval whole = proof->domain.sides[i];
        bool matters = proof->graph->nodes[doubt->node].input_mask >> i & 1;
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
static int side_to_collapse(const Proof *proof, const Finding *doubt)
{
    for (int i = 0; !doubt->hazard->is_pole && i < proof->graph->input_count; i++) {
        bool matters = proof->graph->nodes[doubt->node].input_mask >> i & 1;
        if (matters && doubt->box.sides[i].low < doubt->box.sides[i].high) {
            return i;
        }
    }
    return -1;
}

static Finding prove_box(Proof *proof, const Box *box)
{
    Finding doubt = examine(proof, box);
    if (!doubt.hazard || proof->budget < 0) {
        return doubt;
    }
    Box lower = *box;
    Box upper = *box;
    int side = side_to_halve(proof, &doubt);
    if (side >= 0) {
        lower.sides[side].high = upper.sides[side].low = middle(box->sides[side]);
    } else if ((side = side_to_collapse(proof, &doubt)) >= 0) {
        lower.sides[side].high = box->sides[side].low;
        upper.sides[side].low = box->sides[side].high;
    } else {
        return doubt;
    }
    Finding finding = prove_box(proof, &lower);
    return finding.hazard ? finding : prove_box(proof, &upper);
}

// On its way to a pole at 0, where floats are dense, the bisection meets an overflow first.
static Finding moved_to_zero(Proof *proof, Finding finding)
{
    Box box = finding.box;
    for (int i = 0; i < MAX_INPUTS; i++) {
        Interval whole = proof->domain.sides[i];
        if (interval_holds(whole, 0) && fabs(box.sides[i].low) < 1e-6 * (whole.high - whole.low)) {
            box.sides[i] = (Interval){0, 0};
        }
    }
    Finding at_zero = examine_corners(proof, &box);
    return at_zero.hazard ? at_zero : finding;
}

static bool fail_with(const Proof *proof, const Finding *finding, Error *error)
{
    double inputs[MAX_INPUTS];
    for (int i = 0; i < MAX_INPUTS; i++) {
        inputs[i] = finding->box.sides[i].low;
    }
    Buffer text = {0};
    bool is_certain = proof->budget >= 0;
    buffer_printf(&text, "%sthe model %s %s ", is_certain ? "" : "cannot rule out that ",
                  finding->hazard->effect, is_certain ? "at" : "near");
    graph_print_inputs(proof->graph, inputs, &text);
    buffer_print(&text, ", where ");
    graph_print_node(proof->graph, finding->node, &text);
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
    Proof proof = {.graph = graph, .parameters = parameters, .budget = MAX_BOUNDED_NODES};
    for (int i = 0; i < graph->input_count; i++) {
        proof.domain.sides[i] =
            (Interval){round_to_float(domain[i].low), round_to_float(domain[i].high)};
    }
    Finding finding = examine_corners(&proof, &proof.domain); // The likeliest places.
    if (!finding.hazard) {
        finding = prove_box(&proof, &proof.domain);
    }
    if (!finding.hazard) {
        return true;
    }
    finding = moved_to_zero(&proof, finding);
    return fail_with(&proof, &finding, error);
}
