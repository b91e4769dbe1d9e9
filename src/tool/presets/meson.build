sources += files('environment_preset.c', 'preset.c')
