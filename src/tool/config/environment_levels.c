// An environment's mip chain, from its keys and its preset.
#include "tool/config/sections.h"

static bool read_listed_roughnesses(const Setting *mapping, MipChain *mips, Error *error)
{
    List list;
    bool ok = read_list(mapping, (Range){1, MAX_LEVELS}, &list, error);
    *mips = (MipChain){0};
    for (const Setting *item = list.first; ok && item; item = item->next) {
        ok = read_number(item, (Range){0, 1}, &mips->listed[mips->level_count++], error);
    }
    return ok;
}

static bool read_mips(const Setting *item, MipChain *mips, Error *error)
{
    const Setting *mapping = setting_get(item, "mip_mapping");
    bool is_list = mapping && mapping->kind == SETTING_ARRAY;
    const Setting *levels = setting_get(item, "levels");
    if (!(is_list ? read_listed_roughnesses(mapping, mips, error)
                  : read_row(mapping, &MIP_MAPPINGS, &mips->mapping, error)) ||
        !read_int(levels, (Range){1, MAX_LEVELS}, &mips->level_count, error)) {
        return false;
    }
    if (is_list && levels && mips->level_count != mapping->child_count) {
        return FAIL_AT(
            levels, error,
            "there are %d levels, but mip_mapping lists %d roughnesses; leave \"levels\" out",
            mips->level_count, mapping->child_count);
    }
    return true;
}

static int default_level_count(const EnvironmentSettings *settings)
{
    const Projection *projection = settings->projection;
    int count =
        mip_default_level_count(max_int(settings->size / projection->quarter_turns_down, 1));
    while (projection->border > 0 && count > 1 &&
           settings->size >> (count - 1) < MIN_BORDERED_SIZE) {
        count--;
    }
    return count;
}

// A texture's level is half the one before, rounded down. So are the faces, and the two must agree.
static bool check_cells(const EnvironmentConfig *environment, const Output *output, Error *error)
{
    const EnvironmentSettings *settings = &environment->settings;
    int step = 1 << (settings->mips.level_count - 1);
    bool is_chain = !output->language && output->image.format->holds_cubemaps;
    return !is_chain || settings->projection->columns <= 1 || settings->size % step == 0 ||
           FAIL_AT(setting_get(environment->setting, "size"), error,
                   "%s cannot hold %d levels of a cross of size %d; use a multiple of %d, or an "
                   "EXR for each level",
                   output->path, settings->mips.level_count, settings->size, step);
}

bool environment_levels_read(const Setting *item, EnvironmentConfig *environment, Error *error)
{
    int size = environment->settings.size;
    MipChain *mips = &environment->settings.mips;
    if (environment->preset) {
        *mips = preset_mip_chain(environment->preset, size);
    }
    if (!environment->preset || (!mips->mapping && setting_get(item, "mip_mapping"))) {
        mips->level_count = default_level_count(&environment->settings);
    }
    bool is_full = false;
    bool ok =
        read_mips(item, mips, error) && read_bool(setting_get(item, "full_chain"), &is_full, error);
    if (!ok || !is_full) {
        return ok;
    }
    mip_chain_fill(mips, size);
    return environment->settings.projection->border == 0 ||
           FAIL_AT(setting_get(item, "full_chain"), error,
                   "an %s map has a border, so its chain cannot reach 1 x 1; leave this out",
                   environment->projection_name);
}

bool environment_levels_check(const EnvironmentConfig *environment, const Output *output,
                              Error *error)
{
    const Container *container = output->container;
    if (!container) {
        return check_cells(environment, output, error);
    }
    if (environment->settings.lobe != GGX_LOBE) {
        return FAIL_AT(output->setting, error,
                       "%s is %s, which holds only GGX; leave out the lobe, or use a DDS file",
                       output->path, container->entry.summary);
    }
    int size = environment->settings.size;
    bool fits = size >= container->min_size && size <= container->max_size && !(size & (size - 1));
    if (container->max_size > 0 && !fits) {
        return FAIL_AT(setting_get(environment->setting, "size"), error,
                       "%s is %s, which cannot have size %d; use a power of two from %d to %d",
                       output->path, container->entry.summary, size, container->min_size,
                       container->max_size);
    }
    static const char *const keys[] = {"levels", "mip_mapping"};
    for (size_t i = 0; container->fixes_levels && i < COUNT_OF(keys); i++) {
        const Setting *key = setting_get(environment->setting, keys[i]);
        if (key) {
            return FAIL_AT(key, error, "%s is %s, whose levels are fixed; leave this out",
                           output->path, container->entry.summary);
        }
    }
    return true;
}
