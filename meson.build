project(
  'splitsum',
  'c',
  version: '1.1.0',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3'],
)

installs = not meson.is_subproject()

# Each is a value for `native:`. The first is the program's machine and the last is the library's.
# A parent project runs the program while it builds, so in its cross build they differ.
machines = meson.is_subproject() and meson.is_cross_build() ? [true, false] : [false]

foreach native : machines
  add_languages('c', native: native)
  add_project_arguments(
    '-D_GNU_SOURCE',
    '-DSPLITSUM_VERSION="@0@"'.format(meson.project_version()),
    language: 'c',
    native: native,
  )
  if meson.get_compiler('c', native: native).get_argument_syntax() == 'msvc'
    add_project_arguments('/utf-8', '-D_CRT_SECURE_NO_WARNINGS', language: 'c', native: native)
  endif
endforeach

if get_option('fuzzers')
  add_project_arguments(
    '-fsanitize=fuzzer-no-link',
    '-fsanitize-coverage-ignorelist=' + meson.project_source_root() / 'tests/fuzz/no_coverage.txt',
    language: 'c',
  )
endif

subdir('src')

if not get_option('core_only')
  splitsum = executable(
    'splitsum',
    program_sources,
    c_args: builds[0]['flags'],
    dependencies: builds[0]['internals'],
    native: machines[0],
    install: installs,
  )
  meson.override_find_program('splitsum', splitsum)
  if installs
    install_man('docs/splitsum.1')
    install_data('docs/config.schema.json')
  endif
endif

if not meson.is_subproject()
  subdir('tests')
endif
