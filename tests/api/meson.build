test_sources += files('api_test.c', 'cancel_test.c', 'results_test.c')
test_libraries += splitsum_dep

executable('host', 'host.c', dependencies: splitsum_dep, build_by_default: get_option('tests').enabled())
