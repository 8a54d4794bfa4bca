#pragma once

#include <string>
#include <vector>

#include "core/new_output.hpp"
#include "core/store/recording.hpp"

namespace capnolab {

struct ExportOrder {
  Path out;
  Hertz aligned_rate{1};  ///< of the CSV table that holds every stream
  Progress progress = [](double) {};
};

// Each throws InputError if `out` is taken, or the recording has nothing that the format can hold.
// None needs more memory for a longer recording.
void export_csv(Recording& recording, const ExportOrder& order);
void export_wav(Recording& recording, const ExportOrder& order);
void export_passages(Recording& recording, const ExportOrder& order);
void export_edf(Recording& recording, const ExportOrder& order);
void export_xdf(Recording& recording, const ExportOrder& order);
void export_bids(Recording& recording, const ExportOrder& order);

}  // namespace capnolab
