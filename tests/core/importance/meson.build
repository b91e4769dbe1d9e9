test_sources += files('sampler_test.c')
