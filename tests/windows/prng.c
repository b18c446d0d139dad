/* Windows 10 has bcryptprimitives.dll, from which Rust takes random numbers, and Wine 8 does not.
   This stands in for it in the tests. It is not shipped. */
#include <windows.h>

BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
