// Each step draws many random edits, screens them, and fits only the most promising. Below its
// target cost a walk adds terms, and above it removes them. At the target it does either, or trades
// one term for another, so that terms chosen early can give way to better ones.
#include "core/fit/walk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/expr/finite.h"
#include "support/base/portable_math.h"

// The numbers in this file are empirical. tests/bench/formula_search.py shows what a change does.
enum {
    DRAWS_PER_PROPOSAL = 4,  // Many random edits have the wrong cost, or change nothing.
    FIRST_ITERATIONS = 4,    // Each edit is fitted for this long,
    FURTHER_ITERATIONS = 16, // and a promising one for this much longer.
    MOST_COST_CHANGE = 8,
    FUNCTION_ROOM = 5, // The cost of a division or a function, with one multiply-add.
};

static const double ROUGH_TOLERANCE = 0.004;
static const double PROMISING_BELOW = 1.5; // Times the error that would be accepted.

// Pruning may raise the error by these factors: in the final formulas, and during the search.
static const double PRUNED_BELOW = 1.002;
static const double PRUNED_IN_WALK_BELOW = 1.02;

// The work of a step apart from fitting, and of drawing one proposal, in floating-point operations.
static const double STEP_WORK = 1e5;
static const double PROPOSAL_WORK = 3e4;

// A kind of step.
typedef struct {
    PatternKind patterns;
    int least_change, most_change; // Limits on the change of the cost.
    double accepted_below;         // The new error must be below this times the present one.
} Move;

bool workspace_create(const WalkSpace *space, Arena *arena, Workspace *workspace, Error *error)
{
    static const Node blank[MAX_CANDIDATE_NODES];
    static const Graph largest = {blank, MAX_CANDIDATE_NODES,
                                  .parameter_count = MAX_CANDIDATE_PARAMETERS};
    workspace->space = space;
    return solver_create(&largest, arena, &workspace->solver, error) &&
           screening_create(&largest, &space->training, space->domain, arena, &workspace->screening,
                            error);
}

static double measure(const Candidate *candidate, Workspace *workspace)
{
    const WalkSpace *space = workspace->space;
    Graph graph = candidate_graph(candidate);
    solver_set_graph(&workspace->solver, &graph);
    SolverSettings settings = {.samples = &space->validation, .power = space->power};
    return solver_error(&workspace->solver, &settings, candidate->parameters, PRECISION_FLOAT) +
           space->noise;
}

static Solution improve(Candidate *candidate, Workspace *workspace, int iterations)
{
    Graph graph = candidate_graph(candidate);
    size_t size = (size_t)graph.parameter_count * sizeof(double);
    Solution solution = {0};
    memcpy(solution.parameters, candidate->parameters, size);
    solver_set_graph(&workspace->solver, &graph);
    SolverSettings settings = {&workspace->space->training, 2, iterations,
                               .tolerance = ROUGH_TOLERANCE};
    solver_improve(&workspace->solver, &settings, &solution);
    memcpy(candidate->parameters, solution.parameters, size);
    return solution;
}

void candidate_refit(Candidate *candidate, Workspace *workspace)
{
    improve(candidate, workspace, FURTHER_ITERATIONS);
    candidate->error = measure(candidate, workspace);
}

static bool is_finite(const Candidate *candidate, const WalkSpace *space)
{
    Graph graph = candidate_graph(candidate);
    return graph_is_plainly_finite(&graph, candidate->parameters, space->domain);
}

// The floating-point operations in one iteration of a fit: the QR factorisation, the nodes, and
// some overhead for each residual.
static double work_of(const Candidate *candidate, const WalkSpace *space)
{
    double n = candidate->shape.parameter_count;
    return space->training.count * candidate->shape.output_count *
           (2 * n * n + 10 * candidate->shape.node_count + 100);
}

