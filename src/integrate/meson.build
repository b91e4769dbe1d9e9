sources += files(
  'axis_nodes.c',
  'channel.c',
  'channel_set.c',
  'convention.c',
  'diffuse.c',
  'estimate.c',
  'method.c',
  'probe.c',
  'reference.c',
  'sheen.c',
  'table.c',
  'table_integrate.c',
  'tabulate.c',
)
kernel_sources += files('blend_kernel.c', 'estimate_kernel.c', 'slope_kernel.c')
