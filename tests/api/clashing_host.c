// A program with its own stb, and with names that splitsum uses inside. It runs a config.
#include <splitsum.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef __clang_analyzer__ // Their code is not ours to check.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>
#endif

const char CHANNELS[] = "the host's own";

void arena_alloc(void)
{
    abort();
}

void json_string(void)
{
    abort();
}

int main(int argc, char **argv)
{
    ss_error error;
    ss_status status = ss_bake(argc > 1 ? argv[1] : NULL, NULL, &error);
    fputs(error.message, stdout);
    return (int)status;
}
