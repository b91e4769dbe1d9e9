test_sources += files('sequence_test.c')
