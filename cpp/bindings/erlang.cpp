#include "exact/erlang.hpp"

#include "bindings/common.hpp"

namespace waitcast::bindings {
namespace {

template <auto Formula>
Array<double> each(const Array<double>& servers, const Array<double>& load) {
    return tabulate(servers.size(),
                    [&](py::ssize_t i) { return Formula(servers.data()[i], load.data()[i]); });
}

const Topic erlang_topic("erlang", [](py::module_& module) {
    module.def("blocking", &each<erlang::blocking>);
    module.def("delay", &each<erlang::delay>);
    module.def("evaluate", [](const Schedule& schedule, const Threshold& threshold,
                              const py::object& progress) {
        return to_table(released([&] { return erlang::evaluate(schedule, threshold); }, progress));
    });
    module.def("staff", [](const StaffingRequest& request) {
        return to_array(released([&] { return erlang::staff(request); }));
    });
});

}  // namespace
}  // namespace waitcast::bindings
