// A seeded stand-in for libFuzzer, for any compiler: fuzzer ROUNDS [FOLDER ...]
//
// It runs each file of the folders as it is, and then damaged copies. With no files it makes up
// short texts from the characters of numbers.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <set>
#include <string>
#include <vector>

#include "resampling/random.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

int main(int argc, char** argv) {
    using Bytes = std::vector<std::uint8_t>;
    std::set<std::filesystem::path> paths;
    for (int i = 2; i < argc; ++i) paths.insert(std::filesystem::directory_iterator(argv[i]), {});
    std::vector<Bytes> seeds;
    for (const auto& path : paths) {
        std::ifstream file(path, std::ios::binary);
        seeds.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
        LLVMFuzzerTestOneInput(seeds.back().data(), seeds.back().size());
    }

    ogive::RandomStream random(2006, 0);
    const auto below = [&](std::size_t n) { return random.below(static_cast<std::uint32_t>(n)); };
    const double words[] = {0, -1, 0.5, 1e308, -1e308, 1e-320, 0x1p53, INFINITY, NAN};
    const std::string_view letters = "0000111122223333444555666777888999999..,,eE+-- \"\nx";
    for (long round = argc > 1 ? std::stol(argv[1]) : 0; round > 0; --round) {
        Bytes input = seeds.empty() ? Bytes(below(18)) : seeds[below(seeds.size())];
        if (seeds.empty()) {
            for (auto& byte : input)
                byte = static_cast<std::uint8_t>(letters[below(letters.size())]);
        }
        for (auto n = 1 + below(2); !seeds.empty() && input.size() > 8 && n > 0; --n) {
            const std::size_t reach = input.size() - 8;
            std::uint8_t* at = &input[below(below(2) ? reach : std::min<std::size_t>(reach, 150))];
            if (below(2)) *at ^= static_cast<std::uint8_t>(1 << below(8));  // for the bit codes
            else if (below(2)) std::memcpy(at, &words[below(std::size(words))], 8);
            else *at = static_cast<std::uint8_t>(below(256));
        }
        LLVMFuzzerTestOneInput(input.data(), input.size());
    }
}
