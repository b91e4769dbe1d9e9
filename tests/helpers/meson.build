test_sources += files('helpers.c')
