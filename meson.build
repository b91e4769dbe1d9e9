project(
  'splitsum',
  'c',
  version: '1.0.0',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3'],
)

cc = meson.get_compiler('c')

# A fused multiply-add rounds once where the other processors round twice, so it would change bytes.
add_project_arguments(
  '-ffp-contract=off',
  '-fno-math-errno',
  '-D_GNU_SOURCE',
  '-DSPLITSUM_VERSION="@0@"'.format(meson.project_version()),
  language: 'c',
)

if get_option('fuzzers')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

subdir('src')

if not get_option('core_only')
  splitsum = executable(
    'splitsum',
    program_sources,
    c_args: strict_warnings,
    dependencies: internals_dep,
    install: true,
  )
  meson.override_find_program('splitsum', splitsum)
  install_man('docs/splitsum.1')
  install_data('docs/config.schema.json')
endif

if not meson.is_subproject()
  subdir('tests')
endif
