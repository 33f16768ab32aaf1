/* Starts Python on entry.py. It is compiled twice: with a console for the commands, and without for the window. */
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

int Py_Main(int count, wchar_t **arguments);

int wmain(int count, wchar_t **arguments) {
    /* -B: the uninstaller removes only what was installed, so nothing may be written beside it. */
    wchar_t *ours[] = {arguments[0], L"-B", L"-m", L"entry"};
    int added = sizeof ours / sizeof *ours;
    wchar_t **whole = calloc(added + count, sizeof *whole);
    if (whole == NULL) {
        return 1;
    }
    memcpy(whole, ours, sizeof ours);
    memcpy(whole + added, arguments + 1, (count - 1) * sizeof *whole);
    return Py_Main(added + count - 1, whole);
}
