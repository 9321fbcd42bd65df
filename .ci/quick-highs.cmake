# Compiles HiGHS in batches and with less optimisation, which is enough for the tests and saves minutes.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 8)
set(CMAKE_UNITY_BUILD_UNIQUE_ID HIGHS_UNITY_ID)
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG" CACHE STRING "")
