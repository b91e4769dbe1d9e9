// The columns of a CSV file as a target. Its rows are all that is known, so the error is measured
// on them, and the domain is the box around them.
#include <math.h>
#include <string.h>

#include "fit/csv.h"
#include "fit/problem.h"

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
} Selection;

static Cell cell_of(const char *text)
{
    return (Cell){text, (int)strlen(text)};
}

static bool is_read_by(const void *formula, Cell heading)
{
    ColumnName spelling;
    return formula_mentions(formula, column_name(heading).text, spelling.text);
}

// Adds the file's columns to the error.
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
    buffer_free(&names);
    return false;
}

// How many columns have this heading; failing that, this name in any letter case. Gives the last.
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
    const Formula *formula = selection->formula;
    if (target->output_count > 0 && target->output_count != formula->output_count) {
        return FAIL_INPUT(
            selection->problem->error,
            "the target lists %d outputs and the model has %d; list a column for each",
            target->output_count, formula->output_count);
    }
    int column = 0;
    if (target->output_count == 0 && formula->output_count == 1 &&
        selection->csv.header.count == selection->columns.count + 1 &&
        count_columns(selection, cell_of(formula->outputs[0].name), &column) == 0) {
        while (is_selected(selection, column)) {
            column++;
        }
        selection->columns.indices[selection->columns.count++] = column;
        return true;
    }
    for (int i = 0; i < formula->output_count; i++) {
        if (!select_column(selection, target->output_count > 0 ? target->outputs[i]
                                                               : formula->outputs[i].name)) {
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

bool columns_frame(Problem *problem)
{
    const CsvTarget *target = &problem->spec->target.csv;
    Error *error = problem->error;
    Selection selection = {problem, target, .formula = &problem->spec->model->formula};
    if (!csv_open(target->text, (HeadingTest){is_read_by, selection.formula}, &selection.csv,
                  error) ||
        !(target->input_count > 0 ? select_listed_inputs(&selection)
                                  : select_mentioned_inputs(&selection))) {
        return FAIL_WITHIN(error, "%s", target->file_name);
    }
    if (!problem_parse_model(problem, &selection.inputs)) {
        return error->status == STATUS_BAD_INPUT && fail_listing_columns(&selection);
    }
    if (!check_some_input(&selection) || !select_outputs(&selection) || !read_samples(&selection)) {
        return FAIL_WITHIN(error, "%s", target->file_name);
    }
    const char *subject =
        arena_printf(problem->scratch, error, "the data in %s", target->file_name);
    problem->fit->errors.measured_on =
        arena_printf(problem->arena, error, "the file's %d rows", selection.csv.row_count);
    return subject && problem->fit->errors.measured_on && problem_describe(problem, subject);
}
