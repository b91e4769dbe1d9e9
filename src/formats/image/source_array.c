// Finds the longest array of numbers in C, JavaScript or a language like them.
//
// An array is a run of literals at one depth of brackets, with a comma between any two. Brackets,
// comments and constructors such as vec2 may stand between them, and anything else ends the run.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/image/headerless.h"
#include "support/base/text.h"

typedef struct {
    const char *start;
    size_t count;
    int depth;
    bool is_float;
} Run;

typedef struct {
    const char *at;
    int depth;
    bool expects_number; // A comma has followed the run's last number.
    Run run, longest;
    int rival_count;
    Buffer *numbers; // Those of `longest`, and then those of `run`.
} Scanner;

static void end_run(Scanner *scanner)
{
    Buffer *numbers = scanner->numbers;
    Run *run = &scanner->run;
    if (run->count == 0 || numbers->failed) {
        return;
    }
    scanner->rival_count += run->count == scanner->longest.count;
    if (run->count > scanner->longest.count) {
        memmove(numbers->data, numbers->data + scanner->longest.count * sizeof(double),
                run->count * sizeof(double));
        scanner->longest = *run;
        scanner->rival_count = 0;
    }
    numbers->size = scanner->longest.count * sizeof(double);
    run->count = 0;
}

static const char *skip_name(const char *at)
{
    while (is_name_character(*at)) {
        at++;
    }
    return at;
}

// NaN and Infinity count, or a bad texel would cut the array in two.
static bool starts_number(const char *at)
{
    const char *digits = at + (*at == '-' || *at == '+');
    if (is_digit(digits[*digits == '.'])) {
        return true;
    }
    char *end;
    return !isfinite(strtod(at, &end)) && !is_name_character(end[*end == 'f']);
}

static void read_number(Scanner *scanner)
{
    if (!scanner->expects_number || scanner->depth != scanner->run.depth) {
        end_run(scanner);
    }
    if (scanner->run.count == 0) {
        scanner->run = (Run){scanner->at, .depth = scanner->depth};
    }
    char *end;
    double number = strtod(scanner->at, &end);
    buffer_append(scanner->numbers, &number, sizeof number);
    scanner->run.count++;
    scanner->run.is_float |= memchr(scanner->at, '.', (size_t)(end - scanner->at)) != NULL;
    scanner->expects_number = false;
    scanner->at = skip_name(end); // A suffix, such as f or u.
}

// The end of the space, comment or directive that starts here, or `at` itself.
static const char *skip_blank(const char *at)
{
    if (at[0] == '#' || (at[0] == '/' && at[1] == '/')) {
        return at + strcspn(at, "\n");
    }
    if (at[0] == '/' && at[1] == '*') {
        const char *end = strstr(at + 2, "*/");
        return end ? end + 2 : at + strlen(at);
    }
    return at + strspn(at, " \t\n\f\\");
}

static const char *skip_string(const char *at)
{
    char quote = *at++;
    while (*at && *at != quote && *at != '\n') {
        at += at[0] == '\\' && at[1] ? 2 : 1;
    }
    return at + (*at == quote);
}

static void read_token(Scanner *scanner)
{
    const char *at = scanner->at;
    if (starts_number(at)) {
        read_number(scanner);
    } else if (strchr(",([{)]}", *at)) {
        scanner->expects_number |= *at == ',';
        scanner->depth += *at == ',' ? 0 : strchr("([{", *at) ? 1 : -1;
        scanner->at++;
    } else if (is_name_character(*at)) {
        scanner->at = skip_name(at);
        char next = *skip_blank(scanner->at);
        if (next != '(' && next != '{') {
            end_run(scanner);
        }
    } else {
        scanner->at = *at == '"' || *at == '\'' ? skip_string(at) : at + 1;
        end_run(scanner);
    }
}

bool source_array_read(const char *text, Buffer *numbers, Headerless *headerless, Error *error)
{
    Scanner scanner = {text, .numbers = numbers};
    while (*scanner.at) {
        const char *next = skip_blank(scanner.at);
        if (next == scanner.at) {
            read_token(&scanner);
        } else {
            scanner.at = next;
        }
    }
    bool is_cut = scanner.run.count > scanner.longest.count && scanner.depth > 0;
    end_run(&scanner);
    if (scanner.longest.start) {
        size_t offset = (size_t)(scanner.longest.start - text);
        headerless->line = text_place_after((TextPlace){1, 1}, text, offset).line;
        headerless->is_float = scanner.longest.is_float;
        headerless->rival_count = scanner.rival_count;
    }
    return !is_cut ||
           FAIL_INPUT(error,
                      "the file is truncated: the array on line %d is never closed; download or "
                      "export it again",
                      headerless->line);
}
