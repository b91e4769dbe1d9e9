// Decoding changes line ends and foreign letters, but never a digit, a sign or a point. So the
// text and the file are matched by the sequence of those.
#include "formats/shader/rewrite.h"

#include <string.h>

// Where the ASCII byte stands in a code unit of UTF-32, UTF-16 or UTF-8.
typedef struct {
    size_t size, low_byte;
} CodeUnit;

static const CodeUnit CODE_UNITS[] = {{4, 0}, {4, 3}, {2, 0}, {2, 1}, {1, 0}};

static const char NUMBER_CHARACTERS[] = "0123456789.-";

// The offset of the first such character from `offset` on, or the file's size.
static size_t find_number_character(Bytes file, CodeUnit unit, size_t offset)
{
    for (; offset + unit.size <= file.size; offset += unit.size) {
        uint8_t low = file.data[offset + unit.low_byte];
        bool is_found = low != 0 && strchr(NUMBER_CHARACTERS, low) != NULL;
        for (size_t i = 0; i < unit.size; i++) {
            is_found &= i == unit.low_byte || file.data[offset + i] == 0;
        }
        if (is_found) {
            return offset;
        }
    }
    return file.size;
}

// Finds each constant's offset in the file. False unless the file is the text in this unit.
static bool find_offsets(Bytes file, CodeUnit unit, const ShaderFunction *function, size_t *offsets)
{
    size_t offset = find_number_character(file, unit, 0);
    int count = 0;
    for (const char *c = strpbrk(function->text, NUMBER_CHARACTERS); c;
         c = strpbrk(c + 1, NUMBER_CHARACTERS)) {
        if (offset == file.size || file.data[offset + unit.low_byte] != (uint8_t)*c) {
            return false;
        }
        if (count < function->graph.parameter_count && function->constants[count].text == c) {
            offsets[count++] = offset;
        }
        offset = find_number_character(file, unit, offset + unit.size);
    }
    return offset == file.size && count == function->graph.parameter_count;
}

// A sign must not join the one before it, a number the word before it, or a float become an int.
static void print_number(const char *text, const ShaderConstant *constant, float value, Buffer *out)
{
    char before = (char)(constant->text > text ? constant->text[-1] : ' ');
    buffer_print(out, is_name_character(before) || (before == '-' && value < 0) ? " " : "");
    buffer_print_float(out, value);
    buffer_print(out, strpbrk(buffer_text(out), ".e") ? "" : ".0");
}

static void append_in_units(const char *ascii, CodeUnit unit, Buffer *out)
{
    for (const char *c = ascii; *c; c++) {
        char bytes[4] = {0};
        bytes[unit.low_byte] = *c;
        buffer_append(out, bytes, unit.size);
    }
}

bool shader_rewrite(Bytes file, const ShaderFunction *function, const float *values, Buffer *out,
                    Error *error)
{
    size_t offsets[MAX_PARAMETERS] = {0};
    const CodeUnit *unit = CODE_UNITS;
    while (!find_offsets(file, *unit, function, offsets)) {
        if (++unit == CODE_UNITS + COUNT_OF(CODE_UNITS)) {
            return FAIL_INPUT(error, "the file's encoding cannot be kept; save it as UTF-8");
        }
    }
    size_t copied = 0;
    for (int i = 0; i < function->graph.parameter_count; i++) {
        const ShaderConstant *constant = &function->constants[i];
        if (values[i] == (float)constant->value) {
            continue;
        }
        Buffer number = {0};
        print_number(function->text, constant, values[i], &number);
        buffer_append(out, file.data + copied, offsets[i] - copied);
        append_in_units(buffer_text(&number), *unit, out);
        copied = offsets[i] + (size_t)constant->length * unit->size;
        out->failed |= number.failed;
        buffer_free(&number);
    }
    buffer_append(out, file.data + copied, file.size - copied);
    return buffer_check(out, error);
}
