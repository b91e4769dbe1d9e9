# splitsum_bake runs this after the program, with DEPFILE, OUTPUTS, GENERATOR, INPUT_LIST and
# TARGET_FOLDER.
foreach(output IN LISTS OUTPUTS)
  if(NOT EXISTS "${output}")
    message(FATAL_ERROR "The config does not write ${output}; correct the OUTPUTS of splitsum_bake")
  endif()
endforeach()

# Only Ninja remembers a run that left an output unchanged. The others would repeat it for ever.
if(NOT GENERATOR MATCHES "Ninja")
  file(TOUCH_NOCREATE ${OUTPUTS})
endif()

# For Make, CMake 3.25 adds each depfile to those before. An input that is dropped and deleted would
# then cause a bake on every build. Without its cache, CMake reads the last depfile alone.
file(REMOVE "${TARGET_FOLDER}/compiler_depend.internal")

# The depfile names every output in the config's order, but OUTPUTS may be some, in any order.
list(GET OUTPUTS 0 first)
string(REGEX REPLACE "([ #])" "\\\\\\1" first "${first}")
string(REPLACE "$" "$$" first "${first}")
file(READ "${DEPFILE}" rule)
string(REGEX MATCH "[^\\]: [^\n]*" inputs "${rule}")
string(SUBSTRING "${inputs}" 1 -1 inputs)
file(WRITE "${DEPFILE}" "${first}${inputs}\n")

# The same inputs as a CMake list, without Make's escapes. A depfile never holds "|" or ";".
if(INPUT_LIST)
  string(SUBSTRING "${inputs}" 2 -1 names)
  string(REPLACE "\\ " "|" names "${names}")
  string(REPLACE " " ";" names "${names}")
  string(REPLACE "|" " " names "${names}")
  string(REPLACE "\\" "" names "${names}")
  string(REPLACE "$$" "$" names "${names}")
  file(WRITE "${INPUT_LIST}.new" "${names}")
  configure_file("${INPUT_LIST}.new" "${INPUT_LIST}" COPYONLY) # Only if it differs.
endif()
