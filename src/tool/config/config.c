#include "formats/emit/identifier.h"
#include "support/os/path.h"
#include "tool/config/sections.h"

static const Keys ROOT_KEYS = {
    {"$schema", "version", "output_dir", "luts", "fits", "environments", "convergence", "report"}};
static const Keys CONVERGENCE_KEYS = {{"visibility", "size", "samples", "seed", "min_roughness"}};

static const Range ITEM_COUNTS = {0, MAX_ITEMS};

// Read before the keys are checked, since a later version may have more of them.
static bool check_version(const Setting *root, Error *error)
{
    const Setting *setting = setting_get(root, "version");
    int version = CONFIG_VERSION;
    if (!read_int(setting, (Range){1, INT32_MAX}, &version, error)) {
        return false;
    }
    return version <= CONFIG_VERSION ||
           FAIL_AT(setting, error, "this release reads version %d, not %d; use a newer splitsum",
                   CONFIG_VERSION, version);
}

// Names must differ within a list. Call it after reading `item`, which checks the name's type.
static bool check_name(List list, const Setting *item, Error *error)
{
    if (!check_present(item, "name", error)) {
        return false;
    }
    const Setting *name = setting_get(item, "name");
    for (const Setting *before = list.first; before != item; before = before->next) {
        const Setting *other = setting_get(before, "name");
        if (names_match(name->text, other->text)) {
            return FAIL_AT(name, error, "the name \"%s\" is taken on line %d; choose another",
                           name->text, other->place.line);
        }
        if (!identifiers_check_distinct(name->text, other->text, error)) {
            return FAIL_LOCATED(name, error);
        }
    }
    return true;
}

typedef bool ItemReader(const Setting *item, Arena *arena, Config *config, Error *error);

static bool add_lut(const Setting *item, Arena *arena, Config *config, Error *error)
{
    return lut_config_read(item, arena, &config->luts[config->lut_count++], error);
}

static bool add_fit(const Setting *item, Arena *arena, Config *config, Error *error)
{
    return fit_config_read(item, config, arena, &config->fits[config->fit_count++], error);
}

static bool add_environment(const Setting *item, Arena *arena, Config *config, Error *error)
{
    return environment_config_read(item, arena, &config->environments[config->environment_count++],
                                   error);
}

static bool read_items(List list, ItemReader *add, Arena *arena, Config *config, Error *error)
{
    const Setting *item = list.first;
    for (int i = 0; i < list.count; i++, item = item->next) {
        if (!add(item, arena, config, error) || !check_name(list, item, error)) {
            return false;
        }
    }
    return true;
}

static bool read_stages(const Setting *root, Arena *arena, Config *config, Error *error)
{
    List luts;
    List fits;
    List environments;
    if (!read_list(setting_get(root, "luts"), ITEM_COUNTS, &luts, error) ||
        !read_list(setting_get(root, "fits"), ITEM_COUNTS, &fits, error) ||
        !read_list(setting_get(root, "environments"), ITEM_COUNTS, &environments, error)) {
        return false;
    }
    config->luts = arena_alloc(arena, (size_t)luts.count, sizeof(LutConfig), error);
    config->fits = arena_alloc(arena, (size_t)fits.count, sizeof(FitConfig), error);
    config->environments =
        arena_alloc(arena, (size_t)environments.count, sizeof(EnvironmentConfig), error);
    return config->luts && config->fits && config->environments &&
           read_items(luts, add_lut, arena, config, error) &&
           read_items(fits, add_fit, arena, config, error) &&
           read_items(environments, add_environment, arena, config, error);
}

