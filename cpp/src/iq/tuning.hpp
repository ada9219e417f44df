// IQAgent's tuning constants. bench/accuracy.py and bench/speed.py show the effect of a change.
// They shape the summary but not its meaning, so saved agents stay valid when they change.
#pragma once

#include <cstddef>

namespace ogive::detail {

/// At 1000 knots, an error of this many standard errors costs as much as a fair cell's weight. Much
/// lower, and knots chase noise; much higher, and they ignore the edges of modes.
inline constexpr float kErrorOfFairCell = 0.13f;

/// Certain widths meet a wall at this many times total / size. `bounds` spans up to three of them.
inline constexpr float kWidthWall = 3.0f;

/// Merging blurs every rank. The wall moves out with that, or the centre would take all the knots.
inline constexpr float kWallPerBlur = 0.9f;
inline constexpr float kWallBeyondBlur = 1.5f;

/// Errors count more once merging has begun: shards of one law err alike, so their errors add up
/// while their standard errors add only in squares.
inline constexpr float kMergedErrorFactor = 6.0f;

/// Between revisions a cell counts at most this many standard errors of values unseen, and at most
/// this share of a fair cell's weight. The first limits the harm of a sudden change in the stream.
inline constexpr float kBlindErrors = 0.45f;
inline constexpr float kBlindMass = 0.5f;

/// Multiples of the price of a knot above which a cell is split by a batch, keeps the other side's
/// knots in a merge, and gets no room. The margins stop a cell from being joined and split in turn.
inline constexpr float kSplitAbove = 1.0f;
inline constexpr float kKeepAbove = 1.2f;
inline constexpr float kOpenAbove = 1.3f;

/// The price falls by this factor whenever there was nothing to prune, so spare knots get used.
inline constexpr double kPriceDecay = 0.9;

/// A prune frees size / kHeadroom places, so that the next revision or merge may need none.
inline constexpr std::size_t kHeadroom = 32;

/// A difference of density counts as doubt beyond this many standard deviations of chance.
inline constexpr float kChanceSigmas = 2.0f;

/// A parabola would give 1/4. The rest allows for the sharper shapes at the edge of a mode.
inline constexpr float kDoubtPerSurplus = 0.4f;

/// One neighbour alone can ask for no greater bend than this.
inline constexpr float kMaxBend = 16.0f;

/// The busiest cells use up their room after about this many times sqrt(count * size) values.
inline constexpr double kEarlyRevision = 2.0;

}  // namespace ogive::detail
