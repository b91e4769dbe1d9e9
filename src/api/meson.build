libsplitsum = shared_library(
  'splitsum',
  'splitsum.c',
  c_args: source_flags,
  dependencies: internals_dep,
  gnu_symbol_visibility: 'hidden',
  override_options: ['b_lundef=false'],
  version: meson.project_version(),
  install: true,
)
install_headers('splitsum.h')

# Given as a flag, so that users need none of our own libraries' development packages.
import('pkgconfig').generate(
  name: 'splitsum',
  description: 'Split-sum tables, fits and cubemaps for image-based lighting',
  libraries: ['-L${libdir}', '-lsplitsum'],
)

splitsum_dep = declare_dependency(link_with: libsplitsum, include_directories: '.')
meson.override_dependency('splitsum', splitsum_dep)
