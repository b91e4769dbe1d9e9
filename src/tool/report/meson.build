sources += files(
  'canvas.c',
  'draw_text.c',
  'environment_pictures.c',
  'error_scale.c',
  'glyphs.c',
  'html.c',
  'map_panel.c',
  'maps.c',
  'packing.c',
  'page_data.c',
)

# The scripts are joined in this order, into one scope.
page_files = {
  'PAGE_STYLE': files('page/style.css'),
  'PAGE_SCRIPT': files(
    'page/dom.js',
    'page/chart.js',
    'page/planes.js',
    'page/spheres.js',
    'page/front.js',
    'page/sections.js',
  ),
}

# Where no python3 is on the path, Meson runs this with its own.
embed = [find_program('python3', native: true), files('embed.py')]
foreach name, inputs : page_files
  sources += custom_target(
    name.to_lower(),
    input: inputs,
    output: name.to_lower() + '.c',
    command: [embed, '@OUTPUT@', name, '@INPUT@'],
  )
endforeach
