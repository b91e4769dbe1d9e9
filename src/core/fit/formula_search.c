// Symbolic regression by stochastic local search. Several walks run side by side, a step at a time,
// and each formula that one reaches may enter the shortlist of its cost. A walk that has ended
// starts again. Mostly it refines a shortlisted formula. Sometimes it takes a starting pattern, so
// that every family of formulas grows to the full cost, however poor its cheap members are.
//
// Each walk has its own random numbers, and the shortlists change only between steps, so the number
// of threads does not matter.
#include "core/fit/formula_search.h"

#include <math.h>
#include <string.h>

// The numbers in this file are empirical. tests/bench/formula_search.py shows what a change does.
enum {
    WALKS = 8,
    REFINING_STEPS = 16,      // The length of a walk.
    START_STEPS_PER_COST = 2, // One from a starting pattern gets these too, for each unit of cost.
    PRUNING_ODDS = 8,   // One in this many walks near the highest cost prunes its formula first.
    FIRST_CEILING = 12, // See cost_ceiling.
    FUNCTION_COST = 7,  // The room that a walk leaves if it is to add a function.
};

static const double RISING_PART =
    0.6; // The ceiling reaches the budget after this share of the work.
static const double DISTINCT_ABOVE = 1.01; // Errors closer than this are taken for one formula.

typedef struct {
    const FormulaSearch *search;
    const WalkSpace *space;
    Shortlist *lists;
    Walk *walks;
    Random random;
    int starts_used;
    double spent; // The share of the work that is done.
} State;

// Inserts the candidate in order of error. Of two with nearly the same error, the better one stays.
static void offer(Shortlist *list, const Candidate *candidate)
{
    int place = 0;
    while (place < list->count && list->candidates[place].error <= candidate->error) {
        place++;
    }
    if (place == KEPT_PER_COST ||
        (place > 0 && list->candidates[place - 1].error * DISTINCT_ABOVE > candidate->error)) {
        return;
    }
    if (place == list->count || list->candidates[place].error > candidate->error * DISTINCT_ABOVE) {
        list->count = min_int(list->count + 1, KEPT_PER_COST);
        memmove(&list->candidates[place + 1], &list->candidates[place],
                (size_t)(list->count - 1 - place) * sizeof *candidate);
    }
    list->candidates[place] = *candidate;
}

// The least error among the formulas of up to this cost.
static double least_error(const State *state, int cost)
{
    double least = HUGE_VAL;
    for (int i = 0; i <= cost; i++) {
        least = state->lists[i].count ? fmin(least, state->lists[i].candidates[0].error) : least;
    }
    return least;
}

// The highest cost that walks aim at. With two inputs it rises to the budget as the search goes on,
// because cheap formulas are quick to search and are what costly ones are built on. It is lower
// where a cheaper formula is already as exact as floats allow.
static int cost_ceiling(const State *state)
{
    int budget = state->search->max_cost;
    int first = state->space->signature->input_count == 1 ? budget : min_int(FIRST_CEILING, budget);
    int cost = first + (int)((budget - first) * sqrt(fmin(state->spent / RISING_PART, 1)));
    while (cost > 1 && least_error(state, cost - 1) < 2 * state->space->noise) {
        cost--;
    }
    return cost;
}

// The first walk from each pattern only raises its degree, which makes sure of the textbook forms.
static void restart_from_pattern(State *state, Walk *walk, int highest)
{
    const PatternList *starts = &state->space->patterns.kinds[PATTERNS_START];
    walk->raises_degree = state->starts_used < starts->count;
    walk->start = &starts->graphs[state->starts_used++ % starts->count];
    walk->target_cost = highest;
    walk->steps_left = REFINING_STEPS + START_STEPS_PER_COST * highest;
}

// Takes a formula of about the target cost, and more often a better one.
static void restart_from_shortlist(State *state, Walk *walk, int highest)
{
    Random *random = &state->random;
    walk->adds_function = random_below(random, 4) == 0;
    int cost =
        walk->target_cost + 1 - random_below(random, 4) - FUNCTION_COST * walk->adds_function;
    cost = clamp_int(cost, 0, highest);
    while (state->lists[cost].count == 0) {
        cost--;
    }
    const Shortlist *list = &state->lists[cost];
    walk->candidate = list->candidates[random_below(random, 1 + random_below(random, list->count))];
    // Edits leave terms behind that later ones make useless, and random removals seldom find them.
    bool prunes = cost > highest - 4 && random_below(random, PRUNING_ODDS) == 0;
    walk->nodes_to_prune = prunes ? walk->candidate.shape.node_count : 0;
    walk->steps_left = REFINING_STEPS * (1 + walk->adds_function);
}

static void restart(State *state, Walk *walk)
{
    Random *random = &state->random;
    int highest = cost_ceiling(state);
    walk->random = (Random){random_bits(random)};
    walk->adds_function = walk->raises_degree = false;
    walk->target_cost = random_below(random, 2) ? highest : 1 + random_below(random, highest);
    // Once each pattern has had its turn, their chance falls from a quarter to 0 at half time.
    if (state->starts_used < state->space->patterns.kinds[PATTERNS_START].count ||
        random_unit(random) < 0.5 * (0.5 - state->spent)) {
        restart_from_pattern(state, walk, highest);
    } else {
        restart_from_shortlist(state, walk, highest);
    }
}

static void step_task(void *context, int item, int thread)
{
    State *state = context;
    walk_step(&state->walks[item], &state->search->workspaces[thread]);
}

static void run_round(State *state)
{
    const FormulaSearch *search = state->search;
    for (int i = 0; i < WALKS; i++) {
        if (state->walks[i].steps_left <= 0) {
            restart(state, &state->walks[i]);
        }
    }
    parallel_for(search->compute, NULL, WALKS, step_task, state);
    double before = least_error(state, search->max_cost);
    for (int i = 0; i < WALKS; i++) {
        const Walk *walk = &state->walks[i];
        state->spent += walk->work / search->work;
        if (walk->has_moved && walk->candidate.cost <= search->max_cost) {
            offer(&state->lists[walk->candidate.cost], &walk->candidate);
        }
    }
    double after = least_error(state, search->max_cost);
    if (search->log && after < before / DISTINCT_ABOVE) {
        buffer_printf(search->log, "  %3.0f%% searched  error %.3e\n", 100 * state->spent, after);
    }
}

Shortlist *formula_search_run(const FormulaSearch *search, Arena *arena, Error *error)
{
    State state = {search, search->workspaces->space, .random = {search->seed}};
    state.lists = arena_alloc(arena, (size_t)search->max_cost + 1, sizeof *state.lists, error);
    state.walks = arena_alloc(arena, WALKS, sizeof *state.walks, error);
    if (!state.lists || !state.walks) {
        return NULL;
    }
    Candidate constants;
    candidate_of_constants(state.space->signature, &constants);
    candidate_refit(&constants, search->workspaces);
    offer(&state.lists[0], &constants);

    const Compute *compute = search->compute;
    while (state.spent < 1) {
        if (compute->on_progress) {
            compute->on_progress(compute->progress_context, "searching for a formula", state.spent);
        }
        run_round(&state);
        if (!compute_check(compute, error)) {
            return NULL;
        }
    }
    return state.lists;
}
