# Programs written against version 0.1.
cmake_minimum_required(VERSION 3.20)
project(released LANGUAGES CXX)

find_package(ogive 0.1 CONFIG REQUIRED)
foreach(name monte_carlo listed_calls)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ogive::ogive)
endforeach()
