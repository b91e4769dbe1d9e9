#include <string.h>

#include "core/expr/token.h"
#include "support/os/path.h"
#include "tool/cli/flag_config.h"
#include "tool/cli/shader_flags.h"

#define KEY(name) .role = ROLE_KEY, .key = (name)

static const Option ROWS[] = {
    {{"-o", "an output; its extension picks the language"},
     .value = "FILE",
     .role = ROLE_OUTPUT,
     .code = CODE_FIT,
     .repeats = true},
    {{"--target", "the same as TARGET: dfg, a curve's name, a file or an expression"},
     .value = "TARGET"},
    {{"--model", "auto, a model's name, a formula, or a shader's FILE[:FUNCTION]"},
     .value = "MODEL"},
    {{"--max-cost", "for auto: the most operations that the formula may take"},
     .value = "N",
     KEY("max_cost")},
    {{"--effort", "for auto: multiplies the length of the search (1)"},
     .value = "X",
     KEY("effort")},
    {{"--parameters", "a formula's parameters, with their start values (1)"},
     .value = "a=1,b=2",
     .repeats = true},
    {{"--let", "names a term of the formula"}, .value = "NAME=TERM", .repeats = true},
    {{"--objective", "least_squares or minimax"}, .value = "NAME", KEY("objective")},
    {{"--relative", "divide each error by the target's value"}, KEY("relative")},
    {{"--refit", "--refit=false measures the model as it is given"}, KEY("refit")},
    {{"--domain", "the range of one of an expression's inputs"}, .value = "x=0,1", .repeats = true},
    {{"--points", "along each input of a curve or an expression"}, .value = "N", KEY("points")},
    {{"--expression", "a target that is an expression"}, .value = "TEXT"},
    {{"--csv", "a target that is columns of numbers"}, .value = "FILE"},
    {{"--image", "a target that is an image, or a table's file"}, .value = "FILE"},
    {{"--inputs", "the CSV columns that are inputs"}, .value = "x,y"},
    {{"--outputs", "the CSV columns or image channels to fit"}, .value = "r,g"},
    {{"--as", "read the image as a table or as pixels"}, .value = "NAME"},
    {{"--preset", "the conventions of the table or the image"}, .value = "NAME"},
    {{"--visibility", "the table's visibility term"}, .value = "NAME"},
    {{"--channels", "the table's channels"}, .value = "a,b"},
    {{"--size", "the table's size, for --texels and --report"}, .value = "N|WxH"},
    {{"--texels", "fit the table's texels, not the true integrals"}, .value = NULL},
    {{"--starts", "how many start values to try"}, .value = "N", KEY("starts")},
    {{"--seed", "of the restarts and the search"}, .value = "N", KEY("seed")},
    {{"--max-iterations", "of the solver (1000)"}, .value = "N", KEY("max_iterations")},
    {{"--log", "print each iteration"}, KEY("log")},
};
static const Catalog OWN_OPTIONS = CATALOG_OF("option", ROWS);

// The flags that are keys of the table, and of a target that is a file.
static const char *const TABLE_FLAGS[] = {"--preset", "--visibility", "--channels", "--size", NULL};
static const char *const FILE_FLAGS[] = {"--preset", "--inputs", "--outputs", "--as", NULL};

static const char TABLE_NAME[] = "dfg";
static const char DEFAULT_MODEL[] = "dfg_balanced"; // For that table.

// Without the spaces around it.
static const char *copy_trimmed(FlagConfig *config, const char *text, size_t length)
{
    for (; length > 0 && *text == ' '; length--) {
        text++;
    }
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    const char *copy = arena_copy(config->arena, text, length, config->error);
    config->failed |= !copy;
    return copy ? copy : "";
}

// The next item of a list, whose separators do not count between parentheses. NULL after the last.
static const char *next_item(FlagConfig *config, const char **rest, const char *separators)
{
    const char *item = *rest + strspn(*rest, " ");
    size_t length = 0;
    for (int depth = 0; item[length] && (depth > 0 || !strchr(separators, item[length]));
         length++) {
        depth += (item[length] == '(') - (item[length] == ')');
    }
    *rest = item + length + (item[length] != '\0');
    return *item ? copy_trimmed(config, item, length) : NULL;
}

// Takes "name =" off the front of a text. NULL if it does not start so.
static const char *take_name(FlagConfig *config, const char **text)
{
    Token name = token_scan(*text);
    const char *after = name.text + name.length;
    after += strspn(after, " ");
    if (name.kind != TOKEN_NAME || after[0] != '=' || after[1] == '=') {
        return NULL;
    }
    *text = after + 1 + strspn(after + 1, " ");
    return copy_trimmed(config, name.text, (size_t)name.length);
}

static void refuse(FlagConfig *config, const char *flag, const char *cause)
{
    if (!config->failed) {
        error_set(config->error, STATUS_BAD_INPUT, "%s %s", flag, cause);
        config->failed = true;
    }
}

static void add_items(FlagConfig *config, Setting *parent, const char *key, const char *text,
                      const char *flag)
{
    Setting *list = flag_config_container(config, parent, key, SETTING_ARRAY, flag);
    for (const char *item; (item = next_item(config, &text, ","));) {
        flag_config_text(config, list, NULL, item, flag);
    }
}

