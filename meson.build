project(
  'splitsum',
  'c',
  version: '1.0.0',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3'],
)

cc = meson.get_compiler('c')

# The same bits on every processor need each operation rounded as written, with no fused
# multiply-add. These go to each target, so that they come after a parent project's -ffast-math.
exact_math = ['-fno-fast-math', '-ffp-contract=off', '-fno-math-errno']
if cc.get_id() == 'gcc'
  # gcc 12's block vectoriser drops the rounding from two adjacent (double)(float) casts.
  exact_math += '-fno-tree-slp-vectorize'
endif

add_project_arguments(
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
    c_args: source_flags,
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
