#include <algorithm>

#include "bindings/common.hpp"
#include "laplace/wait.hpp"

namespace waitcast::bindings {
namespace {

class LaplaceWaits {
public:
    // Customers who each see so many ahead.
    static LaplaceWaits observed(const Schedule& schedule, const Array<double>& at,
                                 const Array<Count>& ahead) {
        return {at, [&](py::ssize_t i, double time) {
                    return laplace::Wait(schedule, schedule.elapsed(time), ahead.data()[i], {1.0});
                }};
    }

    // Customers who are admitted, each with a row of the chances of each number in the system.
    static LaplaceWaits unobserved(const Schedule& schedule, const Array<double>& at,
                                   const Array<double>& present) {
        return {at, [&](py::ssize_t i, double time) {
                    const auto row = view(present).subspan(i * present.shape(1), present.shape(1));
                    return laplace::Wait::admitted(schedule, schedule.elapsed(time), row);
                }};
    }

    template <auto Method>
    Array<double> each(const Array<Count>& customers, const Array<double>& values,
                       double abandon) const {
        return tabulate(customers.size(), [&](py::ssize_t i) {
            return (waits_.at(customers.data()[i]).*Method)(values.data()[i], abandon);
        });
    }

    py::tuple moments(const Array<Count>& customers, double abandon) const {
        const auto part = [&](double laplace::Moments::* member) {
            return tabulate(customers.size(), [&](py::ssize_t i) {
                return waits_.at(customers.data()[i]).moments(abandon).*member;
            });
        };
        return py::make_tuple(part(&laplace::Moments::mean), part(&laplace::Moments::variance));
    }

private:
    LaplaceWaits(const Array<double>& at,
                 const std::function<laplace::Wait(py::ssize_t, double)>& make) {
        released([&] {
            for (py::ssize_t i = 0; i < at.size(); ++i) {
                Monitor::poll();
                waits_.push_back(make(i, at.data()[i]));
            }
        });
    }

    std::vector<laplace::Wait> waits_;
};

const Topic laplace_topic("laplace", [](py::module_& module) {
    py::class_<LaplaceWaits>(module, "Waits")
        .def_static("observed", &LaplaceWaits::observed)
        .def_static("unobserved", &LaplaceWaits::unobserved)
        .def("survival", &LaplaceWaits::each<&laplace::Wait::survival>)
        .def("quantile", &LaplaceWaits::each<&laplace::Wait::quantile>)
        .def("moments", &LaplaceWaits::moments);
});

}  // namespace
}  // namespace waitcast::bindings
