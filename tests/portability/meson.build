executable(
  'fingerprint',
  'fingerprint.c',
  c_args: exact_math,
  dependencies: internals_dep,
  build_by_default: get_option('tests').enabled() or get_option('core_only'),
)
