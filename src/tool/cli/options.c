#include "tool/cli/options.h"

static const Option OUTPUT_ROWS[] = {
    {{"--type", "how images store a value, such as f32 or u8"},
     .value = "NAME",
     .role = ROLE_IMAGE_KEY,
     .key = "type"},
    {{"--zstd", "compress KTX2 files"}, .role = ROLE_IMAGE_KEY, .key = "zstd"},
    {{"--language", "of code, whatever its extension; glsl_es, say"},
     .value = "NAME",
     .role = ROLE_CODE_KEY,
     .key = "language"},
};
const Catalog OUTPUT_OPTIONS = CATALOG_OF("option", OUTPUT_ROWS);

static const Option NAME_ROWS[] = {
    {{"--name", "the stem of identifiers in emitted code"},
     .value = "NAME",
     .role = ROLE_KEY,
     .key = "name"},
};
const Catalog NAME_OPTIONS = CATALOG_OF("option", NAME_ROWS);

static const Option ERROR_ROWS[] = {
    {{"--max-error", "exit 1 if the error is larger"},
     .value = "X",
     .role = ROLE_KEY,
     .key = "max_error"},
    {{"--report", "an .html report, or tables' error maps as a .png"},
     .value = "FILE",
     .role = ROLE_REPORT,
     .repeats = true},
};
const Catalog ERROR_OPTIONS = CATALOG_OF("option", ERROR_ROWS);

static const Option BUILD_ROWS[] = {
    {{"--check", "write nothing; exit 1 if an output is stale or missing"}, .value = NULL},
    {{"--depfile", "write the outputs' dependencies, for Make or Ninja"}, .value = "FILE"},
};
const Catalog BUILD_OPTIONS = CATALOG_OF("option", BUILD_ROWS);

static const Option COMMON_ROWS[] = {
    {{"--json", "print the result as one JSON object"}, .value = NULL},
    {{"--quiet", "print only warnings and errors"}, .value = NULL},
    {{"--threads", "how many to use (all cores)"}, .value = "N"},
    {{"--isa", "scalar, avx2, avx512, neon or auto; all give the same bytes"}, .value = "NAME"},
    {{"--help", "print this help"}, .value = NULL},
    {{"--version", "print the version"}, .value = NULL},
};
const Catalog COMMON_OPTIONS = CATALOG_OF("option", COMMON_ROWS);
