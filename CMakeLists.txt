cmake_minimum_required(VERSION 3.20)
project(ogive LANGUAGES CXX)

option(OGIVE_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

if(MSVC)
  add_compile_options(/W3 /fp:precise $<$<BOOL:${OGIVE_WERROR}>:/WX>)
else()
  # Without fused multiply-add, every CPU level gives the same bits. The two other flags change no
  # value: they let loops with a square root or a comparison vectorise.
  add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math
                      -Wall -Wextra -Wshadow $<$<BOOL:${OGIVE_WERROR}>:-Werror>)
endif()

add_subdirectory(cpp)
