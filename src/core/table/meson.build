sources += files(
  'axis.c',
  'axis_nodes.c',
  'channel.c',
  'channel_set.c',
  'convention.c',
  'fitted.c',
  'lobe_distance.c',
  'probe.c',
  'sampled_error.c',
  'table.c',
  'table_integrate.c',
  'table_methods.c',
  'tabulate.c',
)
kernel_sources += files('blend_kernel.c')
