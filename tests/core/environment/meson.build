test_sources += files(
  'convolve_test.c',
  'cube_test.c',
  'environment_test.c',
  'harmonics_test.c',
  'mip_chain_test.c',
  'projection_test.c',
  'resample_test.c',
  'skies.c',
)
