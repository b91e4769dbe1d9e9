// A build may lack any of the outside libraries. Meson then defines WITHOUT_<OPTION>.
#pragma once

#include "support/base/error.h"

// `work` is such as "reading JPEG", and `option` is the library's in meson_options.txt.
static inline bool fail_without(const char *work, const char *library, const char *option,
                                Error *error)
{
    return FAIL_INPUT(error,
                      "%s needs %s, which this build of splitsum lacks; use another format, or "
                      "build with -D%s=enabled",
                      work, library, option);
}
