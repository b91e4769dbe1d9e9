sources += files(
  'convolve.c',
  'cube.c',
  'enlarge.c',
  'environment.c',
  'harmonics.c',
  'mip_chain.c',
  'probe.c',
  'project.c',
  'repair.c',
  'resample.c',
  'source.c',
  'tree.c',
)
kernel_sources += files('coverage_kernel.c', 'lobe_kernel.c')
