# From a config or flags to files and reports.
subdir('presets')
subdir('inspect')
subdir('compare')
subdir('report')
subdir('config')
subdir('pipeline')
subdir('cli')
