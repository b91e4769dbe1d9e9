// The shader's file and those that it includes. Their texts follow one another in one block, so a
// pointer tells its file, and any two pointers can be compared.
#pragma once

#include "core/expr/token.h"
#include "formats/shader/shader.h"

enum {
    MAX_SHADER_FILES = 256
};

typedef struct {
    const char *path; // From the current folder.
    const char *resolved;
    const char *label; // Stands before a line's number in messages. Empty for the first file.
    const char *text;

    // For the preprocessor.
    const Token *tokens, *end;
    bool is_open, has_pragma_once;
} ShaderFile;

typedef struct {
    char *block;
    size_t size, capacity;
    ShaderFile items[MAX_SHADER_FILES]; // The first is the one that the user named.
    int count;
    const char *skipped; // Words on the includes that were not followed, to end an error with.
    int skipped_count;
} ShaderFiles;

// `files` starts as {0}.
bool files_begin(ShaderFiles *files, const ShaderRequest *request, Arena *arena, Error *error);

// Finds the file that `from` includes, and reads it if it is new. `name` has its quotes or angle
// brackets. `*file` is NULL if the include is not followed.
bool files_include(ShaderFiles *files, const ShaderFile *from, Token name, Arena *arena,
                   ShaderFile **file, Error *error);

ShaderPlace files_place(const ShaderFiles *files, const char *at);

bool is_in_named_file(const ShaderFiles *files, const char *at);

// Puts the place of `at` before the error's message.
bool fail_in_files(const ShaderFiles *files, const char *at, Error *error);

// `what` starts the message, as in "macros are nested".
bool fail_too_many(const ShaderFiles *files, Token at, const char *what, int limit, Error *error);
