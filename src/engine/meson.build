sources += files('preset.c')
