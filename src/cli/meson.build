program_sources = files(
  'arguments.c',
  'bake_commands.c',
  'commands.c',
  'help.c',
  'list_command.c',
  'main.c',
  'options.c',
  'progress.c',
  'summary_json.c',
  'summary_text.c',
  'table_commands.c',
)
