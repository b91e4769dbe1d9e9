// Interval arithmetic with bisection (Moore 1966). Bounds on the inputs give bounds on every node.
// Rounding is monotonic, so bounds rounded the same way as the float code hold for that code.
// Outward rounding is not needed, and would wrongly flag sqrt(1 - x * x) at x = 1.
//
// A box is safe if no operation can fail on it. Any other box is bisected until its sides span
// adjacent floats. The halves share their midpoint, so a pole between two floats is found too.
//
// A hazard counts if it reaches an output. One in a branch does so only where the branch is taken.
#include "core/expr/finite.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/expr/evaluate.h"

enum {
    FEW_BOXES = 200,                      // For the quick proof. Empirical.
    MAX_BOUNDED_NODES = 20 * 1000 * 1000, // Over all boxes: under a second's work.
    MAX_ASSUMPTIONS = 2,                  // Nested conditions that narrow the bounds in a branch.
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
    const Hazard *hazard; // NULL if there is none.
    int node;
    Box box;
    bool is_certain; // False if the budget ran out before the box was small enough to tell.
} HazardSite;

typedef struct {
    Interval range;       // Meaningless where there is a hazard.
    const Hazard *hazard; // Of this node or of one that it needs; or NULL.
    int node;             // The node with the hazard.
    bool is_narrowed;     // By a condition that is assumed.
} Bound;

typedef struct {
    const Graph *graph;
    const double *parameters;
    Box domain;
    int budget;                 // How many more nodes may be bounded. Negative once it has run out.
    unsigned condition_inputs;  // The inputs that decide which branches are taken.
    Bound (*bounds)[MAX_NODES]; // For each number of assumptions.
} Proof;

