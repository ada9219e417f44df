add_executable(core_tests main.cpp interface.cpp streams.cpp compact.cpp intervals.cpp exact.cpp
                          rolling.cpp toolkit.cpp)
target_link_libraries(core_tests PRIVATE ogive_with_private_headers)
foreach(level baseline avx2 avx512)  # a level that the machine lacks runs as its best
  add_test(NAME core_${level} COMMAND core_tests)
  set_tests_properties(core_${level} PROPERTIES ENVIRONMENT OGIVE_CPU=${level})
endforeach()

foreach(name fuzz_bytes fuzz_json fuzz_numbers fuzz_rows)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ogive_with_private_headers)
  if(OGIVE_LIBFUZZER)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(${name} PRIVATE fuzz_driver.cpp)
  endif()
endforeach()
if(NOT OGIVE_LIBFUZZER)
  add_test(NAME fuzz_bytes COMMAND fuzz_bytes 5000 ${PROJECT_SOURCE_DIR}/tests/fixtures/v1
                                   ${PROJECT_SOURCE_DIR}/tests/fixtures/v2
                                   ${CMAKE_CURRENT_SOURCE_DIR}/seeds)
  add_test(NAME fuzz_rows COMMAND fuzz_rows 20000)
  add_test(NAME fuzz_json COMMAND fuzz_json 20000 ${CMAKE_CURRENT_SOURCE_DIR}/json_seeds)
  add_test(NAME fuzz_numbers COMMAND fuzz_numbers 200000)
endif()
