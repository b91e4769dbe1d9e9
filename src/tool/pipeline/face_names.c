#include "tool/pipeline/face_names.h"

#include <string.h>

#include "support/os/file_reading.h"
#include "support/os/path.h"

// In the order +X -X +Y -Y +Z -Z. Of two rows that fit equally well, the first wins.
static const struct {
    bool names_axes;
    const char *words[CUBE_FACES];
} CONVENTIONS[] = {
    {true, {"positive_x", "negative_x", "positive_y", "negative_y", "positive_z", "negative_z"}},
    {true, {"positive-x", "negative-x", "positive-y", "negative-y", "positive-z", "negative-z"}},
    {true, {"positivex", "negativex", "positivey", "negativey", "positivez", "negativez"}},
    {true, {"pos_x", "neg_x", "pos_y", "neg_y", "pos_z", "neg_z"}},
    {true, {"pos-x", "neg-x", "pos-y", "neg-y", "pos-z", "neg-z"}},
    {true, {"posx", "negx", "posy", "negy", "posz", "negz"}},
    {true, {"x_pos", "x_neg", "y_pos", "y_neg", "z_pos", "z_neg"}},
    {true, {"xpos", "xneg", "ypos", "yneg", "zpos", "zneg"}},
    {true, {"px", "nx", "py", "ny", "pz", "nz"}},
    {true, {"xp", "xn", "yp", "yn", "zp", "zn"}},
    {true, {"+x", "-x", "+y", "-y", "+z", "-z"}},
    {true, {"x+", "x-", "y+", "y-", "z+", "z-"}},
    {true, {"c00", "c01", "c02", "c03", "c04", "c05"}},
    {false, {"right", "left", "top", "bottom", "front", "back"}},
    {false, {"right", "left", "up", "down", "front", "back"}},
    {false, {"rt", "lf", "up", "dn", "ft", "bk"}},
    {false, {"r", "l", "u", "d", "f", "b"}},
};

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

static bool is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static bool starts_with_word(const char *text, const char *word)
{
    while (*word && (is_upper(*text) ? *text - 'A' + 'a' : *text) == *word) {
        text++;
        word++;
    }
    return !*word;
}

// Between two words, as in "sky_left" and "skyLeft".
static bool is_word_break(const char *name, const char *at)
{
    return at == name || !(is_lower(at[-1]) || is_upper(at[-1])) ||
           !(is_lower(*at) || is_upper(*at)) || (is_lower(at[-1]) && is_upper(*at));
}

// A face's word in a path.
typedef struct {
    const char *path;
    const char *word;
    size_t length;
} Match;

// Each letter takes the case of the one that it replaces.
static char *with_word(Match match, const char *word, Arena *arena, Error *error)
{
    size_t start = (size_t)(match.word - match.path);
    char *path = arena_printf(arena, error, "%.*s%s%s", (int)start, match.path, word,
                              match.word + match.length);
    for (size_t i = 0; path && word[i]; i++) {
        if (is_lower(word[i]) && is_upper(match.word[i < match.length ? i : match.length - 1])) {
            path[start + i] = (char)(word[i] - 'a' + 'A');
        }
    }
    return path;
}

static bool try_convention(Match match, size_t row, Arena *arena, FaceNames *best, Error *error)
{
    FaceNames names = {.names_axes = CONVENTIONS[row].names_axes};
    for (int face = 0; face < CUBE_FACES; face++) {
        const char *path = with_word(match, CONVENTIONS[row].words[face], arena, error);
        if (!path) {
            return false;
        }
        names.names[face] = path_file_name(path);
        names.exists[face] = file_exists(path);
        names.count += names.exists[face];
    }
    // The "up" of "cup.png" may be chance, unless other faces bear it out.
    const char *name = path_file_name(match.path);
    bool is_word = match.length > 1 && is_word_break(name, match.word) &&
                   is_word_break(name, match.word + match.length);
    if (names.count > best->count && (is_word || names.count > 2)) {
        *best = names;
    }
    return true;
}

bool face_names_find(const char *path, Arena *arena, FaceNames *found, Error *error)
{
    *found = (FaceNames){0};
    const char *name = path_file_name(path);
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(CONVENTIONS) * CUBE_FACES; i++) {
        const char *word = CONVENTIONS[i / CUBE_FACES].words[i % CUBE_FACES];
        for (size_t at = strlen(name); ok && found->count < CUBE_FACES && at-- > 0;) {
            ok = !starts_with_word(name + at, word) ||
                 try_convention((Match){path, name + at, strlen(word)}, i / CUBE_FACES, arena,
                                found, error);
        }
    }
    return ok;
}
