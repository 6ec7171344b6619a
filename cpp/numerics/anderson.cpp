#include "numerics/anderson.hpp"

#include <cmath>

namespace waitcast {

StateVector Anderson::next(const StateVector& guess, const StateVector& image) {
    StateVector residual = image;
    residual.add(guess, -1);
    if (!last_image_.empty()) {
        StateVector direction = residual, shift = image;
        direction.add(last_residual_, -1);
        shift.add(last_image_, -1);
        for (std::size_t i = 0; i < directions_.size(); ++i) {
            const double overlap = direction.dot(directions_[i]);
            direction.add(directions_[i], -overlap);
            shift.add(images_[i], -overlap);
        }
        // A shorter direction is rounding noise.
        if (const double length = std::sqrt(direction.dot(direction)); length > 1e-12) {
            direction.scale(1 / length);
            shift.scale(1 / length);
            directions_.push_back(std::move(direction));
            images_.push_back(std::move(shift));
        }
    }
    StateVector mixture = image;
    for (std::size_t i = 0; i < directions_.size(); ++i) {
        mixture.add(images_[i], -residual.dot(directions_[i]));
    }
    last_residual_ = std::move(residual);
    last_image_ = image;
    mixture.normalize();
    mixture.trim(1e-16);
    return mixture;
}

}  // namespace waitcast
