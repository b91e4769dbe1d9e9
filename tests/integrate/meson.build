test_sources += files('integrals_test.c', 'table_test.c')
