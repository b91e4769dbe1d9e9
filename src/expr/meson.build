sources += files(
  'builder.c',
  'evaluate.c',
  'expression.c',
  'finite.c',
  'graph.c',
  'interval.c',
  'operation.c',
  'parse.c',
  'token.c',
)
