// The columns of a CSV file as a target. The error is measured on its rows, and the domain is their
// bounding box.
#include <math.h>
#include <string.h>

#include "core/fit/csv.h"
#include "core/fit/problem.h"

enum {
    LISTED_COLUMNS = 20
};

typedef struct {
    Problem *problem;
    const CsvTarget *target;
    const Formula *formula;
    Csv csv;
    Columns columns; // The inputs, then the outputs.
    InputNames inputs;
    OutputNames outputs; // Only for a model that is searched for.
} Selection;

static Cell cell_of(const char *text)
{
    return (Cell){text, (int)strlen(text)};
}

static bool is_listed(const char *const *headings, int count, Cell heading)
{
    bool found = false;
    for (int i = 0; i < count; i++) {
        found |= names_match(column_name(cell_of(headings[i])).text, column_name(heading).text);
    }
    return found;
}

static bool is_input_heading(const void *context, Cell heading)
{
    const Selection *selection = context;
    ColumnName spelling;
    return selection->problem->spec->model->is_searched
               ? is_listed(selection->target->inputs, selection->target->input_count, heading)
               : formula_mentions(selection->formula, column_name(heading).text, spelling.text);
}

// Appends the names of the file's columns to the error message.
static bool fail_listing_columns(const Selection *selection)
{
    const Row *header = &selection->csv.header;
    Buffer names = {0};
    for (int i = 0; i < min_int(header->count, LISTED_COLUMNS); i++) {
        ColumnName name = column_name(header->cells[i]);
        buffer_printf(&names, "%s%s", i > 0 ? ", " : "", name.text[0] ? name.text : "one unnamed");
    }
    Error *error = selection->problem->error;
    Error cause = *error;
    error_set(error, cause.status, "%s (the columns are %s%s)", cause.message, buffer_text(&names),
              header->count > LISTED_COLUMNS ? ", ..." : "");
    error->subject = cause.subject;
    buffer_free(&names);
    return false;
}

// Counts the columns with exactly this heading or, if there are none, with its name in any letter
// case. Sets `column` to the last of them.
static int count_columns(const Selection *selection, Cell heading, int *column)
{
    const Row *header = &selection->csv.header;
    int found = 0;
    for (int i = 0; i < header->count; i++) {
        Cell cell = header->cells[i];
        if (cell.length == heading.length &&
            memcmp(cell.text, heading.text, (size_t)cell.length) == 0) {
            *column = i;
            found++;
        }
    }
    ColumnName name = column_name(heading);
    bool goes_by_name = found == 0 && name.text[0];
    for (int i = 0; goes_by_name && i < header->count; i++) {
        if (names_match(column_name(header->cells[i]).text, name.text)) {
            *column = i;
            found++;
        }
    }
    return found;
}

static bool is_selected(const Selection *selection, int column)
{
    bool found = false;
    for (int i = 0; i < selection->columns.count; i++) {
        found |= selection->columns.indices[i] == column;
    }
    return found;
}

static bool select_column(Selection *selection, const char *heading)
{
    Error *error = selection->problem->error;
    int column = 0;
    int found = count_columns(selection, cell_of(heading), &column);
    if (found != 1) {
        error_set(error, STATUS_BAD_INPUT,
                  found == 0 ? "no column is headed \"%.80s\"; name the right ones in the target's "
                               "\"inputs\" and \"outputs\""
                             : "several columns are headed \"%.80s\"; rename all but one",
                  heading);
        return fail_listing_columns(selection);
    }
    if (is_selected(selection, column)) {
        return FAIL_INPUT(error, "column \"%.80s\" is used twice; make it one input or one output",
                          heading);
    }
    selection->columns.indices[selection->columns.count++] = column;
    return true;
}

static bool add_input(Selection *selection, const char *heading, const char *name)
{
    Problem *problem = selection->problem;
    if (selection->inputs.count == MAX_INPUTS) {
        return FAIL_INPUT(problem->error,
                          "the model reads more than the limit of %d columns; use fewer",
                          MAX_INPUTS);
    }
    const char *kept = arena_copy(problem->arena, name, strlen(name), problem->error);
    selection->inputs.names[selection->inputs.count++] = kept;
    return kept && select_column(selection, heading);
}

