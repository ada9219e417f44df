// Runs every test, and then prints a digest of some results that every platform must agree on.
#include <string>

#include "check.hpp"
#include "data.hpp"
#include "ogive/cpu.hpp"
#include "ogive/ogive.hpp"

int main() {
    for (const auto& [name, test] : all_tests()) {
        std::printf("%s at %s\n", name, std::string(ogive::cpu_level()).c_str());
        std::fflush(stdout);
        test();
    }
    std::uint64_t digest = 0;
    for (int pattern = 0; pattern < kPatterns; ++pattern) {
        const auto values = values_of(pattern, 50'000);
        const auto take = [&](auto summary) {
            summary.add(values);
            for (const char c : summary.to_bytes())
                digest = 31 * digest + static_cast<std::uint8_t>(c);
        };
        take(ogive::IQAgent());
        ogive::IQAgent agent;
        agent.add(values);
        agent.merge(std::vector{agent.compact(500), agent.compact(2000)});
        take(agent);
        take(ogive::ClassicIQAgent());
        take(ogive::Moments(2));
    }
    std::printf("digest %llx\n", static_cast<unsigned long long>(digest));
}
