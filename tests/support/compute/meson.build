test_sources += files('compute_test.c')
