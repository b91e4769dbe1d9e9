libraries += dependency('libcjson')

sources += files(
  'config.c',
  'environment_config.c',
  'fit_config.c',
  'json_tidy.c',
  'lut_config.c',
  'output_config.c',
  'recipe.c',
  'setting.c',
  'values.c',
)
