// bcryptprimitives.dll, which pydantic needs and Wine 8 lacks. test_windows.sh builds it.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
