// Nudging a summary's knots and ranks to where the byte format holds them in few bits.
#pragma once

#include "common/scale.hpp"
#include "ogive/distribution.hpp"

namespace ogive::detail {

inline Scale rank_scale(const Knots& knots) {
    return Scale::of({knots.belows(), knots.throughs(), knots.max_belows(), knots.min_throughs()});
}

/// For a summary whose knots are among those of `fine`. Its limits stay certain, but a knot may
/// cease to be a value that was observed. The ends, ties and the edges of gaps stay where they are.
Summary rounded(Summary coarse, const Distribution& fine);

}  // namespace ogive::detail
