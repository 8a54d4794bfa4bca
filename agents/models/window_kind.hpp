#pragma once

#include "analysis/models/folds.hpp"
#include "analysis/models/predictor.hpp"
#include "core/store/clips.hpp"

namespace capnolab {

struct LabelledClip;
struct ListedFile;

/// What one clip gives to a model.
struct ClipWindows {
  struct Window {
    Seconds offset{};  ///< from the start of the clip
    std::vector<double> values;
  };

  std::vector<Window> windows;
  std::string refusal;  ///< why there are none
};

/// One way of turning a signal into the windows that a model learns from.
struct WindowKind {
  std::string name;
  bool spoken = false;  ///< it is cut from readings; otherwise from where nobody speaks
  Hertz full_rate;      ///< a signal at a higher rate gives it nothing more
  /// The first is what `train` takes by default. `evaluate` tries each with its schemes.
  std::vector<std::pair<Method, std::vector<Scheme>>> methods;

  /// The clips to cut from a stretch of time. None for a kind whose windows come ready-made.
  std::vector<TimeSpan> (*spans)(TimeSpan within) = nullptr;
  ClipWindows (*measure)(std::span<const float> samples, Hertz rate) = nullptr;
  /// A window's values set against the person's baseline.
  std::vector<double> (*diverge)(std::span<const double> values, std::span<const double> baseline) = nullptr;
  std::vector<std::string> (*feature_names)(bool divergence) = nullptr;

  /// For a kind that is not cut from sound. Both throw InputError.
  std::vector<LabelledClip> (*read_recording)(Recording& recording, const std::string& person) = nullptr;
  std::vector<LabelledClip> (*read_file)(std::span<const ListedFile> parts) = nullptr;
  /// Each window makes an example with each window of the baseline, and the baseline is the first of two
  /// levels.
  bool paired = false;
  std::size_t time_domain = 0;  ///< so many leading features make a smaller model

  bool is_ready_made() const { return feature_names == nullptr; }

  /// Two rates give the same features only if this is the same for both.
  Hertz useful_rate(Hertz rate) const { return std::min(rate, full_rate); }
  ClipWindows windows_of(const Clip& clip, Hertz rate) const {
    return clip.is_whole() ? measure(clip.samples(), rate) : ClipWindows{{}, "a gap"};
  }
};

extern const WindowKind breath_windows;
extern const WindowKind pain_windows;

/// The levels of a recording's pain windows.
inline constexpr const char* baseline_level = "baseline";
inline constexpr const char* pain_level = "pain";

/// The size of each feature's difference.
std::vector<double> distance_of_each(std::span<const double> values, std::span<const double> baseline);

std::vector<std::string> model_kind_names();
/// Throws InputError.
const WindowKind& window_kind(const std::string& name);

}  // namespace capnolab
