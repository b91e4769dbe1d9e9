sources += files('visibility.c')
