# Another project that embeds the core.
cmake_minimum_required(VERSION 3.20)
project(host LANGUAGES CXX)

set(ogive_source ${CMAKE_CURRENT_SOURCE_DIR}/../../.. CACHE PATH "A checkout of ogive")
add_subdirectory(${ogive_source} ogive)
add_executable(queue ${ogive_source}/examples/cpp/queue.cpp)
target_link_libraries(queue PRIVATE ogive::ogive)
install(TARGETS queue)
