test_sources += files('comparison_test.c', 'convergence_test.c', 'fixtures.c')
