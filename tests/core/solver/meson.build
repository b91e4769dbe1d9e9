test_sources += files('gauss_newton_test.c')
