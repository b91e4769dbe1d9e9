sources += files('gauss_legendre.c', 'sequence.c')
