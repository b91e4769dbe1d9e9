test_sources += files('cpu_quota_test.c', 'memory_test.c')
