// allocation_sweep FILE...
//
// Fails each allocation in turn while every format is written and each FILE is read, those inside
// the libraries too. Each run must end with "out of memory" or with the usual result,
// and leak nothing. It replaces glibc's allocator, so it cannot join the unit tests.
#include <errno.h>
#include <stdio.h>

#include "formats/image/encode.h"
#include "formats/image/headerless.h"

// NOLINTBEGIN(bugprone-reserved-identifier): glibc's names for its own allocator.
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void __libc_free(void *memory);
// NOLINTEND(bugprone-reserved-identifier)

static volatile long countdown; // The allocation that takes it to 0 fails.
static volatile long live_blocks;

static bool fails(void)
{
    if (--countdown == 0) {
        errno = ENOMEM;
    }
    return countdown == 0;
}

static void *counted(void *memory)
{
    live_blocks += memory != NULL;
    return memory;
}

void *malloc(size_t size)
{
    return fails() ? NULL : counted(__libc_malloc(size));
}

void *calloc(size_t count, size_t size)
{
    return fails() ? NULL : counted(__libc_calloc(count, size));
}

void *realloc(void *memory, size_t size)
{
    if (!memory) {
        return malloc(size);
    }
    return fails() ? NULL : __libc_realloc(memory, size);
}

void free(void *memory)
{
    live_blocks -= memory != NULL;
    __libc_free(memory);
}

// Reads `file`, or where there is none writes with `options`.
typedef struct {
    const char *name;
    Bytes file;
    EncodeOptions options;
} Job;

static uint64_t hash(const void *bytes, size_t size)
{
    uint64_t sum = size;
    for (size_t i = 0; i < size; i++) {
        sum = sum * 31 + ((const uint8_t *)bytes)[i];
    }
    return sum;
}

static bool decode_headerless(Bytes file, Arena *arena, DecodedImage *decoded, Error *error)
{
    Headerless headerless;
    RawLayout layouts[MAX_RAW_LAYOUTS];
    return headerless_read(file, arena, &headerless, error) &&
           (headerless_layouts(&headerless, MAX_IMAGE_SIDE, layouts) > 0 ||
            FAIL_INPUT(error, "no layout")) &&
           headerless_decode(&headerless, layouts, arena, decoded, error);
}

static bool run_reading(Bytes file, uint64_t *result, Error *error)
{
    Arena arena = {0};
    DecodedImage decoded;
    ToneCurve srgb = tone_curve_of(TONE_SRGB);
    DecodeOptions options = {.as_rgb = true, .transfer = &srgb};
    bool ok = format_detect(file) ? image_decode(file, &options, &arena, &decoded, error)
                                  : decode_headerless(file, &arena, &decoded, error);
    if (ok) {
        size_t pixels = (size_t)decoded.image.width * (size_t)decoded.image.height;
        size_t size = pixels * (size_t)decoded.image.channels * sizeof(float);
        *result = hash(decoded.image.pixels, size) + (decoded.recipe != NULL);
    }
    arena_free(&arena);
    return ok;
}

static bool run_writing(const EncodeOptions *options, uint64_t *result, Error *error)
{
    static float pixels[8 * 4 * 3] = {0.25f, 0.5f, 1};
    Texture texture = texture_of_image((Image){8, 4, 3, pixels});
    Buffer file = {0};
    EncodeStats stats;
    bool ok = image_encode(&texture, options, &(Compute){.threads = 1}, &file, &stats, error);
    *result = hash(file.data, file.size);
    buffer_free(&file);
    return ok;
}

static bool run(const Job *job, uint64_t *result, Error *error)
{
    return job->file.data ? run_reading(job->file, result, error)
                          : run_writing(&job->options, result, error);
}

// Returns the number of faults.
static int sweep(const Job *job)
{
    uint64_t expected = 0;
    Error error;
    countdown = 0;
    if (!run(job, &expected, &error)) {
        printf("%s: %s\n", job->name, error.message);
        return 1;
    }
    int faults = 0;
    for (long failing = 1, count = -countdown; failing <= count; failing++) {
        long blocks_before = live_blocks;
        uint64_t result = 0;
        countdown = failing;
        bool ok = run(job, &result, &error);
        countdown = 0;
        long leaked = live_blocks - blocks_before;
        if (leaked != 0 || (ok ? result != expected : error.status != STATUS_SYSTEM_FAILED)) {
            printf("%s: allocation %ld of %ld: %ld blocks leaked; %s\n", job->name, failing, count,
                   leaked, ok ? "it went on" : error.message);
            faults++;
        }
    }
    return faults;
}

int main(int count, char **paths)
{
    setvbuf(stdout, NULL, _IONBF, 0);
    int faults = 0;
    for (size_t i = 0; i < FORMATS.count; i++) {
        const Format *format = catalog_row(&FORMATS, i);
        for (int t = 0; t < format->type_count; t++) {
            EncodeOptions options = {format, pixel_type(format->types[t]),
                                     .zstd = format->allows_zstd && t % 2 == 0, .recipe = "{}"};
            faults += sweep(&(Job){format->entry.name, .options = options});
        }
    }
    for (int i = 1; i < count; i++) {
        static uint8_t bytes[1 << 16];
        FILE *file = fopen(paths[i], "rb");
        if (!file) {
            return 1;
        }
        Job job = {paths[i], .file = {bytes, fread(bytes, 1, sizeof bytes, file)}};
        fclose(file);
        faults += sweep(&job);
    }
    return faults > 0;
}