// Each of these flags that is given sets the key of its name.
static void add_keys(FlagConfig *config, Setting *parent, const char *const *flags)
{
    for (; *flags; flags++) {
        const char *value = flag_value(config->arguments, *flags);
        if (value && strchr(value, ',')) {
            add_items(config, parent, *flags + 2, value, *flags);
        } else if (value) {
            flag_config_text(config, parent, *flags + 2, value, *flags);
        }
    }
}

static void refuse_any(FlagConfig *config, const char *const *flags, const char *cause)
{
    for (; *flags; flags++) {
        if (flag_value(config->arguments, *flags)) {
            refuse(config, *flags, cause);
        }
    }
}

// "x=0,1", and also "x=0:1" and "x=0,1,y=0,2". The input is x where none is named.
static void add_domain(FlagConfig *config, Setting *target, const char *text)
{
    Setting *domain = flag_config_container(config, target, "domain", SETTING_OBJECT, "--domain");
    const char *name = "x";
    for (const char *end; (end = next_item(config, &text, ",:;"));) {
        const char *named = take_name(config, &end);
        name = named ? named : name;
        flag_config_text(config,
                         flag_config_container(config, domain, name, SETTING_ARRAY, "--domain"),
                         NULL, end, "--domain");
    }
}

// The key of the target's object, or NULL for a target that is a name.
static const char *kind_of_target(const FlagConfig *config, const char *text)
{
    if (flag_value(config->arguments, "--domain")) {
        return "expression";
    }
    const char *extension = path_extension(text) ? path_extension(text) : "";
    bool has_columns = names_match(extension, "csv") || names_match(extension, "tsv") ||
                       names_match(extension, "txt") || names_match(extension, "dat");
    bool is_image =
        flag_value(config->arguments, "--as") || flag_value(config->arguments, "--preset");
    size_t length = strlen(extension);
    bool is_file =
        length > 0 && !is_digit(extension[0]) && token_scan(extension).length == (int)length;
    return is_file ? (has_columns && !is_image ? "csv" : "image")
           : token_scan(text).length == (int)strlen(text) ? NULL
                                                          : "expression";
}

static void add_table_target(FlagConfig *config, Setting *fit)
{
    Setting *table = flag_config_container(config, config->root, "luts", SETTING_OBJECT, NULL);
    flag_config_text(config, table, "name", TABLE_NAME, NULL);
    add_keys(config, table, TABLE_FLAGS);
    refuse_any(config, FILE_FLAGS + 1, "is for a target that is a file; remove it");
    if (flag_value(config->arguments, "--texels")) {
        flag_config_text(config, flag_config_container(config, fit, "target", SETTING_OBJECT, NULL),
                         "texels", TABLE_NAME, "--texels");
    } else {
        flag_config_text(config, fit, "target", TABLE_NAME, NULL);
    }
}

static void add_target(FlagConfig *config, Setting *fit)
{
    static const char *const flags[] = {"--target", "--expression", "--csv", "--image"};
    const Arguments *arguments = config->arguments;
    const char *text = arguments->operands.count > 0 ? arguments->operands.items[0] : NULL;
    const char *flag = "TARGET";
    const char *kind = NULL;
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (flag_value(arguments, flags[i])) {
            if (text) {
                refuse(config, flags[i], "names a second target; keep one");
            }
            flag = flags[i];
            text = flag_value(arguments, flag);
            kind = i > 0 ? flag + 2 : NULL;
        }
    }
    const Language *language = text && !kind ? language_find(text) : NULL;
    if (language && language->id != LANGUAGE_C && !flag_value(arguments, "--domain")) {
        refuse(config, text,
               "is code, so it cannot be the target; give each output its own -o, and a shader to "
               "measure as --model");
    }
    kind = kind || !text ? kind : kind_of_target(config, text);
    if (!kind && (!text || names_match(text, TABLE_NAME))) {
        refuse_any(config, (const char *const[]){"--domain", NULL},
                   "is for a target that is an expression; give one, as in splitsum fit 'acos(x)'");
        add_table_target(config, fit);
        return;
    }
    static const char for_table[] = "is for the target dfg; remove it";
    refuse_any(config, TABLE_FLAGS + (kind != NULL), for_table);
    refuse_any(config, (const char *const[]){"--texels", NULL}, for_table);
    if (!kind) {
        refuse_any(config, FILE_FLAGS, "is for a target that is a file; remove it");
        if (!catalog_find(&CURVES, text)) {
            refuse(config, text,
                   "is not a target; give dfg, a name from splitsum list targets, a file with its "
                   "extension, or an expression with its --domain");
        }
        flag_config_text(config, fit, "target", text, flag);
        return;
    }
    if (strcmp(kind, "expression") == 0 && !flag_value(arguments, "--domain")) {
        refuse(config, "--domain", "is missing; give each input's range, as in --domain x=0,1");
    }
    Setting *target = flag_config_container(config, fit, "target", SETTING_OBJECT, flag);
    flag_config_text(config, target, kind, text, flag);
    add_keys(config, target, FILE_FLAGS);
    for (int i = 0; i < arguments->flag_count; i++) {
        if (strcmp(arguments->flags[i].option->entry.name, "--domain") == 0) {
            add_domain(config, target, arguments->flags[i].value);
        }
    }
}

