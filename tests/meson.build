subdir('portability')
if get_option('core_only')
  subdir_done()
endif

criterion = dependency('criterion', required: get_option('tests'))
if not criterion.found()
  subdir_done()
endif

test_sources = []
test_libraries = []

subdir('helpers')
subdir('support/base')
subdir('support/os')
subdir('support/compute')
subdir('core/expr')
subdir('core/sequence')
subdir('core/importance')
subdir('core/solver')
subdir('core/integrate')
subdir('core/table')
subdir('core/fit')
subdir('core/environment')
subdir('formats/image')
subdir('formats/emit')
subdir('formats/shader')
subdir('tool/presets')
subdir('tool/inspect')
subdir('tool/compare')
subdir('tool/report')
subdir('tool/config')
subdir('api')

unit_tests = executable(
  'unit_tests',
  test_sources,
  c_args: [exact_math, '-DSOURCE_DIR="@0@"'.format(meson.project_source_root())],
  dependencies: [internals_dep, criterion, test_libraries],
  override_options: ['optimization=1'],
  build_by_default: get_option('tests').enabled(),
)
test('unit', unit_tests, timeout: 600)

subdir('faults')
subdir('fuzz')
