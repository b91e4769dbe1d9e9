sources += files('cube.c', 'harmonics.c', 'mip_chain.c')
