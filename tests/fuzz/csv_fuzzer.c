#include "core/fit/fit.h"
#include "support/base/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const Parameter parameters[] = {{"a", 0}, {"b", 1}};
    static const Definition output = {"y", "a + b * x"};
    static const Model line = {.formula = {parameters, 2, .outputs = &output, .output_count = 1}};

    Arena arena = {0};
    Error error;
    const char *text = text_decode((Bytes){data, size}, &arena, &error);
    if (text) {
        FitSpec spec = {
            {TARGET_CSV, .csv = {.file_name = "data.csv", .text = text}}, &line, .starts = 2};
        Fit fit;
        fit_run(&spec, &(Compute){.threads = 1}, &arena, &fit, NULL, &error);
    }
    arena_free(&arena);
    return 0;
}