// The bounds of an operation's result. It must have no hazard within the arguments' bounds.
static Interval bound_operation(const Node *node, const Interval *x)
{
    const Operation *operation = operation_get(node->operation);
    if (node->operation == OP_MULTIPLY && node->arguments[0] == node->arguments[1]) {
        double low = x->low * x->low;
        return abs_widen(x, interval_including((Interval){low, low}, x->high * x->high));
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

// Interval arithmetic treats the two x in x - x * t as independent (the dependency problem). The
// result is never negative for x >= 0 and t <= 1, but bisection cannot show this where it reaches 0
// along an edge, so the pattern is recognised here.
static bool is_remainder(const Proof *proof, const Bound *bounds, const Node *node)
{
    if (node->operation != OP_SUBTRACT) {
        return false;
    }
    int whole = node->arguments[0];
    const Node *part = &proof->graph->nodes[node->arguments[1]];
    for (int i = 0; part->operation == OP_MULTIPLY && i < 2; i++) {
        if (part->arguments[i] == whole) {
            return bounds[whole].range.low >= 0 && bounds[part->arguments[1 - i]].range.high <= 1;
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

static double next_float(double x, float toward)
{
    return (double)nextafterf((float)x, toward);
}

// Narrows two bounds to where low < high, or low <= high.
static void assume_order(Bound *low, Bound *high, bool is_strict)
{
    double top = is_strict ? next_float(high->range.high, -INFINITY) : high->range.high;
    double bottom = is_strict ? next_float(low->range.low, INFINITY) : low->range.low;
    low->range.high = fmax(low->range.low, fmin(low->range.high, top));
    high->range.low = fmin(high->range.high, fmax(high->range.low, bottom));
    low->is_narrowed = high->is_narrowed = true;
}

// Narrows the bounds of what a condition compares to where the condition has this outcome.
static void assume(const Graph *graph, Bound *bounds, int condition, bool outcome, int depth)
{
    const Node *node = &graph->nodes[condition];
    OperationId operation = node->operation;
    if (depth > MAX_ASSUMPTIONS || bounds[condition].hazard) {
        return;
    }
    if (operation == OP_NOT || operation == (outcome ? OP_AND : OP_OR)) {
        for (int i = 0; i < conditions_taken(operation); i++) {
            assume(graph, bounds, node->arguments[i], outcome != (operation == OP_NOT), depth + 1);
        }
        return;
    }
    Bound *x = &bounds[node->arguments[0]];
    Bound *y = &bounds[node->arguments[1]];
    if (operation_get(operation)->precedence == PRECEDENCE_ORDER) {
        bool is_less = (operation == OP_LESS || operation == OP_LESS_EQUAL) == outcome;
        bool is_strict = (operation == OP_LESS || operation == OP_GREATER) == outcome;
        assume_order(is_less ? x : y, is_less ? y : x, is_strict);
    } else if (operation == (outcome ? OP_NOT_EQUAL : OP_EQUAL) && x->range.high <= y->range.low) {
        assume_order(x, y, true);
    } else if (operation == (outcome ? OP_NOT_EQUAL : OP_EQUAL) && y->range.high <= x->range.low) {
        assume_order(y, x, true);
    }
}

static Bound bound_node(Proof *proof, int level, int index);

// Bisection never separates d > 0 from d <= 0 along a curve, so a branch with a hazard, as in
// d > 0 ? sqrt(d) : 0, is bounded again with its condition assumed.
static Bound bound_branch(Proof *proof, int level, int condition, bool outcome, int branch)
{
    const Bound *known = proof->bounds[level];
    if (!known[branch].hazard || level == MAX_ASSUMPTIONS || proof->budget < 0) {
        return known[branch];
    }
    Bound *bounds = proof->bounds[level + 1];
    memcpy(bounds, known, (size_t)(max_int(condition, branch) + 1) * sizeof *bounds);
    assume(proof->graph, bounds, condition, outcome, 0);
    proof->budget -= branch;
    for (int i = proof->graph->input_count; i <= branch; i++) {
        if (proof->graph->nodes[i].input_mask != 0 && !bounds[i].is_narrowed) {
            bounds[i] = bound_node(proof, level + 1, i);
        }
    }
    return bounds[branch];
}

// The bound of x ? y : z. Here x && y is x ? y : 0, and x || y is x ? 1 : y.
static Bound bound_choice(Proof *proof, int level, const Node *node)
{
    Bound condition = proof->bounds[level][node->arguments[0]];
    if (condition.hazard) {
        return condition;
    }
    Interval range = {HUGE_VAL, -HUGE_VAL};
    for (int outcome = (int)condition.range.low; outcome <= (int)condition.range.high; outcome++) {
        Bound branch = {.range = {outcome, outcome}};
        if (node->operation != (outcome ? OP_OR : OP_AND)) {
            int taken = node->arguments[node->operation == OP_SELECT ? 2 - outcome : 1];
            branch = bound_branch(proof, level, node->arguments[0], outcome, taken);
        }
        if (branch.hazard) {
            return branch;
        }
        range = interval_including(interval_including(range, branch.range.low), branch.range.high);
    }
    return (Bound){.range = range};
}

static Bound rounded(Interval range, int index)
{
    if (!(range.low >= -(double)FLT_MAX && range.high <= (double)FLT_MAX)) {
        return (Bound){.hazard = &TOO_LARGE, index};
    }
    return (Bound){.range = {round_to_float(range.low), round_to_float(range.high)}};
}

// The bound of a node that is not a leaf, from the bounds of the earlier ones.
static Bound bound_node(Proof *proof, int level, int index)
{
    const Bound *bounds = proof->bounds[level];
    const Node *node = &proof->graph->nodes[index];
    const Operation *operation = operation_get(node->operation);
    if (operation->arity > 1 && conditions_taken(node->operation) > 0) {
        return bound_choice(proof, level, node);
    }
    Interval x[MAX_ARGUMENTS] = {{0}};
    for (int i = 0; i < operation->arity; i++) {
        if (bounds[node->arguments[i]].hazard) {
            return bounds[node->arguments[i]];
        }
        x[i] = bounds[node->arguments[i]].range;
    }
    const Hazard *hazard = operation->hazard ? operation->hazard(x) : NULL;
    if (hazard) {
        return (Bound){.hazard = hazard, index};
    }
    Interval range = bound_operation(node, x);
    range.low = is_remainder(proof, bounds, node) ? fmax(range.low, 0) : range.low;
    return rounded(range, index);
}

// Bounds every node on the box, and returns a hazard that may reach an output.
static HazardSite find_hazard(Proof *proof, const Box *box)
{
    const Graph *graph = proof->graph;
    Bound *bounds = proof->bounds[0];
    proof->budget -= graph->node_count;
    for (int i = 0; i < graph->node_count; i++) {
        bool is_leaf = operation_get(graph->nodes[i].operation)->arity == 0;
        bounds[i] = is_leaf ? rounded(bound_leaf(proof, box, i), i) : bound_node(proof, 0, i);
    }
    for (int i = 0; i < graph->output_count; i++) {
        const Bound *output = &bounds[graph->outputs[i].node];
        if (output->hazard) {
            return (HazardSite){output->hazard, output->node, .box = *box};
        }
    }
    return (HazardSite){0};
}

static HazardSite find_hazard_at_corners(Proof *proof, const Box *box)
{
    HazardSite site = {0};
    for (int corner = 0; !site.hazard && corner < 1 << proof->graph->input_count; corner++) {
        Box point = *box;
        for (int i = 0; i < MAX_INPUTS; i++) {
            double x = corner >> i & 1 ? box->sides[i].high : box->sides[i].low;
            point.sides[i] = (Interval){x, x};
        }
        site = find_hazard(proof, &point);
    }
    return site;
}

static double middle(Interval side)
{
    return round_to_float((side.low + side.high) / 2);
}

static bool depends_on(const Proof *proof, const HazardSite *flagged, int input)
{
    return (proof->graph->nodes[flagged->node].input_mask | proof->condition_inputs) >> input & 1;
}

// The widest side that the flagged node depends on and that can be bisected, or -1.
static int side_to_halve(const Proof *proof, const HazardSite *flagged)
{
    int chosen = -1;
    double widest = 0;
    for (int i = 0; i < proof->graph->input_count; i++) {
        Interval side = flagged->box.sides[i];
        Interval whole = proof->domain.sides[i];
        if (depends_on(proof, flagged, i) && side.low < middle(side) && middle(side) < side.high) {
            double width = (side.high - side.low) / (whole.high - whole.low);
            chosen = width > widest ? i : chosen;
            widest = fmax(width, widest);
        }
    }
    return chosen;
}

// A side that spans two adjacent floats cannot be bisected, so each end is checked separately. This
// decides every hazard except a pole, which may lie between them. Returns such a side, or -1.
static int side_to_collapse(const Proof *proof, const HazardSite *flagged)
{
    for (int i = 0; !flagged->hazard->is_pole && i < proof->graph->input_count; i++) {
        if (depends_on(proof, flagged, i) &&
            flagged->box.sides[i].low < flagged->box.sides[i].high) {
            return i;
        }
    }
    return -1;
}

static HazardSite prove_box(Proof *proof, const Box *box)
{
    HazardSite flagged = find_hazard(proof, box);
    if (!flagged.hazard || proof->budget < 0) {
        return flagged;
    }
    Box lower = *box;
    Box upper = *box;
    int side = side_to_halve(proof, &flagged);
    if (side >= 0) {
        lower.sides[side].high = upper.sides[side].low = middle(box->sides[side]);
    } else if ((side = side_to_collapse(proof, &flagged)) >= 0) {
        lower.sides[side].high = box->sides[side].low;
        upper.sides[side].low = box->sides[side].high;
    } else {
        return flagged;
    }
    HazardSite site = prove_box(proof, &lower);
    return site.hazard ? site : prove_box(proof, &upper);
}

// Floats are dense near 0, so bisection toward a pole at 0 finds an overflow first. This reports
// the hazard at 0 instead, if there is one.
static HazardSite prefer_hazard_at_zero(Proof *proof, HazardSite site)
{
    Box box = site.box;
    for (int i = 0; i < MAX_INPUTS; i++) {
        Interval whole = proof->domain.sides[i];
        if (interval_holds(whole, 0) && fabs(box.sides[i].low) < 1e-6 * (whole.high - whole.low)) {
            box.sides[i] = (Interval){0, 0};
        }
    }
    HazardSite at_zero = find_hazard_at_corners(proof, &box);
    return at_zero.hazard ? at_zero : site;
}

// Returns a site without a hazard if the graph is finite. The budget counts bounded nodes.
static HazardSite prove(const Graph *graph, const double *parameters, const Interval *domain,
                        int budget)
{
    Bound bounds[MAX_ASSUMPTIONS + 1][MAX_NODES];
    Proof proof = {.graph = graph, .parameters = parameters, .budget = budget, .bounds = bounds};
    for (int i = 0; i < graph->input_count; i++) {
        proof.domain.sides[i] =
            (Interval){round_to_float(domain[i].low), round_to_float(domain[i].high)};
    }
    for (int i = 0; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        proof.condition_inputs |= is_condition(node->operation) ? node->input_mask : 0;
    }
    // Hazards are most often at the corners.
    HazardSite site = find_hazard_at_corners(&proof, &proof.domain);
    if (!site.hazard) {
        site = prove_box(&proof, &proof.domain);
    }
    if (site.hazard) {
        site = prefer_hazard_at_zero(&proof, site);
        site.is_certain = proof.budget >= 0;
    }
    return site;
}

static void print_site(const Graph *graph, const HazardSite *site, Buffer *out)
{
    double inputs[MAX_INPUTS];
    for (int i = 0; i < MAX_INPUTS; i++) {
        inputs[i] = site->box.sides[i].low;
    }
    graph_print_inputs(graph, inputs, out);
    buffer_print(out, ", where ");
    graph_print_node(graph, site->node, out);
    buffer_printf(out, " %s", site->hazard->cause);
}

bool graph_check_finite(const Graph *graph, const double *parameters, const Interval *domain,
                        Error *error)
{
    HazardSite site = prove(graph, parameters, domain, MAX_BOUNDED_NODES);
    if (!site.hazard || !error) {
        return !site.hazard;
    }
    Buffer place = {0};
    print_site(graph, &site, &place);
    if (buffer_check(&place, error)) {
        error_set(error, STATUS_CHECK_FAILED, "%sthe model %s %s %s; %s",
                  site.is_certain ? "" : "cannot rule out that ", site.hazard->effect,
                  site.is_certain ? "at" : "near", buffer_text(&place), site.hazard->remedy);
    }
    buffer_free(&place);
    return false;
}

bool graph_is_plainly_finite(const Graph *graph, const double *parameters, const Interval *domain)
{
    return !prove(graph, parameters, domain, FEW_BOXES * graph->node_count).hazard;
}

bool graph_find_pole(const Graph *graph, const Interval *domain, Buffer *place)
{
    HazardSite site = prove(graph, (const double[]){0}, domain, MAX_BOUNDED_NODES);
    bool is_pole = site.hazard && site.hazard->is_pole && site.is_certain;
    if (is_pole) {
        print_site(graph, &site, place);
    }
    return is_pole;
}
