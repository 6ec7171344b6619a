// The matrix, Poisson-sum and Laplace methods, which take the same customers.

#include <algorithm>
#include <numeric>
#include <optional>

#include "bindings/common.hpp"
#include "exact/population/overload.hpp"
#include "exact/population/start.hpp"
#include "papers/laplace/wait.hpp"
#include "papers/matrix/waits.hpp"
#include "papers/poisson/means.hpp"
#include "papers/poisson/tails.hpp"

namespace waitcast::bindings {
namespace {

using Ahead = std::optional<Array<Count>>;

class Customers {
public:
    Customers(Schedule given, const Array<double>& at, const Ahead& ahead,
              const Array<Count>& displaced)
        : schedule(std::move(given)) {
        std::vector<double> times = to_vector(at);
        for (double& time : times) time = schedule.elapsed(time);
        released([&] {
            if (ahead) {
                for (std::size_t i = 0; i < times.size(); ++i) {
                    list_.push_back(matrix::observed_customer(schedule, times[i], ahead->data()[i],
                                                              displaced.data()[i]));
                }
                return;
            }
            // Checks of the input alone, so that all methods refuse the same queues.
            exact::check_size(schedule);
            if (schedule.periodic()) exact::check_periodic_regime(schedule);
            list_ = matrix::unobserved_customers(schedule, times);
        });
    }

    const matrix::Customer& operator[](Count i) const { return list_.at(i); }

    const Schedule schedule;

private:
    std::vector<matrix::Customer> list_;
};

template <class Both>
py::tuple tabulate_pairs(const Array<Count>& chosen, Both&& both) {
    std::vector<double> seconds(chosen.size());
    const auto firsts = tabulate(chosen.size(), [&](py::ssize_t i) {
        const auto [first, second] = both(chosen.data()[i]);
        seconds[i] = second;
        return first;
    });
    return py::make_tuple(firsts, to_array(seconds));
}

class MatrixWaits {
public:
    MatrixWaits(Schedule schedule, const Array<double>& at, const Ahead& ahead,
                const Array<Count>& displaced, bool myopic)
        : customers_(std::move(schedule), at, ahead, displaced), myopic_(myopic) {}

    // Takes each customer's times in order, so that one walk serves them all.
    Array<double> survival(const Array<Count>& chosen, const Array<double>& times,
                           double abandon) const {
        const Count* who = chosen.data();
        const double* when = times.data();
        std::vector<double> chances(chosen.size());
        released([&] {
            std::vector<std::size_t> order(chances.size());
            std::iota(order.begin(), order.end(), std::size_t{0});
            std::ranges::sort(order, {}, [&](std::size_t i) { return std::pair(who[i], when[i]); });
            for (auto next = order.begin(); next != order.end();) {
                const Count customer = who[*next];
                matrix::WaitWalk one = walk(customer, abandon);
                for (; next != order.end() && who[*next] == customer; ++next) {
                    chances[*next] = one.survival(when[*next]);
                    Monitor::poll();
                }
            }
        });
        return to_array(chances);
    }

    Array<double> quantile(const Array<Count>& chosen, const Array<double>& shares,
                           double abandon) const {
        return tabulate(chosen.size(), [&](py::ssize_t i) {
            return walk(chosen.data()[i], abandon).quantile(shares.data()[i]);
        });
    }

    py::tuple moments(const Array<Count>& chosen, double abandon) const {
        return tabulate_pairs(chosen,
                              [&](Count i) { return walk(i, abandon).mean_and_variance(); });
    }

private:
    matrix::WaitWalk walk(Count i, double abandon) const {
        return {customers_.schedule, customers_[i], abandon, myopic_};
    }

    Customers customers_;
    bool myopic_;
};

// Nobody hangs up in this model, so each call's abandon rate is 0.
class PoissonWaits {
public:
    using Bound = poisson::Bound;

    PoissonWaits(Schedule schedule, const Array<double>& at, const Ahead& ahead,
                 const Array<Count>& displaced, const std::optional<std::string>& bound,
                 std::optional<double> lookahead)
        : customers_(std::move(schedule), at, ahead, displaced),
          lookahead_(lookahead),
          slowest_service_(std::ranges::min(customers_.schedule.model().service_rate)) {
        if (bound) bound_ = *bound == "lower" ? Bound::lower : Bound::upper;
    }

    template <auto Function>
    Array<double> each(const Array<Count>& chosen, const Array<double>& values, double) const {
        return tabulate(chosen.size(), [&](py::ssize_t i) {
            return Function(customers_.schedule, customers_[chosen.data()[i]], values.data()[i],
                            bound_);
        });
    }

    py::tuple moments(const Array<Count>& chosen, double) const {
        return tabulate_pairs(chosen, [&](Count i) {
            if (!lookahead_) return poisson::mean_and_variance(customers_.schedule, customers_[i]);
            return poisson::truncated(customers_.schedule, customers_[i], *lookahead_,
                                      slowest_service_, bound_);
        });
    }

private:
    Customers customers_;
    Bound bound_ = Bound::none;
    std::optional<double> lookahead_;
    double slowest_service_;
};

class LaplaceWaits {
public:
    LaplaceWaits(Schedule schedule, const Array<double>& at, const Ahead& ahead,
                 const Array<Count>& displaced) {
        const Customers customers(std::move(schedule), at, ahead, displaced);
        released([&] {
            for (py::ssize_t i = 0; i < at.size(); ++i) {
                Monitor::poll();
                waits_.emplace_back(customers.schedule, customers[i]);
            }
        });
    }

    template <auto Method>
    Array<double> each(const Array<Count>& chosen, const Array<double>& values,
                       double abandon) const {
        return tabulate(chosen.size(), [&](py::ssize_t i) {
            return (waits_.at(chosen.data()[i]).*Method)(values.data()[i], abandon);
        });
    }

    py::tuple moments(const Array<Count>& chosen, double abandon) const {
        return tabulate_pairs(chosen, [&](Count i) { return waits_.at(i).moments(abandon); });
    }

private:
    std::vector<laplace::Wait> waits_;
};

const Topic matrix_topic("matrix", [](py::module_& module) {
    py::class_<MatrixWaits>(module, "Waits")
        .def(py::init<Schedule, const Array<double>&, const Ahead&, const Array<Count>&, bool>())
        .def("survival", &MatrixWaits::survival)
        .def("quantile", &MatrixWaits::quantile)
        .def("moments", &MatrixWaits::moments);
});

const Topic poisson_topic("poisson", [](py::module_& module) {
    py::class_<PoissonWaits>(module, "Waits")
        .def(py::init<Schedule, const Array<double>&, const Ahead&, const Array<Count>&,
                      const std::optional<std::string>&, std::optional<double>>())
        .def("survival", &PoissonWaits::each<poisson::survival>)
        .def("quantile", &PoissonWaits::each<poisson::quantile>)
        .def("moments", &PoissonWaits::moments);
});

const Topic laplace_topic("laplace", [](py::module_& module) {
    py::class_<LaplaceWaits>(module, "Waits")
        .def(py::init<Schedule, const Array<double>&, const Ahead&, const Array<Count>&>())
        .def("survival", &LaplaceWaits::each<&laplace::Wait::survival>)
        .def("quantile", &LaplaceWaits::each<&laplace::Wait::quantile>)
        .def("moments", &LaplaceWaits::moments);
});

}  // namespace
}  // namespace waitcast::bindings
