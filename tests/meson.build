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

subdir('support')
subdir('base')
subdir('compute')
subdir('sequence')
subdir('importance')
subdir('integrate')
subdir('expr')
subdir('fit')
subdir('image')
subdir('environment')
subdir('engine')
subdir('emit')
subdir('inspect')
subdir('compare')
subdir('report')
subdir('config')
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