// "a = ...; b = ...". A term without a name gets the default, if there is one.
static void add_definitions(FlagConfig *config, Setting *section, const char *text,
                            const char *default_name, const char *flag)
{
    for (const char *term; (term = next_item(config, &text, ";"));) {
        const char *name = take_name(config, &term);
        if (!name && !default_name) {
            refuse(config, flag, "has a term without a name; write NAME=TERM");
        }
        flag_config_text(config, section, name ? name : default_name, term, flag);
    }
}

static void add_parameters(FlagConfig *config, Setting *section, const char *text)
{
    for (const char *item; (item = next_item(config, &text, ",;"));) {
        const char *name = take_name(config, &item);
        flag_config_text(config, section, name ? name : item, name ? item : "1", "--parameters");
    }
}

static void add_formula(FlagConfig *config, Setting *fit, const char *text)
{
    Setting *model = flag_config_container(config, fit, "model", SETTING_OBJECT, "--model");
    add_definitions(config,
                    flag_config_container(config, model, "outputs", SETTING_OBJECT, "--model"),
                    text, "y", "--model");
    for (int i = 0; i < config->arguments->flag_count; i++) {
        const Flag *flag = &config->arguments->flags[i];
        const char *name = flag->option->entry.name;
        if (strcmp(name, "--let") == 0) {
            add_definitions(config,
                            flag_config_container(config, model, "let", SETTING_OBJECT, name),
                            flag->value, NULL, name);
        } else if (strcmp(name, "--parameters") == 0) {
            add_parameters(config,
                           flag_config_container(config, model, "parameters", SETTING_OBJECT, name),
                           flag->value);
        }
    }
}

static void add_model(FlagConfig *config, Setting *fit)
{
    const char *text = flag_value(config->arguments, "--model");
    text = !text && flag_value(config->arguments, "--max-cost") ? AUTO_MODEL.entry.name : text;
    text =
        !text && setting_get(config->root, "luts") && !flag_value(config->arguments, "--channels")
            ? DEFAULT_MODEL
            : text;
    if (!text) {
        refuse(config, "--model",
               "is missing; name one from splitsum list models, write a formula, or give "
               "--max-cost N to search for one");
    } else if (names_shader_file(text) || token_scan(text).length == (int)strlen(text)) {
        refuse_any(config, (const char *const[]){"--parameters", "--let", NULL},
                   "is for a model that is a formula; remove it");
        bool is_shader = names_shader_file(text);
        flag_config_text(
            config,
            is_shader ? flag_config_container(config, fit, "model", SETTING_OBJECT, "--model")
                      : fit,
            is_shader ? "shader" : "model", text, "--model");
    } else {
        add_formula(config, fit, text);
    }
}

static bool read_shader_flags(Run *run, Error *error)
{
    ShaderConfig *shader = run->bake.config.fits[0].shader;
    ShaderConfig given;
    if (!shader_flags_read(&run->arguments, &run->bake.arena, &given, error)) {
        return false;
    }
    if (!shader) {
        return !shader_config_has_options(&given) ||
               FAIL_INPUT(error, "--input, --returns and --tuned-shader are for a shader; name one "
                                 "with --model FILE");
    }
    *shader = given;
    return shader_config_split(flag_value(&run->arguments, "--model"), &run->bake.arena, shader,
                               error);
}

static bool run_fit(Run *run, Error *error)
{
    FlagConfig config;
    Setting *fit = flag_config_begin(&config, run, "fits", "approx", error);
    add_target(&config, fit);
    add_model(&config, fit);
    if (flag_config_finish(&config, run) && read_shader_flags(run, error) &&
        bake_and_summarise(run, error)) {
        return true;
    }
    if (error->subject && strstr(error->message, "unknown name")) {
        error_append(error, "or make it a parameter with --parameters");
    }
    if (strstr(error->message, "have no headings") ||
        (run->bake.config.fit_count > 0 && run->bake.config.fits[0].csv_path &&
         strstr(error->message, "not UTF-8"))) {
        error_append(error, "or, if the file holds a table's texels, add --as table");
    }
    if (error->subject && strstr(error->message, "is not a channel")) {
        error_append(error, "write the formula as NAME=FORMULA");
    }
    return false;
}

const Command FIT_COMMAND = {
    {"fit", "fit a formula to a table, a function or data, or search for one"},
    .usage = "[TARGET] [--model MODEL | --max-cost N] [-o FILE...]",
    .example = "'acos(x)' --domain x=0,1 --max-cost 9 --objective minimax -o acos.glsl",
    .option_groups = {&OWN_OPTIONS, &SHADER_OPTIONS, &NAME_OPTIONS, &ERROR_OPTIONS, &BUILD_OPTIONS},
    .max_operands = 1,
    .run = run_fit,
};
