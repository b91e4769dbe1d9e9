# Each NAME_fuzzer.c is a libFuzzer harness; seeds/NAME holds its starting inputs.
foreach name : get_option('fuzzers') ? ['config', 'csv', 'expression', 'image', 'shader'] : []
  executable(
    name + '_fuzzer',
    name + '_fuzzer.c',
    link_args: '-fsanitize=fuzzer',
    dependencies: internals_dep,
  )
endforeach
