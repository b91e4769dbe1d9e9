source_root = include_directories('.')
sources = []
kernel_sources = [] # Compiled once for each instruction set.
windows_sources = []
posix_sources = []
sources_with = {} # By the option of the library that they need,
sources_without = {} # or that they stand in for.

# Each group, and each folder in a group's list, includes only from those before it.
subdir('support')
subdir('core')
packages = {} # The outside libraries, by the names of their options.
if not get_option('core_only')
  subdir('formats')
  subdir('tool')
  packages = {
    'png': 'libpng',
    'jpeg': 'libjpeg',
    'zlib': 'zlib',
    'zstd': 'libzstd',
    'openexr': 'OpenEXR',
    'stb': 'stb',
    'cjson': 'libcjson',
  }
endif

# The variables that this loop leaves behind are those of the host machine, which comes last.
builds = []
foreach native : machines
  machine = native ? build_machine : host_machine
  suffix = native ? '_native' : ''
  cc = meson.get_compiler('c', native: native)

  # The same bits on every processor need each operation rounded as written, with no fused
  # multiply-add. These go to each target, so that they come after a parent project's -ffast-math.
  exact_math = ['-fno-fast-math', '-ffp-contract=off', '-fno-math-errno']
  if cc.get_argument_syntax() == 'msvc'
    exact_math = ['/fp:precise']
  elif cc.get_id() == 'gcc'
    # gcc 12's block vectoriser drops the rounding from two adjacent (double)(float) casts.
    exact_math += '-fno-tree-slp-vectorize'
  endif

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
  if machine.system() == 'windows'
    # mingw-w64's own isnan and isfinite draw it.
    source_flags += cc.get_supported_arguments('-Wno-float-conversion')
  endif
  if meson.is_subproject() or get_option('default_library') != 'shared'
    source_flags += cc.get_supported_arguments('-fno-lto') # The archive's names could not be changed.
  endif

  libraries = [cc.find_library('m', required: false), dependency('threads', native: native)]
  linked_packages = []
  machine_sources = sources + (machine.system() == 'windows' ? windows_sources : posix_sources)
  foreach option, package : packages
    # A parent's cross build may want only the program, so its target need have none of them.
    wanted = get_option(option)
    required = native == machines[0] or wanted.disabled() ? wanted : false
    library = dependency(
      wanted.disabled() ? '' : package,
      version: option == 'openexr' ? '>=3.1.5' : [],
      required: option == 'stb' ? false : required,
      include_type: option in ['jpeg', 'openexr', 'stb'] ? 'system' : 'preserve',
      native: native,
    )
    # stb is headers alone, and not every system describes it to pkg-config.
    if option != 'stb'
      linked_packages += library.found() ? package : []
    elif library.found()
      library = library.partial_dependency(compile_args: true, includes: true)
    elif cc.has_header('stb_image_write.h', required: required)
      library = declare_dependency()
    endif

    if library.found()
      libraries += library
      machine_sources += sources_with.get(option, [])
    elif option in sources_without
      machine_sources += sources_without[option]
    else
      libraries += declare_dependency(
        compile_args: ['-DWITHOUT_' + option.to_upper(), cc.get_supported_arguments('-Wno-unused-function')],
      )
    endif
  endforeach

  instruction_sets = {'scalar': []}
  if cc.get_define('_MSC_VER') != ''
    message('Only the scalar kernels are built: the others need the vector operators of gcc or clang')
  elif machine.cpu_family() == 'x86_64'
    instruction_sets += {'avx2': ['-mavx2'], 'avx512': ['-mavx512f']}
  elif machine.cpu_family() == 'aarch64'
    instruction_sets += {'neon': []}
  endif

  # gcc does not align the stack for AVX on Windows (its bug 54412), so no move may assume that it is.
  kernel_flags = []
  if machine.system() == 'windows' and machine.cpu_family() == 'x86_64' and cc.get_id() == 'gcc'
    kernel_flags += '-Wa,-muse-unaligned-vector-move'
  endif

  kernels = []
  foreach name, flags : instruction_sets
    kernels += static_library(
      'kernels_' + name + suffix,
      kernel_sources,
      c_args: [source_flags, kernel_flags, flags, '-DKERNEL_' + name.to_upper()],
      override_options: meson.is_subproject() ? ['optimization=3'] : [], # In a debug build too.
      gnu_symbol_visibility: 'hidden',
      native: native,
      build_by_default: installs,
    )
  endforeach

  internals = static_library(
    'internals' + suffix,
    machine_sources,
    c_args: source_flags,
    dependencies: libraries,
    link_whole: kernels,
    gnu_symbol_visibility: 'hidden',
    native: native,
    build_by_default: installs,
  )
  internals_dep = declare_dependency(
    link_with: internals,
    include_directories: source_root,
    dependencies: libraries,
  )
  builds += [{'flags': source_flags, 'internals': internals_dep}]
endforeach

if not get_option('core_only')
  subdir('api')
endif
