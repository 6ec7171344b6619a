#include "numerics/system.hpp"

#include <algorithm>

#include "model/errors.hpp"
#include "numerics/workspace.hpp"

namespace waitcast {

void refuse_states() {
    throw LimitError("too-many-states",
                     "The exact method would need more than its limit of 8,000,000 states at once. "
                     "Shorten the queue with more {#servers}, {@patience} or {@capacity}, or let "
                     "staffing fall in smaller steps.");
}

System& System::scratch() {
    System& system = Workspace::get<System>();
    system.chains.clear();
    system.feeds.clear();
    for (auto* array : {&system.rise, &system.fall, &system.loss, &system.x}) array->clear();
    return system;
}

Count System::add_chain(Count states, bool rises) {
    const Count offset = size();
    if (offset + states > most_states) refuse_states();
    chains.push_back({offset, states, rises});
    for (auto* array : {&rise, &fall, &loss, &x}) array->resize(offset + states);
    return offset;
}

ChainView System::view(const Chain& chain) const {
    return {chain.rises ? &rise[chain.offset] : nullptr, &fall[chain.offset], &loss[chain.offset],
            chain.size};
}

double System::fastest_rate() const {
    // Rates are monotone along a chain, but for the missing move out of each end.
    double fastest = 0;
    for (const Chain& chain : chains) {
        const Count last = chain.offset + chain.size - 1;
        for (Count i : {chain.offset, std::max(last - 1, chain.offset), last}) {
            fastest = std::max(fastest, rise[i] + fall[i] + loss[i]);
        }
    }
    return fastest;
}

}  // namespace waitcast
