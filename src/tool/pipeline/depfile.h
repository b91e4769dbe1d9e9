// A rule for Make and Ninja: every output depends on every input.
#pragma once

#include "tool/pipeline/file_set.h"

// Call it when all other files are declared. It adds the depfile as one more output.
bool depfile_add(FileSet *files, const char *path, Notes *notes, Error *error);
