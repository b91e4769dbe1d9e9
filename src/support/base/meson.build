sources += files(
  'arena.c',
  'buffer.c',
  'catalog.c',
  'csv_cell.c',
  'error.c',
  'half.c',
  'json_writer.c',
  'notes.c',
  'portable_math.c',
  'random.c',
  'text.c',
)
