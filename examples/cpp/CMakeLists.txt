cmake_minimum_required(VERSION 3.20)
project(queue LANGUAGES CXX)

find_package(ogive 0.2 CONFIG REQUIRED)
add_executable(queue queue.cpp)
target_link_libraries(queue PRIVATE ogive::ogive)
