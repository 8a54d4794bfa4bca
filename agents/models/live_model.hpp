#pragma once

#include "agents/models/model_file.hpp"
#include "agents/rig.hpp"

// The model that a run uses. Every process reads the run's documents as it starts, and a model is large. So
// its document holds only its digest, and the model itself is copied into the recording.

namespace capnolab {

inline constexpr const char* model_role = "model/breath";

/// Throws InputError.
void attach_model(Documents& documents, const Path& file);

/// The attached model's file as it was, if there is one. Throws InputError unless the rig may use it.
std::optional<std::string> check_attached_model(const Documents& documents, const Rig& rig);

Path recorded_model(const Path& recording);

}  // namespace capnolab
