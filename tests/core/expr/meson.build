test_sources += files('evaluate_test.c', 'parse_test.c')
