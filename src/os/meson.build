sources += files('locale.c', 'processor.c', 'threads.c')
