test_sources += files('findings_test.c', 'identify_test.c', 'test_tables.c')
