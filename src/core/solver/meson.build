sources += files('gauss_newton.c', 'linear.c', 'residuals.c')
