# Compiles HDF5 without optimisation, for the wheel that the tests install. Its own debug build has -Og -g.
set(CMAKE_C_FLAGS_DEBUG "-O0" CACHE STRING "")
set(HDF5_DISABLE_COMPILER_WARNINGS ON CACHE BOOL "")
set(HDF5_ENABLE_ALL_WARNINGS OFF CACHE BOOL "")
