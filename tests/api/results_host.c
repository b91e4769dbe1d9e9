// Writes an environment and a fit from memory, for a comparison with the program's files.
#include <splitsum.h>
#include <stdio.h>

// Face after face, each with its levels, as in a DDS file.
static void write_faces(const ss_environment *sky, FILE *file)
{
    for (int face = 0; face < 6; face++) {
        for (int level = 0; level < sky->level_count; level++) {
            const ss_image *image = &sky->levels[level].faces[face];
            fwrite(image->pixels, sizeof(float[3]) * (size_t)image->width, (size_t)image->height,
                   file);
        }
    }
}

int main(void)
{
    ss_environment_settings settings = {.preset = "babylon",
                                        .size = 16,
                                        .levels = 3,
                                        .rotation = 30,
                                        .json = "{\"source\": \"sky.hdr\"}"};
    ss_environment *sky;
    ss_table *table;
    ss_fit *fit;
    ss_error error;
    if (ss_environment_create(&settings, NULL, &sky, &error) ||
        ss_table_create("{\"preset\": \"filament\"}", NULL, &table, &error) ||
        ss_fit_create(&(ss_fit_settings){table, .model = "dfg_fast", .language = "wgsl"}, NULL,
                      &fit, &error)) {
        puts(error.message);
        return 1;
    }
    FILE *file = fopen("hosted.bin", "wb");
    write_faces(sky, file);
    fclose(file);
    file = fopen("hosted.wgsl", "wb");
    fputs(fit->code, file);
    return fclose(file);
}
