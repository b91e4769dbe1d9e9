sources += files(
  'builder.c',
  'call.c',
  'evaluate.c',
  'expression.c',
  'finite.c',
  'graph.c',
  'interval.c',
  'operation.c',
  'parse.c',
  'token.c',
  'unparse.c',
)
