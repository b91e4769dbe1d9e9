/* libsplitsum: the split-sum tables, fits and cubemaps of image-based lighting.
 *
 * Settings are JSON, with the keys of splitsum's config files. Paths and text are UTF-8. Every
 * function may be called from several threads at once, prints nothing, and ignores the locale. */
#ifndef SPLITSUM_H
#define SPLITSUM_H

#ifdef __GNUC__
#define SS_API __attribute__((visibility("default")))
#else
#define SS_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The same as the program's exit statuses. */
typedef enum ss_status {
    SS_OK = 0,
    SS_CHECK_FAILED = 1, /* An error limit, a fit that cannot be trusted, or a stale output. */
    SS_BAD_INPUT = 2,
    SS_SYSTEM_FAILED = 3 /* The disk, or memory. */
} ss_status;

/* Filled in by a call that fails. Each function takes NULL in its place. */
typedef struct ss_error {
    char message[2048]; /* The file, the place, the cause and the remedy. */
} ss_error;

/* Zero is the default of each member, and NULL stands for all defaults. */
typedef struct ss_options {
    int threads; /* 1 to 256; 0 for all cores. It never changes a result. */

    /* For ss_bake alone. */
    const char *output_dir; /* Replaces the config's. */
    int check;              /* Not 0: write nothing, and fail if an output is stale or missing. */
    void (*on_warning)(void *context, const char *message);
    void *context;

    void *reserved[4]; /* For later options. Leave it zero. */
} ss_options;

typedef struct ss_table {
    int width, height, channels;
    float *values;    /* Linear. Rows as an image file holds them, with channels interleaved. */
    double max_error; /* The worst that probes against an independent quadrature found. */
} ss_table;

SS_API const char *ss_version(void);

/* Does what `splitsum bake` does. A call that fails replaces no output. */
SS_API ss_status ss_bake(const char *config_path, const ss_options *options, ss_error *error);

/* Integrates a table in memory. `settings` is one element of a config's "luts", with no need of a
 * name and with no outputs, such as {"preset": "filament", "size": 64}. On failure *table is NULL.
 */
SS_API ss_status ss_table_create(const char *settings, const ss_options *options, ss_table **table,
                                 ss_error *error);

/* Takes NULL too. */
SS_API void ss_table_free(ss_table *table);

#ifdef __cplusplus
}
#endif

#endif
