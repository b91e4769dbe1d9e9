test_sources += files('base_test.c', 'half_test.c', 'portable_math_test.c', 'text_test.c')
