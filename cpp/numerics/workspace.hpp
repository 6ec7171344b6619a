#pragma once

#include <memory>
#include <vector>

namespace waitcast {

// Scratch space that inner loops reuse, which saves allocating and faulting in their memory.
// While a workspace exists it serves its thread, and its end frees the space. Each call from Python
// opens one, so a progress callback that runs an engine cannot disturb the call that it interrupts.
// A worker thread that opens none has one until the thread ends.
class Workspace {
public:
    Workspace();
    ~Workspace();
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    // The current workspace's one object of this type, as it was last left.
    template <class Space>
    static Space& get() {
        static const std::size_t index = new_index();
        std::shared_ptr<void>& space = slot(index);
        if (!space) space = std::make_shared<Space>();
        return *static_cast<Space*>(space.get());
    }

private:
    static std::size_t new_index();
    static std::shared_ptr<void>& slot(std::size_t index);

    std::vector<std::shared_ptr<void>>* outer_;
    std::vector<std::shared_ptr<void>> spaces_;
};

}  // namespace waitcast