static bool select_listed_inputs(Selection *selection)
{
    for (int i = 0; i < selection->target->input_count; i++) {
        const char *heading = selection->target->inputs[i];
        ColumnName name = column_name(cell_of(heading));
        ColumnName spelling;
        if (!name.text[0]) {
            return FAIL_INPUT(selection->problem->error,
                              "a formula cannot name the column \"%.80s\"; give it a heading with "
                              "ASCII letters",
                              heading);
        }
        bool is_mentioned = formula_mentions(selection->formula, name.text, spelling.text);
        if (!add_input(selection, heading, is_mentioned ? spelling.text : name.text)) {
            return false;
        }
    }
    return true;
}

static bool is_model_output(const Formula *formula, const char *name)
{
    bool found = false;
    for (int i = 0; i < formula->output_count; i++) {
        found |= names_match(formula->outputs[i].name, name);
    }
    return found;
}

static bool select_mentioned_inputs(Selection *selection)
{
    const Row *header = &selection->csv.header;
    for (int i = 0; i < header->count; i++) {
        ColumnName name = column_name(header->cells[i]);
        ColumnName spelling;
        if (!is_model_output(selection->formula, name.text) &&
            formula_mentions(selection->formula, name.text, spelling.text) &&
            !add_input(selection, spelling.text, spelling.text)) {
            return false;
        }
    }
    return true;
}

static bool name_output(Selection *selection, Cell heading)
{
    Problem *problem = selection->problem;
    ColumnName name = column_name(heading);
    const char *kept =
        arena_printf(problem->arena, problem->error, "%s", name.text[0] ? name.text : "y");
    selection->outputs.names[selection->outputs.count++] = kept;
    return kept != NULL;
}

// Whether the columns that the target does not list can all take the role that is left for them.
static bool has_clear_roles(const CsvTarget *target, int column_count)
{
    int unlisted = column_count - target->input_count - target->output_count;
    if (target->input_count > 0) {
        return target->output_count > 0 || (unlisted != 0 && unlisted <= MAX_OUTPUTS);
    }
    return unlisted <= MAX_SEARCHED_INPUTS + (target->output_count == 0);
}

// With no formula to go by, the last column is the output and the others are the inputs, unless the
// target lists them.
static bool select_for_search(Selection *selection)
{
    const CsvTarget *target = selection->target;
    const Row *header = &selection->csv.header;
    if (!has_clear_roles(target, header->count)) {
        error_set(selection->problem->error, STATUS_BAD_INPUT,
                  "\"auto\" cannot tell which columns to use; name them in the target's \"inputs\" "
                  "and \"outputs\"");
        return fail_listing_columns(selection);
    }
    bool ok = select_listed_inputs(selection);
    for (int i = 0; ok && i < target->output_count; i++) {
        ok = name_output(selection, cell_of(target->outputs[i]));
    }
    for (int i = 0; ok && i < header->count; i++) {
        Cell heading = header->cells[i];
        if (is_selected(selection, i) ||
            is_listed(target->outputs, target->output_count, heading)) {
            continue;
        }
        if (target->output_count == 0 && (target->input_count > 0 || i == header->count - 1)) {
            ok = name_output(selection, heading);
        } else if (target->input_count == 0 && column_name(heading).text[0]) {
            ok = add_input(selection, column_name(heading).text, column_name(heading).text);
        }
    }
    return ok;
}

static bool select_inputs(Selection *selection)
{
    return selection->problem->spec->model->is_searched ? select_for_search(selection)
           : selection->target->input_count > 0         ? select_listed_inputs(selection)
                                                        : select_mentioned_inputs(selection);
}

static bool check_some_input(const Selection *selection)
{
    if (selection->inputs.count == 0) {
        error_set(selection->problem->error, STATUS_BAD_INPUT,
                  "the model reads none of the columns; write it in terms of their names");
        return fail_listing_columns(selection);
    }
    return true;
}