static bool read_convergence(const Setting *setting, ConvergenceSettings *study, Error *error)
{
    *study = convergence_defaults();
    List counts;
    if (!check_object(setting, &CONVERGENCE_KEYS, error) ||
        !read_row(setting_get(setting, "visibility"), &VISIBILITIES, &study->visibility, error) ||
        !read_int(setting_get(setting, "size"), (Range){1, MAX_CONVERGENCE_SIZE}, &study->size,
                  error) ||
        !read_seed(setting_get(setting, "seed"), &study->seed, error) ||
        !read_number(setting_get(setting, "min_roughness"),
                     (Range){0, MAX_CONVERGENCE_MIN_ROUGHNESS}, &study->min_roughness, error) ||
        !read_list(setting_get(setting, "samples"),
                   (Range){MIN_CONVERGENCE_COUNTS, MAX_CONVERGENCE_COUNTS}, &counts, error)) {
        return false;
    }
    study->count = counts.count > 0 ? counts.count : study->count;
    const Setting *item = counts.first;
    for (int i = 0; i < counts.count; i++, item = item->next) {
        if (!read_int(item, (Range){1, MAX_SAMPLES}, &study->samples[i], error)) {
            return false;
        }
    }
    return convergence_check(study, error) || FAIL_LOCATED(setting, error);
}

bool report_kind_of(const char *path, ReportKind *kind, Error *error)
{
    const char *extension = path_extension(path);
    extension = extension ? extension : "";
    *kind = names_match(extension, "png") ? REPORT_MAPS : REPORT_HTML;
    return *kind == REPORT_MAPS || names_match(extension, "html") ||
           names_match(extension, "htm") ||
           FAIL_INPUT(error,
                      "%s: the extension picks no kind of report; use .html, or .png for the error "
                      "maps alone",
                      path);
}

static bool read_reports(const Setting *setting, Arena *arena, Config *config, Error *error)
{
    List list;
    if (!read_list(setting, (Range){0, MAX_ITEM_OUTPUTS}, &list, error)) {
        return false;
    }
    for (const Setting *item = list.first; config->report_count < list.count; item = item->next) {
        ReportConfig *report = &config->reports[config->report_count++];
        report->setting = item;
        if (!read_path(item, arena, &report->path, error)) {
            return false;
        }
        if (!report_kind_of(report->path, &report->kind, error)) {
            return FAIL_LOCATED(item, error);
        }
        if (report->kind == REPORT_MAPS && config->lut_count == 0) {
            return FAIL_AT(item, error,
                           "error maps need a table; add one to \"luts\", or use .html");
        }
    }
    return true;
}

// The texels are in memory once, and once more for each image file.
static double copies_in_memory(const Outputs *outputs)
{
    int copies = 1;
    for (int i = 0; i < outputs->count; i++) {
        copies += !outputs->items[i].language;
    }
    return copies;
}

static bool check_total_work(const Config *config, Error *error)
{
    double samples = 0;
    double texels = 0;
    for (int i = 0; i < config->lut_count; i++) {
        const LutConfig *lut = &config->luts[i];
        samples += table_work(&lut->layout, &lut->method);
        texels +=
            copies_in_memory(&lut->outputs) * lut->layout.width * layout_row_count(&lut->layout);
    }
    for (int i = 0; i < config->environment_count; i++) {
        const EnvironmentConfig *environment = &config->environments[i];
        int size = environment->settings.size;
        texels += copies_in_memory(&environment->outputs) * CUBE_FACES * size * size * 4 / 3;
    }
    if (samples > MAX_TABLE_WORK || texels > MAX_CONFIG_TEXELS) {
        return FAIL_INPUT(error,
                          "it asks for %.2g samples and %.2g texels in all, and the limits are "
                          "%.2g and %.2g; split it into several configs",
                          samples, texels, MAX_TABLE_WORK, MAX_CONFIG_TEXELS);
    }
    return true;
}

static bool read_root(const Setting *root, Arena *arena, Config *config, Error *error)
{
    const Setting *convergence = setting_get(root, "convergence");
    config->output_dir = "";
    config->has_convergence = convergence != NULL;
    return check_version(root, error) && check_object(root, &ROOT_KEYS, error) &&
           read_path(setting_get(root, "output_dir"), arena, &config->output_dir, error) &&
           read_stages(root, arena, config, error) &&
           (!convergence || read_convergence(convergence, &config->convergence, error)) &&
           read_reports(setting_get(root, "report"), arena, config, error) &&
           check_total_work(config, error);
}

bool config_read(const Setting *root, Arena *arena, Config *config, Error *error)
{
    *config = (Config){0};
    return read_root(root, arena, config, error);
}

bool config_read_for_table(const Setting *root, Arena *arena, Config *config, Error *error)
{
    *config = (Config){.has_outside_table = true};
    return read_root(root, arena, config, error);
}
