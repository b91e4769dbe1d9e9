// Configs and recipes, from their bytes on.
#include <stdlib.h>

#include "tool/config/recipe.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Error error = {0};
    const char *text = text_decode((Bytes){data, size}, &arena, &error);
    const Setting *root = text ? setting_parse(text, &arena, &error) : NULL;
    if (root) {
        Config config;
        config_read(root, &arena, &config, &error);
        LutRecipe parsed;
        recipe_read_lut(text, &arena, &parsed, &error);
    }
    // It would mean that cJSON refused a text that was passed as tidy.
    if (error.status == STATUS_SYSTEM_FAILED) {
        abort();
    }
    arena_free(&arena);
    return 0;
}
