#include "formats/emit/comment.h"

#include <string.h>

#include "formats/emit/translate.h"
#include "support/base/text.h"

enum {
    LABEL_WIDTH = 9
};

// WGSL ends a comment at U+0085, U+2028 and U+2029. The others reorder or hide what is shown.
static bool is_invisible(uint32_t character)
{
    return character <= 0xa0 || (character >= 0x200b && character <= 0x200f) ||
           (character >= 0x2028 && character <= 0x202e) ||
           (character >= 0x2060 && character <= 0x206f) || character == 0xfeff;
}

// A backslash, or the trigraph ??/, would continue the comment on the next line. "/*" and "*/"
// would matter where someone comments the file out.
static void print_sanitised(const char *text, Buffer *out)
{
    char previous = ' ';
    const uint8_t *end = (const uint8_t *)text + strlen(text);
    for (const uint8_t *c = (const uint8_t *)text; c != end;) {
        uint32_t character;
        size_t length = utf8_read((Bytes){c, (size_t)(end - c)}, &character);
        if (length > 1 && !is_invisible(character)) {
            buffer_append(out, c, length);
            previous = 'x';
        } else {
            bool is_printable = *c > ' ' && *c < 0x7f;
            char shown = (char)(length == 0 ? '?' : *c == '\\' ? '/' : is_printable ? *c : ' ');
            char pair[] = {previous, shown, '\0'};
            if (strcmp(pair, "??") == 0 || strcmp(pair, "/*") == 0 || strcmp(pair, "*/") == 0) {
                buffer_print(out, " ");
            }
            buffer_append(out, &shown, 1);
            previous = shown;
        }
        c += length > 0 ? length : 1;
    }
}

void comment_print(const char *label, const char *text, Buffer *out)
{
    Buffer harmless = {0};
    print_sanitised(text, &harmless);

    int margin = label ? LABEL_WIDTH : 0;
    size_t line_start = out->size;
    buffer_printf(out, "//%s%-*s", label ? " " : "", max_int(margin - 1, 0), label ? label : "");
    size_t text_start = out->size;
    const char *word = buffer_text(&harmless);
    for (word += strspn(word, " "); *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        if (out->size > text_start && out->size - line_start + 1 + length > LINE_WIDTH) {
            line_start = out->size + 1;
            buffer_printf(out, "\n//%*s", margin, "");
        }
        buffer_print(out, " ");
        buffer_append(out, word, length);
        word += length;
    }
    buffer_print(out, "\n");
    out->failed |= harmless.failed;
    buffer_free(&harmless);
}