// Fits the edited candidate, and moves to it if its error is below the limit and it has no pole.
static void try_candidate(Walk *walk, Workspace *workspace, Candidate *edited, double limit)
{
    const WalkSpace *space = workspace->space;
    Solution solution = improve(edited, workspace, FIRST_ITERATIONS);
    int iterations = solution.iterations + 2;
    if (!solution.has_converged && solution.error < PROMISING_BELOW * limit) {
        solution = improve(edited, workspace, FURTHER_ITERATIONS);
        iterations += solution.iterations;
    }
    walk->work += iterations * work_of(edited, space);
    if (solution.error < PROMISING_BELOW * limit) {
        edited->error = measure(edited, workspace);
        if (edited->error < limit && is_finite(edited, space)) {
            walk->candidate = *edited;
            walk->has_moved = true;
        }
    }
}

static Site draw_site(const Graph *graph, Random *random)
{
    int first = graph->input_count + graph->parameter_count;
    int user = first + random_below(random, graph->node_count + graph->output_count - first);
    Site site = {.user = user};
    if (user >= graph->node_count) {
        site.node = graph->outputs[user - graph->node_count].node;
    } else {
        const Node *node = &graph->nodes[user];
        site.argument = random_below(random, max_int(operation_get(node->operation)->arity, 1));
        site.node = node->input_mask ? node->arguments[site.argument] : user;
        site.user = node->input_mask ? user : EVERY_USER;
    }
    if (graph->nodes[site.node].uses > 1 && random_below(random, 3) == 0) {
        site.user = EVERY_USER;
    }
    return site;
}

// A random subexpression of the node, or -1 if the one drawn depends on no input.
static int draw_part(const Graph *graph, int index, Random *random)
{
    do {
        const Node *node = &graph->nodes[index];
        int arity = operation_get(node->operation)->arity;
        if (arity == 0) {
            break;
        }
        index = node->arguments[random_below(random, arity)];
    } while (random_below(random, 2) == 0);
    return graph->nodes[index].input_mask ? index : -1;
}

// Operands vary with the inputs, and must not depend on the site, or the graph would have a cycle.
static void draw_operands(const Graph *graph, bool favours_parts, Edit *edit, Random *random)
{
    const Site *site = &edit->site;
    bool depends[MAX_CANDIDATE_NODES];
    int allowed[MAX_CANDIDATE_NODES] = {0};
    int count = 0;
    for (int i = 0; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        depends[i] = i == site->user;
        for (int j = 0; j < operation_get(node->operation)->arity; j++) {
            depends[i] |= depends[node->arguments[j]] ||
                          (site->user == EVERY_USER && node->arguments[j] == site->node);
        }
        // A product that is used once is half of a multiply-add, and would cost extra.
        bool is_fused = node->operation == OP_MULTIPLY && node->uses == 1;
        if (node->input_mask && !depends[i] && !(is_fused && random_below(random, 4) > 0)) {
            allowed[count++] = i;
        }
    }
    for (int k = 0; k < 2; k++) {
        int part = favours_parts && random_below(random, 2) == 0
                       ? draw_part(graph, site->node, random)
                       : -1;
        bool is_input = random_below(random, 4) == 0;
        edit->operands[k] =
            part >= 0 ? part : allowed[random_below(random, is_input ? graph->input_count : count)];
    }
}

static bool is_same_formula(const Candidate *a, const Candidate *b)
{
    bool is_same = a->shape.node_count == b->shape.node_count;
    for (int i = 0; is_same && i < a->shape.node_count; i++) {
        is_same =
            a->nodes[i].operation == b->nodes[i].operation &&
            memcmp(a->nodes[i].arguments, b->nodes[i].arguments, sizeof a->nodes[i].arguments) == 0;
    }
    return is_same;
}

static int draw_proposals(Walk *walk, const WalkSpace *space, Move move, Proposal *proposals)
{
    const Candidate *candidate = &walk->candidate;
    Graph graph = candidate_graph(candidate);
    int wanted = min_int(8 + graph.node_count, MAX_PROPOSALS);
    int count = 0;
    for (int i = 0; i < DRAWS_PER_PROPOSAL * wanted && count < wanted; i++) {
        Edit *edit = &proposals[count].edit;
        int index = random_below(&walk->random, space->patterns.kinds[move.patterns].count);
        *edit = (Edit){.pattern = &space->patterns.kinds[move.patterns].graphs[index],
                       .fixed_mask = PATTERN_CONSTANTS};
        edit->site = draw_site(&graph, &walk->random);
        draw_operands(&graph, move.patterns == PATTERNS_REPLACE, edit, &walk->random);
        Candidate edited;
        if (candidate_edit_unmerged(candidate, edit, &edited)) {
            int change = edited.cost - candidate->cost;
            proposals[count].cost = edited.cost;
            count += change >= move.least_change && change <= move.most_change &&
                     edited.shape.parameter_count <= space->max_parameters &&
                     !is_same_formula(&edited, candidate);
        }
    }
    return count;
}