static bool select_outputs(Selection *selection)
{
    const CsvTarget *target = selection->target;
    const Graph *graph = &selection->problem->fit->graph;
    const char *headings[MAX_OUTPUTS];
    if (!problem_pair_outputs(selection->problem, target->outputs, target->output_count,
                              headings)) {
        return false;
    }
    int column = 0;
    if (target->output_count == 0 && graph->output_count == 1 &&
        selection->csv.header.count == selection->columns.count + 1 &&
        count_columns(selection, cell_of(headings[0]), &column) == 0) {
        while (is_selected(selection, column)) {
            column++;
        }
        selection->columns.indices[selection->columns.count++] = column;
        return true;
    }
    for (int i = 0; i < graph->output_count; i++) {
        if (!select_column(selection, headings[i])) {
            return false;
        }
    }
    return true;
}

static bool read_samples(Selection *selection)
{
    Problem *problem = selection->problem;
    Fit *fit = problem->fit;
    int rows = selection->csv.row_count;
    const double *row =
        csv_read(&selection->csv, &selection->columns, problem->scratch, problem->error);
    if (!row ||
        !samples_create(&fit->graph, rows, problem->scratch, &problem->training, problem->error)) {
        return false;
    }
    for (int i = 0; i < fit->graph.input_count; i++) {
        fit->domain[i] = (Interval){HUGE_VAL, -HUGE_VAL};
    }
    for (int point = 0; point < rows; point++, row += selection->columns.count) {
        samples_add(&problem->training, row, row + fit->graph.input_count, 1);
        for (int i = 0; i < fit->graph.input_count; i++) {
            fit->domain[i] = interval_including(fit->domain[i], row[i]);
        }
    }
    problem->training_count = rows;
    problem->dense = problem->training;
    return true;
}

bool columns_setup(Problem *problem)
{
    const CsvTarget *target = &problem->spec->target.csv;
    Error *error = problem->error;
    Selection selection = {problem, target, .formula = &problem->spec->model->formula};
    if (!csv_open(target->text, (HeadingTest){is_input_heading, &selection}, &selection.csv,
                  error) ||
        !select_inputs(&selection)) {
        return FAIL_WITHIN(error, "%s", target->file_name);
    }
    if (!problem_parse_model(problem, &selection.inputs, &selection.outputs)) {
        return error->status == STATUS_BAD_INPUT && fail_listing_columns(&selection);
    }
    if (!check_some_input(&selection) || !select_outputs(&selection) || !read_samples(&selection)) {
        return FAIL_WITHIN(error, "%s", target->file_name);
    }
    if (problem->notes && selection.csv.summary_count > 0) {
        notes_add(problem->notes,
                  "%s: line %d, \"%.*s\", sums up other rows, so it is left out%s; if it is data, "
                  "change its label",
                  target->file_name, selection.csv.summary_line, selection.csv.summary_label.length,
                  selection.csv.summary_label.text,
                  selection.csv.summary_count > 1 ? ", as are the later rows with such labels"
                                                  : "");
    }
    problem->fit->errors.measured_on =
        arena_printf(problem->arena, error, "the file's %d rows", selection.csv.row_count);
    return problem->fit->errors.measured_on &&
           problem_describe(problem, "the data in %s", target->file_name);
}

// Whether the last row is the sum of the others in each column that the fit reads. The tolerance
// allows for numbers that were saved with five digits. In three rows, 1, 2, 3 would pass.
static bool ends_in_sums(const Samples *rows)
{
    bool is_sum = rows->count > 3;
    for (int j = 0; is_sum && j < rows->input_count + rows->output_count; j++) {
        double sum = 0;
        double last = 0;
        for (int i = 0; i < rows->count; i++) {
            sum += last;
            last = j < rows->input_count ? samples_inputs(rows, i)[j]
                                         : samples_values(rows, i)[j - rows->input_count];
        }
        is_sum = fabs(sum - last) < 1e-4 * fabs(last);
    }
    return is_sum;
}

// Setup has read the samples.
bool columns_sample(Problem *problem)
{
    if (problem->notes && ends_in_sums(&problem->training)) {
        notes_add(problem->notes,
                  "%s: the last row is the sum of the others, and is fitted with them; if it is a "
                  "total, remove it",
                  problem->spec->target.csv.file_name);
    }
    return true;
}
