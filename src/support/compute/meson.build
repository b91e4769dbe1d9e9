sources += files('compute.c', 'isa.c')
