source_flags = exact_math + cc.get_supported_arguments(
  '-Wconversion',
  '-Wdouble-promotion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
)
if host_machine.system() == 'windows'
  source_flags += '-Wno-float-conversion' # mingw-w64's own isnan and isfinite draw it.
endif

source_root = include_directories('.')
libraries = [cc.find_library('m', required: false), dependency('threads')]
sources = []
kernel_sources = [] # Compiled once for each instruction set.

# Each folder includes only from those above it in this list.
subdir('base')
subdir('os')
subdir('compute')
subdir('brdf')
subdir('sequence')
subdir('importance')
subdir('integrate')
subdir('expr')
subdir('fit')
subdir('environment') # Of image/, it takes only the struct of pixels.

# The numeric core ends here.
if not get_option('core_only')
  subdir('image')
  subdir('engine')
  subdir('emit')
  subdir('inspect')
  subdir('compare')
  subdir('report')
  subdir('config')
  subdir('pipeline')
endif

instruction_sets = {'scalar': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {'avx2': ['-mavx2'], 'avx512': ['-mavx512f']}
elif host_machine.cpu_family() == 'aarch64'
  instruction_sets += {'neon': []}
endif

kernels = []
foreach name, flags : instruction_sets
  kernels += static_library(
    'kernels_' + name,
    kernel_sources,
    c_args: [source_flags, flags, '-DKERNEL_' + name.to_upper()],
    override_options: meson.is_subproject() ? ['optimization=3'] : [], # In a debug build too.
    gnu_symbol_visibility: 'hidden',
  )
endforeach

internals = static_library(
  'internals',
  sources,
  c_args: source_flags,
  dependencies: libraries,
  link_whole: kernels,
  gnu_symbol_visibility: 'hidden',
)
internals_dep = declare_dependency(
  link_with: internals,
  include_directories: source_root,
  dependencies: libraries,
)

if not get_option('core_only')
  subdir('api')
  subdir('cli')
endif
