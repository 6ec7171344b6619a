#include <algorithm>
#include <string_view>

#include "bindings/common.hpp"
#include "model/errors.hpp"
#include "numerics/kernels.hpp"

namespace waitcast::bindings {

std::vector<std::pair<const char*, Topic::Binder>>& Topic::all() {
    static std::vector<std::pair<const char*, Binder>> topics;
    return topics;
}

namespace {

void translate(std::exception_ptr thrown) {
    const auto raise = [](const char* name, const InputError& error) {
        const py::object kind = py::module_::import("waitcast.model.errors").attr(name);
        py::set_error(kind, kind.attr("of")(error.code, error.what()));
    };
    try {
        if (thrown) std::rethrow_exception(thrown);
    } catch (const NoRegimeError& error) {
        raise("NoRegimeError", error);
    } catch (const InputError& error) {
        raise("InputError", error);
    }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
    py::register_local_exception_translator(translate);
    module.def("instruction_set", [] { return kernels().name; });
    bind_model(module);
    // Other topics take the exact engine's types, which must be known first.
    auto& topics = Topic::all();
    std::stable_partition(topics.begin(), topics.end(), [](const auto& entry) {
        return std::string_view(entry.first) == "exact";
    });
    for (const auto& [name, bind] : topics) {
        py::module_ submodule = module.def_submodule(name);
        bind(submodule);
    }
}

}  // namespace waitcast::bindings
