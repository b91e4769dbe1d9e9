sources += files(
  'comparison.c',
  'comparison_output.c',
  'convergence.c',
  'convergence_output.c',
  'measure.c',
  'operand.c',
  'sketch.c',
  'terminal.c',
  'verdict.c',
)
