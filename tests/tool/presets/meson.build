test_sources += files('preset_test.c')
