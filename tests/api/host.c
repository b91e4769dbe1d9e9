// A program that follows the user's locale, and checks a config's outputs through the library.
// It prints a half before and after, to show that its own locale is in force and stays so.
#include <locale.h>
#include <splitsum.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    setlocale(LC_ALL, "");
    printf("%g ", 0.5);
    ss_error error;
    ss_status status = ss_bake(argc > 1 ? argv[1] : NULL, &(ss_options){.check = 1}, &error);
    printf("%d %g%s\n", status, 0.5, error.message);
    return 0;
}