// Lists each way to turn a coefficient c into c + p * a, where a has no parameter, such as a power
// of an input. That raises the degree of a polynomial in Horner's form, or of one side of a
// quotient.
static int list_higher_degrees(const Candidate *candidate, const WalkSpace *space,
                               Proposal *proposals)
{
    Graph graph = candidate_graph(candidate);
    int count = 0;
    for (int j = 0; j < graph.parameter_count && graph.parameter_count < space->max_parameters;
         j++) {
        for (int a = 0; a < graph.node_count && count < MAX_PROPOSALS; a++) {
            if (graph.nodes[a].input_mask && !graph.nodes[a].is_fitted) {
                Edit edit = {{graph.input_count + j, EVERY_USER, 0},
                             space->patterns.term,
                             .operands = {a, a}};
                proposals[count++] = (Proposal){edit, .cost = candidate->cost + 1};
            }
        }
    }
    return count;
}

// A roll of a 20-sided die picks a letter:
//
//   R  remove a term, whatever that does to the error
//   S  swap a term for another that costs no more
//   0  add a term that costs nothing, such as a saturate
//   T  add a term of multiplications and additions
//   F  add a division or a function
static Move choose_move(Walk *walk)
{
    int room = walk->target_cost - walk->candidate.cost;
    const char *die = room < 0               ? "RRRRRRRRRRRRRRRR00SS"
                      : room == 0            ? "RRRF00TTTTTTTTSSSSSS"
                      : room < FUNCTION_ROOM ? "000F00TTTTTTTTTTTSSS"
                                             : "FFFF00TTTTTTTTTTTSSS";
    const int function_roll = 3; // F, unless the walk is above its target.
    int roll = walk->adds_function ? function_roll : random_below(&walk->random, 20);
    walk->adds_function &= random_below(&walk->random, 2) == 0;
    switch (die[roll]) {
    case 'R':
        return (Move){PATTERNS_REPLACE, -MOST_COST_CHANGE, -1, 100};
    case 'S':
        return (Move){PATTERNS_REPLACE, -MOST_COST_CHANGE, 0, 1.05};
    case '0':
        return (Move){PATTERNS_TERM, -MOST_COST_CHANGE, 0, 0.997};
    case 'T':
        return (Move){PATTERNS_TERM, -MOST_COST_CHANGE, room > 0 ? room : 2, 0.997};
    default:
        return (Move){PATTERNS_FUNCTION, 0, room >= FUNCTION_ROOM ? room : MOST_COST_CHANGE, 0.97};
    }
}

// Lower is better: the change of the error for each unit of cost that is added or saved. A random
// factor keeps walks from all making the same choice.
static double rank_of(const Proposal *proposal, const Candidate *candidate, Random *random)
{
    double rank = portable_log2(proposal->predicted) / (abs(proposal->cost - candidate->cost) + 1);
    return rank * (0.6 + random_unit(random));
}

// Returns NULL if no proposal's prediction is below the limit.
static const Proposal *best_proposal(Walk *walk, const Proposal *proposals, int count, double limit)
{
    const Proposal *best = NULL;
    double best_rank = HUGE_VAL;
    for (int i = 0; i < count; i++) {
        double rank = walk->raises_degree ? proposals[i].predicted
                                          : rank_of(&proposals[i], &walk->candidate, &walk->random);
        if (rank < best_rank && proposals[i].predicted < limit) {
            best = &proposals[i];
            best_rank = rank;
        }
    }
    return best;
}

