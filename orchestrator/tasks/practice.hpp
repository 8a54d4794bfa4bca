#pragma once

#include "core/bus/status_messages.hpp"
#include "core/bus/task_messages.hpp"
#include "core/store/recording.hpp"
#include "orchestrator/protocol/experiment.hpp"

// A person's difficulty is kept nowhere but in the recording of their practice.

namespace capnolab {

/// As the last round of practice left it. Empty if there was none.
Difficulty difficulty_reached(Recording& recording);

/// What a run starts from.
Difficulty difficulty_given(const Documents& documents);

/// Puts the participant's difficulty among a new run's documents: from the recording `practice`, or with none
/// named, from their latest completed practice beside `recording`. Throws InputError if one that is named is
/// unfit.
Check recall_practice(const Experiment& experiment, const std::string& participant, const Path& recording,
                      const Path& practice, Documents& documents);

}  // namespace capnolab
