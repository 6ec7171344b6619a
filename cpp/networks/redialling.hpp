#pragma once

namespace waitcast::networks {

// A caller who hangs up or is blocked tries again with this probability, after an exponential
// time. Until then they are in the orbit.
struct Redialling {
    double probability;
    double rate;
};

}  // namespace waitcast::networks
