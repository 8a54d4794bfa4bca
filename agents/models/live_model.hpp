#pragma once

#include "agents/models/model_file.hpp"
#include "agents/rig.hpp"

// The models that a run uses, at most one of each kind. Every process reads the run's documents as it starts,
// and a model is large. So its document holds only its digest, and the model itself is copied into the
// recording.

namespace capnolab {

inline std::string model_role(const std::string& kind) { return "model/" + kind; }

/// Says whether it took it, which it does not if one of that kind is attached already. Throws InputError.
bool attach_model(Documents& documents, const Path& file);

/// For the command line. Throws InputError, also for two of a kind.
void attach_models(Documents& documents, const std::vector<std::string>& files);

/// The attached models' files as they were, by kind. Throws InputError unless the rig may use them for this
/// participant, who may be unnamed.
std::map<std::string, std::string> check_attached_models(const Documents& documents, const Rig& rig,
                                                         const std::string& participant = "");

Path recorded_model(const Path& recording, const std::string& kind);

}  // namespace capnolab
