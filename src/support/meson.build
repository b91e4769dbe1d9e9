# Knows no graphics.
subdir('base')
subdir('os')
subdir('compute')
