#include "ogive/detail/intake.hpp"

#include "common/bytes.hpp"

namespace ogive {

void Intake::write(detail::ByteWriter& out) const {
    out.nan_policy(nan_policy);
    out.u64(count);
    out.u64(n_omitted);
}

Intake Intake::read(detail::ByteReader& in) {
    const Intake intake{in.nan_policy(), in.u64(), in.u64()};
    in.require(intake.count <= INT64_MAX && intake.n_omitted <= INT64_MAX - intake.count,
               "the count is too large");
    return intake;
}

}  // namespace ogive
