sources += files('locale.c', 'processor.c', 'threads.c')
if not get_option('core_only')
  sources += files('file_reading.c', 'file_replacing.c', 'path.c', 'process.c')
endif
