sources += files('sampler.c')
