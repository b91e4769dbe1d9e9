test_sources += files('table_test.c')
