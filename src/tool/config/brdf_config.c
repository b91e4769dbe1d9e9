#include "tool/config/brdf_config.h"

#include <string.h>

#include "core/importance/any_lobe.h"
#include "tool/config/sections.h"

static const Keys EXPRESSION_KEYS = {{"expression", "let"}};
static const Keys SHADER_KEYS = {{"shader", "function", "inputs"}};
static const Keys ALL_KEYS = {{"expression", "let", "shader", "function", "inputs"}};

// An expression may name what a shader's parameters may, such as alpha and v_dot_l.
static void define_quantities(const Quantity *rows, Definition *lets, Formula *formula)
{
    for (const Quantity *row = rows; row->name; row++) {
        char spelling[MAX_NAME_LENGTH + 1];
        if (row->formula && strcmp(row->formula, row->name) != 0 && formula->let_count < MAX_LETS &&
            formula_mentions(formula, row->name, spelling) && strcmp(spelling, row->name) == 0) {
            lets[formula->let_count++] = (Definition){row->name, row->formula};
        }
    }
}

static bool read_expression(const Setting *expression, const Setting *let, Arena *arena,
                            OwnBrdf *own, Error *error)
{
    Definition *lets = arena_alloc(arena, MAX_LETS + 1, sizeof *lets, error);
    if (!lets || !check_dictionary(let, MAX_LETS, error)) {
        return false;
    }
    Definition *output = &lets[MAX_LETS];
    Formula formula = {.lets = lets, .outputs = output, .output_count = 1};
    output->name = "brdf";
    bool ok = read_text_or_number(expression, arena, &output->text, error);
    for (const Setting *member = let ? let->first : NULL; ok && member; member = member->next) {
        lets[formula.let_count].name = member->key;
        ok = read_text_or_number(member, arena, &lets[formula.let_count++].text, error);
    }
    if (!ok) {
        return false;
    }
    define_quantities(VIEW_QUANTITIES, lets, &formula);
    define_quantities(LIGHT_QUANTITIES, lets, &formula);
    own->name = "a BRDF of your own";
    return own_brdf_parse(&formula, arena, own, error) ||
           FAIL_LOCATED(let ? let->parent : expression, error);
}

// A lone string is as on the command line: FILE[:FUNCTION], or an expression.
static bool read_source(const Setting *setting, Arena *arena, BrdfConfig *brdf, Error *error)
{
    if (setting->kind == SETTING_STRING) {
        brdf->shader.setting = setting->flag ? NULL : setting;
        return names_shader_file(setting->text)
                   ? shader_config_split(setting->text, arena, &brdf->shader, error)
                   : read_expression(setting, NULL, arena, &brdf->own, error);
    }
    if (!check_object(setting, &ALL_KEYS, error)) {
        return false;
    }
    if (setting_get(setting, "shader")) {
        return check_object(setting, &SHADER_KEYS, error) &&
               shader_config_read(setting, arena, &brdf->shader, error);
    }
    const Setting *expression = setting_get(setting, "expression");
    if (!expression) {
        return FAIL_AT(setting, error, "it names no BRDF; give it \"expression\" or \"shader\"");
    }
    return check_object(setting, &EXPRESSION_KEYS, error) &&
           read_expression(expression, setting_get(setting, "let"), arena, &brdf->own, error);
}

static bool check_channels(const Setting *setting, const Convention *convention, Error *error)
{
    bool is_used = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Integral *integral = convention->channels[slot]->integral;
        if (integral && integral->is_of_specular && !integral->takes_own_brdf) {
            return FAIL_AT(setting, error,
                           "the channel %s is for GGX alone; choose among a, b, e, e_avg and f82, "
                           "or remove this",
                           convention->channels[slot]->entry.name);
        }
        is_used |= integral && integral->takes_own_brdf;
    }
    return is_used || FAIL_AT(setting, error,
                              "no channel depends on it; add a, b, e, e_avg or f82 to "
                              "\"channels\", or remove this");
}

bool brdf_config_read(const Setting *item, Arena *arena, Convention *convention, BrdfConfig **brdf,
                      Error *error)
{
    const Setting *setting = setting_get(item, "brdf");
    const Setting *visibility = setting_get(item, "visibility");
    *brdf = setting ? arena_alloc(arena, 1, sizeof **brdf, error) : NULL;
    if (!*brdf) {
        return !setting;
    }
    if (visibility) {
        return FAIL_AT(visibility, error,
                       "it is for GGX, and \"brdf\" has a visibility term of its own; remove one");
    }
    (*brdf)->setting = setting;
    convention->brdf = &(*brdf)->own;
    return check_channels(setting, convention, error) && read_source(setting, arena, *brdf, error);
}

bool brdf_method_read(const Setting *item, Method *method, Error *error)
{
    const Catalog samplers = {"sampler for your own BRDF", &ANY_LOBE_SAMPLER, 1, sizeof(Sampler)};
    int usual = ANY_LOBE_SAMPLER.default_samples;
    *method = method_exact();
    method->sampler = &ANY_LOBE_SAMPLER;
    method->samples = usual;
    return read_row(setting_get(item, "sequence"), &SEQUENCES, &method->sequence, error) &&
           read_row(setting_get(item, "importance"), &samplers, &method->sampler, error) &&
           read_int(setting_get(item, "samples"),
                    method_is_quadrature(method) ? (Range){usual, MAX_GAUSS_SAMPLES}
                                                 : (Range){1, MAX_SAMPLES},
                    &method->samples, error) &&
           read_seed(setting_get(item, "seed"), &method->seed, error);
}
