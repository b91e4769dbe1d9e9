#include "support/base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(Error *error, Status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
    error->subject = NULL;
}

void error_prefix(Error *error, const char *format, ...)
{
    char context[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);

    Error cause = *error;
    error_set(error, cause.status, "%s: %s", context, cause.message);
    error->subject = cause.subject;
}

void error_append(Error *error, const char *remedy)
{
    Error cause = *error;
    error_set(error, cause.status, "%s; %s", cause.message, remedy);
    error->subject = cause.subject;
}
