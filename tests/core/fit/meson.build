test_sources += files('csv_test.c', 'fit_test.c', 'models_test.c')

cminpack = dependency('cminpack', required: get_option('tests'))
if cminpack.found()
  test_sources += files('minpack_test.c', 'nist_test.c')
  test_libraries += cminpack
endif
