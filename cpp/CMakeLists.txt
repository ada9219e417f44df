include(CheckCXXSourceCompiles)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "kernels/avx[0-9]+\\.cpp$")
add_library(ogive STATIC ${core_sources})
add_library(ogive::ogive ALIAS ogive)
target_compile_features(ogive PUBLIC cxx_std_20)
target_include_directories(ogive PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(ogive PRIVATE src)
find_package(Threads REQUIRED)
target_link_libraries(ogive PUBLIC Threads::Threads)

# For the bindings and the core's tests, which also use the private headers.
add_library(ogive_with_private_headers INTERFACE)
target_link_libraries(ogive_with_private_headers INTERFACE ogive)
target_include_directories(ogive_with_private_headers INTERFACE src)

# Ask the compiler, not the host: it may be building for another architecture.
check_cxx_source_compiles("
  #if !defined(__x86_64__) && !defined(_M_X64)
  #error
  #endif
  int main() {}" OGIVE_X86_64)

if(OGIVE_X86_64)
  target_sources(ogive PRIVATE src/kernels/avx2.cpp src/kernels/avx512.cpp)
  target_compile_definitions(ogive PRIVATE OGIVE_X86_KERNELS)
  if(MSVC)
    set(avx2_flags /arch:AVX2)
    set(avx512_flags /arch:AVX512)
  else()
    set(avx2_flags -mavx2 -mbmi2 -mpopcnt)
    set(avx512_flags ${avx2_flags} -mavx512f -mavx512dq -mavx512bw -mavx512vl)
  endif()
  set_source_files_properties(src/kernels/avx2.cpp PROPERTIES COMPILE_OPTIONS "${avx2_flags}")
  set_source_files_properties(src/kernels/avx512.cpp PROPERTIES COMPILE_OPTIONS "${avx512_flags}")

  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC aligns Windows' stack to 16 bytes, yet spills wider vectors as if it were aligned for them.
    target_compile_options(ogive PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()

  # Skylake's microcode stops caching decoded code around a jump that touches a 32-byte boundary.
  set(pad_jumps -Wa,-mbranches-within-32B-boundaries)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(${pad_jumps} OGIVE_CAN_PAD_JUMPS)
  if(OGIVE_CAN_PAD_JUMPS)
    target_compile_options(ogive PRIVATE ${pad_jumps})
  endif()
endif()

# SKBUILD is also set when another Python package embeds the core by add_subdirectory.
if(SKBUILD AND OGIVE_IS_TOP_LEVEL)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  target_link_libraries(_core PRIVATE ogive_with_private_headers)
  if(NOT MSVC)
    target_compile_options(_core PRIVATE -O1)  # the loops are in the core; this halves the build
    set_source_files_properties(bindings/inlet.cpp PROPERTIES COMPILE_OPTIONS -O2)
  endif()
  install(TARGETS _core DESTINATION ogive)
elseif(OGIVE_INSTALL)
  set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ogive)
  set(version_file ${CMAKE_CURRENT_BINARY_DIR}/ogiveConfigVersion.cmake)
  write_basic_package_version_file(${version_file} COMPATIBILITY AnyNewerVersion)
  install(TARGETS ogive EXPORT ogiveTargets)
  install(DIRECTORY include/ TYPE INCLUDE)
  install(EXPORT ogiveTargets NAMESPACE ogive:: DESTINATION ${package_folder})
  install(FILES ogiveConfig.cmake ${version_file} DESTINATION ${package_folder})
endif()
