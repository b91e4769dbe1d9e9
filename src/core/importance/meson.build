sources += files('any_lobe.c', 'sampler.c')
