# This folder is on a host's include path, hence the prefix.
api_sources = files('splitsum_call.c', 'splitsum_environment.c', 'splitsum_fit.c', 'splitsum.c', 'splitsum_table.c')

# A subproject installs nothing, so its library goes inside the parent's program where it can.
kind = installs ? get_option('default_library') : 'static'

# Those that go with the compiler, which may be a cross compiler.
archive_tools = []
if kind != 'shared' and cc.get_argument_syntax() == 'gcc'
  foreach name : ['ar', 'nm', 'objcopy']
    paths = []
    foreach spelling : cc.get_id() == 'gcc' ? [name] : ['llvm-' + name, name]
      asked = run_command(cc.cmd_array(), '-print-prog-name=' + spelling, check: false)
      paths += asked.returncode() == 0 ? asked.stdout().strip() : spelling
    endforeach
    tool = find_program(paths, native: true, required: false)
    archive_tools += tool.found() ? tool : []
  endforeach
endif
if kind != 'shared' and archive_tools.length() < 3
  assert(not installs, 'A static library needs the objcopy of GNU or LLVM; use -Ddefault_library=shared')
  message('There is no objcopy, so the library is a shared one, which is yours to ship')
  kind = 'shared'
endif

if kind != 'shared'
  api = static_library(
    'api',
    api_sources,
    c_args: source_flags,
    dependencies: internals_dep,
    gnu_symbol_visibility: 'hidden',
    build_by_default: false,
  )
  objects = []
  foreach part : [api, internals] + kernels
    objects += part.extract_all_objects(recursive: false)
  endforeach
  libsplitsum = custom_target(
    'archive',
    input: objects,
    output: 'libsplitsum.a',
    command: [find_program('python3', native: true), files('make_archive.py'), archive_tools, '@OUTPUT@', '@INPUT@'],
    install: installs,
    install_dir: get_option('libdir'),
  )
  linked_libraries = []
  foreach library : libraries
    linked_libraries += library.partial_dependency(link_args: true, links: true)
  endforeach
endif
if kind != 'static'
  libsplitsum = shared_library(
    'splitsum',
    api_sources,
    c_args: [source_flags, '-DSPLITSUM_EXPORTS'],
    dependencies: internals_dep,
    gnu_symbol_visibility: 'hidden',
    override_options: ['b_lundef=false'],
    version: meson.project_version(),
    install: installs,
    build_by_default: installs,
  )
  linked_libraries = []
endif

splitsum_dep = declare_dependency(
  link_with: libsplitsum,
  include_directories: '.',
  dependencies: linked_libraries,
)
meson.override_dependency('splitsum', splitsum_dep)

if not installs
  subdir_done()
endif

install_headers('splitsum.h')

# With the shared library alone, its users need none of our own libraries' development packages.
is_windows = host_machine.system() == 'windows'
system_flags = is_windows ? [] : ['-lm', '-pthread']
import('pkgconfig').generate(
  name: 'splitsum',
  description: 'Split-sum tables, fits and cubemaps for image-based lighting',
  libraries: ['-L${libdir}', '-lsplitsum', kind == 'static' ? system_flags : []],
  libraries_private: kind == 'both' ? system_flags : [],
  requires: kind == 'static' ? linked_packages : [],
  requires_private: kind == 'both' ? linked_packages : [],
)

fs = import('fs')
libdir = get_option('prefix') / get_option('libdir')
bindir = get_option('prefix') / get_option('bindir')
file_name = fs.name(libsplitsum.full_path())
import_library = cc.get_argument_syntax() == 'msvc' ? 'splitsum.lib' : 'libsplitsum.dll.a'
cmake_values = {
  'VERSION': meson.project_version(),
  'MAJOR': meson.project_version().split('.')[0],
  'CMAKE_FOLDER': libdir / 'cmake/splitsum',
  'HEADER_FOLDER': get_option('prefix') / get_option('includedir'),
  'PROGRAM': bindir / (is_windows ? 'splitsum.exe' : 'splitsum'),
  'LIBRARY_KIND': kind == 'static' ? 'STATIC' : 'SHARED',
  'LIBRARY': libdir / (is_windows and kind != 'static' ? import_library : file_name),
  'DLL': bindir / file_name,
  'LINK_FLAGS': kind == 'static' ? ' '.join(system_flags) : '',
  'PACKAGES': kind == 'static' ? ' '.join(linked_packages) : '',
}
foreach name : ['splitsum-config.cmake', 'splitsum-config-version.cmake']
  configure_file(
    input: 'cmake' / name + '.in',
    output: name,
    configuration: cmake_values,
    install_dir: get_option('libdir') / 'cmake/splitsum',
  )
endforeach
install_data('cmake/after-bake.cmake', install_dir: get_option('libdir') / 'cmake/splitsum')
