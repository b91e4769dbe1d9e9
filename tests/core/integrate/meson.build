test_sources += files('dielectric_test.c', 'integrals_test.c', 'ltc_test.c', 'own_brdf_test.c')
