test_sources += files(
  'decimal_test.c',
  'decode_test.c',
  'encode_test.c',
  'hdr_test.c',
  'headerless_test.c',
  'images.c',
  'pixel_type_test.c',
)

# For tests/e2e/test_formats.py.
image_tools = ['transcode']
if get_option('b_sanitize') == 'none' and cc.has_function('__libc_malloc')
  image_tools += 'allocation_sweep'
endif
foreach tool : image_tools
  executable(
    tool,
    tool + '.c',
    dependencies: internals_dep,
    build_by_default: get_option('tests').enabled(),
  )
endforeach
