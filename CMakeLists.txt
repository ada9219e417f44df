cmake_minimum_required(VERSION 3.20)
file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(ogive VERSION ${version} LANGUAGES CXX)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" OGIVE_IS_TOP_LEVEL)

option(OGIVE_INSTALL "Install the library, its headers and its CMake package" ${OGIVE_IS_TOP_LEVEL})
option(OGIVE_WERROR "Treat compiler warnings as errors" OFF)
option(OGIVE_TESTS "Build the core's tests and fuzzers" OFF)
option(OGIVE_PORTABLE "Use the standard C++ fallbacks in place of every compiler extension" OFF)
option(OGIVE_LIBFUZZER "Drive the fuzzers with clang's libFuzzer" OFF)
set(OGIVE_SANITIZE "" CACHE STRING "For -fsanitize=, such as address,undefined or thread")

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
  add_compile_options(/W3 /utf-8 /fp:precise $<$<BOOL:${OGIVE_WERROR}>:/WX>)
  # Without the first, std::mutex crashes if another package has loaded an older msvcp140.dll. The
  # others allow getenv, _wfopen and fileno.
  add_compile_definitions(_DISABLE_CONSTEXPR_MUTEX_CONSTRUCTOR
                          _CRT_SECURE_NO_WARNINGS _CRT_NONSTDC_NO_WARNINGS)
else()
  # Without fused multiply-add, every CPU level gives the same bits. The two other flags change no
  # value: they let loops with a square root or a comparison vectorise.
  add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math
                      -Wall -Wextra -Wshadow $<$<BOOL:${OGIVE_WERROR}>:-Werror>)
endif()

if(OGIVE_PORTABLE)
  add_compile_definitions(OGIVE_PORTABLE)
endif()
if(OGIVE_SANITIZE)
  add_compile_options(-fsanitize=${OGIVE_SANITIZE} -g1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${OGIVE_SANITIZE})
endif()
if(OGIVE_LIBFUZZER)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

add_subdirectory(cpp)
if(OGIVE_TESTS)
  enable_testing()
  add_subdirectory(tests/cpp)
endif()
