sources += files(
  'comparison.c',
  'comparison_output.c',
  'convergence.c',
  'convergence_output.c',
  'lobes.c',
  'measure.c',
  'operand.c',
  'preview.c',
  'terminal.c',
  'truth.c',
  'verdict.c',
)
