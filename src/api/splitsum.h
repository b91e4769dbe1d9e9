/* libsplitsum: the split-sum tables, fits and cubemaps of image-based lighting.
 *
 * Settings in JSON have the keys of splitsum's config files. Paths and text are UTF-8. Every
 * function may be called from several threads at once, prints nothing, and ignores the locale.
 *
 * An ss_*_create function copies what it needs of its arguments. If it fails, its result is NULL.
 * Each ss_*_free function frees all that the result points to, and takes NULL too. */
#ifndef SPLITSUM_H
#define SPLITSUM_H

#if defined(_WIN32) && defined(SPLITSUM_EXPORTS)
#define SS_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define SS_API __attribute__((visibility("default")))
#else
#define SS_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The first four are the program's exit statuses. */
typedef enum ss_status {
    SS_OK = 0,
    SS_CHECK_FAILED = 1, /* An error limit, a fit that cannot be trusted, or a stale output. */
    SS_BAD_INPUT = 2,
    SS_SYSTEM_FAILED = 3, /* The disk, or memory. */
    SS_CANCELLED = 4      /* By on_progress. */
} ss_status;

/* Filled in by a call that fails. Each function takes NULL in its place. */
typedef struct ss_error {
    char message[2048]; /* The file, the place, the cause and the remedy. */
} ss_error;

/* Zero is the default of each member, and NULL stands for all defaults. The callbacks run on the
 * calling thread. */
typedef struct ss_options {
    int threads; /* 1 to 256; 0 for all cores. It never changes a result. */

    const char *output_dir; /* For ss_bake: replaces the config's. */
    int check; /* For ss_bake, if not 0: write nothing, and fail if an output is stale or missing.
                */

    /* Hears of what is doubtful but no failure, such as a setting that has no effect. */
    void (*on_warning)(void *context, const char *message);
    void *context; /* For both callbacks. */

    void *reserved[3]; /* For later options. Leave it zero. */

    /* Is called often, so it should be quick. `fraction` runs from 0 to 1 within each activity,
     * such as "prefiltering". Return 0 to go on, and anything else to cancel the call. */
    int (*on_progress)(void *context, const char *activity, double fraction);
} ss_options;

SS_API const char *ss_version(void);

/* Does what `splitsum bake` does. A call that fails or is cancelled replaces no output. */
SS_API ss_status ss_bake(const char *config_path, const ss_options *options, ss_error *error);

/* Tables */

typedef struct ss_table {
    int width, height, channels; /* Of each slice. */
    float *values;    /* Linear. Slice after slice, row after row, with channels interleaved. */
    double max_error; /* The worst that probes against an independent quadrature found. */
} ss_table;

/* Which value stands in which texel. The names are the values of the config's keys. */
typedef struct ss_layout {
    const char *channels[4]; /* Such as "a" and "b". NULL after the table's last. */
    const char *x, *y;       /* The axes along a row and down a column, such as "n_dot_v". */
    const char *grid;        /* Where the texels stand along them. */
    int flip_y;              /* 0: the first row in `values` has the smallest y. 1: the largest. */
    int slice_count;         /* 1, unless "ior" is a list. */
    const double *iors;      /* Of each slice. NULL if no channel depends on it. */
} ss_layout;

/* Integrates a table. `settings` is one element of a config's "luts", with no need of a name and
 * with no outputs, such as {"preset": "filament", "size": 64}. */
SS_API ss_status ss_table_create(const char *settings, const ss_options *options, ss_table **table,
                                 ss_error *error);

/* It lives as long as the table. */
SS_API const ss_layout *ss_table_layout(const ss_table *table);

SS_API void ss_table_free(ss_table *table);

/* Environments */

typedef struct ss_image {
    int width, height, channels;
    const float *pixels; /* Linear. The top row first, with channels interleaved. */
} ss_image;

/* Zero or NULL leaves a member to `json`, and then to the default of the key of that name. */
typedef struct ss_environment_settings {
    /* RGB, or RGBA whose alpha is not read: a 2:1 panorama, a cross, or six faces one below the
     * other in the order of ss_map. Without pixels, `json` names a file as the "source". */
    ss_image source;
    const char *preset;
    int size, levels;
    double rotation;  /* In degrees. */
    const char *json; /* More keys of an element of "environments", such as {"lobe": "charlie"}. */
} ss_environment_settings;

/* The light from every direction, filtered for one roughness. */
typedef struct ss_map {
    double roughness;
    int face_count;    /* 6 for a cube, 1 for another "projection", and 0 for no map. */
    ss_image faces[6]; /* RGB. +X, -X, +Y, -Y, +Z, -Z, as GL, Vulkan, D3D and Metal take them. */
} ss_map;

typedef struct ss_environment {
    int level_count;
    const ss_map *levels; /* The specular mip chain, from the largest. */
    ss_map irradiance;    /* Divided by pi. */
    ss_map skybox;        /* Only if `json` has the key "skybox". */
    /* Spherical harmonics. At a unit normal, irradiance / pi is the sum of these RGB colours times
     * 1, y, z, x, xy, yz, 3zz - 1, xz and xx - yy. */
    float sh[9][3];
    double max_error; /* Relative. The worst that probes against a direct integral found. */
} ss_environment;

SS_API ss_status ss_environment_create(const ss_environment_settings *settings,
                                       const ss_options *options, ss_environment **environment,
                                       ss_error *error);

SS_API void ss_environment_free(ss_environment *environment);

/* Fits */

typedef struct ss_column {
    const char *name; /* As a formula spells it. */
    const double *values;
} ss_column;

/* Zero or NULL leaves a member to `json`. The target is `table`, `columns` or the key "target". */
typedef struct ss_fit_settings {
    const ss_table *table;    /* For the true integrals behind its channels. */
    const ss_column *columns; /* Your own data, which is fitted as the columns of a CSV file are. */
    int column_count, row_count;
    const char *model;    /* A built-in one, or "auto". Your own formula goes in `json`. */
    int max_cost;         /* For "auto". */
    const char *language; /* Of the code, as in an output's "language". NULL for "glsl". */
    const char *json;     /* More keys of an element of "fits", such as {"name": "env_brdf"}. */
} ss_fit_settings;

typedef struct ss_fit {
    int parameter_count;
    const char *const *parameter_names;
    const float *parameters;
    const char *code;            /* The function, with its inputs and outputs in a comment. */
    int cost;                    /* In scalar operations. */
    double rms_error, max_error; /* Of that code. */
} ss_fit;

SS_API ss_status ss_fit_create(const ss_fit_settings *settings, const ss_options *options,
                               ss_fit **fit, ss_error *error);

SS_API void ss_fit_free(ss_fit *fit);

#ifdef __cplusplus
}
#endif

#endif
