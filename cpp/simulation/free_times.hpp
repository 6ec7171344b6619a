#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "model/model.hpp"

namespace waitcast::simulation {

// Times by server, such as when each is next free, in a tournament tree. Unlike a heap's, its path
// from a leaf is known in advance, so an update has no branch to mispredict and its loads overlap.
// A node is a time whose lowest bits are replaced by its server's number.
class FreeTimes {
public:
    explicit FreeTimes(Count most)
        : leaves_(std::bit_ceil(static_cast<std::uint64_t>(std::max<Count>(most, 1)))),
          times_(leaves_),
          tree_(2 * leaves_) {}

    void reset(Count servers, double time) {
        size_ = servers;
        for (std::uint64_t i = 0; i < leaves_; ++i) {
            times_[i] = static_cast<Count>(i) < servers ? time : infinity;
            tree_[leaves_ + i] = key(i, std::min(times_[i], absent));
        }
        for (std::uint64_t i = leaves_ - 1; i > 0; --i) {
            tree_[i] = std::min(tree_[2 * i], tree_[2 * i + 1]);
        }
    }

    // For any number of times that are set one by one: `absent` stands for none.
    static constexpr double absent = 1e300;  // Infinity has no bits to spare.
    Count room() const { return static_cast<Count>(leaves_); }
    void double_room() {
        FreeTimes larger(2 * room());
        larger.reset(larger.room(), absent);
        for (Count i = 0; i < room(); ++i) larger.set(i, times_[i]);
        *this = std::move(larger);
    }

    Count size() const { return size_; }
    Count first() const {
        return static_cast<Count>(std::bit_cast<std::uint64_t>(tree_[1]) & (leaves_ - 1));
    }

    // Infinite for the first of no servers.
    double operator[](Count server) const { return times_[server]; }

    void set(Count server, double time) {
        times_[server] = time;
        double* const tree = tree_.data();
        std::uint64_t node = leaves_ + server;
        double least = tree[node] = key(server, time);
        for (; node > 1; node /= 2) tree[node / 2] = least = std::min(least, tree[node ^ 1]);
    }

    void add(double time) { set(size_++, time); }

    // The last server takes this one's number.
    void remove(Count server) {
        set(server, times_[--size_]);
        set(size_, absent);
        times_[size_] = infinity;
    }

private:
    double key(std::uint64_t server, double time) const {
        return std::bit_cast<double>((std::bit_cast<std::uint64_t>(time) & ~(leaves_ - 1)) |
                                     server);
    }

    std::uint64_t leaves_;
    Count size_ = 0;
    std::vector<double> times_, tree_;
};

}  // namespace waitcast::simulation
