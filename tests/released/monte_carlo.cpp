// Simulates an insurer's payment on two threads, and saves an agent that Python opens:
//
//     monte_carlo payment.ogive
//     ogive show payment.ogive
#include <algorithm>
#include <cmath>
#include <fstream>
#include <future>
#include <iostream>
#include <ogive/ogive.hpp>
#include <random>
#include <vector>

struct Summaries {
    ogive::IQAgent agent;
    ogive::Moments moments;
};

Summaries simulate(unsigned seed) {
    std::mt19937_64 engine(seed);
    std::gamma_distribution<double> small(2, 100), large(2, 200);
    Summaries result;
    std::vector<double> batch(1000);  // a batch takes the vector path
    for (int i = 0; i < 500; ++i) {
        for (double& payment : batch) payment = std::max(small(engine) + large(engine) - 400, 0.0);
        result.agent.add(batch);
        result.moments.add(batch);
    }
    return result;
}

int main(int argc, char** argv) {
    auto other = std::async(std::launch::async, simulate, 2);
    auto [agent, moments] = simulate(1);
    const Summaries theirs = other.get();
    agent.merge(theirs.agent);
    moments.merge(theirs.moments);

    const ogive::CentralSums sums = moments.sums();
    const double error = sums.standard_deviation() / std::sqrt(static_cast<double>(sums.count()));
    const auto law = agent.distribution();
    std::cout << "mean " << sums.mean() << " +- " << 1.96 * error << "\n"
              << "value at risk " << law->quantile(0.99, ogive::QuantileMethod::linear) << "\n";

    const char* path = argc > 1 ? argv[1] : "payment.ogive";
    if (std::ofstream(path, std::ios::binary) << agent.to_bytes() << std::flush) return 0;
    std::cerr << "cannot write " << path << "\n";
    return 1;
}
