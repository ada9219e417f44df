// A running sum whose error does not grow with its length (Neumaier 1974).
#pragma once

namespace ogive::detail {

class CompensatedSum {
public:
    /// Knuth's two-sum finds what the addition rounded away.
    void add(double term) {
        const double sum = sum_ + term;
        const double taken = sum - sum_;
        lost_ += (sum_ - (sum - taken)) + (term - taken);
        sum_ = sum;
    }

    double value() const { return sum_ + lost_; }

private:
    double sum_ = 0;
    double lost_ = 0;
};

}  // namespace ogive::detail
