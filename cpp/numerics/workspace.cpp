#include "numerics/workspace.hpp"

#include <atomic>
#include <utility>

namespace waitcast {
namespace {

using Spaces = std::vector<std::shared_ptr<void>>;

thread_local Spaces* current = nullptr;

Spaces& until_thread_ends() {
    thread_local Spaces spaces;
    return spaces;
}

}  // namespace

Workspace::Workspace() : outer_(std::exchange(current, &spaces_)) {}

Workspace::~Workspace() { current = outer_; }

std::size_t Workspace::new_index() {
    static std::atomic<std::size_t> types = 0;
    return types++;
}

std::shared_ptr<void>& Workspace::slot(std::size_t index) {
    Spaces& spaces = current != nullptr ? *current : until_thread_ends();
    if (spaces.size() <= index) spaces.resize(index + 8);
    return spaces[index];
}

}  // namespace waitcast
