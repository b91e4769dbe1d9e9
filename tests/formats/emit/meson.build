test_sources += files(
  'comment_test.c',
  'function_test.c',
  'identifier_test.c',
  'language_test.c',
)
