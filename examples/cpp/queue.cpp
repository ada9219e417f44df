// Simulates a queue with one server, and prints the 99th percentile of the wait with an interval
// that allows for each wait's dependence on the last. Python and the command open the file that it
// saves:
//
//     queue waits.ogive
//     ogive show waits.ogive -p 0.99
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <exception>
#include <ogive/ogive.hpp>
#include <random>
#include <vector>

constexpr double kLoad = 0.8;  // arrivals for each mean service time

ogive::IQAgent simulate(int thousands) {
    std::mt19937_64 engine(1);
    std::exponential_distribution<double> service(1), gap(kLoad);
    ogive::IQAgent waits;
    std::vector<double> batch(1000);  // a batch takes the vector path
    double wait = 0;
    for (int i = 0; i < thousands; ++i) {
        for (double& next : batch) {  // Lindley's recursion
            wait += service(engine);
            next = wait = std::max(wait - gap(engine), 0.0);
        }
        waits.add(batch);
    }
    return waits;
}

int main(int argc, char** argv) try {
    const ogive::IQAgent waits = simulate(2000);
    const ogive::Estimate p99 = waits.interval(0.99);
    const ogive::Estimate naive = waits.interval(0.99, {.dependence = ogive::Dependence::ignore});
    std::printf("p99 %.17g\nlow %.17g\nhigh %.17g\n", p99.estimate, p99.low, p99.high);
    std::printf("effective_sample_size %.17g\n", p99.effective_sample_size);
    std::printf("iid_low %.17g\niid_high %.17g\n", naive.low, naive.high);
    std::printf("theory %.17g\n", std::log(kLoad / 0.01) / (1 - kLoad));
    if (p99.caveat != ogive::Caveat::none) std::fputs("The interval may not cover.\n", stderr);
    waits.save(argc > 1 ? argv[1] : "waits.ogive");
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
