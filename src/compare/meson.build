sources += files(
  'comparison.c',
  'comparison_output.c',
  'convergence.c',
  'measure.c',
  'sketch.c',
  'source.c',
  'terminal.c',
  'verdict.c',
)
