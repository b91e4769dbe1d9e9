test_sources += files('report_test.c')
