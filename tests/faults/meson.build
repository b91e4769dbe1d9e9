if cc.has_function('__libc_malloc')
  shared_module(
    'faults',
    'faults.c',
    override_options: ['b_sanitize=none'],
    build_by_default: get_option('tests').enabled() and get_option('b_sanitize') == 'none',
  )
endif
