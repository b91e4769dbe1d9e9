sources += files(
  'babylon_env.c',
  'container.c',
  'filament_ktx.c',
  'gltf_light.c',
  'playcanvas_atlas.c',
  'threejs_atlas.c',
  'threejs_loader.c',
)
