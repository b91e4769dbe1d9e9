test_sources += files('findings_test.c', 'identify_test.c', 'quick_decode_test.c', 'specimen.c')
