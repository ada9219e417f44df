// A test harness small enough to need no dependency, so that it cross-compiles with the core.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <utility>
#include <vector>

inline std::vector<std::pair<const char*, void (*)()>>& all_tests() {
    static std::vector<std::pair<const char*, void (*)()>> tests;
    return tests;
}

#define TEST(name)                                                          \
    static void name();                                                     \
    static const auto name##_entry = all_tests().emplace_back(#name, name); \
    static void name()

#define CHECK(...)                                                                         \
    do {                                                                                   \
        if (!(__VA_ARGS__)) {                                                              \
            std::fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #__VA_ARGS__); \
            std::abort();                                                                  \
        }                                                                                  \
    } while (false)

template <class Error = std::invalid_argument, class Body>
bool is_refused(Body body) {
    try {
        body();
    } catch (const Error&) {
        return true;
    }
    return false;
}
