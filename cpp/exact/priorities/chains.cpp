#include "exact/priorities/chains.hpp"

#include <numeric>

namespace waitcast::exact {

StateRange ChainSlot::read(const std::vector<double>& values) const {
    return {first, {values.begin() + offset, values.begin() + offset + size()}};
}

double ChainSlot::sum(const std::vector<double>& values) const {
    return std::reduce(values.begin() + offset, values.begin() + offset + size());
}

bool ChainSlot::is_crowded(const System& system, bool at_first, bool at_end) const {
    const auto crowded = [&](Count i) {
        const double mean = std::ssize(system.mean) > i ? system.mean[i] : 0;
        return std::max(std::abs(system.x[i]), std::abs(mean)) > 1e-11;
    };
    return size() > 0 &&
           ((at_first && first > 0 && crowded(offset)) || (at_end && crowded(index(end - 1))));
}

void declare_fastest(System& system) {
    double fastest = 0;
    for (Count i = 0; i < system.size(); ++i) {
        fastest = std::max(fastest, system.rise[i] + system.fall[i] + system.loss[i]);
    }
    const Count state = system.add_chain(1, false);
    system.loss[state] = fastest;
}

}  // namespace waitcast::exact
