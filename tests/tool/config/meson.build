test_sources += files('config_test.c')
