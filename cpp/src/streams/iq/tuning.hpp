// IQAgent's tuning constants. bench/accuracy.py and bench/speed.py show the effect of a change.
// They shape the summary but not its meaning, so saved agents stay valid when they change.
#pragma once

#include <cstddef>

namespace ogive::detail {

/// The buffer holds so many values for each knot. The first has the memory of the knots, their room
/// and their index too: a revision costs more than sorting, and a young agent needs many.
inline constexpr std::size_t kBuffer = 8, kFirstBuffer = 14;

/// A query keeps every value as a knot while there are at most so many for each place.
inline constexpr std::size_t kExactQuery = 2;

/// At 1000 knots, an error of this many standard errors costs as much as a fair cell's weight. Much
/// lower, and knots chase noise; much higher, and they ignore the edges of modes.
inline constexpr float kErrorOfFairCell = 0.13f;

/// In a heavy tail each of the outermost values is percents from the next, though a standard error
/// is many ranks. So to about this depth from either end, each value costs this much more at 1000
/// knots.
inline constexpr float kTailDepth = 150, kTailDensity = 0.3f;

/// Certain widths meet a soft limit at this many times total / size. `bounds` spans up to three of
/// them.
inline constexpr float kWidthLimit = 2.8f;

/// Merging makes every rank less certain. The width limit moves out with that, or the centre would
/// take all the knots.
inline constexpr float kLimitPerUncertainty = 0.9f;
inline constexpr float kLimitBeyondUncertainty = 1.2f;

/// Errors count more once merging has begun: shards of one distribution err alike, so their errors
/// add up while their standard errors add only in squares.
inline constexpr float kMergedErrorFactor = 6.0f;

/// That raises the threshold about this much. Without it, the first merge would keep most of
/// the other side's knots only to prune them.
inline constexpr double kMergedThresholdFactor = 3.0;

/// Between revisions a cell counts this many standard errors of values unseen, which limits the
/// harm of a sudden change in the stream. A long stream gets more, up to the second limit, so that
/// revisions stay rare; a short one gets less. The two shares are of a fair cell's weight.
inline constexpr float kUnseenErrors = 0.42f;
inline constexpr float kMostUnseenErrors = 0.9f;
inline constexpr float kLeastUnseenMass = 0.08f;
inline constexpr float kMostUnseenMass = 0.5f;

/// The share of a cell's room that is charged as widening. The width limit moves out while the room
/// is used.
inline constexpr float kUnseenWidening = 0.4f;

/// The threshold among the first distinct values. Ties lower it, in proportion.
inline constexpr float kFirstThreshold = 2.0f;

/// A first cell spans a gap in the data if its middle value is this much nearer to one end.
inline constexpr double kGapOdds = 0.01;

/// An empty cell is a gap if it is this many times as long as the values beside it lie apart. The
/// edges of up to one gap for every so many knots are kept.
inline constexpr double kGapRatio = 256;
inline constexpr std::size_t kKnotsPerGap = 12;

/// Values that come into a gap, or into a part that is this many times as long as the last, are
/// bisected until no part has more than the second share of its length.
inline constexpr double kSuddenLength = 16, kGapPart = 0.125;

/// The share of the threshold that a part's weight alone may cost, where knots are set in strides.
inline constexpr float kStrideShare = 0.5f;

/// Multiples of the threshold above which a cell is split by a revision, keeps the other side's
/// knots in a merge, and gets no room. The margins stop a cell from being joined and split in turn.
inline constexpr float kSplitAbove = 1.0f;
inline constexpr float kKeepAbove = 1.2f;
inline constexpr float kOpenAbove = 1.3f;

/// The threshold falls by this factor whenever there was nothing to prune, so spare knots get used.
inline constexpr double kThresholdDecay = 0.9;

/// A prune frees size / kHeadroom places, so that the next revision or merge may need none.
inline constexpr std::size_t kHeadroom = 32;

/// A difference of density counts as line error beyond this many standard deviations of chance.
inline constexpr float kChanceSigmas = 2.0f;

/// A parabola would give 1/4. The rest allows for the sharper shapes at the edge of a mode.
inline constexpr float kErrorPerSurplus = 0.4f;

/// One neighbour alone can ask for no greater bend than this.
inline constexpr float kMaxBend = 256.0f;

/// The busiest cells use up their room after about this share of the stream's length, while that is
/// within the two multiples of sqrt(count * size) that match the limits in standard errors.
inline constexpr double kEarlyGrowth = 0.065;
inline constexpr double kEarlyLeast = 2.1;
inline constexpr double kEarlyMost = 4.4;

}  // namespace ogive::detail
