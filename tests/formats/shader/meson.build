test_sources += files('shader_test.c')
