sources_with += {'cjson': files('json_tree_cjson.c')}
sources_without += {'cjson': files('json_tree_plain.c')}

sources += files(
  'brdf_config.c',
  'config.c',
  'environment_config.c',
  'environment_levels.c',
  'fit_config.c',
  'json_tidy.c',
  'lut_config.c',
  'output_config.c',
  'recipe.c',
  'setting.c',
  'shader_config.c',
  'source_config.c',
  'values.c',
)
