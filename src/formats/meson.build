# Images, containers and shader code. Knows no config.
subdir('image')
subdir('emit')
subdir('shader')
subdir('engine')
