// The trapezoidal rule on the Bromwich integral gives a nearly alternating series, which Euler's
// averaging sums. The usual 15 + 11 terms are too few for a wait whose spread is small beside its
// mean, so terms are added until the average settles.

#include "papers/laplace/inversion.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "model/errors.hpp"
#include "model/monitor.hpp"

namespace waitcast::laplace {
namespace {

constexpr double damping = 22;  // A: the rule errs by exp(-A), and rounding grows by exp(A / 2)
constexpr double settled = 1e-10;
constexpr int agreements = 3;  // in a row, since a slow wave can pass through its last value
constexpr int most_terms = 1'000'000;

// The binomial average of a batch of partial sums.
double euler_average(std::array<double, Batch::size> sums) {
    for (int left = Batch::size - 1; left > 0; --left) {
        for (int i = 0; i < left; ++i) sums[i] = (sums[i] + sums[i + 1]) / 2;
    }
    return sums[0];
}

}  // namespace

double survival_from(const std::function<Batch(const Batch&)>& transform, double time) {
    double sum = 0;
    double previous = 0;
    for (int first = 0, agreed = 0; first < most_terms; first += Batch::size) {
        Monitor::poll();
        Batch points;
        for (int i = 0; i < Batch::size; ++i) {
            points.real[i] = damping / 2 / time;
            points.imaginary[i] = std::numbers::pi * (first + i) / time;
        }
        const Batch values = transform(points);
        std::array<double, Batch::size> sums;
        for (int i = 0; i < Batch::size; ++i) {
            const int k = first + i;
            const std::complex<double> rest(1 - values.real[i], -values.imaginary[i]);
            const double term = (rest / std::complex(damping / 2, std::numbers::pi * k)).real();
            sums[i] = sum += (k == 0 ? 0.5 : k % 2 == 0 ? 1 : -1) * term;
        }
        const double estimate = std::exp(damping / 2) * euler_average(sums);
        agreed = first > 0 && std::abs(estimate - previous) < settled ? agreed + 1 : 0;
        if (agreed == agreements) return std::clamp(estimate, 0.0, 1.0);
        previous = estimate;
    }
    throw LimitError("not-converged",
                     "The Laplace inversion did not converge. Use {@method=exact}.");
}

}  // namespace waitcast::laplace
