cmake_minimum_required(VERSION 3.20)
project(monte_carlo LANGUAGES CXX)

find_package(ogive 0.1 CONFIG REQUIRED)
add_executable(monte_carlo monte_carlo.cpp)
target_link_libraries(monte_carlo PRIVATE ogive::ogive)
