sources += files(
  'bake.c',
  'compare_files.c',
  'delivery.c',
  'depfile.c',
  'environment_step.c',
  'fit_step.c',
  'image_file.c',
  'lut_step.c',
  'report_step.c',
  'table_file.c',
)
