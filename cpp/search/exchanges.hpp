#pragma once

#include <functional>
#include <optional>

#include "search/search.hpp"
#include "search/trial.hpp"

namespace waitcast::search {

// By the slopes: the least headroom left after a move within block b, in servers' worth.
double promise(const Search& search, const Move& move, Count b);

// The cheaper mix of groups for block b that the slopes think likeliest to hold.
std::optional<Move> best_exchange(const Search& search, Count b, double least_promise,
                                  const std::function<bool(const Move&)>& is_known_to_fail);

}  // namespace waitcast::search
