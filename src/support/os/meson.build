sources += files('cpu_quota.c', 'locale.c', 'memory.c', 'processor.c', 'threads.c')
if not get_option('core_only')
  sources += files('file_reading.c', 'file_replacing.c', 'path.c')
  windows_sources += files('interrupts_windows.c', 'native_windows.c', 'process_windows.c', 'wide_text_windows.c')
  posix_sources += files('interrupts_posix.c', 'native_posix.c', 'process_posix.c')
endif
