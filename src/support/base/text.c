#include "support/base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *mark;
    size_t mark_size;
    size_t unit_size;
    bool big_endian;
} Encoding;

// UTF-32's little-endian mark starts with UTF-16's, so it comes first.
static const Encoding ENCODINGS[] = {
    {"\xff\xfe\0\0", 4, 4, false}, {"\0\0\xfe\xff", 4, 4, true},  {"\xff\xfe", 2, 2, false},
    {"\xfe\xff", 2, 2, true},      {"\xef\xbb\xbf", 3, 1, false},
};

enum {
    BYTE_ORDER_MARK = 0xfeff,
    HIGH_SURROGATES = 0xd800,
    LOW_SURROGATES = 0xdc00,
    SURROGATES_END = 0xe000,
    UNICODE_END = 0x110000,
};

static Encoding detect_encoding(Bytes bytes)
{
    for (size_t i = 0; i < COUNT_OF(ENCODINGS); i++) {
        const Encoding *encoding = &ENCODINGS[i];
        if (bytes.size >= encoding->mark_size &&
            memcmp(bytes.data, encoding->mark, encoding->mark_size) == 0) {
            return *encoding;
        }
    }
    // Without a mark, UTF-16 is recognised by the zero byte in an ASCII letter.
    if (bytes.size >= 2 && (bytes.data[0] == 0) != (bytes.data[1] == 0)) {
        return (Encoding){.unit_size = 2, .big_endian = bytes.data[0] == 0};
    }
    return (Encoding){.unit_size = 1};
}

static bool is_character(uint32_t code)
{
    return code < UNICODE_END && (code < HIGH_SURROGATES || code >= SURROGATES_END);
}

size_t utf8_read(Bytes text, uint32_t *code)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = text.size > 0 ? text.data[0] : 0xff;
    size_t length = lead < 0x80   ? 1
                    : lead < 0xc0 ? 0
                    : lead < 0xe0 ? 2
                    : lead < 0xf0 ? 3
                    : lead < 0xf8 ? 4
                                  : 0;
    if (length == 0 || length > text.size) {
        return 0;
    }
    *code = length == 1 ? lead : lead & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text.data[i] & 0xc0) != 0x80) {
            return 0;
        }
        *code = *code << 6 | (text.data[i] & 0x3fU);
    }
    return *code >= smallest[length] && is_character(*code) ? length : 0;
}

static uint32_t unit_at(const uint8_t *data, const Encoding *encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding->unit_size; i++) {
        unit = unit << 8 | data[encoding->big_endian ? i : encoding->unit_size - 1 - i];
    }
    return unit;
}

// As utf8_read, for UTF-16 and UTF-32.
static size_t read_wide(Bytes text, const Encoding *encoding, uint32_t *code)
{
    if (text.size < encoding->unit_size) {
        return 0;
    }
    *code = unit_at(text.data, encoding);
    if (encoding->unit_size == 2 && text.size >= 4 && *code >= HIGH_SURROGATES &&
        *code < LOW_SURROGATES) {
        uint32_t low = unit_at(text.data + 2, encoding);
        *code = 0x10000 + ((*code - HIGH_SURROGATES) << 10) + (low - LOW_SURROGATES);
        return low >= LOW_SURROGATES && low < SURROGATES_END ? 4 : 0;
    }
    return is_character(*code) ? encoding->unit_size : 0;
}

static size_t write_utf8(uint32_t code, char *out)
{
    static const uint8_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--) {
        out[i] = (char)(0x80 | (code & 0x3f));
        code >>= 6;
    }
    out[0] = (char)(leads[length] | code);
    return length;
}

// A byte that is not UTF-8 becomes `replacement`, or is refused if that is NUL.
static char *decode(Bytes bytes, char replacement, Arena *arena, Error *error)
{
    Encoding encoding = detect_encoding(bytes);
    char *text = arena_alloc(arena, bytes.size + bytes.size / 2 + 1, 1, error);
    size_t size = 0;
    uint32_t previous = 0;
    for (size_t offset = 0; text && offset < bytes.size;) {
        Bytes rest = {bytes.data + offset, bytes.size - offset};
        uint32_t code = 0;
        size_t used =
            encoding.unit_size == 1 ? utf8_read(rest, &code) : read_wide(rest, &encoding, &code);
        if (used == 0 && encoding.unit_size == 1) {
            used = 1;
            code = (uint8_t)replacement;
        }
        if (used == 0 || code == 0) {
            TextPlace place = text_place_after((TextPlace){1, 1}, text, size);
            error_set(error, STATUS_BAD_INPUT,
                      "line %d, column %d: byte 0x%02x is not UTF-%zu text; save the file as UTF-8",
                      place.line, place.column, rest.data[0], 8 * encoding.unit_size);
            return NULL;
        }
        bool dropped = (code == BYTE_ORDER_MARK && size == 0) || (code == '\n' && previous == '\r');
        if (!dropped) {
            size += write_utf8(code == '\r' ? '\n' : code, &text[size]);
        }
        previous = code;
        offset += used;
    }
    return text;
}

char *text_decode(Bytes bytes, Arena *arena, Error *error)
{
    return decode(bytes, '\0', arena, error);
}

char *text_decode_any_code_page(Bytes bytes, Arena *arena, Error *error)
{
    return decode(bytes, '?', arena, error);
}

TextPlace text_place_after(TextPlace start, const char *text, size_t length)
{
    TextPlace place = start;
    for (size_t i = 0; i < length && text[i]; i++) {
        if (text[i] == '\n') {
            place = (TextPlace){place.line + 1, 1};
        } else if ((text[i] & 0xc0) != 0x80) {
            place.column++;
        }
    }
    return place;
}

bool text_to_number(const char *text, double *number)
{
    char *end;
    *number = strtod(text, &end);
    // strtod also takes blanks, hexadecimals, "inf" and "nan".
    bool is_decimal = text[strspn(text, "0123456789+-.eE")] == '\0';
    return is_decimal && end != text && *end == '\0' && isfinite(*number);
}