static void start_from_pattern(Walk *walk, Workspace *workspace)
{
    const WalkSpace *space = workspace->space;
    Candidate constants;
    candidate_of_constants(space->signature, &constants);
    improve(&constants, workspace, 1);
    int output = random_below(&walk->random, constants.shape.output_count);
    Proposal proposal = {.edit = {{constants.shape.outputs[output].node, EVERY_USER, 0},
                                  walk->start,
                                  .fixed_mask = PATTERN_CONSTANTS}};
    int inputs = constants.shape.input_count;
    proposal.edit.operands[0] = random_below(&walk->random, inputs);
    proposal.edit.operands[1] = (proposal.edit.operands[0] + 1) % inputs;
    screening_run(&workspace->screening, &constants, &proposal, 1, &walk->random);
    Candidate started;
    if (candidate_edit(&constants, &proposal.edit, &started) &&
        started.cost <= walk->target_cost + 1 &&
        started.shape.parameter_count <= space->max_parameters) {
        try_candidate(walk, workspace, &started, HUGE_VAL);
    }
    walk->start = NULL;
    walk->steps_left = walk->has_moved ? walk->steps_left : 0;
}

// Tries the candidate with each of the node's arguments in its place.
static void prune_next_node(Walk *walk, Workspace *workspace, double limit)
{
    Candidate *candidate = &walk->candidate;
    int node = --walk->nodes_to_prune;
    for (int j = 0; j < operation_get(candidate->nodes[node].operation)->arity; j++) {
        int part = candidate->nodes[node].arguments[j];
        Edit edit = {{node, EVERY_USER, 0}, workspace->space->patterns.operand, .operands = {part}};
        Candidate edited;
        if (!candidate->nodes[part].input_mask || !candidate_edit(candidate, &edit, &edited) ||
            edited.cost > candidate->cost) {
            continue;
        }
        edited.error = measure(&edited, workspace);
        if (edited.error >= limit) {
            int iterations = improve(&edited, workspace, FURTHER_ITERATIONS).iterations;
            walk->work += (iterations + 2) * work_of(&edited, workspace->space);
            edited.error = measure(&edited, workspace);
        }
        if (edited.error < limit && is_finite(&edited, workspace->space)) {
            *candidate = edited;
            walk->has_moved = true;
            walk->nodes_to_prune = min_int(node, candidate->shape.node_count);
            return;
        }
    }
}

void walk_step(Walk *walk, Workspace *workspace)
{
    walk->has_moved = false;
    walk->work = STEP_WORK;
    if (walk->nodes_to_prune > 0) {
        prune_next_node(walk, workspace, PRUNED_IN_WALK_BELOW * walk->candidate.error);
        return;
    }
    walk->steps_left--;
    if (walk->start) {
        start_from_pattern(walk, workspace);
        return;
    }
    const Candidate *candidate = &walk->candidate;
    walk->raises_degree &= candidate->cost < walk->target_cost;
    Move move = walk->raises_degree ? (Move){.accepted_below = 0.9} : choose_move(walk);
    Proposal proposals[MAX_PROPOSALS];
    int count = walk->raises_degree ? list_higher_degrees(candidate, workspace->space, proposals)
                                    : draw_proposals(walk, workspace->space, move, proposals);
    screening_run(&workspace->screening, candidate, proposals, count, &walk->random);
    walk->work += (2 + count / 6.0) * work_of(candidate, workspace->space) + count * PROPOSAL_WORK;
    const Proposal *best = best_proposal(walk, proposals, count, move.accepted_below);
    Candidate edited;
    if (best && candidate_edit(candidate, &best->edit, &edited)) {
        try_candidate(walk, workspace, &edited, move.accepted_below * candidate->error);
    }
    walk->raises_degree &= walk->has_moved;
}

void candidate_prune(Candidate *candidate, Workspace *workspace)
{
    Walk walk = {.candidate = *candidate, .nodes_to_prune = candidate->shape.node_count};
    while (walk.nodes_to_prune > 0) {
        prune_next_node(&walk, workspace,
                        PRUNED_BELOW * candidate->error + workspace->space->noise / 2);
    }
    *candidate = walk.candidate;
}
