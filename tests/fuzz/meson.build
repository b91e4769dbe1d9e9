# Each NAME_fuzzer.c is a libFuzzer harness; seeds/NAME holds its starting inputs.
